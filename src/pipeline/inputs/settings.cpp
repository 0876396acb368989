#include "pipeline/inputs/settings.h"

#include <fmt/format.h>

#include "core/error.h"
#include "io/side_inputs/toml_file.h"
#include "io/text.h"
#include "pipeline/frames/capture.h"
#include "pipeline/inputs/stereo_input.h"
#include "pipeline/stored/stored.h"
#include "stereo/stereo_camera.h"

namespace reconstruct {
namespace {

constexpr int kConfigVersion = 1;

AnySetting& find_setting(Settings& settings, std::string_view key) {
  Words keys;
  for (AnySetting* setting : settings.all()) {
    if (setting->key() == key) return *setting;
    keys.emplace_back(setting->key());
  }
  const std::string hint = suggestion(key, keys);
  reject("unknown option '{:.80}'{}", key, hint.empty() ? "; `reconstruct config` lists them all" : hint);
}

/// Makes a path absolute, so that a saved config means the same from anywhere.
void resolve_path(AnySetting& setting, const fs::path& base) {
  if (!setting.is_path() || setting.value() == SettingValue("")) return;
  setting.assign(fs::absolute(base / std::get<std::string>(setting.value())).string());
}

Settings with_toml(Settings loaded, std::string text, const fs::path& file) {
  for (const TomlEntry& entry : parse_toml(std::move(text), file)) {
    try {
      if (entry.key != "version") {
        AnySetting& setting = find_setting(loaded, entry.key);
        setting.assign(entry.value);
        resolve_path(setting, file.parent_path());
      } else if (entry.value != SettingValue(kConfigVersion) &&
                 entry.value != SettingValue(std::to_string(kConfigVersion))) {
        reject("this program reads version {} of the format", kConfigVersion);
      }
    } catch (const InputError& error) {
      reject_file(file, "line {}: {}", entry.line, error.what());
    }
  }
  return loaded;
}

struct Preset {
  const char* name;
  const char* text;
};

constexpr std::array kPresets{
#include "presets.inc"
};

}  // namespace

bool Settings::needs_descriptors() const {
  return !descriptors.model().empty() || methods.loops_use_descriptors() || methods.cost_uses_descriptors();
}

void Settings::suit_stereo(const Rig& pair, double median_depth) {
  StereoCamera(pair).suit(preprocess, median_depth);
  calibration.stereo.assign(true);
  // Its depth is made here, from images that the calibration has been checked against.
  interpretation.depth_kind.assign("z");
  interpretation.mirrored.assign("none");
  interpretation.focal_length.assign("stated");
  if (interpretation.dots() == "auto") interpretation.dots.assign("none");
}

SettingList Settings::all() {
  SettingList list;
  for (const SettingList& section :
       {dataset.all(), input.all(), interpretation.all(), preprocess.all(), alignment.all(), odometry.all(),
        calibration.all(), submaps.all(), descriptors.all(), loops.all(), priors.all(), optimize.all(),
        labels.all(), refine.all(), model.all(), online.all()}) {
    list.insert(list.end(), section.begin(), section.end());
  }
  for (AnySetting* choice : methods.all()) {
    const auto in_section = [&](const AnySetting* other) { return other->section() == choice->section(); };
    list.insert(std::find_if(list.begin(), list.end(), in_section), choice);
  }
  return list;
}

std::vector<const AnySetting*> Settings::all() const {
  const SettingList list = const_cast<Settings*>(this)->all();
  return {list.begin(), list.end()};
}

std::string to_toml(const Settings& settings) {
  std::string text = fmt::format("version = {}\n", kConfigVersion);
  std::string_view current_section;
  for (const AnySetting* setting : settings.all()) {
    const std::string_view section = setting->section();
    if (std::exchange(current_section, section) != section) text += fmt::format("\n[{}]\n", section);
    const std::string unit = setting->unit().empty() ? "" : fmt::format("{}; ", setting->unit());
    text += fmt::format("# {}\n{} = {}  # {}{}\n", setting->help(), setting->key().substr(section.size() + 1),
                        setting->value_as_toml(), unit, setting->accepts());
  }
  return text;
}

Options::Options() : settings_(std::make_unique<Settings>()) {}
Options::Options(const Options& other) : settings_(std::make_unique<Settings>(*other.settings_)) {}
Options::~Options() = default;

Options& Options::operator=(const Options& other) {
  if (this != &other) *settings_ = *other.settings_;
  return *this;
}

void Options::set(std::string_view key, std::string_view value) {
  AnySetting& setting = find_setting(*settings_, key);
  setting.assign(setting.is_text() ? parse_path_value(value) : parse_setting_value(value));
  resolve_path(setting, {});
}

void Options::load(const std::filesystem::path& file) {
  *settings_ = with_toml(*settings_, read_text(file), file);
}

void Options::load_preset(std::string_view name) {
  const Words names = names_in(kPresets);
  if (std::find(names.begin(), names.end(), name) == names.end())
    reject("unknown preset '{:.80}': the presets are {}{}", name, fmt::join(names, ", "),
           suggestion(name, names));
  *settings_ = with_toml(*settings_, find_named(kPresets, name).text, name);
}

std::string Options::to_toml() const { return reconstruct::to_toml(*settings_); }

const Settings& settings_of(const Options& options) { return *options.settings_; }

Recording open_frames(const Recording& recording, Settings& settings) {
  Recording selected = as_configured(recording, settings.input);
  if (!is_stereo(selected.rig)) return selected;
  settings.suit_stereo(selected.rig);
  return with_stereo_depth(std::move(selected));
}

Dataset open_dataset(const fs::path& path, const Options& options) {
  if (is_capture(path / files::kCapture))
    reject_file(path,
                "is a Mapper's output, which lacks the depth as it was recorded, and serves only a run");
  const Settings& settings = settings_of(options);
  Dataset dataset = open_dataset(path, settings.dataset, settings.input,
                                 {settings.preprocess.min_depth(), settings.preprocess.max_depth()});
  if (dataset.stereo) attach_matcher(dataset);
  return dataset;
}

}  // namespace reconstruct
