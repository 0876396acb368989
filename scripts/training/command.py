"""Train a dense descriptor network without labels, and export it as ONNX. See docs/descriptors.md."""

import argparse
import os
import shlex
import sys
from collections.abc import Callable
from pathlib import Path


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("datasets", nargs="*", type=Path, help="folders that reconstruct reads")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the ONNX file to write")
    parser.add_argument("--generate", type=int, default=0, metavar="N", help="add generated scenes 1 to N")
    parser.add_argument("--poses", choices=["auto", "reference", "estimated"], default="auto")
    parser.add_argument("--flags", default="", help="for reconstruct, as in --flags='--stride 5'")
    parser.add_argument("--network", choices=["small", "resnet34"], default="small")
    parser.add_argument("--dimensions", type=int, choices=[16, 32], default=32)
    parser.add_argument(
        "--start", default="", help="weights: timm/resnet34.a1_in1k, its file, or a checkpoint"
    )
    parser.add_argument("--view-width", type=int, choices=range(96, 641, 32), default=256, metavar="PIXELS")
    parser.add_argument("--steps", type=positive, default=9000)
    parser.add_argument("--learning-rate", type=float, help="by default 0.003, and 0.0003 for resnet34")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=positive, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--work", type=Path, help="for frames and checkpoints; by default out/training")
    parser.add_argument("--program", type=Path, help="by default, that of this checkout or package")
    arguments = parser.parse_args()
    if not arguments.datasets and arguments.generate < 1:
        parser.error("give some datasets, or --generate")
    return arguments


def train_descriptors(prepare: Callable[[], None], locate: Callable[[Path | None], Path]) -> int:
    """`prepare` sees to PyTorch, and `locate` finds the program."""
    arguments = parse_arguments()
    prepare()
    import torch

    from .networks import export_onnx
    from .recordings import TrainingError, generate, load
    from .trainer import Recipe, train

    torch.set_num_threads(arguments.threads)
    program = locate(arguments.program)
    work = arguments.work or Path("out/training")
    try:
        for folder in (work, arguments.output.parent):
            folder.mkdir(parents=True, exist_ok=True)
        datasets, recordings = [], []
        for source in [*arguments.datasets, *range(1, arguments.generate + 1)]:
            datasets.append(source if isinstance(source, Path) else generate(program, source, work))
            poses = arguments.poses if isinstance(source, Path) else "reference"
            recordings.append(load(program, datasets[-1], poses, shlex.split(arguments.flags), work))
            print(f"{datasets[-1]}: {len(recordings[-1])} posed frames", file=sys.stderr)
        rate = arguments.learning_rate or (0.003 if arguments.network == "small" else 0.0003)
        names = [dataset.resolve().name for dataset in datasets]
        recipe = Recipe(
            arguments.network,
            arguments.dimensions,
            arguments.steps,
            rate,
            arguments.seed,
            names,
            arguments.start,
            arguments.view_width,
        )
        export_onnx(train(recipe, recordings, work / f"{arguments.output.stem}.pt"), arguments.output)
    except (TrainingError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(f"wrote {arguments.output}")
    return 0
