#include "support/support.h"

#include "reconstruct/error.h"
#include "sensor/preprocess.h"

namespace reconstruct::test {

TempFolder::TempFolder() {
  std::string name = fs::temp_directory_path() / "reconstruct-test-XXXXXX";
  path_ = mkdtemp(name.data());
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path TempFolder::write(const fs::path& name, std::string_view content) const {
  fs::create_directories((path_ / name).parent_path());
  write_file(path_ / name, content);
  return path_ / name;
}

Generated::Generated(const SynthOptions& options) : recording(options) {
  sensor = {working_camera(recording.camera(), {}), static_cast<float>(PreprocessOptions().depth_noise()),
            median_depth(frame(0).inverse_depth)};
}

Frame Generated::frame(int index) const {
  return working_frame(Rectifier(recording.rig(), {})(recording.frame(index)), recording.camera(), {});
}

PosedFrame Generated::posed(int index) const {
  Frame read = frame(index);
  return {{std::move(read.inverse_depth), sensor.camera, sensor.depth_noise},
          std::move(read.colour),
          recording.world_from_camera(index)};
}

Cloud Generated::surface(int first, int count, int step) const {
  SurfelMap map;
  for (int i = 0; i < count; ++i) map.fuse(posed(first + i * step));
  return to_cloud(map.take());
}

Pose Generated::target_from_source(int target, int source) const {
  return recording.world_from_camera(target).inverse() * recording.world_from_camera(source);
}

Pose random_pose(std::mt19937& random, double translation, double rotation) {
  Vector6 twist;
  for (int i = 0; i < 6; ++i)
    twist[i] = std::uniform_real_distribution<>(-1, 1)(random) * (i < 3 ? translation : rotation);
  return exp_se3(twist);
}

testing::AssertionResult poses_near(const Pose& a, const Pose& b, double tolerance) {
  const double distance = displacement(a.inverse() * b, 1);
  return testing::AssertionResult(distance <= tolerance) << "the poses differ by " << distance;
}

testing::AssertionResult planes_near(const Plane& a, const Plane& b) {
  const Plane first = a.moved_to(nullptr);
  const Plane second = b.moved_to(nullptr);
  int different = 0;
  for (int y = 0; y < a.height(); ++y) {
    for (int x = -2; x < a.width() + 2; ++x)
      different += !(std::abs(first.row(y)[x] - second.row(y)[x]) <= 1e-4F);
  }
  return testing::AssertionResult(different <= a.width() * a.height() / 2000)
         << different << " pixels differ";
}

testing::AssertionResult contains(const std::string& text, std::string_view part) {
  return testing::AssertionResult(text.find(part) != std::string::npos)
         << "looked for '" << part << "' in: " << text;
}

testing::AssertionResult rejects(const std::function<void()>& action, std::string_view part) {
  try {
    action();
  } catch (const InputError& error) {
    return contains(error.what(), part);
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

}  // namespace reconstruct::test
