// SPDX-License-Identifier: GPL-3.0-or-later
/// \file
/// \brief The CRC-aided list decoder and its options.
#pragma once

#include <fastpolar/code.h>
#include <fastpolar/plan.h>

#include <cstddef>
#include <optional>
#include <string>

namespace fastpolar {

/// The decoder's arithmetic. Each takes any type of input.
enum class Precision {
    /// 8-bit integers, the fastest. Long codes of low rate get 16, as they need the range. A frame
    /// whose magnitudes are too uneven for integers, as in fading, is decoded in floats.
    int8,
    float32, ///< 32-bit floats.
    int16    ///< 16-bit integers on every code, with floats for uneven frames as above.
};

/// The bit that a positive soft value stands for.
enum class Positive {
    zero,  ///< As in most papers.
    one,   ///< As in GNU Radio.
    either ///< One, but a frame with every sign inverted decodes too. Needs a CRC.
};

/// How a Decoder works.
struct DecoderOptions {
    int list_size = 8; ///< A power of two from 1 to 1024; 1 is Fast-SSC.
    /// The list sizes tried before `list_size`, each ending the search if its CRC passes: rising
    /// powers of two, or none for the full list on every frame. Left unset, the decoder chooses
    /// them, and takes no early pass that a larger list might overturn.
    std::optional<std::vector<int>> stages;
    Precision precision = Precision::int8; ///< The arithmetic.
    std::string isa = "auto";              ///< "auto", or one of available_isas().
    Nodes nodes = Nodes::exact;            ///< How the decoder tree is pruned.
    Positive positive = Positive::one;     ///< The sign convention of the soft values.
    int threads = 1;                       ///< From 1 to 256. They share the frames of one call.
    bool unrolled = true; ///< Whether to use unrolled decoders where there are any.
    /// Libraries made by `fastpolar generate`. They are loaded and run: give no path that others
    /// can write to.
    std::vector<std::string> unrolled_libraries;
    /// A frame fails, as if by its CRC, if it is wrong with a higher probability than this. Below 1
    /// it needs true LLRs, and takes the time of soft output.
    double max_risk = 1;
};

/// Where `Decoder::decode` writes. All but the payloads may be null, and all but the payloads and
/// the LLRs have one entry for each frame.
struct DecoderOutput {
    std::uint8_t* payloads = nullptr;    ///< Room for payload_bytes() for each frame.
    std::uint8_t* crc_ok = nullptr;      ///< 1 where a path passed the CRC, and else 0.
    std::uint16_t* list_sizes = nullptr; ///< Of the stage that answered.
    Payload format = Payload::bits;      ///< That of `payloads`.
    /// For a code with `CodeSpec::mask_bits`: the mask found, such as an RNTI. 0 if a frame failed.
    std::uint16_t* masks = nullptr;
    /// The probability that the payload, and any mask, is right. This and `llrs` are *soft output*,
    /// which needs true LLRs as the input, and takes much longer.
    double* probabilities = nullptr;
    float* llrs = nullptr; ///< n a-posteriori LLRs for each frame, in the input's convention.
};

/// What a generator must write for a decoder to be wholly unrolled.
struct UnrollingNeeds {
    std::string plan; ///< The decoder tree, as plan_tree() spells it.
    int length = 0;   ///< Of the mother code.
    /// The list size and the back end of each stage that has no unrolled decoder. Size 0 is
    /// Fast-SSC for batches.
    std::vector<std::pair<int, std::string>> stages;
    Precision precision = Precision::int8; ///< As Decoder::precision() gives it.
};

/// \brief The stages of `Decoder(code, options)` that would run on the run-time engine.
/// \throws std::invalid_argument, std::runtime_error as that constructor would.
FASTPOLAR_API UnrollingNeeds unrolling_needs(const Code& code, const DecoderOptions& options);

/// \brief A CRC-aided list decoder.
///
/// Threads may share a decoder. It allocates only when more of them use it at once than before,
/// and for the first frame that needs floats.
class FASTPOLAR_API Decoder {
public:
    /// \brief Plans the decoding of a code.
    /// \param code The decoder keeps a copy.
    /// \param options Their valid values are those of DecoderOptions.
    /// \throws std::invalid_argument for a bad option.
    /// \throws std::runtime_error if one of `unrolled_libraries` does not load.
    explicit Decoder(const Code& code, const DecoderOptions& options = {});
    ~Decoder();
    /// Leaves `other` fit only to be assigned to or destroyed.
    Decoder(Decoder&& other) noexcept;
    /// Leaves `other` fit only to be assigned to or destroyed.
    Decoder& operator=(Decoder&& other) noexcept;

    /// \brief Decodes frames. Where no path passes the CRC, the payload is the most likely one's.
    /// \param soft n values for each frame, at any scale. NaN is an erasure and an infinity is a
    /// certain bit.
    /// \param frames How many frames lie one after another in `soft`.
    /// \param output Where the results go.
    void decode(const float* soft, std::size_t frames, const DecoderOutput& output) const;
    /// The same, for doubles.
    void decode(const double* soft, std::size_t frames, const DecoderOutput& output) const;
    /// The same, for signed bytes.
    void decode(const std::int8_t* soft, std::size_t frames, const DecoderOutput& output) const;

    /// The code that it decodes.
    const Code& code() const;
    /// The options that it was made with.
    const DecoderOptions& options() const;
    /// The arithmetic in steady noise, which is int16 for some codes although int8 was asked for.
    Precision precision() const;
    /// The instruction set in use.
    std::string isa() const;
    /// Whether the stages run generated code. Wide lists have none, and count only if they are
    /// alone.
    bool unrolled() const;
    /// The list size of each stage, `list_size` last.
    std::vector<int> ladder() const;
    /// Bytes held for each thread that decodes. The first frame that needs floats adds those of a
    /// float32 decoder.
    std::size_t workspace_bytes() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace fastpolar
