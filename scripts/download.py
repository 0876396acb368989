#!/usr/bin/env python3
"""Download TUM RGB-D and ICL-NUIM sequences by name, such as freiburg1_xyz, office0 or living_room2_noisy."""

import argparse
import http.client
import re
import shutil
import sys
import tarfile
import tempfile
import urllib.request
import zlib
from pathlib import Path

TUM = "https://cvg.cit.tum.de/rgbd/dataset"
ICL = "https://www.doc.ic.ac.uk/~ahanda"


def locate(name: str, mirror: str | None) -> tuple[str, str]:
    """The folder's name, and the archive's address."""
    if tum := re.fullmatch(r"(?:rgbd_dataset_)?fr(?:eiburg)?([123])[_/](\w+)", name):
        folder = f"rgbd_dataset_freiburg{tum[1]}_{tum[2]}"
        return folder, f"{mirror or TUM}/freiburg{tum[1]}/{folder}.tgz"
    if icl := re.fullmatch(r"(office|living_room)([0-3])(_noisy)?", name):
        folder = (
            f"{'living_room_' if icl[1] == 'living_room' else ''}traj{icl[2]}{'n' if icl[3] else ''}_frei_png"
        )
        return folder, f"{mirror or ICL}/{folder}.tar.gz"
    raise ValueError(
        "unknown name; TUM's look like freiburg1_xyz, and ICL-NUIM's like office0 or living_room2_noisy"
    )


def unpack(address: str, into: Path) -> None:
    """Takes only plain files, and none that would land outside the folder."""
    with (
        urllib.request.urlopen(address, timeout=60) as response,
        tempfile.TemporaryFile(dir=into) as download,
    ):
        shutil.copyfileobj(response, download)
        if download.tell() != int(response.headers.get("Content-Length", download.tell())):
            raise ValueError("the download was cut short; run again")
        download.seek(0)
        with tarfile.open(fileobj=download, mode="r:gz") as archive:
            for member in archive:
                target = (into / member.name).resolve()
                if not target.is_relative_to(into.resolve()):
                    raise ValueError(f"the archive holds a path outside itself: {member.name}")
                if member.isfile() and (content := archive.extractfile(member)):
                    target.parent.mkdir(parents=True, exist_ok=True)
                    target.write_bytes(content.read())


def fetch(name: str, output: Path, mirror: str | None) -> Path:
    folder, address = locate(name, mirror)
    target = output / folder
    if not target.exists():
        print(f"Downloading {address}", file=sys.stderr)
        output.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=output, prefix=".download-") as scratch:
            content = Path(scratch) / "content"
            content.mkdir()
            unpack(address, content)
            (content / folder if (content / folder).is_dir() else content).rename(target)
    return target


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+")
    parser.add_argument("-o", "--output", type=Path, default=Path("datasets"))
    parser.add_argument("--mirror", help="an address to use instead of the publisher's, with the same paths")
    arguments = parser.parse_args()
    status = 0
    for name in arguments.names:
        try:
            print(fetch(name, arguments.output, arguments.mirror))
        except (
            OSError,
            ValueError,
            EOFError,
            zlib.error,
            tarfile.TarError,
            http.client.HTTPException,
        ) as error:
            print(f"error: {name}: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
