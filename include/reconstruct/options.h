#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace reconstruct {

struct Settings;

/// Every option of a run, by key. `reconstruct config` lists them. Setters throw InputError.
class Options {
 public:
  Options();
  Options(const Options& other);
  Options& operator=(const Options& other);
  ~Options();

  /// `value` is TOML, but words need no quotes and lists no brackets: set("loops.features", "sift,fpfh").
  void set(std::string_view key, std::string_view value);

  /// Applies a TOML file.
  void load(const std::filesystem::path& file);

  /// Applies a built-in file: "fast", "accurate", "object" or "classic".
  void load_preset(std::string_view name);

  /// Every option with its value, unit and help; load() reads it back.
  std::string to_toml() const;

 private:
  friend const Settings& settings_of(const Options& options);
  std::unique_ptr<Settings> settings_;
};

}  // namespace reconstruct
