#!/usr/bin/env bash
# Builds a self-contained wheel in dist/, for this machine's python3, on Debian or Ubuntu.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$PWD/build-wheel

scripts/install_packages.sh wheel
tools=$(dirname "$(python3 scripts/environments.py wheel)")
rm -rf "$work"/{plain,repaired,unpacked}
mkdir -p "$work/stubs"
[[ -f $work/ffmpeg/versions ]] || scripts/small_ffmpeg.sh "$work/ffmpeg"
[[ -f $work/libraries/versions ]] || scripts/permissive_libraries.sh "$work/libraries"

# Without CUDA, whose runtime is not free software.
"$tools/pip" wheel --no-deps --wheel-dir "$work/plain" --config-settings=cmake.define.RECONSTRUCT_CUDA=OFF \
  --config-settings=cmake.define.Ceres_DIR="$work/libraries/lib/cmake/Ceres" . >&2

# Debian's OpenCV names three functions of GLX, which we never reach. Empty ones spare the wheel, and its
# users, all of X11.
printf 'void* glXGet%s(void) { return 0; }\n' CurrentContext CurrentDisplay ProcAddressARB |
  cc -shared -fPIC -x c - -Wl,-soname,libGLX.so.0 -o "$work/stubs/libGLX.so.0"
PATH=$tools:$PATH LD_LIBRARY_PATH=$work/stubs:$work/libraries/lib \
  auditwheel repair --wheel-dir "$work/repaired" "$work"/plain/*.whl >&2

"$tools/wheel" unpack --dest "$work/unpacked" "$work"/repaired/*.whl >&2
contents=$(echo "$work"/unpacked/*)
python3 scripts/bundled_licences.py "$contents" "$work/ffmpeg" "$work/libraries"
# FFmpeg is loaded by name when a video is opened, so auditwheel does not see it.
for library in "$work"/ffmpeg/lib/*.so; do
  cp -L "$library" "$contents/rgbd_reconstruct.libs/$("$tools/patchelf" --print-soname "$library")"
done
mkdir -p dist
"$tools/wheel" pack --dest-dir dist "$contents"
