// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code_file/text.h"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace fastpolar::code_file {
namespace {

using namespace std::string_view_literals;

constexpr std::uint32_t byte_order_mark = 0xfeff;
constexpr auto utf8_mark = "\xef\xbb\xbf"sv;
constexpr auto spaces = " \t\n\v\f"sv;

struct Encoding {
    std::size_t unit_bytes;
    bool is_big_endian;
};

bool starts_with(std::string_view text, std::string_view start) {
    return text.substr(0, start.size()) == start;
}

std::string_view without_trailing(std::string_view text, std::string_view characters) {
    return text.substr(0, text.find_last_not_of(characters) + 1);
}

bool ends_with(std::string_view text, std::string_view end) {
    return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
}

Encoding encoding_of(std::string_view bytes) {
    // UTF-32's little-endian mark starts with UTF-16's, so it comes first.
    constexpr std::pair<std::string_view, Encoding> marked[] = {{"\xff\xfe\0\0"sv, {4, false}},
                                                                {"\0\0\xfe\xff"sv, {4, true}},
                                                                {"\xff\xfe"sv, {2, false}},
                                                                {"\xfe\xff"sv, {2, true}}};
    for (const auto& [mark, encoding] : marked) {
        if (starts_with(bytes, mark)) {
            return encoding;
        }
    }
    // In UTF-16 without a mark, every other byte of ASCII text is zero.
    std::size_t zeros[2] = {};
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        zeros[i % 2] += bytes[i] == '\0';
    }
    const bool is_utf16 = 4 * (zeros[0] + zeros[1]) > bytes.size();
    return {is_utf16 ? 2U : 1U, zeros[0] >= zeros[1]};
}

/// Removes the first code unit from `bytes`, or UTF-8's mark as a whole.
std::uint32_t take_unit(std::string_view& bytes, Encoding encoding) {
    if (encoding.unit_bytes == 1 && starts_with(bytes, utf8_mark)) {
        bytes.remove_prefix(utf8_mark.size());
        return byte_order_mark;
    }
    const std::size_t size = std::min(encoding.unit_bytes, bytes.size());
    std::uint32_t unit = 0;
    for (std::size_t i = 0; i < size; ++i) {
        const char byte = bytes[encoding.is_big_endian ? i : size - 1 - i];
        unit = unit << 8 | static_cast<std::uint8_t>(byte);
    }
    bytes.remove_prefix(size);
    return size == encoding.unit_bytes ? unit : '?';
}

/// Whether the first brace lies inside JSON, after a key or a bracket.
bool is_json(std::string_view before_brace) {
    for (std::size_t i = 0; i < before_brace.size(); ++i) {
        if (before_brace[i] == ':' &&
            ends_with(without_trailing(before_brace.substr(0, i), spaces), "\"")) {
            return true;
        }
    }
    return ends_with(without_trailing(before_brace, spaces), "[");
}

} // namespace

std::string as_ascii(std::string_view bytes) {
    const Encoding encoding = encoding_of(bytes);
    std::string text;
    std::uint32_t previous = 0;
    while (!bytes.empty()) {
        const std::uint32_t unit = take_unit(bytes, encoding);
        if (unit == '\r') {
            text += '\n';
        } else if (unit != byte_order_mark && !(unit == '\n' && previous == '\r')) {
            text += unit < 0x80 ? static_cast<char>(unit) : '?';
        }
        previous = unit;
    }
    // DOS ends a file with Ctrl-Z, and some transfers fill it up with zeros.
    text.resize(without_trailing(text, "\x1a\0"sv).size());
    return text;
}

std::string untitled(const std::string& text) {
    const std::string_view title = std::string_view(text).substr(0, text.find('{'));
    if (title.size() == text.size() || is_json(title)) {
        return text;
    }
    constexpr auto fence = "```"sv;
    std::string_view object = without_trailing(text, spaces).substr(title.size());
    if (ends_with(object, fence)) {
        object.remove_suffix(fence.size());
    }
    return std::string(std::count(title.begin(), title.end(), '\n'), '\n').append(object);
}

int nesting_depth(std::string_view text) {
    int depth = 0;
    int deepest = 0;
    bool is_in_string = false;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const char character = text[i];
        if (character == '"') {
            is_in_string = !is_in_string;
        } else if (is_in_string) {
            i += character == '\\';
        } else if (character == '[' || character == '{') {
            deepest = std::max(deepest, ++depth);
        } else if (character == ']' || character == '}') {
            --depth;
        }
    }
    return deepest;
}

} // namespace fastpolar::code_file
