#include "kernels/backend.h"
#include "kernels/cpu.h"
#include "kernels/cpu_surfel_store.h"
#include "kernels/sample_maths.h"
#include "kernels/search_maths.h"

namespace reconstruct::kernels {
namespace {

class CpuBackend : public Backend {
 public:
  std::string name() const override { return "cpu"; }
  std::string hardware() const override { return vector_instruction_set(); }
  const DeviceMemory* memory() const override { return nullptr; }

  void halve_intensity(PlaneIn in, PlaneOut out) const override { vector_kernels().halve_intensity(in, out); }
  void halve_depth(DepthView in, PlaneOut out) const override { vector_kernels().halve_depth(in, out); }
  void filter_depth(DepthView in, PlaneOut out) const override { vector_kernels().filter_depth(in, out); }
  void compute_normals(DepthView in, Triple<PlaneOut> out) const override {
    vector_kernels().compute_normals(in, out);
  }
  AlignmentSums reduce_alignment(const AlignmentProblem& problem) const override {
    return vector_kernels().reduce_alignment(problem);
  }
  std::unique_ptr<SurfelStore> make_surfel_store() const override {
    return std::make_unique<CpuSurfelStore>();
  }

  void search_pose(PoseSearch& search) const override {
    auto& [state, sources, levels, problems] = search;
    while (state.level >= 0) {
      for (size_t i = 0; i < sources.size(); ++i)
        sources[i].sums =
            reduce_alignment(posed(problems[state.level * sources.size() + i], state, sources[i]));
      advance(state, sources.data(), sources.size(), levels[state.level]);
    }
  }

  int select_samples(const SampleGrid& grid, SampleColumns out) const override {
    int count = 0;
    std::vector<float> strengths(grid.intensity.width + Plane::kMaxLanes);
    std::vector<float> rows = strengths;
    const auto in_column = [&](int x) { return scalar::StrongestPixel{strengths[x], rows[x]}; };
    for (int row = 0; row < grid.rows(); ++row) {
      vector_kernels().find_strongest_rows(grid, row, strengths.data(), rows.data());
      for (int column = 0, columns = grid.columns(); column < columns; ++column) {
        if (const Sample sample = sample_among(grid, column, in_column); sample.position.z > 0)
          store_sample(sample, out, count++);
      }
    }
    return count;
  }
};

}  // namespace

const Backend& cpu_backend() {
  static const CpuBackend backend;
  return backend;
}

}  // namespace reconstruct::kernels
