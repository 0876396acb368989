#!/usr/bin/env bash
# usage: verify_gpu.sh [DATASET]
# Tests the CUDA back end on this machine's GPU, then times it beside the CPU, on a generated room by default.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
reconstruct=$root/build/bin/reconstruct
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

"$root/scripts/test.sh" -R '^Device\.'
dataset=${1:-$scratch/room}
(($# > 0)) || "$reconstruct" synth "$dataset"
for backend in cuda cpu; do
  echo "== $backend"
  "$reconstruct" "$dataset" -o "$scratch/$backend" --backend "$backend"
done
echo "== cuda against cpu"
"$reconstruct" eval "$scratch/cpu/trajectory.txt" "$scratch/cuda/trajectory.txt"
