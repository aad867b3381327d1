// SPDX-License-Identifier: GPL-3.0-or-later
#include "virtual_radio/arguments.h"

#include <cmath>
#include <fstream>
#include <sstream>

namespace fastpolar::virtual_radio {
namespace {

constexpr int latest_echo = 10000;

/// Each echo lags the one before by a further quarter of a turn.
std::vector<Flaws::Echo> echoes_in(const std::string& list) {
    std::vector<Flaws::Echo> echoes;
    std::istringstream entries(list == "none" ? "" : list);
    Sample turn = 1;
    for (std::string entry; std::getline(entries, entry, '+');) {
        std::istringstream fields(entry);
        float gain = 0;
        char at = 0;
        int delay = 0;
        if (!(fields >> gain >> at >> delay) || !fields.eof() || at != '@' || delay < 1 ||
            delay > latest_echo) {
            throw std::runtime_error("echoes is '" + list +
                                     "'; it must be none, or gains and delays of 1 to " +
                                     std::to_string(latest_echo) + " samples, as 0.7@8+0.3@20");
        }
        echoes.push_back({gain * (turn *= Sample(0, -1)), static_cast<std::size_t>(delay)});
    }
    return echoes;
}

} // namespace

std::string text(const Kwargs& args, const std::string& key, const std::string& otherwise) {
    const auto found = args.find(key);
    return found == args.end() ? otherwise : found->second;
}

double number(const Kwargs& args, const std::string& key, double otherwise) {
    const std::string digits = text(args, key, std::to_string(otherwise));
    char* end = nullptr;
    const double value = std::strtod(digits.c_str(), &end);
    if (digits.empty() || *end != '\0' || !std::isfinite(value)) {
        throw std::runtime_error(key + " is '" + digits + "'; it must be a number");
    }
    return value;
}

Samples samples_in(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    if (!file) {
        throw std::runtime_error("cannot read " + path);
    }
    Samples samples;
    for (Sample sample; file.read(reinterpret_cast<char*>(&sample), sizeof sample);) {
        samples.push_back(sample);
    }
    return samples;
}

double amplitude_of(double decibels) { return std::pow(10, decibels / 20); }

Flaws flaws_in(const Kwargs& args) {
    return {echoes_in(text(args, "echoes", "0.03@1+0.01@6")),
            static_cast<float>(amplitude_of(number(args, "spur_db", -60))),
            number(args, "spur_frequency", 250),
            static_cast<float>(amplitude_of(number(args, "image_db", -35)))};
}

} // namespace fastpolar::virtual_radio
