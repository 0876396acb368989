#pragma once

#include "fusion/submap.h"
#include "io/file.h"
#include "loops/loop.h"

// The JSON files that stages hand to each other.
namespace reconstruct {

/// The frames that preprocessing kept.
struct FrameIndex {
  Sensor sensor;
  std::vector<double> times;
  std::vector<int> positions;  ///< In the selected dataset; they name the frames' files.
};

/// What odometry found out about the colour images.
struct ColourVerdict {
  bool unregistered = false;
};

/// A class of the detections, and how much of the model it has.
struct ClassCount {
  int label = 0;
  std::string name;
  int surfels = 0;
};

/// For the types that records.cpp lists.
template <class Record>
void write_record(const fs::path& file, const Record& record);

template <class Record>
Record read_record(const fs::path& file);

/// One line of JSON that reads back bit for bit.
template <class Record>
std::string record_to_text(const Record& record);

template <class Record>
Record record_from_text(const std::string& text);

}  // namespace reconstruct
