// SPDX-License-Identifier: GPL-3.0-or-later
// The GMSK modem without GNU Radio, so that it can run under sanitizers and on emulated CPUs.
#include "modem/gmsk/receiver.h"
#include "modem/gmsk/transmitter.h"
#include "modem/sending.h"

#include <gtest/gtest.h>

#include <cstring>
#include <random>

namespace fastpolar::modem::gmsk {
namespace {

std::vector<Bytes> payloads_in(const Samples& samples, double sps, double max_offset) {
    Receiver receiver(sps, max_offset, {});
    std::vector<Bytes> payloads;
    for (const auto& bursts :
         {receiver.receive(samples.data(), samples.size()), receiver.finish()}) {
        for (const Reception& burst : bursts) {
            if (burst.outcome == Outcome::received) {
                payloads.push_back(burst.payload);
            }
        }
    }
    return payloads;
}

Samples burst_at(const Bytes& payload, double sps, double offset) {
    Samples samples = whole_burst(Transmitter(sps), payload);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] *= phasor(2 * pi * offset * static_cast<double>(i));
    }
    return samples;
}

TEST(Gmsk, DecodesAtTheEdgesOfItsRanges) {
    struct Edge {
        double sps;
        double offset;
        std::size_t bytes;
    };
    for (const Edge edge : {Edge{2, 0, 112}, {2.49, -0.5, 1}, {17.3, 0.5, 1}}) {
        const Bytes payload(edge.bytes, 0x5a);
        EXPECT_EQ(
            payloads_in(burst_at(payload, edge.sps, edge.offset), edge.sps, std::abs(edge.offset)),
            std::vector<Bytes>{payload});
    }
}

TEST(Gmsk, AnyBitsInTheSamplesSpareTheNextPacket) {
    constexpr double sps = 3;
    std::mt19937 random(0);
    Samples samples = burst_at({1, 2, 3}, sps, 0);
    for (std::size_t i = 120; i < 2 * samples.size(); ++i) {
        const auto bits = static_cast<std::uint32_t>(random());
        std::memcpy(parts(samples.data()) + i, &bits, sizeof bits);
    }
    samples.resize(3 * samples.size());
    const Samples next = burst_at({4, 5}, sps, 0.1);
    samples.insert(samples.end(), next.begin(), next.end());
    EXPECT_EQ(payloads_in(samples, sps, 0.1), (std::vector<Bytes>{{4, 5}}));
}

} // namespace
} // namespace fastpolar::modem::gmsk
