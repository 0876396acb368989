#pragma once

#include "pipeline/stored/stored.h"
#include "reconstruct/model.h"
#include "workspace/json.h"
#include "workspace/manifest.h"

namespace reconstruct {

/// The output folder of a run that has made its model, which is only read.
class FinishedRun {
 public:
  /// Throws InputError for any other folder, or if its results were altered.
  explicit FinishedRun(fs::path root);

  const fs::path& root() const { return root_; }
  const Json& summary() const { return summary_; }
  const StageFiles& results() const { return results_; }

  /// These two throw InputError for a run of the first release, which made no upright model.
  fs::path model_file() const;
  Pose model_from_world() const;
  /// Without colour, their textures are not decoded.
  std::vector<ModelPiece> model(WithColour colour = WithColour::kYes) const;

  int recordings() const;
  /// Throws InputError if the earlier stages are no longer those that the model was made from.
  Stored stages() const;
  /// Of one recording, or of all, with their sensors' errors removed.
  Frames frames(const Stored& stages, int recording) const;
  Frames frames(const Stored& stages) const;

  /// The standard deviation of each frame's position along one axis, m; or none.
  static std::vector<double> pose_sigmas(const StageFiles& results, const Frames& frames);

  /// Says that the verdict is not good, and why; or is empty.
  std::string doubt() const;

 private:
  fs::path root_;
  StageFiles results_;
  NamedValues inputs_;  ///< Of the stage `export`.
  Json summary_;
};

}  // namespace reconstruct
