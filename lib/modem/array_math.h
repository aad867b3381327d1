// SPDX-License-Identifier: GPL-3.0-or-later
// Arithmetic on arrays: VOLK's kernels, or plain loops on the CPUs where VOLK cannot be trusted.
#pragma once

#include "modem/samples.h"

#include <volk/volk.h>

#include <algorithm>
#include <cfenv>
#include <functional>

namespace fastpolar::modem {

/// For an x86 CPU without XSAVE, VOLK believes /proc/cpuinfo instead of asking the CPU. Under an
/// emulator that file describes the host, and VOLK then runs instructions that are not there.
inline bool volk_is_safe() {
#if defined(__x86_64__) || defined(__i386__)
    return __builtin_cpu_supports("sse4.2");
#else
    return true;
#endif
}

/// Some of VOLK's kernels switch flush-to-zero on and leave it so, which would change the caller's
/// own arithmetic. This restores the mode at the end of a scope.
class FloatModeGuard {
public:
    FloatModeGuard() { std::fegetenv(&saved_); }
    ~FloatModeGuard() { std::fesetenv(&saved_); }
    FloatModeGuard(const FloatModeGuard&) = delete;
    FloatModeGuard& operator=(const FloatModeGuard&) = delete;

private:
    std::fenv_t saved_{};
};

inline void add(float* out, const float* a, const float* b, int count) {
    if (volk_is_safe()) {
        return volk_32f_x2_add_32f(out, a, b, count);
    }
    std::transform(a, a + count, b, out, std::plus<>());
}

inline void subtract(float* out, const float* a, const float* b, int count) {
    if (volk_is_safe()) {
        return volk_32f_x2_subtract_32f(out, a, b, count);
    }
    std::transform(a, a + count, b, out, std::minus<>());
}

inline void scale(Sample* samples, float factor, int count) {
    if (volk_is_safe()) {
        return volk_32f_s32f_multiply_32f(parts(samples), parts(samples), factor, 2 * count);
    }
    std::for_each(samples, samples + count, [&](Sample& x) { x *= factor; });
}

inline void multiply(Sample* out, const Sample* a, const Sample* b, int count) {
    if (volk_is_safe()) {
        return volk_32fc_x2_multiply_32fc(out, a, b, count);
    }
    std::transform(a, a + count, b, out, std::multiplies<>());
}

inline void multiply(Sample* out, const Sample* a, const float* b, int count) {
    if (volk_is_safe()) {
        return volk_32fc_32f_multiply_32fc(out, a, b, count);
    }
    std::transform(a, a + count, b, out, std::multiplies<>());
}

/// a times the conjugate of b.
inline void multiply_conjugate(Sample* out, const Sample* a, const Sample* b, int count) {
    if (volk_is_safe()) {
        return volk_32fc_x2_multiply_conjugate_32fc(out, a, b, count);
    }
    std::transform(a, a + count, b, out, [](Sample x, Sample y) { return x * std::conj(y); });
}

/// The sum of a times the conjugate of b.
inline Sample correlation(const Sample* a, const Sample* b, int count) {
    Sample sum;
    if (volk_is_safe()) {
        volk_32fc_x2_conjugate_dot_prod_32fc(&sum, a, b, count);
        return sum;
    }
    for (int i = 0; i < count; ++i) {
        sum += a[i] * std::conj(b[i]);
    }
    return sum;
}

inline float energy(const Sample* samples, int count) {
    return correlation(samples, samples, count).real();
}

inline void powers(float* out, const Sample* samples, int count) {
    if (volk_is_safe()) {
        return volk_32fc_magnitude_squared_32f(out, samples, count);
    }
    std::transform(samples, samples + count, out, [](Sample x) { return std::norm(x); });
}

inline void split_parts(float* real, float* imag, const Sample* samples, int count) {
    if (volk_is_safe()) {
        return volk_32fc_deinterleave_32f_x2(real, imag, samples, count);
    }
    for (int i = 0; i < count; ++i) {
        real[i] = samples[i].real();
        imag[i] = samples[i].imag();
    }
}

} // namespace fastpolar::modem
