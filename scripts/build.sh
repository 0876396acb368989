#!/usr/bin/env bash
# Installs what is missing and builds build/bin/reconstruct.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install_packages.sh
[[ -f build/build.ninja ]] || cmake --preset release --log-level=WARNING >&2
cmake --build --preset release --parallel "$(getconf _NPROCESSORS_ONLN)" >&2
