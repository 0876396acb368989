#pragma once

#include "workspace/workspace.h"

// What a workspace shows in its root: a model, and the files that describe the run which made it. They must
// belong together at every moment, so a description may be missing for an instant but is never another run's.
namespace reconstruct {

/// Shows these files of a stage in the root, as hard links where the file system has them. If they are not
/// the ones that it showed already, those and their descriptions are removed first.
void publish(const Workspace& workspace, std::string_view stage, const NamedValues& files);

/// Moves a published model and its descriptions to the folder `earlier`, in place of the last one that was
/// moved there. Returns false, with nothing changed, if no model is published.
bool withdraw(const Workspace& workspace);

}  // namespace reconstruct
