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
    const auto decoders_of = [&](int version) {
        return dlsym(handle, ("fastpolar_unrolled_v" + std::to_string(version)).c_str());
    };
    if (const void* decoders = decoders_of(kernels::interface_version)) {
        return {library, static_cast<const kernels::UnrolledSet*>(decoders)};
    }
    // A program may still name an earlier release's library. The run-time engine stands in for it.
    for (int version = 1; version < kernels::interface_version; ++version) {
        if (decoders_of(version) != nullptr) {
            return std::make_shared<kernels::UnrolledSet>();
        }
    }
    throw std::runtime_error(path + " holds no decoders for this version");
}

} // namespace fastpolar
