#include "io/layouts/layouts.h"

#include "core/error.h"
#include "io/layouts/listing.h"
#include "io/text.h"

namespace reconstruct {
namespace {

/// The more specific first.
constexpr std::array kLayouts{&kIclLayout, &kTumLayout, &kPlainLayout};

}  // namespace

const Layout* detect_layout(const fs::path& folder) {
  for (const Layout* layout : kLayouts) {
    if (layout->matches(folder)) return layout;
  }
  return nullptr;
}

void reject_unknown_layout(const fs::path& folder) {
  std::string names;
  for (const Layout* layout : kLayouts) names += fmt::format("{}{}", names.empty() ? "" : ", ", layout->name);
  reject_file(folder, "unknown layout: no depth images were found. Known layouts: {}", names);
}

void set_intrinsics(Sequence& sequence, const Intrinsics& intrinsics, std::string source) {
  const auto [fx, fy, cx, cy] = intrinsics;
  sequence.camera = {
      0, 0, static_cast<float>(fx), static_cast<float>(fy), static_cast<float>(cx), static_cast<float>(cy)};
  sequence.camera_source = std::move(source);
}

Intrinsics read_intrinsics(const fs::path& file) {
  Table table(file);
  table.drop_column_names();
  const std::vector<double> values = table.all_numbers();
  if (values.size() == 4) return {values[0], values[1], values[2], values[3]};
  const size_t side = values.size() == 9 ? 3 : 4;
  if (values.size() != side * side || values[side] != 0 || values[2 * side] != 0 ||
      values[2 * side + 2] != 1) {
    reject_file(file,
                "expected a camera matrix with rows fx 0 cx, 0 fy cy and 0 0 1, or one row of fx fy cx cy");
  }
  return {values[0], values[side + 1], values[2], values[side + 2]};
}

}  // namespace reconstruct
