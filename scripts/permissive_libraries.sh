#!/usr/bin/env bash
# usage: permissive_libraries.sh PREFIX
# Builds the system's versions of libtiff and Ceres from their source packages, without JBIG-KIT and SuiteSparse,
# which are under the GPL. No recorder writes JBIG, and our graphs are solved by Eigen.
set -euo pipefail
prefix=$(realpath -m "$1")
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
versions=$("$(dirname "$0")/source_package.sh" "$work" tiff ceres-solver)

build() {
  cmake -S "$1" -B "$1/built" -G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_PREFIX="$prefix" \
    -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_POSITION_INDEPENDENT_CODE=ON "${@:2}" >/dev/null
  cmake --build "$1/built" --target install --parallel "$(getconf _NPROCESSORS_ONLN)" >&2
}
build "$work"/tiff-*/ -DBUILD_SHARED_LIBS=ON -Djbig=OFF -Dtiff-{tools,tests,contrib,docs}=OFF
build "$work"/ceres-solver-*/ -DBUILD_{SHARED_LIBS,TESTING,EXAMPLES,BENCHMARKS}=OFF \
  -D{SUITESPARSE,CXSPARSE,LAPACK,CUDA,SCHUR_SPECIALIZATIONS}=OFF -DCMAKE_CXX_FLAGS_RELEASE="-O2 -DNDEBUG"
echo "$versions" >"$prefix/versions"
