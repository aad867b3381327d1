// SPDX-License-Identifier: GPL-3.0-or-later
// Checks every kernel of every instruction set against the generic one, and then times it.
// Takes Google Benchmark's options, such as --benchmark_filter=list32.
#include "kernel_cases.h"

#include <fastpolar/isa.h>

#include <benchmark/benchmark.h>

int main(int argc, char** argv) {
    using namespace fastpolar;
    benchmark::Initialize(&argc, argv);
    bool all_agree = true;
    for (const testing::KernelCase& kernel : testing::kernel_cases()) {
        for (const std::string& name : available_isas()) {
            const auto check_and_time = [kernel, &isa = find_isa(name),
                                         &all_agree](benchmark::State& state) {
                if (!kernel.agrees_with_generic(isa)) {
                    all_agree = false;
                    state.SkipWithError("differs from the generic kernel");
                }
                const testing::KernelCall call = kernel.prepare(isa);
                Words out = kernel.room();
                while (state.KeepRunning()) {
                    call(out.data());
                }
            };
            benchmark::RegisterBenchmark((kernel.name + "/" + name).c_str(), check_and_time);
        }
    }
    benchmark::RunSpecifiedBenchmarks();
    return all_agree ? 0 : 1;
}
