#include "pipeline/side_inputs.h"

namespace reconstruct {
namespace {

std::string model_bytes(const DescriptorOptions& options) {
  return options.model().empty() ? std::string(built_in_model()) : read_file(options.model());
}

}  // namespace

DescriptorNetwork load_network(const DescriptorOptions& options) {
  return {model_bytes(options), options.model().empty() ? "the built-in network" : options.model()};
}

NamedValues check_side_inputs(const Settings& settings) {
  NamedValues digests;
  if (!settings.descriptors.model().empty()) load_network(settings.descriptors);
  if (settings.needs_descriptors())
    digests["descriptor model"] = hash_bytes(model_bytes(settings.descriptors));
  return digests;
}

}  // namespace reconstruct
