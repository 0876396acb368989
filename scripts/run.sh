#!/usr/bin/env bash
# usage: run.sh [ARGS...]
# Builds, then runs `reconstruct ARGS`. Without arguments, generates a demo room and reconstructs it.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
reconstruct=$root/build/bin/reconstruct

"$root/scripts/build.sh" --to-run-here
if (($# > 0)); then
  exec "$reconstruct" "$@"
fi
[[ -f out/demo-input/surface.ply ]] || "$reconstruct" synth out/demo-input
exec "$reconstruct" out/demo-input -o out/demo
