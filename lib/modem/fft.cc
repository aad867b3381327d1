// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/fft.h"

#include <fftw3.h>

#include <map>
#include <mutex>

namespace fastpolar::modem {
namespace {

fftwf_complex* as_fftw(Sample* samples) { return reinterpret_cast<fftwf_complex*>(samples); }

/// Plans are kept for good. Any thread may run one, on any buffers that are aligned like these.
fftwf_plan plan_for(int size, int sign, Sample* in, Sample* out) {
    static std::mutex mutex;
    // Not destroyed at exit, when a block's thread may still be running.
    static auto& plans = *new std::map<std::pair<int, int>, fftwf_plan>;
    const std::lock_guard lock(mutex);
    if (plans.empty()) {
        // GNU Radio's blocks plan too, under a lock of their own.
        fftwf_make_planner_thread_safe();
    }
    fftwf_plan& plan = plans[{size, sign}];
    if (plan == nullptr) {
        plan = fftwf_plan_dft_1d(size, as_fftw(in), as_fftw(out), sign, FFTW_ESTIMATE);
    }
    return plan;
}

} // namespace

Fft::Fft(int size, Direction direction)
    : in_(size), out_(size),
      plan_(plan_for(size, direction == Direction::forward ? FFTW_FORWARD : FFTW_BACKWARD,
                     in_.data(), out_.data())) {}

const Sample* Fft::run() {
    fftwf_execute_dft(plan_, as_fftw(in_.data()), as_fftw(out_.data()));
    return out_.data();
}

} // namespace fastpolar::modem
