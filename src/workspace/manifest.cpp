#include "workspace/manifest.h"

#include <fmt/core.h>
#include <algorithm>

#include "workspace/json.h"

namespace reconstruct {
namespace {

NamedValues with_defaults(NamedValues options, const NamedValues& defaults) {
  options.insert(defaults.begin(), defaults.end());
  return options;
}

}  // namespace

bool StageKey::matches(const StageKey& old) const {
  return format == old.format && algorithm == old.algorithm && inputs == old.inputs &&
         options == with_defaults(old.options, defaults);
}

bool StageKey::succeeds(const StageKey& old) const {
  const auto agree = [](const NamedValues& now, const NamedValues& before) {
    return std::all_of(before.begin(), before.end(), [&](const auto& entry) {
      return !now.contains(entry.first) || now.at(entry.first) == entry.second;
    });
  };
  return format == old.format && algorithm > old.algorithm && agree(options, old.options) &&
         agree(inputs, old.inputs);
}

std::string StageKey::difference_from(const StageKey& old) const {
  constexpr const char* kOtherVersion = "it was made by another version of the program";
  if (format != old.format) return kOtherVersion;
  const NamedValues old_options = with_defaults(old.options, defaults);
  for (const auto& [name, value] : options) {
    const auto before = old_options.find(name);
    if (before != old_options.end() && before->second != value)
      return fmt::format("{} changed from {} to {}", name, before->second, value);
  }
  for (const auto& [name, digest] : inputs) {
    const auto before = old.inputs.find(name);
    if (before == old.inputs.end() || before->second != digest)
      return fmt::format("its input '{}' changed", name);
  }
  return algorithm != old.algorithm ? kOtherVersion : "it reads other options or inputs now";
}

std::string Manifest::digest() const {
  std::string text;
  for (const auto& [name, hash] : files) text.append(name).append(hash);
  return hash_bytes(text);
}

std::optional<Manifest> read_manifest(const fs::path& file) {
  if (!fs::is_regular_file(file)) return std::nullopt;
  try {
    const auto json = nlohmann::json::parse(read_file(file));
    const int format = json.at("format");
    if (format > kWorkspaceFormat) return Manifest{.key = {.format = format}};
    Manifest manifest{{format, json.at("algorithm"), json.at("options"), json.at("inputs")},
                      json.at("files"),
                      json.at("warnings")};
    return json.at("digest") == manifest.digest() ? std::optional(manifest) : std::nullopt;
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;
  }
}

void write_manifest(const fs::path& file, const Manifest& manifest) {
  write_json(file, {{"format", manifest.key.format},
                    {"algorithm", manifest.key.algorithm},
                    {"options", manifest.key.options},
                    {"inputs", manifest.key.inputs},
                    {"warnings", manifest.warnings},
                    {"digest", manifest.digest()},
                    {"files", manifest.files}});
}

}  // namespace reconstruct
