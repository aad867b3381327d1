// SPDX-License-Identifier: GPL-3.0-or-later
// Reads the virtual radio's device arguments. Bad ones throw std::runtime_error.
#pragma once

#include "virtual_radio/cable.h"

#include <SoapySDR/Types.hpp>

namespace fastpolar::virtual_radio {

using SoapySDR::Kwargs;

std::string text(const Kwargs& args, const std::string& key, const std::string& otherwise);
double number(const Kwargs& args, const std::string& key, double otherwise);
Samples samples_in(const std::string& path);
double amplitude_of(double decibels);
Flaws flaws_in(const Kwargs& args);

} // namespace fastpolar::virtual_radio
