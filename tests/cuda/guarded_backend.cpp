// A stand-in for a GPU that keeps the two memories apart. Its buffers have addresses that the host can
// neither read nor write, and it refuses every other address. The maths is that of the CPU back end.
#include <sys/mman.h>

#include <cstring>
#include <map>
#include <mutex>
#include <stdexcept>

#include "kernels/backend.h"

namespace reconstruct::kernels {
namespace {

class GuardedMemory : public DeviceMemory {
 public:
  std::shared_ptr<void> allocate(size_t bytes) const override {
    void* address = mmap(nullptr, bytes + 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (address == MAP_FAILED) throw std::bad_alloc();
    std::vector<char> content(bytes + 1);
    const std::lock_guard lock(mutex_);
    blocks_[reinterpret_cast<uintptr_t>(address)] = std::move(content);
    return {address, [this, bytes](void* freed) {
              const std::lock_guard freeing(mutex_);
              blocks_.erase(reinterpret_cast<uintptr_t>(freed));
              munmap(freed, bytes + 1);
            }};
  }
  void upload(const void* host, void* device, size_t bytes) const override {
    std::memcpy(content_at(static_cast<char*>(device)), host, bytes);
  }
  void download(const void* device, void* host, size_t bytes) const override {
    std::memcpy(host, content_at(static_cast<const char*>(device)), bytes);
  }

  /// Where the values of a device's address really are.
  template <class Value>
  Value* content_at(Value* device) const {
    if (device == nullptr) return nullptr;
    const auto address = reinterpret_cast<uintptr_t>(device);
    const std::lock_guard lock(mutex_);
    auto block = blocks_.upper_bound(address);
    if (block == blocks_.begin() || address - (--block)->first >= block->second.size())
      throw std::logic_error("a host pointer was handed to the device");
    return reinterpret_cast<Value*>(&block->second[address - block->first]);
  }

 private:
  mutable std::mutex mutex_;
  mutable std::map<uintptr_t, std::vector<char>> blocks_;
};

const GuardedMemory& guarded_memory() {
  static const auto& memory = *new GuardedMemory;  // Buffers in statics are freed after it would be.
  return memory;
}

// Each of these gives the same argument with addresses that the CPU can follow.

template <class Value>
Value* opened(Value* pointer) {
  return guarded_memory().content_at(pointer);
}

template <class Float>
PlaneSpan<Float> opened(PlaneSpan<Float> plane) {
  plane.origin = opened(plane.origin);
  return plane;
}

template <class Part>
Triple<Part> opened(const Triple<Part>& parts) {
  return {opened(parts[0]), opened(parts[1]), opened(parts[2])};
}

DepthView opened(const DepthView& view) { return {opened(view.inverse_depth), view.camera, view.noise}; }

AlignmentProblem opened(const AlignmentProblem& problem) {
  const SampleArrays& source = problem.source;
  return {{opened(source.position), opened(source.normal), opened(source.intensity),
           opened(source.shape_weight), opened(source.texture_weight), source.count},
          opened(problem.target),
          opened(problem.target_intensity),
          problem.target_from_source,
          problem.model};
}

class GuardedStore : public SurfelStore {
 public:
  void fuse(FusionFrame frame) override {
    frame.depth = opened(frame.depth);
    frame.normals = opened(frame.normals);
    store_->fuse(frame);
  }
  void remove_dead(int32_t now) override { store_->remove_dead(now); }
  void insert(const std::vector<Surfel>& surfels) override { store_->insert(surfels); }
  std::vector<Surfel> take() override { return store_->take(); }

 private:
  std::unique_ptr<SurfelStore> store_ = cpu_backend().make_surfel_store();
};

class GuardedBackend : public Backend {
 public:
  std::string name() const override { return "cuda"; }
  std::string hardware() const override { return "guarded memory"; }
  const DeviceMemory* memory() const override { return &guarded_memory(); }

  void halve_intensity(PlaneIn in, PlaneOut out) const override {
    cpu_.halve_intensity(opened(in), opened(out));
  }
  void halve_depth(DepthView in, PlaneOut out) const override { cpu_.halve_depth(opened(in), opened(out)); }
  void filter_depth(DepthView in, PlaneOut out) const override { cpu_.filter_depth(opened(in), opened(out)); }
  void compute_normals(DepthView in, Triple<PlaneOut> out) const override {
    cpu_.compute_normals(opened(in), opened(out));
  }
  int select_samples(const SampleGrid& grid, SampleColumns out) const override {
    return cpu_.select_samples({opened(grid.depth), opened(grid.intensity), opened(grid.smooth_depth),
                                opened(grid.normals), grid.cell},
                               {opened(out.values), out.capacity});
  }
  AlignmentSums reduce_alignment(const AlignmentProblem& problem) const override {
    return cpu_.reduce_alignment(opened(problem));
  }
  void search_pose(PoseSearch& search) const override {
    const std::vector<AlignmentProblem> given = search.problems;
    for (AlignmentProblem& problem : search.problems) problem = opened(problem);
    cpu_.search_pose(search);
    search.problems = given;
  }
  std::unique_ptr<SurfelStore> make_surfel_store() const override { return std::make_unique<GuardedStore>(); }

 private:
  const Backend& cpu_ = cpu_backend();
};

}  // namespace

CudaProbe probe_cuda() {
  static const GuardedBackend backend;
  return {&backend, {}};
}

}  // namespace reconstruct::kernels
