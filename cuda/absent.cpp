#include "kernels/backend.h"

namespace reconstruct::kernels {

CudaProbe probe_cuda() { return {nullptr, "this program was built without the CUDA toolkit"}; }

}  // namespace reconstruct::kernels
