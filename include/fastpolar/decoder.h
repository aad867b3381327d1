// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/code.h>
#include <fastpolar/plan.h>

#include <cstddef>
#include <optional>
#include <string>

namespace fastpolar {

enum class Precision { int8, float32 };

/// The bit that a positive soft value stands for.
enum class Positive {
    zero,
    one,
    either ///< One, but a frame with every sign inverted decodes too. Needs a CRC.
};

struct DecoderOptions {
    int list_size = 8; ///< A power of two from 1 to 256; 1 is Fast-SSC.
    /// The list sizes tried before `list_size`, each ending the search if its CRC passes. Left
    /// unset, the decoder chooses them, and takes no early pass that a larger list might overturn.
    std::optional<std::vector<int>> stages;
    Precision precision = Precision::int8;
    std::string isa = "auto";
    Nodes nodes = Nodes::exact;
    Positive positive = Positive::one;
    int threads = 1;
    bool unrolled = true; ///< Whether to use unrolled decoders where there are any.
    /// Libraries made by `fastpolar generate`. They are loaded and run: give no path that others
    /// can write to.
    std::vector<std::string> unrolled_libraries;
};

/// Where `Decoder::decode` writes. The flags and list sizes, one for each frame, may be null.
struct DecoderOutput {
    std::uint8_t* payloads = nullptr;
    std::uint8_t* crc_ok = nullptr;
    std::uint16_t* list_sizes = nullptr; ///< Of the stage that answered.
    Payload format = Payload::bits;
};

/// What a generator must write for a decoder to be wholly unrolled.
struct UnrollingNeeds {
    std::string plan;
    int length = 0;
    /// The list size and the back end of each stage that has no unrolled decoder. Size 0 is
    /// Fast-SSC for batches.
    std::vector<std::pair<int, std::string>> stages;
};

/// Throws what `Decoder` would.
FASTPOLAR_API UnrollingNeeds unrolling_needs(const Code& code, const DecoderOptions& options);

/// Threads may share a decoder. It allocates only when more of them use it at once than before.
class FASTPOLAR_API Decoder {
public:
    /// Throws std::invalid_argument for a bad option, and std::runtime_error if one of
    /// `unrolled_libraries` does not load.
    explicit Decoder(const Code& code, const DecoderOptions& options = {});
    ~Decoder();
    Decoder(Decoder&& other) noexcept;
    Decoder& operator=(Decoder&& other) noexcept;

    /// Takes n soft values for each frame, at any scale. NaN is an erasure and an infinity is a
    /// certain bit. Where no path passes the CRC, the payload is that of the most likely one.
    void decode(const float* soft, std::size_t frames, const DecoderOutput& output) const;
    void decode(const double* soft, std::size_t frames, const DecoderOutput& output) const;
    void decode(const std::int8_t* soft, std::size_t frames, const DecoderOutput& output) const;

    const Code& code() const;
    const DecoderOptions& options() const;
    std::string isa() const;
    /// Whether every stage runs generated code.
    bool unrolled() const;
    /// The list size of each stage, `list_size` last.
    std::vector<int> ladder() const;
    /// Bytes held for each thread that decodes.
    std::size_t workspace_bytes() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace fastpolar
