#pragma once

#include <CLI/CLI.hpp>

#include "commands.h"

// The longer lists of flags. Each keeps a reference to what they are read into.
namespace reconstruct::cli {

void add_run_flags(CLI::App& app, RunRequest& request);
void add_option_flags(CLI::App& app, OptionFlags& flags);
void add_synth_flags(CLI::App& synth, SynthOptions& take);

}  // namespace reconstruct::cli
