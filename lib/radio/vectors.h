// For the two kernels that VOLK lacks: one source, run on the widest vectors that the CPU has.
#pragma once

#include <cstring>

namespace fastpolar::radio {

/// Kernels take this tag. Vectors go by reference, since their calling convention varies.
template <int Floats>
struct Lanes {
    using Vector [[gnu::vector_size(Floats * sizeof(float))]] = float;
    static constexpr int count = Floats;

    static void load(Vector& to, const float* from) { std::memcpy(&to, from, sizeof to); }
    static void store(float* to, const Vector& from) {
        const Vector copy = from;
        std::memcpy(to, &copy, sizeof copy);
    }
};

#ifdef __x86_64__
template <class Kernel>
[[gnu::target("avx"), gnu::flatten]] void run_with_avx(const Kernel& kernel) {
    kernel(Lanes<8>());
}
#endif

template <class Kernel>
void run_vectorised(const Kernel& kernel) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx")) {
        run_with_avx(kernel);
        return;
    }
#endif
    kernel(Lanes<4>());
}

} // namespace fastpolar::radio
