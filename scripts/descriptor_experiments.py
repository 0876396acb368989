#!/usr/bin/env python3
"""Compare learned descriptors with the other costs and features, with and without a change of light.

Prints the tables of docs/descriptors.md, for the datasets given and for generated scenes that the built-in
network was not trained on. Datasets need reference poses.
"""

import argparse
import json
import math
import re
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from environments import built_benchmarks

UNSEEN = {"room": 1001, "rooms": 1002}  # Scenes, and their variants.
FEATURES = ["fpfh", "sift", "learned"]
# So that features find the loops, not odometry.
BY_FEATURES = ["--set", "loops.overlap_candidates=0", "--set", "loops.lookalike_candidates=10"]

Row = list[str]


def call(*command: object) -> str:
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, errors="replace")
    if result.returncode != 0:
        sys.exit(result.stderr.strip())
    return result.stdout


def root_mean_square(values: tuple[float, ...]) -> float:
    return math.sqrt(statistics.fmean(value**2 for value in values))


def registration_rows(
    tools: Path, name: str, workspace: Path, trials: int, model: list[Path]
) -> Iterator[Row]:
    for light, costs in json.loads(
        call(tools / "experiments", "register", workspace, trials, *model)
    ).items():
        cells = []
        for errors in costs.values():
            metres, degrees = zip(*errors, strict=True)
            shift, typical = 1000 * root_mean_square(metres), 1000 * statistics.median(metres)
            cells.append(f"{shift:.1f} ({typical:.1f}), {root_mean_square(degrees):.2f}°")
        yield [name, light, *cells]


def placement_rows(tools: Path, name: str, workspace: Path, trials: int, model: list[Path]) -> Iterator[Row]:
    for light, features in json.loads(
        call(tools / "experiments", "place", workspace, trials, *model)
    ).items():
        placed = (
            sum(metres < 0.1 and degrees < 5 for metres, degrees in features[kind]) for kind in FEATURES
        )
        yield [name, light, *(f"{count} of {len(features['sift'])}" for count in placed)]


def loop_cells(tools: Path, dataset: Path, workspace: Path, model: list[Path]) -> Iterator[str]:
    for features in FEATURES:
        flags = [
            *BY_FEATURES,
            "--set",
            f"loops.features={features}",
            *(f"--set=descriptors.model={m}" for m in model),
        ]
        call(tools / "reconstruct", dataset, "-o", workspace, *flags)
        text = call(tools / "reconstruct", "eval", dataset, workspace)
        figures = {name: float(value) for name, value in re.findall(r"^(.+): ([\d.]+)", text, re.MULTILINE)}
        precision, recall, ate = (figures[name] for name in ("loop precision", "loop recall", "ATE RMSE"))
        yield f"{precision:.0%}, {recall:.0%}, {100 * ate:.2f}"


def print_table(title: str, columns: Row, rows: list[Row]) -> None:
    print(f"{title}\n")
    for row in (
        ["Sequence", "Light", *(f"`{name}`" for name in columns)],
        ["---"] * (len(columns) + 2),
        *rows,
    ):
        print(f"| {' | '.join(row)} |")
    print()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("datasets", nargs="*", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=Path("out/experiments"), help="for workspaces")
    parser.add_argument("--model", type=Path, nargs=1, default=[], help="instead of the built-in network")
    parser.add_argument("--trials", type=int, default=60, help="registrations per sequence, light and cost")
    parser.add_argument("--no-generated", action="store_true", help="only the datasets given")
    parser.add_argument("--build", type=Path, help="by default, this checkout's, which is built first")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    tools, output = (arguments.build or built_benchmarks()) / "bin", arguments.output
    for scene, variant in {} if arguments.no_generated else UNSEEN.items():
        folder = output / f"generated-{scene}"
        if not (folder / "surface.ply").exists():
            call(
                tools / "reconstruct",
                "synth",
                folder,
                "--scene",
                scene,
                "--variant",
                variant,
                "--frames",
                400,
            )
        arguments.datasets.append(folder)

    registration: list[Row] = []
    placement: list[Row] = []
    loops: list[Row] = []
    for dataset in arguments.datasets:
        name = dataset.resolve().name
        print(name, file=sys.stderr)
        same, changed, relit = (output / "runs" / name / part for part in ("same", "changed", "relit"))
        call(tools / "reconstruct", dataset, "-o", same, "--until", "submaps")
        registration += registration_rows(tools, name, same, arguments.trials, arguments.model)
        placement += placement_rows(tools, name, same, arguments.trials, arguments.model)
        call(tools / "experiments", "relight", same, relit)
        loops.append([name, "same", *loop_cells(tools, dataset, same, arguments.model)])
        loops.append([name, "changed", *loop_cells(tools, relit, changed, arguments.model)])
    costs = ["geometric", "rgb", "colored", "feature"]
    print_table("Registration: RMS (median) translation error in mm, RMS rotation error", costs, registration)
    print_table("Frames placed with no guess, within 10 cm and 5°", FEATURES, placement)
    print_table("Loops: precision, recall, final ATE in cm", FEATURES, loops)


if __name__ == "__main__":
    main()
