#!/usr/bin/env python3
"""Measure speed, memory and workspace size on a dataset folder, and print the table of docs/benchmarks.md.

Every ratio comes from this one run, so keep the machine otherwise idle.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from environments import built_benchmarks, python_of

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "build/bin/reconstruct"
PEERS = {"slam": "Open3D's frame-to-model SLAM", "system": "Open3D's reconstruction system"}

Row = tuple[str, str]


@dataclass
class Run:
    seconds: float
    peak_mb: float
    stages: dict[str, float]


def timed(*command: object) -> float:
    start = time.monotonic()
    subprocess.run(list(map(str, command)), check=True, stdout=sys.stderr)
    return time.monotonic() - start


def reconstruct(dataset: Path, output: Path, *flags: object, threads: int = 2) -> Run:
    seconds = timed(PROGRAM, dataset, "-o", output, "--backend", "cpu", "--threads", threads, "-q", *flags)
    summary = json.loads((output / "summary.json").read_text())
    return Run(seconds, summary["peak_memory_mb"], {s["name"]: s["seconds"] for s in summary["stages"]})


def ate(dataset: Path, folder: Path) -> str:
    result = subprocess.run(
        [PROGRAM, "eval", dataset, folder / "trajectory.txt"], capture_output=True, text=True
    )
    found = re.search(r"ATE RMSE: (\S+)", result.stdout)
    return f"ATE {100 * float(found[1]):.2f} cm" if found else "no reference"


def megabytes(*paths: Path) -> float:
    """Hard links count once."""
    files = [file for path in paths for file in (path, *path.rglob("*")) if file.is_file()]
    return sum({file.stat().st_ino: file.stat().st_size for file in files}.values()) / 1e6


def dataset_rows(arguments: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    dataset, output = arguments.dataset, scratch / "two"
    limit = [str(arguments.frames)] if arguments.frames else []
    flags = ["--frames", f"0:{arguments.frames - 1}"] if arguments.frames else []
    report = subprocess.check_output([PROGRAM.with_name("dataset_benchmark"), dataset, *limit])
    (scratch / "frames.json").write_bytes(report)
    yardsticks = json.loads(report)

    cold = reconstruct(dataset, output, *flags)
    rate = len(yardsticks["frames"]) / cold.seconds
    yield (
        "Whole run",
        f"{cold.seconds:.1f} s, {rate:.0f} frames/s, {ate(dataset, output)}, {cold.peak_mb:.0f} MB",
    )
    yield "Seconds per stage", ", ".join(f"{name} {seconds:.1f}" for name, seconds in cold.stages.items())
    yield "Over `cv::imread` alone", f"{cold.seconds / yardsticks['imread_seconds']:.2f}×"
    yield "Cached rerun", f"{reconstruct(dataset, output, *flags).seconds / cold.seconds:.1%} of a cold run"
    results = megabytes(*(path for path in output.iterdir() if path.name != "stages"))
    yield (
        "Workspace without results",
        f"{(megabytes(output) - results) / megabytes(dataset):.0%} of the dataset",
    )
    single = reconstruct(dataset, scratch / "one", *flags, threads=1)
    yield "Two threads against one", f"{single.seconds / cold.seconds:.2f}×"

    for name, key in (("Our odometry", "our_odometry"), ("`RgbdICPOdometry`", "opencv_odometry")):
        error = yardsticks[key]["ate_cm"]
        yield (
            name,
            f"{yardsticks[key]['ms_per_pair']:.1f} ms a pair" + (f", ATE {error:.2f} cm" if error else ""),
        )
    for preset in ("fast", "accurate"):
        run = reconstruct(dataset, scratch / preset, "-c", ROOT / f"configs/{preset}.toml", *flags)
        yield (
            f"`{preset}.toml`",
            f"{run.seconds / cold.seconds:.2f}× the time, {ate(dataset, scratch / preset)}",
        )
    for peer in arguments.peers:
        (scratch / peer).mkdir()
        seconds = timed(
            python_of("peers"),
            ROOT / "scripts/open3d_peers.py",
            peer,
            scratch / "frames.json",
            scratch / peer,
        )
        yield PEERS[peer], f"{seconds / cold.seconds:.1f}× our time, {ate(dataset, scratch / peer)}"


def scaling_rows(scratch: Path) -> Iterator[Row]:
    runs = {}
    for frames in (800, 8000):
        dataset, output = scratch / f"rooms-{frames}", scratch / f"rooms-{frames}-out"
        timed(PROGRAM, "synth", dataset, "--scene", "rooms", "--frames", frames)
        run = runs[frames] = reconstruct(dataset, output)
        yield (
            f"{frames} generated frames",
            f"{run.seconds:.0f} s, {run.peak_mb:.0f} MB, {ate(dataset, output)}",
        )
    yield "Time per frame, 8000 over 800", f"{runs[8000].seconds / runs[800].seconds / 10:.2f}×"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dataset", type=Path, nargs="?", help="a folder of RGB-D frames")
    parser.add_argument("--frames", type=int, help="use only this many")
    parser.add_argument(
        "--peers", nargs="*", choices=PEERS, default=["slam"], help="`system` takes about 3 s a frame"
    )
    parser.add_argument(
        "--scaling", action="store_true", help="compare 8000 generated frames with 800 (needs 8 GB)"
    )
    arguments = parser.parse_args()
    if not arguments.dataset and not arguments.scaling:
        parser.error("give a dataset, --scaling, or both")

    built_benchmarks()
    with tempfile.TemporaryDirectory() as scratch:
        rows = list(dataset_rows(arguments, Path(scratch))) if arguments.dataset else []
        rows += scaling_rows(Path(scratch)) if arguments.scaling else []
    print("| Measure | Result |\n|---|---|")
    for measure, result in rows:
        print(f"| {measure} | {result} |")


if __name__ == "__main__":
    main()
