#!/usr/bin/env bash
# usage: fuzz.sh [SECONDS [FAMILY...]]
# Fuzzes each family of parsers in tests/fuzz/parsers.h for that long, with libFuzzer under ASan and UBSan.
# An input that causes a fault is saved in tests/fuzz/corpus, where it becomes a test.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/install_packages.sh" fuzz
mkdir -p "$root/build/fuzz"
cd "$root/build/fuzz"

libraries=(
  eigen3 fmt spdlog tbb tomlplusplus libdeflate libxxhash libzstd spng libturbojpeg libtiff-4 OpenEXR libarchive
  sqlite3 yaml-cpp liblz4
)
sanitizers=address,undefined,float-cast-overflow
flags="-std=c++20 -O1 -w -gline-tables-only -fsanitize=fuzzer,$sanitizers -fno-sanitize-recover=all"
flags+=" -I$root/src -I$root/include $(pkg-config --cflags "${libraries[@]}" opencv4 libavformat)"
# A folder is one unit, so that Eigen is parsed once for it.
for folder in core sensor io io/{containers,images,results,side_inputs}; do
  printf '#include "%s"\n' "$root/src/$folder"/*.cpp >"${folder/\//_}.cpp"
done
printf '#include "%s"\n' "$root/src/io/recordings"/{,*/}*.cpp >io_recordings.cpp
read -ra compile <<<"$flags"
others="-ltiffxx -lbz2 -ltinygltf -lopencv_core -lopencv_imgproc -lopencv_calib3d"
read -ra link <<<"$(pkg-config --libs "${libraries[@]}") $others"
printf '%s\0' ./*.cpp "$root/tests/fuzz/fuzzer.cpp" | xargs -0 -n1 -P "$(nproc)" ccache clang++ "${compile[@]}" -c
clang++ -fsanitize="fuzzer,$sanitizers" ./*.o "${link[@]}" -o fuzzer

seconds=${1:-600}
families=("${@:2}")
((${#families[@]} > 0)) || families=(table document stored image bag sqlite video container folder)
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

fuzz_family() {
  local found=$root/build/fuzz/found-$1
  mkdir -p "$found" "$scratch/$1"
  cp "$root/tests/fuzz/corpus/seed-$1-"* "$found"
  cd "$scratch/$1" || return
  TMPDIR=$PWD RECONSTRUCT_FUZZ=$1 "$root/build/fuzz/fuzzer" -max_total_time="$seconds" -max_len=50000 -timeout=20 \
    -artifact_prefix="$root/tests/fuzz/corpus/" "$found" 2>"$found.log" || { tail -n 60 "$found.log" && return 1; }
  echo "$1: $(tail -n 1 "$found.log")"
}
export -f fuzz_family
export root scratch seconds
printf '%s\0' "${families[@]}" | xargs -0 -I{} -P "$(nproc)" bash -c 'fuzz_family {}'
