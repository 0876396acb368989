#!/usr/bin/env bash
# usage: source_package.sh FOLDER NAME...
# Unpacks the system's source packages of those names into FOLDER. It needs no root, and changes nothing else.
set -euo pipefail
cd "$1"
shift

# The system's package lists, turned into lists of sources, in a state folder of our own.
mkdir -p sources lists/partial
shopt -s nullglob
for list in /etc/apt/sources.list{,.d/*.list,.d/*.sources}; do
  [[ ! -f $list ]] || sed -E 's/^deb /deb-src /; s/^Types:.*/Types: deb-src/' "$list" >"sources/$(basename "$list")"
done
apt=(apt-get -qq -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$PWD/sources"
  -o Dir::State::Lists="$PWD/lists" -o Dir::Cache="$PWD" -o APT::Sandbox::User="$(id -un)")
"${apt[@]}" update >&2 || echo "Some lists have no sources; going on with the others" >&2
"${apt[@]}" source "$@" >&2
