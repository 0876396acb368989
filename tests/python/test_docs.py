"""Runs the examples of the README and the docs on generated recordings."""

import os
import re
import shutil
import sys

import pytest
from conftest import PROGRAM, ROOT, call, synth

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

# Commands that cannot run here as they are written, and what stands in for each.
ELSEWHERE = {
    "#SBATCH": "needs Slurm; test_benchmark.py runs the same scheduler and workers",
    "colmap feature_extractor": "needs COLMAP; the priors' tests read models in its formats",
    "pip install": "builds everything again; portability.sh installs the wheel",
    "scripts/download.py": "needs the publishers' servers; test_download.py uses one of its own",
    "--start timm/": "needs Hugging Face; test_training.py writes weights of that layout",
    "scripts/run.sh": "installs system packages, as test.sh does",
    "scripts/test.sh": "is what runs this",
    "scripts/verify_gpu.sh": "needs a GPU",
    "scripts/speed.py": "is a benchmark, of minutes",
    "scripts/descriptor_experiments.py": "is a benchmark, of minutes",
    "benchmarks/ablation.toml": "is a benchmark, of minutes",
    "benchmarks/methods.toml": "is a benchmark, of minutes",
    "benchmarks/recordings.toml": "is a benchmark, of minutes",
    "registration_benchmark": "is a benchmark, of minutes",
    "scale_benchmark": "is a benchmark, of minutes",
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def runnable_commands(page):
    for block in blocks(page, "sh"):
        if "#SBATCH" not in block and "colmap feature_extractor" not in block:
            yield from (line for line in block.splitlines() if not any(word in line for word in ELSEWHERE))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds something under each name that the examples use."""
    folder = tmp_path_factory.mktemp("examples")
    dataset = folder / "DATASET"
    call(PROGRAM, "synth", dataset, "--scene", "wall", "--frames", 24, "--width", 160, "--wrong-labels", 0)
    room = synth(folder / "room", 3, "room")
    for name in ("SOURCE.ply", "TARGET.ply"):
        shutil.copy(room / "surface.ply", folder / name)
    shutil.copy(ROOT / "models/equivariant.rvn", folder / "mine.rvn")
    for name in (
        "kitchen.r3d",
        "hall.bag",
        "study",
        "office",
        "floor1.bag",
        "floor2.bag",
        "datasets/a",
        "scans/kitchen",
    ):
        shutil.copytree(dataset, folder / name)
    shutil.copy(next(dataset.glob("rgb/*")), folder / "IMAGE")
    shutil.copy(next(ROOT.glob("models/*.onnx")), folder / "FILE.onnx")
    for name in ("scripts", "configs"):
        (folder / name).symlink_to(ROOT / name)
    for name in ("datasets/a", "scans/kitchen"):
        shutil.copy(dataset / "groundtruth.txt", folder / f"{name}.colmap")
    (folder / "plan.toml").write_text(blocks(ROOT / "docs/batch.md", "toml")[0])
    call(PROGRAM, "DATASET", "-o", "OUT", cwd=folder)
    shutil.copytree(folder / "OUT", folder / "office-model")
    call(PROGRAM, synth(folder / "visit", 60, "room"), "-o", folder / "flat")
    call(PROGRAM, synth(folder / "circle", 50, "figure"), "-o", folder / "figure")
    return folder


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples(package, folder, page):
    call(sys.executable, "-c", "\n".join(blocks(page, "python")), cwd=folder)


@pytest.mark.parametrize("command", [command for page in PAGES for command in runnable_commands(page)])
def test_shell_examples(folder, command):
    command = command.partition("#")[0].replace("DATASET...", "DATASET").replace("--scheduler ADDRESS", "")
    if "train_equivariant" in command:
        command += " --steps 1"
    elif command.startswith("scripts/"):
        command += f" --program {PROGRAM}" + (" --steps 1" if "train" in command else "")
    path = os.pathsep.join([str(PROGRAM.parent), os.path.dirname(sys.executable), os.environ["PATH"]])
    call("bash", "-ec", command, cwd=folder, env=os.environ | {"PATH": path})
