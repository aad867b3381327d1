// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/pmt_time.h"

#include <cmath>
#include <utility>

namespace gr::fastpolar {
namespace {

/// SoapySDR counts nanoseconds in a signed 64-bit number.
constexpr double latest_seconds = 9e9;

using two_numbers = std::pair<double, double>;

std::optional<two_numbers> numbers_in(const pmt::pmt_t& first, const pmt::pmt_t& second) {
    const auto whole = number_in(first);
    const auto fraction = number_in(second);
    return whole && fraction ? std::optional(two_numbers(*whole, *fraction)) : std::nullopt;
}

std::optional<two_numbers> addends_of(const pmt::pmt_t& value) {
    if (pmt::is_pair(value)) {
        const pmt::pmt_t rest = pmt::cdr(value);
        const bool is_list = pmt::is_pair(rest) && pmt::is_null(pmt::cdr(rest));
        return numbers_in(pmt::car(value), is_list ? pmt::car(rest) : rest);
    }
    if (pmt::is_tuple(value) || pmt::is_vector(value) || pmt::is_f64vector(value)) {
        if (pmt::length(value) != 2) {
            return std::nullopt;
        }
        const pmt::pmt_t both = pmt::is_f64vector(value)
                                    ? pmt::make_tuple(pmt::mp(pmt::f64vector_ref(value, 0)),
                                                      pmt::mp(pmt::f64vector_ref(value, 1)))
                                    : pmt::to_tuple(value);
        return numbers_in(pmt::tuple_ref(both, 0), pmt::tuple_ref(both, 1));
    }
    const auto seconds = number_in(value);
    return seconds ? std::optional(two_numbers(*seconds, 0)) : std::nullopt;
}

} // namespace

pmt::pmt_t split_time::to_tuple() const {
    return pmt::make_tuple(pmt::from_uint64(whole_seconds), pmt::from_double(fraction));
}

std::optional<double> number_in(const pmt::pmt_t& value) {
    if (pmt::is_uint64(value)) {
        return static_cast<double>(pmt::to_uint64(value));
    }
    if ((pmt::is_real(value) || pmt::is_integer(value)) && std::isfinite(pmt::to_double(value))) {
        return pmt::to_double(value);
    }
    return std::nullopt;
}

std::optional<double> seconds_in(const pmt::pmt_t& value) {
    const auto addends = addends_of(value);
    return addends ? std::optional(addends->first + addends->second) : std::nullopt;
}

std::optional<split_time> time_in(const pmt::pmt_t& value) {
    const auto addends = addends_of(value);
    if (!addends) {
        return std::nullopt;
    }
    const double rest = addends->first - std::floor(addends->first) + addends->second;
    const double whole = std::floor(addends->first) + std::floor(rest);
    if (!(whole >= 0 && whole <= latest_seconds)) {
        return std::nullopt;
    }
    return split_time{static_cast<std::uint64_t>(whole), rest - std::floor(rest)};
}

} // namespace gr::fastpolar
