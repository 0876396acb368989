#pragma once

#include <fstream>

#include "online/worker.h"
#include "pipeline/inputs/settings.h"
#include "pipeline/stored/records.h"

// A capture is a folder with the frames of online mapping, preprocessed, from which the offline stages go on.
// It is whole after every frame, so a killed program loses only those that were still on their way to the
// disk.
namespace reconstruct {

class CaptureWriter {
 public:
  /// Throws InputError when the folder holds anything.
  CaptureWriter(fs::path folder, const Rig& rig, const Settings& settings, const ThreadBudget& threads);

  /// Writes on a thread of its own, and waits only when the disk is seconds behind. A frame that was skipped
  /// has no images, and `photograph` may be empty.
  void add(CapturedFrame frame, Frame images = {}, Image<Rgb> photograph = {});

  void flush() const { worker_.wait(); }

 private:
  fs::path folder_;
  float max_depth_;
  std::ofstream list_;
  int count_ = 0;
  Worker worker_;
};

bool is_capture(const fs::path& folder);

std::vector<CapturedFrame> read_captured_frames(const fs::path& folder);

/// The photographs, without depth. It gives `settings` the values that the frames were preprocessed with, and
/// throws InputError if they ask for others.
Recording open_capture(const fs::path& folder, Settings& settings);

std::string capture_digest(const fs::path& folder);

}  // namespace reconstruct
