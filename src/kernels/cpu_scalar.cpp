#include "kernels/cpu.h"
#include "kernels/scalar.h"

namespace reconstruct::kernels {
namespace scalar {
#include "kernels/loops.inc"
}  // namespace scalar

const CpuKernels& scalar_kernels() { return *scalar::kernel_table(); }

}  // namespace reconstruct::kernels
