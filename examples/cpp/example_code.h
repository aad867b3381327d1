// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/code.h>

/// PolarCode(64, 16). For another code, print its `frozen` and `crc` in Python.
inline fastpolar::Code example_code() {
    fastpolar::CodeSpec spec;
    spec.length = 64;
    spec.payload_bits = 16;
    spec.crc = {16, 0x1021, 0xffff, 0x0};
    spec.frozen = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 16,
                   17, 18, 19, 20, 21, 22, 24, 25, 32, 33, 34, 35, 36, 37, 40, 48};
    return fastpolar::Code(spec);
}
