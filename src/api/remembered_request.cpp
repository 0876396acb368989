#include "api/remembered_request.h"

#include "api/request.h"
#include "core/error.h"
#include "io/byte_reader.h"
#include "pipeline/inputs/settings.h"
#include "workspace/json.h"
#include "workspace/workspace.h"

namespace reconstruct {
namespace {

constexpr const char* kRequestFile = "stages/request.json";
constexpr int kRequestFormat = 1;

void set_datasets(const std::vector<fs::path>& paths, RunRequest& request) {
  if (paths.empty()) return;
  request.dataset = paths.front();
  request.further_datasets.assign(paths.begin() + 1, paths.end());
}

void read_request(const Json& json, const fs::path& file, RunRequest& request) {
  if (json.at("format") != kRequestFormat)
    reject_file(file, "was written by a newer version of this program");
  std::vector<fs::path> paths;
  for (const Json& path : json.at("datasets"))
    paths.push_back(path == "." ? request.output : fs::path(from_exact_text(path)));
  set_datasets(paths, request);
  request.poses = from_exact_text(json.at("poses"));
  request.online = json.at("online");
  for (const auto& [key, value] : json.at("options").items())
    naming(file, [&, &key = key, &value = value] { request.options.set(key, from_exact_text(value)); });
}

void read_released_summary(const Json& summary, RunRequest& request) {
  std::vector<fs::path> paths;
  for (const Json& entry : summary.value("recordings", Json::array({summary}))) {
    if (entry.at("layout") != "in-memory") paths.emplace_back(entry.at("dataset").get<std::string>());
  }
  set_datasets(summary.at("layout") == "capture" ? std::vector{request.output} : paths, request);
  for (const Json& stage : summary.at("stages")) {
    request.online = request.online || stage.at("name") == "online";
    // That release did not note the file of given poses, but kept them as they were matched to the frames.
    if (stage.at("name") == "poses") request.poses = stage_folder(request.output, "poses") / "trajectory.txt";
  }
  request.options.load(request.output / "config.toml");
}

}  // namespace

void remember_request(const RunRequest& request) {
  Json json{{"format", kRequestFormat},
            {"datasets", Json::array()},
            {"poses", exact_text(request.poses.empty() ? "" : fs::absolute(request.poses).string())},
            {"online", request.online}};
  for (const fs::path& path : paths_in(request)) {
    // A Mapper's output is its own recording, wherever it is moved.
    if (std::error_code error; !path.empty())
      json["datasets"].push_back(
          exact_text(fs::equivalent(path, request.output, error) ? "." : fs::absolute(path).string()));
  }
  for (const AnySetting* setting : settings_of(request.options).all())
    json["options"][std::string(setting->key())] = exact_text(setting->value_as_toml());
  write_json(request.output / kRequestFile, json);
}

RunRequest recall_request(const fs::path& output) {
  RunRequest request{.output = output};
  const bool is_released = !fs::exists(output / kRequestFile);
  const fs::path file = output / (is_released ? "summary.json" : kRequestFile);
  if (!fs::exists(file) && is_mapper_output(output)) return {.dataset = output, .output = output};
  if (!fs::exists(file)) reject_file(output, "holds no run to resume; give the output folder of a run");
  try {
    const Json json = Json::parse(read_file(file));
    is_released ? read_released_summary(json, request) : read_request(json, file, request);
  } catch (const Json::exception& error) {
    reject_file(file, "is damaged: {}; repeat the run's own command", error.what());
  }
  return request;
}

}  // namespace reconstruct
