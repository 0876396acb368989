#!/usr/bin/env bash
# usage: fuzz.sh [SECONDS]
# Fuzzes the file parsers with libFuzzer under ASan and UBSan. An input that causes a fault is saved in
# tests/fuzz/corpus, where it becomes a test.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/install_packages.sh" fuzz
mkdir -p "$root/build/fuzz/found"
cd "$root/build/fuzz"

libraries=(eigen3 fmt tomlplusplus libdeflate libxxhash libzstd spng libturbojpeg libtiff-4 OpenEXR)
sanitizers=address,undefined,float-cast-overflow
flags="-std=c++20 -O1 -w -gline-tables-only -fsanitize=fuzzer,$sanitizers -fno-sanitize-recover=all"
flags+=" -I$root/src -I$root/include $(pkg-config --cflags "${libraries[@]}" opencv4)"
sources=(
  "$root"/tests/fuzz/fuzzer.cpp "$root"/src/core/{se3,trajectory}.cpp "$root"/src/io/images/*.cpp
  "$root"/src/io/{file,text,g2o,colmap}.cpp
  "$root"/src/io/{depth,descriptors,detections,features,frame,image,toml,trajectory}_file.cpp
  "$root"/src/io/layouts/{calibration,file_lists}.cpp
)
read -ra compile <<<"$flags"
read -ra link <<<"$(pkg-config --libs "${libraries[@]}") -ltiffxx -lopencv_core -lopencv_imgproc"
printf '%s\0' "${sources[@]}" | xargs -0 -n1 -P "$(nproc)" ccache clang++ "${compile[@]}" -c
clang++ -fsanitize="fuzzer,$sanitizers" ./*.o "${link[@]}" -o fuzzer

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"
"$root/build/fuzz/fuzzer" -max_total_time="${1:-300}" -max_len=2000 -timeout=20 \
  -artifact_prefix="$root/tests/fuzz/corpus/" "$root/build/fuzz/found" "$root/tests/fuzz/corpus"
