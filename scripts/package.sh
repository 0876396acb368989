#!/usr/bin/env bash
# Builds a Debian package in build/. Its dependencies are read from the binaries.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install_packages.sh package
scripts/build.sh
cd build
cpack
