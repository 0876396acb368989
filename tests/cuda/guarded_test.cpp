// The whole program on the back end of guarded_backend.cpp, where mixing up the two memories fails.
#include "reconstruct/run.h"
#include "support/support.h"
#include "tools/synth/folder.h"

namespace reconstruct::test {
namespace {

const Backend& guarded() { return *kernels::probe_cuda().backend; }

TEST(GuardedMemory, RefusesAHostPointer) {
  const DepthImage on_host{Plane(32, 32), {32, 32, 30, 30, 16, 16}, {}, &guarded()};
  EXPECT_THROW(on_host.halved(), std::logic_error);
  EXPECT_EQ(on_host.on(guarded()).halved().inverse_depth.width(), 16);
}

TEST(GuardedMemory, CannotBeReadByTheHost) {
  const Buffer<float> buffer(4, guarded().memory());
  EXPECT_DEATH(std::printf("%f", *buffer.data()), "");
  EXPECT_EQ(*buffer.in(nullptr).data(), 0);
}

class OnGuardedMemory : public testing::TestWithParam<std::pair<const char*, const char*>> {};

TEST_P(OnGuardedMemory, ARunGivesTheBytesOfTheCpu) {
  const TempFolder folder;
  write_tum_folder(folder / "in", SyntheticRecording({.frames = 30, .width = 96}));
  RunRequest request{.dataset = folder / "in"};
  request.options.set(GetParam().first, GetParam().second);
  for (const char* backend : {"cpu", "cuda"}) {
    request.backend = backend;
    request.output = folder / backend;
    run(request);
  }
  EXPECT_TRUE(contains(read_file(folder / "cuda/log.txt"), "guarded memory"));
  for (const char* name : {"trajectory.txt", "surfels.ply"})
    EXPECT_EQ(hash_file(folder / "cuda" / name), hash_file(folder / "cpu" / name)) << name;
}

INSTANTIATE_TEST_SUITE_P(
    Methods, OnGuardedMemory,
    testing::Values(std::pair("odometry.method", "dense"), std::pair("odometry.method", "sparse"),
                    std::pair("odometry.method", "landmarks"), std::pair("odometry.method", "cvo"),

                    std::pair("optimize.planes", "true"), std::pair("refine.cost", "feature"),
                    std::pair("refine.cost", "rkhs"), std::pair("dataset.colour", "none")),
    [](const auto& info) { return std::string(info.param.second); });

}  // namespace
}  // namespace reconstruct::test
