// The float32 run-time engines of one instruction set.
#include "kernels/vector/engine.h"
#include "kernels/vector/tables.h"

namespace fastpolar::kernels::FASTPOLAR_TARGET {

const Stage* const float32_stages = EngineStages<float>::by_list_size;

} // namespace fastpolar::kernels::FASTPOLAR_TARGET
