#pragma once

#include "io/file.h"
#include "loops/loop.h"
#include "surfels/submap.h"

// The JSON files that stages hand to each other.
namespace reconstruct {

/// The frames that preprocessing kept.
struct FrameIndex {
  Sensor sensor;
  std::vector<double> times;
  std::vector<int> positions;  ///< In the selected sequence; they name the frames' files.
};

/// For FrameIndex, and vectors of TrackedFrame, Submap, Loop and FramePose.
template <class Record>
void write_record(const fs::path& file, const Record& record);

template <class Record>
Record read_record(const fs::path& file);

}  // namespace reconstruct
