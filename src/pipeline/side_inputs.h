#pragma once

#include "pipeline/manifest.h"
#include "pipeline/settings.h"

// The files that options name beside the dataset.
namespace reconstruct {

DescriptorNetwork load_network(const DescriptorOptions& options);

/// Reads each of them, so that a bad one is refused before any stage runs. Returns the hashes of their
/// contents, by the names that stages list among their inputs.
NamedValues check_side_inputs(const Settings& settings, const Dataset& dataset);

}  // namespace reconstruct
