// SPDX-License-Identifier: GPL-3.0-or-later
// The ways in which real radios and their drivers fail.
#pragma once

#include <chrono>
#include <stdexcept>
#include <string>
#include <thread>

namespace fastpolar::virtual_radio {

class Fault {
public:
    /// A fault of a running radio strikes once it has received `after_seconds` of samples.
    Fault(std::string kind, double after_seconds)
        : kind_(std::move(kind)), after_seconds_(after_seconds) {
        for (const char* known :
             {"none", "busy", "tune", "start", "unplug", "error", "silence", "freeze"}) {
            if (kind_ == known) {
                return;
            }
        }
        throw std::runtime_error(
            "fault is '" + kind_ +
            "'; it must be none, busy, tune, start, unplug, error, silence or freeze");
    }

    void on_opening() const { fail_if(kind_ == "busy", "another program has the virtual radio"); }
    void on_starting() const {
        fail_if(kind_ == "start", "the virtual radio has no stream to give");
    }

    /// A Pluto stays where it was if its chip refuses a frequency.
    bool ignores_tuning() const { return kind_ == "tune"; }

    /// Whether a read returns an error at once.
    bool breaks_reading(double received_seconds) const {
        return kind_ == "error" && has_struck(received_seconds);
    }

    /// An unplugged USRP fails every call, even the one that would stop it.
    void on_any_call(double received_seconds) const {
        fail_if(kind_ == "unplug" && has_struck(received_seconds),
                "the virtual radio was unplugged");
    }

    /// Whether there are samples to read. An unplugged RTL-SDR only times out.
    bool on_reading(double received_seconds) const {
        on_any_call(received_seconds);
        while (kind_ == "freeze" && has_struck(received_seconds)) {
            std::this_thread::sleep_for(std::chrono::hours(1));
        }
        return kind_ != "silence" || !has_struck(received_seconds);
    }

private:
    bool has_struck(double received_seconds) const { return received_seconds >= after_seconds_; }

    static void fail_if(bool fails, const char* cause) {
        if (fails) {
            throw std::runtime_error(cause);
        }
    }

    std::string kind_;
    double after_seconds_;
};

} // namespace fastpolar::virtual_radio
