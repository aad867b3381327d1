// SPDX-License-Identifier: GPL-3.0-or-later
// The modem without GNU Radio, so that it can run under sanitizers and on emulated CPUs.
#include "frames.h"
#include "modem/psk/receiver.h"
#include "modem/psk/transmitter.h"
#include "modem/sending.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <random>
#include <utility>

namespace fastpolar::modem {
namespace {

/// One seeded link: its code, its waveform and what happens to its samples.
class Trial {
public:
    explicit Trial(int seed)
        : random_(seed), code_(testing::sound_code(length_, length_ / 4)),
          transmitter_(code_, modulation_, sps_),
          receiver_(code_, modulation_, sps_ * rate_error_, {}, max_offset_) {}

    int below(int limit) { return static_cast<int>(random_() % limit); }
    bool is_qpsk() const { return modulation_ == Modulation::qpsk; }

    Bytes payload() {
        Bytes bytes(1 + below(40));
        std::generate(bytes.begin(), bytes.end(), [&] { return below(256); });
        return bytes;
    }

    /// At any phase and timing, with a carrier offset, and some 15 dB above its noise.
    Samples burst(const Bytes& payload) {
        Samples samples = whole_burst(transmitter_, payload);
        const double step = 2 * pi * max_offset_ * (below(201) - 100) / 100;
        double phase = below(628) * 0.01;
        std::normal_distribution<float> noise(0, 0.06F * std::sqrt(static_cast<float>(sps_)));
        const float delay = static_cast<float>(below(100)) / 100;
        Sample before;
        for (Sample& sample : samples) {
            const Sample late = (1 - delay) * sample + delay * std::exchange(before, sample);
            sample = late * phasor(phase += step) + Sample(noise(random_), noise(random_));
        }
        return samples;
    }

    /// Up to three in the burst's band, from 10 dB under it to 30 dB over it.
    void add_carriers(Samples& samples) {
        for (int carriers = 1 + below(3); carriers > 0; --carriers) {
            const float amplitude = 0.5F * std::pow(10.0F, static_cast<float>(below(41) - 10) / 20);
            const double step = below(2) == 0 ? below(100) * 1e-4 : (below(8001) - 4000) * 1e-3;
            double phase = below(628) * 0.01;
            for (Sample& sample : samples) {
                sample += amplitude * phasor(phase += step / sps_);
            }
        }
    }

    void add_echo(Samples& samples) {
        const std::size_t delay = sps_ + below(7 * sps_);
        const Sample gain = 0.9F * phasor(below(628) * 0.01);
        samples.resize(samples.size() + delay);
        const double doppler = below(2) * 2 * pi * 5e-4 / sps_;
        for (std::size_t i = samples.size() - 1; i >= delay; --i) {
            samples[i] += gain * phasor(doppler * static_cast<double>(i)) * samples[i - delay];
        }
    }

    /// 12 dB over the burst, and it goes on after it.
    void add_fsk(Samples& samples) {
        samples.resize(samples.size() + std::size_t{300} * sps_);
        const std::size_t bit_samples = std::size_t{16} * sps_;
        double phase = 0;
        double step = 0;
        for (std::size_t i = 0; i < samples.size(); ++i) {
            step = i % bit_samples == 0 ? (2 * below(2) - 1) * pi / (16 * sps_) : step;
            samples[i] += 2.0F * phasor(phase += step);
        }
    }

    void add_impulses(Samples& samples) {
        for (Sample& sample : samples) {
            sample += below(1000) == 0 ? 100.0F : 0.0F;
        }
    }

    /// Spoils a few runs of samples, in the ways that drivers, files and other blocks can.
    void mangle(Samples& samples) {
        for (int runs = 1 + below(4); runs > 0; --runs) {
            const auto size = static_cast<int>(samples.size());
            const int start = below(size);
            const int end = below(3) == 0 ? size : std::min(size, start + 1 + below(2000));
            const int kind = below(6);
            const float gain = std::pow(10.0F, static_cast<float>(below(76) - 38));
            for (int i = start; i < end; ++i) {
                samples[i] = mangled(samples[i], kind, gain);
            }
        }
        if (below(3) == 0) {
            samples.resize(below(static_cast<int>(samples.size())));
        }
    }

    /// The packets that these samples end, when they come in pieces of any size.
    std::vector<Reception> receive(const Samples& samples) {
        std::vector<Reception> packets;
        for (std::size_t done = 0, count = 0; done < samples.size(); done += count) {
            count = std::min<std::size_t>(1 + below(9000), samples.size() - done);
            for (const Reception& reception : receiver_.receive(&samples[done], count)) {
                if (reception.outcome == Outcome::received) {
                    packets.push_back(reception);
                }
            }
        }
        return packets;
    }

private:
    Sample mangled(Sample sample, int kind, float gain) {
        const std::array<std::uint32_t, 2> bits = {static_cast<std::uint32_t>(random_()),
                                                   static_cast<std::uint32_t>(random_())};
        Sample garbage;
        std::memcpy(parts(&garbage), bits.data(), sizeof garbage);
        const std::array<Sample, 6> kinds = {Sample(),      Sample(NAN, INFINITY), Sample(gain),
                                             sample * gain, sample + gain,         garbage};
        return kinds[kind];
    }

    std::mt19937 random_;
    int length_ = 128 << below(4);
    int sps_ = 2 + below(7);
    Modulation modulation_ = below(2) == 0 ? Modulation::bpsk : Modulation::qpsk;
    /// In cycles a sample. One link in four has a wide search.
    double max_offset_ = (below(4) == 0 ? 0.3 : 0.016) / sps_;
    /// Just enough to be resampled, for one link in four.
    double rate_error_ = below(4) == 0 ? 1.00021 : 1;
    Code code_;
    Transmitter transmitter_;
    Receiver receiver_;
};

int scenarios() {
    const char* asked = std::getenv("SCENARIOS");
    return asked != nullptr ? std::stoi(asked) : 3000;
}

TEST(Modem, ReceivesThePacketThatFollowsMangledSamples) {
    for (int seed = 0; seed < scenarios(); ++seed) {
        Trial trial(seed);
        const Bytes spoilt = trial.payload();
        const Bytes next = trial.payload();
        Samples samples = trial.burst(spoilt);
        trial.mangle(samples);
        for (const Reception& packet : trial.receive(samples)) {
            EXPECT_EQ(packet.payload, spoilt) << "seed " << seed;
        }
        int copies = 0;
        for (const Reception& packet : trial.receive(trial.burst(next))) {
            EXPECT_TRUE(packet.payload == next || packet.payload == spoilt) << "seed " << seed;
            copies += packet.payload == next ? 1 : 0;
        }
        EXPECT_EQ(copies, 1) << "seed " << seed;
    }
}

TEST(Modem, ReceivesTheVeryFirstPacketUnderCarriers) {
    for (int seed = 0; seed < scenarios() / 4; ++seed) {
        Trial trial(seed);
        const Bytes payload = trial.payload();
        Samples samples = trial.burst(payload);
        trial.add_carriers(samples);
        const std::vector<Reception> packets = trial.receive(samples);
        EXPECT_TRUE(packets.size() == 1 && packets[0].payload == payload) << "seed " << seed;
    }
}

TEST(Modem, ReceivesThroughEchoesAndImpulsesAndUnderFsk) {
    int lost = 0;
    const int trials = scenarios() / 10;
    for (int seed = 0; seed < trials; ++seed) {
        Trial trial(seed);
        const Bytes payload = trial.payload();
        Samples samples = trial.burst(payload);
        if (seed % 2 == 0) {
            trial.add_echo(samples);
        } else {
            trial.add_fsk(samples);
        }
        trial.add_impulses(samples);
        const std::vector<Reception> packets = trial.receive(samples);
        EXPECT_TRUE(packets.empty() || (packets.size() == 1 && packets[0].payload == payload));
        lost += packets.empty() ? 1 : 0;
    }
    EXPECT_LE(lost, 1 + trials / 20);
}

TEST(Modem, FollowsIAndQAsTheyAreSwappedAndSwappedBack) {
    for (int seed = 0; seed < scenarios() / 10; ++seed) {
        Trial trial(seed);
        for (const bool is_swapped : {true, true, false, true}) {
            const Bytes payload = trial.payload();
            Samples samples = trial.burst(payload);
            for (Sample& sample : samples) {
                sample = is_swapped ? Sample(sample.imag(), sample.real()) : sample;
            }
            const std::vector<Reception> packets = trial.receive(samples);
            ASSERT_EQ(packets.size(), 1) << "seed " << seed;
            EXPECT_EQ(packets[0].payload, payload);
            EXPECT_EQ(packets[0].is_mirrored, is_swapped && trial.is_qpsk());
        }
    }
}

} // namespace
} // namespace fastpolar::modem
