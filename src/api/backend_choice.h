#pragma once

#include <string>

#include "core/error.h"
#include "core/log.h"
#include "kernels/backend.h"

namespace reconstruct {

/// For "auto", "cpu" or "cuda". Throws InputError when there is no such back end here.
inline const kernels::Backend& choose_backend(const std::string& name) {
  if (name == "cpu") return kernels::cpu_backend();
  if (name != "auto" && name != "cuda") reject("--backend must be auto, cpu or cuda, not '{}'", name);
  const kernels::CudaProbe probe = kernels::probe_cuda();
  if (probe.backend != nullptr) return *probe.backend;
  if (name == "cuda") reject("--backend cuda: {}", probe.obstacle);
  log::debug("no GPU: {}", probe.obstacle);
  return kernels::cpu_backend();
}

}  // namespace reconstruct
