#include "pipeline/side_inputs.h"
#include "core/error.h"
#include "io/results/trajectory_file.h"
#include "io/side_inputs/detections_file.h"
#include "io/side_inputs/priors_file.h"

namespace reconstruct {
namespace {

std::string model_bytes(const DescriptorOptions& options) {
  return options.model().empty() ? std::string(built_in_model()) : read_file(options.model());
}

}  // namespace

DescriptorNetwork load_network(const DescriptorOptions& options) {
  return {model_bytes(options), options.model().empty() ? "the built-in network" : options.model()};
}

NamedValues check_side_inputs(const Settings& settings, const Dataset& dataset) {
  NamedValues digests;
  if (!settings.descriptors.model().empty()) load_network(settings.descriptors);
  if (settings.needs_descriptors())
    digests["descriptor model"] = hash_bytes(model_bytes(settings.descriptors));
  if (!settings.priors.path().empty()) {
    std::string rows;
    for (const auto& [time, pose] : read_priors(settings.priors.path(), dataset))
      rows += fmt::format("{} {}\n", time, quaternion_row(pose));
    digests["priors"] = hash_bytes(rows);
  }
  if (const std::string& file = settings.labels.detections(); !file.empty()) {
    read_detections(file).of_frames(times_of(dataset.frames));
    digests["detections"] = hash_file(file);
  } else if (settings.labels.weighs_pairs()) {
    reject("labels.mismatch_weight needs --detections");
  }
  return digests;
}

}  // namespace reconstruct
