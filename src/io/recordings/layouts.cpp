#include "io/recordings/layouts.h"

#include "core/error.h"

namespace reconstruct {
namespace {

/// The more specific first.
constexpr std::array kLayouts{&kIclRawLayout,  &kIclLayout,     &kEth3dLayout,
                              &kScanNetLayout, &kReplicaLayout, &kSevenScenesLayout,
                              &kTumLayout,     &kOpen3dLayout,  &kPlainLayout};

void list_sequences(const fs::path& folder, int levels, std::string& list) {
  for (const fs::path& entry : entries_of(folder)) {
    std::error_code error;
    if (!fs::is_directory(entry, error)) continue;
    if (const Layout* layout = detect_layout(entry)) {
      list += fmt::format("\n  {} ({})", entry.string(), layout->name);
    } else if (levels > 1) {
      list_sequences(entry, levels - 1, list);
    }
  }
}

}  // namespace

const Layout* detect_layout(const fs::path& folder) {
  for (const Layout* layout : kLayouts) {
    if (layout->matches(folder)) return layout;
  }
  return nullptr;
}

void reject_unknown_layout(const fs::path& folder) {
  std::string sequences;
  list_sequences(folder, 2, sequences);
  if (!sequences.empty())
    reject_file(folder, "is not one sequence, but holds these; give one of them:{}", sequences);
  std::string names;
  for (const Layout* layout : kLayouts) names += fmt::format("{}{}", names.empty() ? "" : "; ", layout->name);
  reject_file(folder, "unknown layout: no depth images were found. Known layouts: {}", names);
}

}  // namespace reconstruct
