#include "simulation/backends.h"

#include <fastpolar/decoder.h>

#include <stdexcept>

// The build defines FASTPOLAR_EACH_ISA as EACH(generic) EACH(avx2) and so on.
#define EACH(isa)                                                                                  \
    namespace simulation::isa {                                                                    \
    extern const ChannelKernels kernels;                                                           \
    }                                                                                              \
    namespace ldpc::isa {                                                                          \
    extern const Kernels kernels;                                                                  \
    }
namespace fastpolar {
FASTPOLAR_EACH_ISA
} // namespace fastpolar
#undef EACH

namespace fastpolar::simulation {
namespace {

/// Asks the core, which knows the CPU, the meaning of "auto" and the words for a refusal.
std::string resolved(const std::string& isa) {
    CodeSpec smallest;
    smallest.length = 8;
    smallest.payload_bits = 8;
    DecoderOptions options;
    options.list_size = 1;
    options.isa = isa;
    return Decoder(Code(smallest), options).isa();
}

} // namespace

Backend find_backend(const std::string& isa) {
    const std::string name = resolved(isa);
#define EACH(isa) Backend{#isa, &isa::kernels, &ldpc::isa::kernels},
    for (const Backend& backend : {FASTPOLAR_EACH_ISA}) {
        if (backend.isa == name) {
            return backend;
        }
    }
    throw std::invalid_argument("the simulator was built without the instruction set " + name);
}

} // namespace fastpolar::simulation
