"""Posed frames as arrays. The program reads the datasets, so that Python needs no readers of its own."""

import hashlib
import subprocess
from pathlib import Path
from typing import Any

import numpy as np

Recording = Any  # The structured array that `reconstruct frames` writes.

GENERATED = (("room", 60), ("rooms", 80), ("corridor", 60))


class TrainingError(Exception):
    pass


def call(*command: object) -> None:
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, errors="replace")
    if result.returncode != 0:
        raise TrainingError(result.stderr.rpartition("error: ")[2].strip())


def generate(program: Path, variant: int, work: Path) -> Path:
    scene, frames = GENERATED[variant % len(GENERATED)]
    folder = work / f"{scene}-{variant}"
    if not (folder / "surface.ply").exists():  # It is written last.
        call(program, "synth", folder, "--scene", scene, "--frames", frames, "--variant", variant)
    return folder


def load(program: Path, dataset: Path, poses: str, flags: list[str], work: Path) -> Recording:
    """`poses` is reference, estimated, or auto for the reference where there is one."""
    digest = hashlib.sha256(bytes(dataset.resolve())).hexdigest()[:6]
    workspace = work / f"{dataset.resolve().name}-{digest}"
    call(program, dataset, "-o", workspace, "--until", "preprocess", *flags)
    trajectory = workspace / "groundtruth.txt"
    if poses == "reference" and not trajectory.exists():
        raise TrainingError(f"{dataset}: has no reference poses; use --poses estimated")
    corrected = []
    if poses == "estimated" or not trajectory.exists():
        call(program, dataset, "-o", workspace, "--until", "refine", *flags)
        trajectory = workspace / "stages/refine/trajectory.txt"
        corrected = ["--corrected"]  # A lag or a shutter would put the matches of a fast camera pixels off.
    call(program, "frames", workspace, trajectory, *corrected, "-o", workspace / "frames.npy")
    return np.load(workspace / "frames.npy", mmap_mode="r")
