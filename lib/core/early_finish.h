// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/packed_bits.h"
#include "kernels/backend.h"

#include <string>
#include <vector>

namespace fastpolar {

/// A node that reaches the end of the frame, and is its parent's right child.
struct Rest {
    int size;
    const char* plan;
    bool is_worth_trying;
};

/// Those of a plan, from the largest down to the last that is worth trying.
std::vector<Rest> rests_of(const std::string& plan, const std::string& roles);

/// Finds a list's best codeword before the list has reached the end of the frame.
///
/// Metrics never fall. So if the best path, followed alone to the end, is still better than every
/// other path is now, and than every alternative that it passed over, then the list would end with
/// this very path at its head.
class EarlyFinish {
public:
    EarlyFinish(const kernels::LoneEngine& lone, kernels::SoftType soft_type,
                const std::vector<Rest>& rests, int max_list_size);

    /// To be called before each pass of a list through the tree.
    void reset();

    /// To be called at each checkpoint of that pass. True, once at most, if the best codeword is
    /// certain, and then writes it.
    bool find_best(const kernels::Engine& list, const kernels::Job& job,
                   const kernels::Checkpoint& checkpoint, Word* codeword);

    std::size_t bytes_held() const;

private:
    /// The left sibling of a rest.
    struct Decided {
        void* bits = nullptr; ///< Null if it is frozen.
        std::vector<std::uint16_t> origins;
        Words codeword;
    };

    void read_decided(const kernels::Engine& list, kernels::Job job, int depth, int lane);
    bool keeps_lead(const kernels::Job& job, int depth, float lead, Word* codeword);

    const kernels::LoneEngine& lone_;
    const std::size_t value_bytes_;
    const std::vector<Rest>& rests_;
    std::vector<Decided> decided_;
    AlignedVector<std::uint8_t> values_;
    AlignedVector<std::uint8_t> soft_;
    AlignedVector<std::uint8_t> bits_;
    bool has_found_ = false;
};

} // namespace fastpolar
