// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code_file/text.h"
#include "core/require.h"

#include <fastpolar/code.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

namespace fastpolar {
namespace {

struct FileCloser {
    void operator()(std::FILE* file) const { std::fclose(file); }
};

void require_success(bool succeeded) {
    if (!succeeded) {
        throw std::invalid_argument(errno == EISDIR ? "it is a folder; name a code file in it"
                                                    : std::generic_category().message(errno));
    }
}

/// Stops just past the limit, since a pipe or a device may have no end.
std::string read_bytes(const std::filesystem::path& path) {
    require(path.native().find('\0') == std::string::npos, "its name has a null character");
    const std::unique_ptr<std::FILE, FileCloser> file(std::fopen(path.c_str(), "rbe"));
    require_success(file != nullptr);
    std::string bytes;
    while (bytes.size() <= code_file::max_bytes && std::feof(file.get()) == 0) {
        char piece[4096];
        const std::size_t size = std::fread(piece, 1, sizeof piece, file.get());
        require_success(std::ferror(file.get()) == 0);
        bytes.append(piece, size);
    }
    return bytes;
}

} // namespace

Code Code::load(const std::filesystem::path& path) {
    try {
        return from_json(read_bytes(path));
    } catch (const std::invalid_argument& error) {
        // As a C string, so that a null character in the name cannot hide the cause.
        throw std::invalid_argument(path.c_str() + std::string(": ") + error.what());
    }
}

} // namespace fastpolar
