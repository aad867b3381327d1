// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR driver for a radio whose output is cabled to its input. It runs in real time, so that
// GNU Radio's UHD and SoapySDR blocks can be tried with no hardware.
#include "virtual_radio/arguments.h"
#include "virtual_radio/faults.h"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Formats.h>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

namespace fastpolar::virtual_radio {
namespace {

using SoapySDR::Stream;
using Names = std::vector<std::string>;
using Clock = std::chrono::steady_clock;
using Microseconds = std::chrono::microseconds;

constexpr const char* driver_name = "fastpolar";
constexpr std::size_t packet_samples = 2048;
/// A burst starts once it is whole or this much of it has come, and as much again may wait.
constexpr std::size_t send_buffer_samples = 65536;
constexpr std::size_t glitch_samples = 1001;

constexpr double highest_gain = 60;
constexpr std::array<double, 2> frequency_limits = {50e6, 6e9};
constexpr double largest_shift = 1e7;
constexpr std::array<double, 2> rate_limits = {1e4, 1e7};

class VirtualRadio : public SoapySDR::Device {
public:
    explicit VirtualRadio(const Kwargs& args)
        : attenuation_(number(args, "attenuation", 60)),
          frequency_offset_(number(args, "frequency_offset", 300)),
          // Whoever gives the offset gives all of it.
          crystal_error_(number(args, "crystal_ppm", args.count("frequency_offset") != 0 ? 0 : 2) *
                         1e-6),
          clock_offset_(std::clamp(number(args, "clock_ppm", 20), -1e4, 1e4) * 1e-6),
          glitch_every_(std::lround(number(args, "glitch_every", 0))),
          receive_buffer_seconds_(number(args, "buffer_seconds", 1)),
          overflow_after_(number(args, "overflow_after", 1)),
          overflow_seconds_(number(args, "overflow_seconds", 0)),
          stamp_scale_(number(args, "stamp_scale", 1)), plays_file_(args.count("play") != 0),
          fault_(text(args, "fault", "none"), number(args, "fault_after", 1)),
          cable_(flaws_in(args)) {
        fault_.on_opening();
        sides_[SOAPY_SDR_RX].is_automatic = number(args, "agc", 0) != 0;
        if (plays_file_) {
            cable_.send(samples_in(args.at("play")));
        }
    }

    std::string getDriverKey() const override { return driver_name; }
    std::string getHardwareKey() const override { return "virtual radio"; }
    std::size_t getNumChannels(int /*side*/) const override { return 1; }
    bool getFullDuplex(int /*side*/, std::size_t /*channel*/) const override { return true; }

    Names listAntennas(int side, std::size_t /*channel*/) const override {
        return side == SOAPY_SDR_TX ? Names{"TX/RX"} : Names{"RX2", "TX/RX"};
    }
    void setAntenna(int side, std::size_t /*channel*/, const std::string& name) override {
        set(side, &Side::antenna, name);
    }
    std::string getAntenna(int side, std::size_t /*channel*/) const override {
        return get(side).antenna;
    }

    Names listGains(int /*side*/, std::size_t /*channel*/) const override { return {"PGA"}; }
    SoapySDR::Range getGainRange(int /*side*/, std::size_t /*channel*/,
                                 const std::string& /*name*/) const override {
        return {0, highest_gain, 0.5};
    }
    void setGain(int side, std::size_t /*channel*/, const std::string& /*name*/,
                 double gain) override {
        if (!get(side).is_automatic) {
            set(side, &Side::gain, std::clamp(gain, 0.0, highest_gain));
        }
    }
    bool hasGainMode(int side, std::size_t /*channel*/) const override {
        return side == SOAPY_SDR_RX;
    }
    void setGainMode(int side, std::size_t /*channel*/, bool is_automatic) override {
        set(side, &Side::is_automatic, is_automatic);
    }
    bool getGainMode(int side, std::size_t /*channel*/) const override {
        return get(side).is_automatic;
    }
    double getGain(int side, std::size_t /*channel*/, const std::string& /*name*/) const override {
        return get(side).gain;
    }

    /// Like a USRP, it has a digital stage after its local oscillator. That has UHD's sign, which
    /// the bridge passes on: the receiver's centre lies so far below the oscillator.
    Names listFrequencies(int /*side*/, std::size_t /*channel*/) const override {
        return {"RF", "BB"};
    }
    SoapySDR::RangeList getFrequencyRange(int side, std::size_t channel) const override {
        return getFrequencyRange(side, channel, "RF");
    }
    SoapySDR::RangeList getFrequencyRange(int /*side*/, std::size_t /*channel*/,
                                          const std::string& name) const override {
        return {name == "RF" ? SoapySDR::Range(frequency_limits[0], frequency_limits[1])
                             : SoapySDR::Range(-largest_shift, largest_shift)};
    }
    void setFrequency(int side, std::size_t /*channel*/, const std::string& name, double frequency,
                      const Kwargs& /*args*/) override {
        // Like most drivers, it reports whatever it was asked for.
        if (fault_.ignores_tuning()) {
            return;
        }
        if (name != "RF") {
            set(side, &Side::shift, std::clamp(frequency, -largest_shift, largest_shift));
            return;
        }
        set(side, &Side::frequency, frequency);
        if (std::abs(frequency - get(side).station) > get(side).rate) {
            set(side, &Side::station, frequency);
        }
    }
    double getFrequency(int side, std::size_t /*channel*/, const std::string& name) const override {
        return name == "RF" ? get(side).frequency : get(side).shift;
    }

    SoapySDR::RangeList getSampleRateRange(int /*side*/, std::size_t /*channel*/) const override {
        return {{rate_limits[0], rate_limits[1]}};
    }
    void setSampleRate(int side, std::size_t /*channel*/, double rate) override {
        set(side, &Side::rate, std::clamp(rate, rate_limits[0], rate_limits[1]));
    }
    double getSampleRate(int side, std::size_t /*channel*/) const override {
        return get(side).rate;
    }

    bool hasHardwareTime(const std::string& what) const override {
        return what.empty() && stamp_scale_ != 0;
    }
    long long getHardwareTime(const std::string& /*what*/) const override {
        return std::llround(now() * 1e9);
    }

    Names getStreamFormats(int /*side*/, std::size_t /*channel*/) const override {
        return {SOAPY_SDR_CF32};
    }
    Stream* setupStream(int side, const std::string& format,
                        const std::vector<std::size_t>& /*channels*/,
                        const Kwargs& /*args*/) override {
        fault_.on_starting();
        if (format != SOAPY_SDR_CF32) {
            throw std::invalid_argument("the virtual radio takes only complex float32 samples");
        }
        return stream_of(side);
    }
    std::size_t getStreamMTU(Stream* /*stream*/) const override { return packet_samples; }

    int activateStream(Stream* stream, int /*flags*/, long long /*time*/,
                       std::size_t /*count*/) override {
        return switch_stream(stream, true);
    }
    int deactivateStream(Stream* stream, int /*flags*/, long long /*time*/) override {
        return switch_stream(stream, false);
    }

    int writeStream(Stream* /*stream*/, const void* const* buffers, std::size_t count, int& flags,
                    long long time, long timeout) override {
        fault_.on_any_call(received_seconds_);
        std::unique_lock lock(mutex_);
        const bool is_timed = (flags & SOAPY_SDR_HAS_TIME) != 0 && !has_begun_burst_;
        const auto lead = [&] { return is_timed ? samples_until(time) : 0; };
        if (!changed_.wait_for(lock, Microseconds(timeout), [&] {
                return cable_.waiting() < send_buffer_samples && lead() < send_buffer_samples;
            })) {
            return SOAPY_SDR_TIMEOUT;
        }
        const bool ends = (flags & SOAPY_SDR_END_BURST) != 0;
        // A USRP drops a burst whose time has passed.
        is_late_ = has_begun_burst_ ? is_late_ : lead() < 0;
        has_begun_burst_ = !ends;
        if (is_late_) {
            return static_cast<int>(count);
        }
        cable_.send(Samples(std::llround(lead())));
        const auto* samples = static_cast<const Sample*>(buffers[0]);
        held_.insert(held_.end(), samples, samples + count);
        if (ends && glitch_every_ > 0 && ++bursts_ % glitch_every_ == 0) {
            held_.insert(held_.begin() + static_cast<std::ptrdiff_t>(held_.size() / 2),
                         glitch_samples, 0);
            ++underflows_;
            must_overflow_ = true;
        }
        if (ends || is_mid_burst_ || held_.size() >= send_buffer_samples) {
            cable_.send(std::exchange(held_, {}));
            is_mid_burst_ = !ends;
        }
        changed_.notify_all();
        return static_cast<int>(count);
    }

    int readStreamStatus(Stream* /*stream*/, std::size_t& channels, int& /*flags*/,
                         long long& /*time*/, long timeout) override {
        std::unique_lock lock(mutex_);
        if (!changed_.wait_for(lock, Microseconds(timeout), [&] { return underflows_ > 0; })) {
            return SOAPY_SDR_TIMEOUT;
        }
        --underflows_;
        channels = 1;
        return SOAPY_SDR_UNDERFLOW;
    }

    int readStream(Stream* /*stream*/, void* const* buffers, std::size_t room, int& flags,
                   long long& time, long timeout) override {
        if (fault_.breaks_reading(received_seconds_)) {
            return SOAPY_SDR_STREAM_ERROR;
        }
        const bool has_samples = fault_.on_reading(received_seconds_);
        std::unique_lock lock(mutex_);
        const double rate = sides_[SOAPY_SDR_RX].rate;
        const std::size_t count = std::min(room, packet_samples);
        const double seconds = static_cast<double>(count) / rate;
        const double patience = static_cast<double>(timeout) * 1e-6;
        const double wait =
            is_receiving_ && has_samples ? read_time_ + seconds - now() : patience + 1;
        lock.unlock();
        std::this_thread::sleep_for(std::chrono::duration<double>(std::min(wait, patience)));
        if (wait > patience) {
            return SOAPY_SDR_TIMEOUT;
        }
        lock.lock();
        if (const double lost = seconds_lost(-wait, rate); lost > 0) {
            cable_.skip(std::llround(lost * rate));
            read_time_ += lost;
            return SOAPY_SDR_OVERFLOW;
        }
        if (is_mid_burst_ && cable_.waiting() < count) {
            is_mid_burst_ = false;
            ++underflows_;
        }
        cable_.receive(static_cast<Sample*>(buffers[0]), count, cable_settings());
        flags = SOAPY_SDR_HAS_TIME;
        time = std::llround(stamp_scale_ * read_time_ * 1e9);
        read_time_ += seconds;
        received_seconds_ = received_seconds_ + seconds;
        changed_.notify_all();
        return static_cast<int>(count);
    }

private:
    struct Side {
        std::string antenna = "TX/RX";
        double gain = 0;
        bool is_automatic = false; ///< It then ignores the gain that it is given.
        double frequency = frequency_limits[0];
        double rate = 1e6;
        double shift = 0; ///< Of the digital stage.
        /// The frequency, without later small steps such as the one that tunes off centre.
        double station = frequency_limits[0];
    };

    Side get(int side) const {
        const std::lock_guard lock(mutex_);
        return sides_.at(side);
    }

    template <class T>
    void set(int side, T Side::*field, const T& value) {
        const std::lock_guard lock(mutex_);
        sides_.at(side).*field = value;
    }

    /// A handle only: nothing reads through it.
    Stream* stream_of(int side) { return reinterpret_cast<Stream*>(&sides_.at(side)); }

    double now() const { return std::chrono::duration<double>(Clock::now() - opened_).count(); }

    /// From the end of what is already on its way.
    double samples_until(long long nanoseconds) const {
        return (static_cast<double>(nanoseconds) * 1e-9 - read_time_) * sides_[SOAPY_SDR_TX].rate -
               static_cast<double>(cable_.waiting());
    }

    /// The length of the overflow that is due, or 0. The host is `lag` seconds behind.
    double seconds_lost(double lag, double rate) {
        const bool has_glitch = std::exchange(must_overflow_, false);
        if (lag > receive_buffer_seconds_) {
            return lag;
        }
        if (has_glitch) {
            return glitch_samples / rate;
        }
        return received_seconds_ >= overflow_after_ ? std::exchange(overflow_seconds_, 0) : 0;
    }

    int switch_stream(Stream* stream, bool is_on) {
        fault_.on_any_call(received_seconds_);
        const std::lock_guard lock(mutex_);
        if (stream == stream_of(SOAPY_SDR_RX)) {
            is_receiving_ = is_on;
            read_time_ = now();
        }
        return 0;
    }

    Cable::Settings cable_settings() const {
        const Side& rx = sides_[SOAPY_SDR_RX];
        const Side tx =
            plays_file_ ? Side{"", 0, false, rx.station, rx.rate} : sides_[SOAPY_SDR_TX];
        const double sent = (tx.frequency + tx.shift) * (1 + crystal_error_) + frequency_offset_;
        return {amplitude_of(tx.gain - attenuation_),
                amplitude_of(rx.gain),
                rx.rate,
                sent - rx.frequency,
                -rx.shift,
                tx.rate / rx.rate * (1 + clock_offset_) * (1 + crystal_error_) - 1};
    }

    const double attenuation_;
    const double frequency_offset_;
    const double crystal_error_;
    const double clock_offset_;
    const long glitch_every_;
    const double receive_buffer_seconds_;
    const double overflow_after_;
    double overflow_seconds_; ///< It becomes 0 once that overflow has happened.
    const double stamp_scale_;
    const bool plays_file_;
    const Fault fault_;
    const Clock::time_point opened_ = Clock::now();
    std::atomic<double> received_seconds_{0};

    mutable std::mutex mutex_;
    std::condition_variable changed_;
    std::array<Side, 2> sides_;
    Cable cable_;
    Samples held_;
    long bursts_ = 0;
    int underflows_ = 0; ///< Not yet reported.
    bool has_begun_burst_ = false;
    bool is_late_ = false;
    bool is_mid_burst_ = false; ///< Its start has gone into the cable.
    bool must_overflow_ = false;
    bool is_receiving_ = false;
    double read_time_ = 0; ///< Of the next sample to be read.
};

/// Only when asked for by name, so that it is never taken for a real radio.
SoapySDR::KwargsList find(const Kwargs& args) {
    const auto driver = args.find("driver");
    if (driver == args.end() || driver->second != driver_name) {
        return {};
    }
    return {args};
}

SoapySDR::Device* make(const Kwargs& args) { return new VirtualRadio(args); }

const SoapySDR::Registry registry(driver_name, find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
} // namespace fastpolar::virtual_radio
