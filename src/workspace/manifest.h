#pragma once

#include <map>
#include <optional>
#include <vector>

#include "io/file.h"

namespace reconstruct {

/// The version of everything stored in a workspace.
inline constexpr int kWorkspaceFormat = 1;

using NamedValues = std::map<std::string, std::string>;

/// Everything that a stage's output depends on.
struct StageKey {
  int format = kWorkspaceFormat;
  int algorithm = 0;
  NamedValues options;
  NamedValues inputs;    ///< Digests of the dataset and of earlier stages.
  NamedValues defaults;  ///< Of the options. They are not stored.

  /// Whether an output that was made for `old` can be reused. An option that `old` lacks was added later, and
  /// its default keeps the earlier behaviour.
  bool matches(const StageKey& old) const;

  /// Whether `old` is of an earlier version of the step, and agrees in every option and input that both
  /// versions read.
  bool succeeds(const StageKey& old) const;

  /// Why an output made for `old` does not serve, in words.
  std::string difference_from(const StageKey& old) const;
};

struct Manifest {
  StageKey key;
  NamedValues files;  ///< The hash of each output, by its path in the stage's folder.
  std::vector<std::string> warnings;

  /// Identifies the output to later stages.
  std::string digest() const;
};

/// Nothing when the file is missing or damaged. Of a newer format, only `key.format` is read.
std::optional<Manifest> read_manifest(const fs::path& file);
void write_manifest(const fs::path& file, const Manifest& manifest);

}  // namespace reconstruct
