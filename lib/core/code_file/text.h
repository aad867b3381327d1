// SPDX-License-Identifier: GPL-3.0-or-later
// From a code file's bytes to its JSON, by the rules of python/fastpolar/support/text.py.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace fastpolar::code_file {

constexpr std::size_t max_bytes = std::size_t{16} << 20;

/// Takes UTF-8, UTF-16, UTF-32 or any code page, and ends every line with a line feed. What is not
/// ASCII can only be part of a note, and becomes '?'.
std::string as_ascii(std::string_view bytes);

/// Without the lines of text above the object, or Markdown's fence around it. Lines keep their
/// numbers.
std::string untitled(const std::string& text);

/// How deep the brackets and braces outside strings go.
int nesting_depth(std::string_view text);

} // namespace fastpolar::code_file
