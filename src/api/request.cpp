#include "api/request.h"

#include "core/error.h"
#include "core/memory_budget.h"
#include "pipeline/frames/capture.h"
#include "pipeline/stored/stored.h"

namespace reconstruct {
namespace {

void check_going_on(const fs::path& folder, const RunRequest& request) {
  if (request.online || request.assist || !request.further_datasets.empty())
    reject_file(folder, "is the output of a Mapper, which goes on alone, and without --online or --assist");
}

}  // namespace

bool is_mapper_output(const fs::path& path) { return !path.empty() && is_capture(path / files::kCapture); }

std::vector<fs::path> paths_in(const RunRequest& request) {
  std::vector<fs::path> paths{request.dataset};
  paths.insert(paths.end(), request.further_datasets.begin(), request.further_datasets.end());
  return paths;
}

void check_request(const RunRequest& request) {
  if (request.threads < 0) reject("--threads must not be negative");
  if (!(request.memory >= 0 && request.memory <= 1e6)) reject("--memory must be from 0 to a million GB");
  if (request.output.empty()) reject("no output folder was given");
  for (const fs::path& dataset : paths_in(request)) {
    if (is_mapper_output(dataset)) {
      check_going_on(dataset, request);
    } else if (!dataset.empty() && lies_within(request.output, dataset))
      reject_file(request.output,
                  "lies in the dataset, and nothing is written there; choose another with -o");
  }
  if (request.assist && !(request.from.empty() && request.only.empty()))
    reject("--assist excludes --from and --only");
  if (request.online && (request.assist || !request.poses.empty() || !request.further_datasets.empty()))
    reject("--online takes one recording, and excludes --poses and --assist");
  const Settings& settings = settings_of(request.options);
  if (!request.further_datasets.empty() &&
      !(request.poses.empty() && settings.priors.path().empty() && settings.dataset.reference().empty() &&
        !settings.labels.are_given()))
    reject(
        "--poses, --priors, --reference, --detections and --labels name frames, so they take one recording, "
        "not several");
}

size_t memory_of(const RunRequest& request) {
  return request.memory > 0 ? static_cast<size_t>(1e9 * request.memory) : default_memory_budget();
}

}  // namespace reconstruct
