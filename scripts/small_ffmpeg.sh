#!/usr/bin/env bash
# usage: small_ffmpeg.sh PREFIX
# Builds the system's version of FFmpeg from its source package, with only what recordings need. That is under
# the LGPL and needs no other library; the system's own build is under the GPL and needs over a hundred.
set -euo pipefail
prefix=$(realpath -m "$1")
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
versions=$("$(dirname "$0")/source_package.sh" "$work" ffmpeg)

cd "$work"/ffmpeg-*/
./configure --prefix="$prefix" --disable-all --disable-autodetect --disable-network --disable-debug \
  --enable-shared --disable-static --enable-avcodec --enable-avformat --enable-swscale --enable-protocol=file \
  --enable-demuxer=mov,matroska,avi --enable-parser=h264,hevc,mjpeg,mpeg4video \
  --enable-decoder=h264,hevc,mjpeg,mpeg4,ffv1,rawvideo >/dev/null
make --silent --jobs "$(getconf _NPROCESSORS_ONLN)" install-libs >&2
cp COPYING.LGPLv2.1 "$prefix/licence"
echo "$versions" >"$prefix/versions"
