// SPDX-License-Identifier: GPL-3.0-or-later
// What the core asks of an instruction set. Kernels are compiled with that set's flags, so this
// header holds plain data only: an inline function here could be linked in from any of them.
//
// Inside the kernels a positive soft value means bit 0. Bit i of a packed array is bit i % 64 of
// word i / 64, and every such array is aligned to, and padded with zeros to, `word_block` words.
#pragma once

#include <cstddef>
#include <cstdint>

namespace fastpolar::kernels {

/// Changes whenever a library of generated decoders would no longer fit.
constexpr int interface_version = 3;

constexpr int alignment = 64;
constexpr int word_block = 8;
constexpr int min_length = 8;
constexpr int max_length = 1 << 17;
constexpr int max_list_size = 1024;

/// The type of the soft values, which indexes a back end's engines.
enum SoftType : std::uint8_t { int8, float32, int16, soft_type_count };
constexpr int soft_type_bytes[] = {1, 4, 2};

/// A list whose soft values for one position take this many bytes is *wide*. It has an engine and a
/// rule for ties of its own, since the cost of a narrow list's fork grows with its square.
constexpr int wide_row_bytes = 64;
/// Narrow lists have 1, 2, 4, 8, 16 or 32 paths.
constexpr int narrow_list_sizes = 6;

/// Rate-1 and parity nodes name their positions with a byte.
constexpr int max_open_node = 256;
/// Long frozen and repetition nodes add their costs this many positions at a time, and return the
/// best metric to zero in between, so that 8-bit metrics keep their range.
constexpr int cost_slice = 32;
/// Frames that a batched decoder takes at once, and the shortest code it takes. Its list has 1, 2
/// or 4 paths, and lane i of frame f counts as lane f L + i. Longer lists fill their registers
/// alone.
constexpr int batch_frames = 16;
constexpr int batch_list_sizes = 3;
constexpr int min_batch_length = 64;
/// The fewest positions that a list leaves to its best path alone.
constexpr int min_rest = 64;
/// A shorter list takes hardly longer than that one path.
constexpr int min_stopping_list = 4;
/// Two int16 soft values, or two of its metrics, add up without overflow.
constexpr int int16_limit = 0x3fff;
/// Certain bits are clamped to this in float32, far above any doubt and far below overflow.
constexpr float float_limit = 0x1p40F;

/// A narrow fork leaves rank r in the lane made by moving bit i of r to the i-th of these
/// bits that the list has. Sorting networks use low rank bits most, so those get the lane bits
/// that need no shuffle. Lane numbers break ties, so all instruction sets share the order.
constexpr int lane_bit_of_rank_bit[] = {8, 16, 4, 2, 1};

/// The letters of a plan, which lists the decoder tree in pre-order.
namespace node {
constexpr char split = 'S';
constexpr char rate0 = '0';
constexpr char rate1 = '1';
constexpr char repetition = 'R';
constexpr char spc = 'P';
constexpr char tracked = 'T';  ///< One free bit that later check bits depend on.
constexpr char followed = 'F'; ///< The same for the larger node that comes next in the plan.
constexpr char check = 'C';    ///< One bit that is the parity of earlier bits.
/// The node that comes next has checks in place of frozen bits, all before its first free bit. It
/// is then a coset of a plain node, and is decoded as that with some signs changed.
constexpr char coset = 'K';
} // namespace node

constexpr int max_coset_node = 8;
/// The codeword of each bit of u in a node of that size.
constexpr std::uint8_t coset_rows[] = {0x01, 0x03, 0x05, 0x0f, 0x11, 0x33, 0x55, 0xff};

/// What a code with check bits needs. Each path has `words` bytes of *parities*. A check owns one
/// bit of them from its first source on, and leaves it at zero for a later check.
struct Checks {
    int words;
    /// Each tracked or followed node takes a byte for each word and each position, word after word:
    /// the parities that a one in its codeword toggles. A check node takes the word and the mask of
    /// its own parity, and then the same as a tracked node. A coset node takes the number of its
    /// checks, then each one's position and the same as a check node, and then the same as a
    /// followed node. `alignment` bytes may be read beyond.
    const std::uint8_t* steps;
    /// Zeros for `words` rows, each of at least `alignment` bytes, and as much scratch after them.
    void* parities;
};

/// A list has decoded the left child of a node that reaches the end of the frame. `Job::metrics`
/// are up to date.
struct Checkpoint {
    int size;   ///< Of that child, and of the rest of the frame. At least `min_rest`.
    void* bits; ///< Its decisions, as `Engine::codeword` reads them. They stay while the list runs.
    const std::uint16_t* origins; ///< The lane in which each path entered it.
};

/// One pass through the decoder tree.
struct Job {
    const char* plan;
    int length;
    int list_size;
    int rate1_forks; ///< The most forks in one node.
    int spc_forks;
    Checks checks;
    bool wants_margin;
    /// The frame, at values [span, 2 span) where span = max(length, 64), repeated to fill them.
    /// The values before it are scratch. A batch lies in `soft` instead, frame after frame.
    void* frame;
    void* soft; ///< Scratch of `Engine::soft_bytes`.
    void* bits; ///< Scratch of `Engine::bit_bytes`, which ends up holding the codewords.
    /// Out, for lists: each lane's path metric above the best one.
    float* metrics;
    /// Out, if wanted: by how much the best path led the best candidate that was ever dropped, or
    /// in a wide list the worst that was kept. One value for each frame, at its first lane.
    float* margins;
    /// If set, a list may call it at each checkpoint. True ends the pass, with no result.
    bool (*stops_at)(void* context, const Checkpoint&);
    void* context;
};

using Walk = void (*)(const Job&);

/// The run-time engine for one list size and precision.
struct Engine {
    Walk run; ///< Null where a back end leaves this decoder to a narrower one.
    /// Packs the codeword of one lane. It may use `Job::soft`.
    void (*codeword)(const Job&, int lane, std::uint64_t* words);
    std::size_t (*soft_bytes)(int length, int list_size);
    std::size_t (*bit_bytes)(int length, int list_size);
};

/// Fast-SSC for the best path of a list, from a checkpoint on. `Job::margins` holds its lead over
/// the other paths, and ends up as a lead that it would surely have had over any in the final list.
struct LoneEngine {
    Engine engine; ///< Its `run` is null where a back end has none.
    void (*g)(const void* in, int half, const std::uint64_t* left_bits, void* out);
};

/// Chosen bits of an array. Six shifts move those of each word to its low end (Warren, Hacker's
/// Delight, 7-4).
struct Selection {
    int words;
    int stride; ///< `words`, padded.
    const std::uint64_t* mask;
    const std::uint64_t* moves;  ///< Six arrays of `stride`: the bits that move by 1, 2, ... 32.
    const std::uint32_t* starts; ///< The chosen bits before each word, and then all of them.
};

struct Product {
    std::uint64_t low;
    std::uint64_t high;
};

struct BitKernels {
    /// Packs the low bit of each byte, and returns the OR of all the bytes.
    std::uint8_t (*pack)(const std::uint8_t* bytes, int count, std::uint64_t* words);
    void (*unpack)(const std::uint64_t* words, int count, std::uint8_t* bytes);
    /// Keeps the bits of `mask`, if there is one, and multiplies by the polar matrix.
    void (*transform)(std::uint64_t* words, int length, const std::uint64_t* mask);
    /// Joins the chosen bits, and overwrites `words`. A dense array has a spare word at its end.
    void (*gather)(const Selection&, std::uint64_t* words, std::uint64_t* dense);
    void (*scatter)(const Selection&, const std::uint64_t* dense, std::uint64_t* words);
    /// The sum of the carry-less products of two arrays. Null where the CPU may lack them.
    Product (*carryless_dot)(const std::uint64_t* a, const std::uint64_t* b, int count);
};

/// Turns x into x `factor` 2^`shift` / 2^15, with halves rounded up.
struct FixedScale {
    std::int16_t factor;
    std::int16_t shift; ///< From 0 to 8.
};

struct SoftKernels; // See soft_kernels.h.

/// A generated decoder, which stands in for `Engine::run` on one plan.
struct Unrolled {
    const char* target;
    const char* plan;
    int length;
    int list_size; ///< Zero for the batched Fast-SSC decoder.
    SoftType soft_type;
    Walk run;
};

struct UnrolledSet {
    const Unrolled* decoders;
    int count;
};

struct Backend {
    const char* target; ///< Its namespace.
    const BitKernels* bits;
    const SoftKernels* soft;
    const Engine* narrow[soft_type_count]; ///< Each by log2 of the list size.
    const Engine* wide;                    ///< By soft type.
    const Engine* batch;                   ///< In int8, by log2 of the list size.
    const LoneEngine* lone;                ///< By soft type.
    const UnrolledSet* built_in;
};

} // namespace fastpolar::kernels
