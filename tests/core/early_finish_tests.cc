// SPDX-License-Identifier: GPL-3.0-or-later
// A list that is told to go on must end with the very codeword that was foretold.
#include "core/ladder.h"
#include "frames.h"

#include <fastpolar/isa.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <random>

namespace fastpolar::testing {
namespace {

/// Runs a ladder's last list to the end of each frame, and asks for its best word on the way.
class Forecast {
public:
    explicit Forecast(const Ladder& ladder)
        : ladder_(ladder), stage_(ladder.stages.back()), length_(ladder.code.spec().length),
          finish_(*ladder.lone, ladder.soft_type, ladder.rests, stage_.list_size),
          frame_(2 * sizeof(float) * length_ + kernels::alignment),
          soft_(stage_.engine->soft_bytes(length_, stage_.list_size) + kernels::alignment),
          bits_(stage_.engine->bit_bytes(length_, stage_.list_size) + kernels::alignment),
          metrics_(kernels::max_list_size), foretold_(zero_words(length_)) {
        job_.plan = ladder.plan.c_str();
        job_.length = length_;
        job_.list_size = stage_.list_size;
        job_.rate1_forks = stage_.rate1_forks;
        job_.spc_forks = stage_.spc_forks;
        job_.frame = frame_.data();
        job_.soft = soft_.data();
        job_.bits = bits_.data();
        job_.metrics = metrics_.data();
        job_.context = this;
        job_.stops_at = [](void* context, const kernels::Checkpoint& checkpoint) {
            auto& self = *static_cast<Forecast*>(context);
            self.was_made_ |= self.finish_.find_best(*self.stage_.engine, self.job_, checkpoint,
                                                     self.foretold_.data());
            return false;
        };
    }

    /// Returns whether a forecast was made. A large `scale` makes the integers saturate.
    bool check(const float* received, float scale) {
        if (ladder_.soft_type == kernels::int8) {
            load<std::int8_t>(received, scale, 127);
        } else if (ladder_.soft_type == kernels::int16) {
            load<std::int16_t>(received, 64 * scale, kernels::int16_limit);
        } else {
            load<float>(received, scale, 1e6F);
        }
        was_made_ = false;
        finish_.reset();
        stage_.run(job_);
        if (was_made_) {
            const auto end = metrics_.begin() + stage_.list_size;
            EXPECT_EQ(std::count(metrics_.begin(), end, 0), 1);
            Words best = zero_words(length_);
            const auto lane = std::find(metrics_.begin(), end, 0) - metrics_.begin();
            stage_.engine->codeword(job_, static_cast<int>(lane), best.data());
            EXPECT_TRUE(std::equal(best.begin(), best.begin() + length_ / 64, foretold_.begin()));
        }
        return was_made_;
    }

private:
    template <class Soft>
    void load(const float* received, float scale, float limit) {
        std::transform(
            received, received + length_, reinterpret_cast<Soft*>(frame_.data()) + length_,
            [=](float x) { return static_cast<Soft>(std::clamp(-scale * x, -limit, limit)); });
    }

    const Ladder& ladder_;
    const Stage& stage_;
    int length_;
    EarlyFinish finish_;
    AlignedVector<std::uint8_t> frame_;
    AlignedVector<std::uint8_t> soft_;
    AlignedVector<std::uint8_t> bits_;
    std::vector<float> metrics_;
    Words foretold_;
    kernels::Job job_{};
    bool was_made_ = false;
};

TEST(EarlyFinish, ForetellsTheBestCodewordOftenAndNeverWrongly) {
    constexpr int frames_a_code = 12;
    const char* asked = std::getenv("SCENARIOS");
    const int codes = (asked != nullptr ? std::stoi(asked) : 3000) / 5 + 10;
    const std::vector<std::string> isas = available_isas();
    int frames = 0;
    int forecasts = 0;
    for (int seed = 0; seed < codes; ++seed) {
        SCOPED_TRACE(seed);
        std::mt19937 random(seed);
        const auto below = [&](std::size_t limit) { return static_cast<int>(random() % limit); };
        const int length = 256 << below(4);
        const int percent = 20 + below(75);
        DecoderOptions options;
        options.list_size = std::min(4 << below(7), 65536 / length);
        options.precision = static_cast<Precision>(below(3));
        options.nodes = below(2) == 0 ? Nodes::exact : static_cast<Nodes>(below(4));
        options.isa = isas[below(isas.size())];
        const Ladder ladder(Code(sound_code(length, length * percent / 100, {})), options);
        if (ladder.lone == nullptr) {
            continue;
        }
        // From where most frames fail to where none does.
        const double rate = percent / 100.0;
        const double ebn0_db = 4 * rate * rate + 0.1 * below(30);
        const auto sigma = static_cast<float>(std::pow(10, -ebn0_db / 20) / std::sqrt(2 * rate));
        const Frames noisy(ladder.code, frames_a_code, sigma, seed);
        Forecast forecast(ladder);
        for (std::size_t i = 0; i < frames_a_code; ++i, ++frames) {
            const auto scale = static_cast<float>(2 << below(6));
            forecasts += forecast.check(&noisy.soft[i * length], scale) ? 1 : 0;
        }
    }
    if (frames == 0) {
        GTEST_SKIP() << "the generic kernels never stop early";
    }
    EXPECT_GT(forecasts, frames / 5);
    EXPECT_LT(forecasts, frames);
}

} // namespace
} // namespace fastpolar::testing
