// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/frame_decoder.h"
#include "core/worker_pool.h"

#include <algorithm>
#include <atomic>

namespace fastpolar {

class Decoder::Impl {
public:
    Impl(const Code& code, const DecoderOptions& options) : ladder(code, options) {
        for (int i = 0; i < options.threads; ++i) {
            idle_.push_back(std::make_unique<FrameDecoder>(ladder));
        }
        workspace_bytes = idle_.front()->bytes_held();
        if (options.threads > 1) {
            helpers_.emplace(options.threads - 1);
        }
    }

    template <class T>
    void decode(const T* soft, std::size_t frames, const DecoderOutput& output) {
        if (!helpers_ || frames < 2) {
            const Loan decoder(*this);
            decoder->prepare(output);
            decoder->decode(soft, 0, frames, output);
            return;
        }
        const std::size_t share = share_of(frames);
        std::atomic<std::size_t> next{0};
        const auto take_shares = [&] {
            try {
                const Loan decoder(*this);
                decoder->prepare(output);
                for (std::size_t first = 0; (first = next.fetch_add(share)) < frames;) {
                    decoder->decode(soft, first, std::min(frames, first + share), output);
                }
            } catch (const std::bad_alloc&) {
                // No room for one more workspace: the threads that have one do the work.
            }
        };
        helpers_->run(std::cref(take_shares));
        if (next < frames) {
            throw std::bad_alloc();
        }
    }

    const Ladder ladder;
    std::size_t workspace_bytes = 0;

private:
    /// The use of one workspace for a scope.
    class Loan {
    public:
        explicit Loan(Impl& owner) : owner_(owner) {
            const std::lock_guard lock(owner.mutex_);
            if (owner.idle_.empty()) {
                owner.idle_.reserve(owner.idle_.capacity() + 1);
                decoder_ = std::make_unique<FrameDecoder>(owner.ladder);
            } else {
                decoder_ = std::move(owner.idle_.back());
                owner.idle_.pop_back();
            }
        }
        ~Loan() {
            const std::lock_guard lock(owner_.mutex_);
            owner_.idle_.push_back(std::move(decoder_));
        }
        Loan(const Loan&) = delete;
        Loan& operator=(const Loan&) = delete;

        FrameDecoder* operator->() const { return decoder_.get(); }

    private:
        Impl& owner_;
        std::unique_ptr<FrameDecoder> decoder_;
    };

    // Frames differ in cost, so shares are small: a batch where each thread can have some.
    std::size_t share_of(std::size_t frames) const {
        const std::size_t batch = kernels::batch_frames;
        return ladder.batch && frames >= batch * ladder.options.threads ? batch : 1;
    }

    std::mutex mutex_;
    std::vector<std::unique_ptr<FrameDecoder>> idle_;
    std::optional<WorkerPool> helpers_;
};

Decoder::Decoder(const Code& code, const DecoderOptions& options)
    : impl_(std::make_unique<Impl>(code, options)) {}

Decoder::~Decoder() = default;
Decoder::Decoder(Decoder&& other) noexcept = default;
Decoder& Decoder::operator=(Decoder&& other) noexcept = default;

void Decoder::decode(const float* soft, std::size_t frames, const DecoderOutput& output) const {
    impl_->decode(soft, frames, output);
}

void Decoder::decode(const double* soft, std::size_t frames, const DecoderOutput& output) const {
    impl_->decode(soft, frames, output);
}

void Decoder::decode(const std::int8_t* soft, std::size_t frames,
                     const DecoderOutput& output) const {
    impl_->decode(soft, frames, output);
}

const Code& Decoder::code() const { return impl_->ladder.code; }

const DecoderOptions& Decoder::options() const { return impl_->ladder.options; }

Precision Decoder::precision() const { return impl_->ladder.precision(); }

std::string Decoder::isa() const { return impl_->ladder.isa.name; }

bool Decoder::unrolled() const { return impl_->ladder.is_unrolled(); }

std::vector<int> Decoder::ladder() const {
    std::vector<int> sizes;
    for (const Stage& stage : impl_->ladder.stages) {
        sizes.push_back(stage.list_size);
    }
    return sizes;
}

std::size_t Decoder::workspace_bytes() const { return impl_->workspace_bytes; }

} // namespace fastpolar
