#include "kernels/cpu.h"

// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu_vector.cpp"
#include <hwy/foreach_target.h>

#include "kernels/vector-inl.h"

#if HWY_ONCE
namespace reconstruct::kernels {

HWY_EXPORT(kernel_table);

const CpuKernels& vector_kernels() { return *HWY_DYNAMIC_DISPATCH(kernel_table)(); }

const char* vector_instruction_set() { return hwy::TargetName(hwy::SupportedAndGeneratedTargets().front()); }

}  // namespace reconstruct::kernels
#endif
