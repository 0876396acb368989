#!/usr/bin/env bash
# usage: source_package.sh FOLDER NAME...
# Unpacks the system's source packages of those names into FOLDER, and prints NAME=VERSION for each. It needs no
# root, and changes nothing else.
set -euo pipefail
cd "$1"
shift

# The system's package lists, turned into lists of sources, in a state folder of our own.
mkdir -p sources lists/partial
shopt -s nullglob
for list in /etc/apt/sources.list{,.d/*.list,.d/*.sources}; do
  [[ ! -f $list ]] || sed -E 's/^deb /deb-src /; s/^Types:.*/Types: deb-src/' "$list" >"sources/$(basename "$list")"
done
state=(-qq -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$PWD/sources"
  -o Dir::State::Lists="$PWD/lists" -o Dir::Cache="$PWD" -o APT::Sandbox::User="$(id -un)")
apt-get "${state[@]}" update >&2 || echo "Some lists have no sources; going on with the others" >&2

# A mirror may list a version before it has the files.
unpack_newest() {
  for version in $(apt-cache "${state[@]}" showsrc --only-source "$1" | sed -n 's/^Version: //p' | sort -Vru); do
    if apt-get "${state[@]}" source "$1=$version" >&2; then
      echo "$1=$version"
      return
    fi
    echo "warning: no source of $1 $version; an older one may lack its security fixes" >&2
  done
  echo "error: no source of $1 could be had" >&2
  return 1
}
for name; do unpack_newest "$name"; done
