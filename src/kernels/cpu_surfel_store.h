#pragma once

#include "kernels/backend.h"
#include "kernels/surfel_maths.h"

namespace reconstruct::kernels {

class CpuSurfelStore : public SurfelStore {
 public:
  void fuse(FusionFrame frame) override;
  void remove_dead(int32_t now) override;
  void insert(const std::vector<Surfel>& surfels) override;
  std::vector<Surfel> take() override;

 private:
  void build_index_map(const FusionFrame& frame);

  std::vector<Surfel> surfels_;
  std::vector<Observation> observations_;
  std::vector<Bid> best_;
  std::vector<Bid> runner_up_;
};

}  // namespace reconstruct::kernels
