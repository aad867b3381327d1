#include "core/backends.h"

#include <fastpolar/isa.h>

#include <cstdlib>
#include <stdexcept>

namespace fastpolar {

// The build defines FASTPOLAR_HAS_* for the back ends that it compiles.
namespace kernels {
namespace generic {
const Backend& backend();
} // namespace generic
namespace sse4 {
const Backend& backend();
} // namespace sse4
namespace avx2 {
const Backend& backend();
} // namespace avx2
namespace avx512 {
const Backend& backend();
} // namespace avx512
namespace avx512vbmi {
const Backend& backend();
} // namespace avx512vbmi
namespace neon {
const Backend& backend();
} // namespace neon
} // namespace kernels

namespace {

// A back end's code is called only once the CPU is known to have its instructions.
std::vector<Isa> detect() {
    std::vector<Isa> found = {{"generic", {&kernels::generic::backend()}}};
#ifdef FASTPOLAR_HAS_SSE4
    if (__builtin_cpu_supports("sse4.2")) {
        found.push_back({"sse4", {&kernels::sse4::backend()}});
    }
#endif
#ifdef FASTPOLAR_HAS_AVX2
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
        __builtin_cpu_supports("pclmul")) {
        found.push_back({"avx2", {&kernels::avx2::backend()}});
    }
#endif
#ifdef FASTPOLAR_HAS_AVX512
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512dq")) {
        found.push_back({"avx512", {&kernels::avx512::backend(), &kernels::avx2::backend()}});
#ifdef FASTPOLAR_HAS_AVX512VBMI
        if (__builtin_cpu_supports("avx512vbmi")) {
            auto& backends = found.back().backends;
            backends.insert(backends.begin(), &kernels::avx512vbmi::backend());
        }
#endif
    }
#endif
#ifdef FASTPOLAR_HAS_NEON
    found.push_back({"neon", {&kernels::neon::backend()}});
#endif
    return found;
}

const std::vector<Isa>& detected() {
    static const std::vector<Isa> isas = detect();
    return isas;
}

const Isa& named(std::string_view name, const char* setting) {
    const std::vector<Isa>& isas = detected();
    if (name == "auto") {
        return isas.back();
    }
    std::string choices = "'auto'";
    for (const Isa& isa : isas) {
        if (isa.name == name) {
            return isa;
        }
        choices += ", '" + isa.name + "'";
    }
    throw std::invalid_argument(setting + (" is '" + std::string(name)) +
                                "'; this CPU and build have " + choices);
}

} // namespace

std::vector<std::string> available_isas() {
    std::vector<std::string> names;
    for (const Isa& isa : detected()) {
        names.push_back(isa.name);
    }
    return names;
}

const Isa& find_isa(std::string_view name) {
    const char* forced = std::getenv("FASTPOLAR_ISA");
    if (name == "auto" && forced != nullptr && *forced != '\0') {
        return named(forced, "FASTPOLAR_ISA");
    }
    return named(name, "isa");
}

} // namespace fastpolar
