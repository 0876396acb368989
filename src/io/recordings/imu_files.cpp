#include "io/recordings/imu_files.h"

#include "core/error.h"
#include "io/table.h"

namespace reconstruct {

void add_imu(const std::string& source, const std::function<Imu()>& read, Dataset& dataset) {
  try {
    dataset.imu = usable_imu(read());
  } catch (const InputError& error) {
    dataset.warnings.push_back(fmt::format("the IMU is not used: {}", error.what()));
  }
  if (dataset.imu)
    dataset.findings.push_back(fmt::format("IMU: {} rates and {} accelerations of {}",
                                           dataset.imu->gyroscope.size(), dataset.imu->accelerometer.size(),
                                           source));
}

Imu read_imu_table(const fs::path& file, const ImuColumns& columns,
                   const std::optional<Eigen::Matrix3d>& camera_from_imu) {
  const size_t count = std::max(columns.accelerometer, columns.gyroscope) + 3;
  Table table(file);
  table.drop_heading();
  Imu imu;
  if (camera_from_imu) imu.camera_from_imu = to_matrix(Pose(*camera_from_imu));
  for (size_t row = 0; row < table.size(); ++row) {
    if (row + 1 == table.size() && table.fields(row).size() < count) break;
    const std::vector<double> values = table.numbers(row, count, 0, true);
    const auto sample_at = [&](int first) {
      return ImuSample{in_seconds(values[0]), {values[first], values[first + 1], values[first + 2]}};
    };
    imu.accelerometer.push_back(sample_at(columns.accelerometer));
    if (columns.gyroscope > 0) imu.gyroscope.push_back(sample_at(columns.gyroscope));
  }
  return imu;
}

}  // namespace reconstruct
