// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief What the blocks take from the core.
#pragma once

#include <fastpolar/decoder.h>
#include <fastpolar/encoder.h>
#include <fastpolar/export.h>

/// The GNU Radio blocks.
namespace gr::fastpolar {

using ::fastpolar::Code;
using ::fastpolar::Decoder;
using ::fastpolar::DecoderOptions;
using ::fastpolar::Encoder;
using ::fastpolar::Payload;

} // namespace gr::fastpolar
