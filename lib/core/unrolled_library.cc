// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/unrolled_library.h"

#include <dlfcn.h>
#include <stdexcept>

namespace fastpolar {

std::shared_ptr<const kernels::UnrolledSet> load_unrolled_library(const std::string& path) {
    // Without a slash, dlopen would search the library path.
    const std::string file = path.find('/') == std::string::npos ? "./" + path : path;
    void* handle = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (handle == nullptr) {
        throw std::runtime_error(dlerror());
    }
    const std::shared_ptr<void> library(handle, dlclose);
    const std::string symbol = "fastpolar_unrolled_v" + std::to_string(kernels::interface_version);
    const void* decoders = dlsym(handle, symbol.c_str());
    if (decoders == nullptr) {
        throw std::runtime_error(path + " holds no decoders for this version");
    }
    return {library, static_cast<const kernels::UnrolledSet*>(decoders)};
}

} // namespace fastpolar
