#!/usr/bin/env python3
"""Put the licence of every library that a wheel bundles into it, with a list of their source packages.

usage: bundled_licences.py UNPACKED_WHEEL FFMPEG_PREFIX LIBRARIES_PREFIX
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path

# Compiled into our own files.
BUILT_IN = ["libceres-dev", "libcli11-dev", "libeigen3-dev", "libnanoflann-dev", "nlohmann-json3-dev"]

UNDER_THE_GPL = {"jbigkit", "suitesparse"}

NOTICE = """\
reconstruct is under the MIT licence. This wheel also holds the libraries below, each under the licence
in the file of its name. `apt-get source NAME=VERSION` gets each one's source. In ours,
scripts/small_ffmpeg.sh and scripts/permissive_libraries.sh build FFmpeg, libtiff and Ceres as they are here.

"""


def query(*arguments: str) -> str:
    return subprocess.check_output(["dpkg-query", *arguments], text=True)


def package_of(library: Path) -> str:
    """auditwheel has put a hash into the file's name."""
    owners = query("--search", "*/" + re.sub(r"-[0-9a-f]{8}(?=\.)", "", library.name))
    return owners.split(":")[0]


def main(wheel: Path, ffmpeg: Path, rebuilt: Path) -> None:
    folder = next(wheel.glob("*.dist-info")) / "licenses/bundled"
    folder.mkdir(parents=True)
    # The stub of GLX is ours.
    libraries = [file for file in wheel.glob("*.libs/*") if not file.name.startswith("libGLX-")]
    versions = dict(
        row.split("=") for prefix in (ffmpeg, rebuilt) for row in (prefix / "versions").read_text().split()
    )
    shutil.copy(ffmpeg / "licence", folder / "ffmpeg")
    for package in {*BUILT_IN, *map(package_of, libraries)}:
        source, version = query(
            "--show", "--showformat=${source:Package} ${source:Version} ", package
        ).split()[:2]
        if source in UNDER_THE_GPL:
            sys.exit(f"error: the wheel bundles {package}, which is under the GPL")
        versions.setdefault(source, version)
        shutil.copy(Path("/usr/share/doc") / package / "copyright", folder / source)
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    rows = [f"{source}={version}\n" for source, version in sorted(versions.items())]
    (folder / "README").write_text(NOTICE + "".join(rows))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
