#pragma once

#include <array>

#include "io/sequence.h"

namespace reconstruct {

/// One way of arranging a recording in a folder.
struct Layout {
  std::string_view name;
  bool (*matches)(const fs::path& folder);
  void (*read)(const fs::path& folder, Sequence& sequence);
};

extern const Layout kTumLayout;
extern const Layout kIclLayout;
extern const Layout kPlainLayout;

/// The first layout that matches, or null.
const Layout* detect_layout(const fs::path& folder);

/// Says what was looked for, or which sequences the folder holds.
[[noreturn]] void reject_unknown_layout(const fs::path& folder);

/// fx, fy, cx, cy.
using Intrinsics = std::array<double, 4>;
void set_intrinsics(Sequence& sequence, const Intrinsics& intrinsics, std::string source);

/// From a 3×3 or 4×4 matrix, or a row of fx fy cx cy.
Intrinsics read_intrinsics(const fs::path& file);

}  // namespace reconstruct
