// SPDX-License-Identifier: GPL-3.0-or-later
// Reads the format that python/fastpolar/codes/files/json_format.py and codes/layout.py define.
#include "core/code_file/text.h"
#include "core/require.h"
#include "core/sha256.h"
#include "kernels/backend.h"

#include <fastpolar/code.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace fastpolar {
namespace {

using Json = nlohmann::json;
using kernels::max_length;

constexpr const char* format_name = "fastpolar-code";
constexpr std::array versions{1, 2};
constexpr int fingerprint_digits = 16;
/// A code needs four levels. The limit keeps the library's recursive functions off the stack's end.
constexpr int max_depth = 100;

constexpr const char* not_ours =
    "it is not a code file of fastpolar, which has \"format\": \"fastpolar-code\". To convert "
    "another tool's file, run in Python: fastpolar.PolarCode.load(\"its "
    "name\").save(\"code.json\")";

std::string shortened_to(const std::string& text, std::size_t most) {
    return text.size() <= most ? text : text.substr(0, most) + "...";
}

std::string shown(const Json& value) { return shortened_to(value.dump(-1, ' ', true), 40); }

Json parse(std::string_view bytes) {
    require(bytes.size() <= code_file::max_bytes, "it is larger than ", code_file::max_bytes >> 20,
            " MB, the limit for code files");
    const std::string whole = code_file::as_ascii(bytes);
    require(whole.find_first_not_of(" \t\n") != std::string::npos, "it is empty");
    require(whole.find(Json(format_name).dump()) != std::string::npos, not_ours);
    // The parser would take a null character for the end.
    require(whole.find('\0') == std::string::npos, "it is not a text file");
    const std::string text = code_file::untitled(whole);
    require(code_file::nesting_depth(text) <= max_depth, "its JSON is nested too deeply");
    try {
        return Json::parse(text);
    } catch (const Json::exception& error) {
        const std::string cause = error.what();
        const std::size_t after_id = cause.find(' ') + 1;
        throw std::invalid_argument("this is not valid JSON: " +
                                    shortened_to(cause.substr(after_id), 200));
    }
}

void check_header(const Json& file) {
    require(file.is_object(), "its JSON must be one object, in braces");
    require(file.value("format", Json()) == format_name, not_ours);
    const Json version = file.value("version", Json());
    require(!version.is_string(), "the version is text; write each number without quotes");
    require(std::find(versions.begin(), versions.end(), version) != versions.end(),
            "the format's version is ", shown(version), ", and this release reads 1 and ",
            versions.back(), "; a higher one needs a newer fastpolar");
}

/// Takes 1024.0 too, as Python does. A double holds every number in range exactly.
std::int64_t whole_number(const std::string& name, const Json& value, std::int64_t least,
                          std::int64_t most) {
    const double number = value.is_number() ? value.get<double>() : std::nan("");
    if (number != std::floor(number) || number < least || number > most) {
        throw std::invalid_argument(name + " is " + shown(value) +
                                    "; it must be a whole number from " + std::to_string(least) +
                                    " to " + std::to_string(most));
    }
    return static_cast<std::int64_t>(number);
}

int read_count(const std::string& name, const Json& value) {
    return static_cast<int>(whole_number(name, value, 0, max_length));
}

bool read_flag(const std::string& name, const Json& value) {
    const bool is_bit = value.is_number_unsigned() && value.get<std::uint64_t>() <= 1;
    require(value.is_boolean() || is_bit, name, " is ", shown(value), "; it must be true or false");
    return value.get<int>() == 1;
}

template <class Entry = int>
std::vector<Entry> read_list(const std::string& name, const Json& value,
                             int most = max_length - 1) {
    require(value.is_array(), name, " is ", shown(value), "; it must be a list of whole numbers");
    require(value.size() <= max_length, name, " has ", value.size(), " entries; the limit is ",
            max_length);
    const std::string entry_name = "an entry of " + name;
    std::vector<Entry> entries;
    for (const Json& entry : value) {
        entries.push_back(static_cast<Entry>(whole_number(entry_name, entry, 0, most)));
    }
    return entries;
}

CrcSpec read_crc(const Json& value) {
    if (value.is_null()) {
        return {};
    }
    const auto keys = {"width", "poly", "init", "xor_out"};
    const auto is_given = [&](const char* key) { return value.contains(key); };
    require(value.size() == keys.size() && std::all_of(keys.begin(), keys.end(), is_given),
            "crc must be null, or have the numbers width, poly, init, xor_out");
    const auto number = [&](const std::string& key, std::int64_t least, std::int64_t most) {
        return whole_number("the CRC's " + key, value.at(key), least, most);
    };
    CrcSpec crc;
    crc.width = static_cast<int>(number("width", 1, 32));
    const std::int64_t ones = (std::int64_t{1} << crc.width) - 1;
    // The polynomial may have its top term.
    crc.poly = static_cast<std::uint32_t>(number("poly", 1, 2 * ones + 1) & ones);
    crc.init = static_cast<std::uint32_t>(number("init", 0, ones));
    crc.xor_out = static_cast<std::uint32_t>(number("xor_out", 0, ones));
    return crc;
}

std::vector<ParityCheck> read_checks(const Json& value) {
    const auto is_pair = [](const Json& check) { return check.is_array() && check.size() == 2; };
    require(value.is_array() && std::all_of(value.begin(), value.end(), is_pair),
            "checks must be a list of pairs: a position, and a list of its sources");
    std::vector<ParityCheck> checks;
    for (const Json& check : value) {
        checks.push_back({read_count("a check", check[0]), read_list("its sources", check[1])});
    }
    return checks;
}

void read_field(CodeSpec& spec, const std::string& key, const Json& value) {
    if (key == "length") {
        spec.length = read_count(key, value);
    } else if (key == "payload_bits") {
        spec.payload_bits = read_count(key, value);
    } else if (key == "crc") {
        spec.crc = read_crc(value);
    } else if (key == "frozen") {
        spec.frozen = read_list(key, value);
    } else if (key == "systematic") {
        spec.systematic = read_flag(key, value);
    } else if (key == "frozen_values") {
        spec.frozen_values = read_list<std::uint8_t>(key, value, 1);
    } else if (key == "sent") {
        spec.sent = read_list(key, value);
    } else if (key == "shortened") {
        spec.shortened = read_list(key, value);
    } else if (key == "message_order") {
        spec.message_order = read_list(key, value);
    } else if (key == "checks") {
        spec.checks = read_checks(value);
    } else if (key == "segments") {
        spec.segments = read_count(key, value);
    } else if (key == "padding_bits") {
        spec.padding_bits = read_count(key, value);
    } else if (key == "convolution") {
        spec.convolution = read_list<std::uint8_t>(key, value, 1);
    } else if (key == "filler_bits") {
        spec.filler_bits = read_count(key, value);
    } else if (key == "mask_bits") {
        spec.mask_bits = read_count(key, value);
    } else if (key == "masks") {
        spec.masks = read_list(key, value);
    } else {
        require(key == "format" || key == "version" || key == "fingerprint" || key == "about",
                shown(key), " is not a field of a code file");
    }
}

/// Spells each code one way, so that equal codes have equal fingerprints.
CodeSpec canonical(CodeSpec spec) {
    std::vector<std::uint8_t>& values = spec.frozen_values;
    if (values.size() == spec.frozen.size()) {
        std::vector<std::pair<int, std::uint8_t>> pairs;
        for (std::size_t i = 0; i < values.size(); ++i) {
            pairs.emplace_back(spec.frozen[i], values[i]);
        }
        std::sort(pairs.begin(), pairs.end());
        std::transform(pairs.begin(), pairs.end(), values.begin(),
                       [](const auto& pair) { return pair.second; });
        if (std::find(values.begin(), values.end(), 1) == values.end()) {
            values.clear();
        }
    }
    std::sort(spec.frozen.begin(), spec.frozen.end());
    std::sort(spec.shortened.begin(), spec.shortened.end());
    std::vector<int> all_in_order(spec.length);
    std::iota(all_in_order.begin(), all_in_order.end(), 0);
    if (spec.sent == all_in_order) {
        spec.sent.clear();
    }
    return spec;
}

/// Hashes the fields that are not at their defaults, as JSON with sorted keys and no spaces.
std::string fingerprint_of(const CodeSpec& spec) {
    Json fields = {{"length", spec.length},
                   {"payload_bits", spec.payload_bits},
                   {"crc", nullptr},
                   {"frozen", spec.frozen}};
    if (const CrcSpec& crc = spec.crc; crc.width > 0) {
        fields["crc"] = {
            {"width", crc.width}, {"poly", crc.poly}, {"init", crc.init}, {"xor_out", crc.xor_out}};
    }
    const auto add_unless_default = [&](const char* key, auto field) {
        if (spec.*field != CodeSpec{}.*field) {
            fields[key] = spec.*field;
        }
    };
    add_unless_default("systematic", &CodeSpec::systematic);
    add_unless_default("frozen_values", &CodeSpec::frozen_values);
    add_unless_default("sent", &CodeSpec::sent);
    add_unless_default("shortened", &CodeSpec::shortened);
    add_unless_default("message_order", &CodeSpec::message_order);
    add_unless_default("segments", &CodeSpec::segments);
    add_unless_default("padding_bits", &CodeSpec::padding_bits);
    add_unless_default("convolution", &CodeSpec::convolution);
    add_unless_default("filler_bits", &CodeSpec::filler_bits);
    add_unless_default("mask_bits", &CodeSpec::mask_bits);
    add_unless_default("masks", &CodeSpec::masks);
    for (const ParityCheck& check : spec.checks) {
        fields["checks"].push_back(Json::array({check.position, check.sources}));
    }
    return sha256(fields.dump()).substr(0, fingerprint_digits);
}

} // namespace

Code Code::from_json(std::string_view text) {
    const Json file = parse(text);
    check_header(file);
    CodeSpec spec;
    for (const auto& field : file.items()) {
        read_field(spec, field.key(), field.value());
    }
    for (const char* key : {"length", "payload_bits", "crc", "frozen"}) {
        require(file.contains(key), '"', key, "\" is missing");
    }
    Code code(canonical(std::move(spec)));
    const Json fingerprint = fingerprint_of(code.spec());
    require(file.value("fingerprint", fingerprint) == fingerprint,
            "the contents have the fingerprint ", fingerprint.get<std::string>(),
            ", so the file is damaged or was edited; to keep an edit, put that fingerprint in it");
    return code;
}

} // namespace fastpolar
