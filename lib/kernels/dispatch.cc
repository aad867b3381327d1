// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/dispatch.h"

#include "kernels/self_check.h"

#include <fastpolar/isa.h>

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

namespace fastpolar {

namespace kernels {
FASTPOLAR_DISPATCH(Backend, backend)
} // namespace kernels

namespace {

#define FASTPOLAR_TARGET_NAME(target, unused) #target,
constexpr std::string_view target_names[] = {FASTPOLAR_EACH_TARGET(FASTPOLAR_TARGET_NAME, 0)};

/// Whether the CPU has all that cmake/InstructionSets.cmake lets the compiler use for a target.
bool cpu_runs([[maybe_unused]] std::string_view target) {
#ifdef __x86_64__
    const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
                          __builtin_cpu_supports("pclmul");
    const bool has_avx512 = has_avx2 && __builtin_cpu_supports("avx512bw") &&
                            __builtin_cpu_supports("avx512vl") &&
                            __builtin_cpu_supports("avx512dq");
    return target == "generic" || (target == "sse4" && __builtin_cpu_supports("sse4.2")) ||
           (target == "avx2" && has_avx2) || (target == "avx512" && has_avx512) ||
           (target == "avx512vbmi" && has_avx512 && __builtin_cpu_supports("avx512vbmi"));
#else
    return true; // Every 64-bit ARM has NEON.
#endif
}

/// The tests have run two targets only under emulation, so these must first prove themselves.
bool is_trusted(int target) {
    const std::string_view name = target_names[target];
    if ((name != "avx512vbmi" && name != "neon") ||
        kernels::agrees_with_generic(kernels::backend(target))) {
        return true;
    }
    std::fprintf(
        stderr,
        "fastpolar: the %s kernels failed their self-check and are not used; please report this\n",
        kernels::backend(target).target);
    return false;
}

// A target's code is called only once the CPU is known to have its instructions.
std::vector<Isa> detect() {
    std::vector<Isa> found;
    for (int target = 0; target < static_cast<int>(std::size(target_names)); ++target) {
        const std::string_view name = target_names[target];
        if (!cpu_runs(name) || !is_trusted(target)) {
            continue;
        }
        // AVX-512 leaves short rows to AVX2, and VBMI is only a faster way to run AVX-512.
        if (name != "avx512vbmi") {
            found.push_back(name == "avx512" ? found.back() : Isa());
            found.back().name = name;
        }
        Isa& isa = found.back();
        isa.targets.insert(isa.targets.begin(), target);
        isa.backends.insert(isa.backends.begin(), &kernels::backend(target));
    }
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
