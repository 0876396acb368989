import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RECONSTRUCT_BUILD", ROOT / "build"))
PROGRAM = BUILD / "bin/reconstruct"


def call(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def synth(folder, frames=30, scene="wall"):
    call(PROGRAM, "synth", folder, "--scene", scene, "--frames", frames, "--width", 160)
    return folder


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    """A generated room and its results. The name and a damaged frame put markup into the report's text."""
    folder = tmp_path_factory.mktemp("room")
    dataset = synth(folder / "<" / "script><img src=x onerror=console.error(1)>", 100, "room")
    (dataset / "rgb/1.100000.png").write_text("damaged")
    call(PROGRAM, dataset, "-o", folder / "out")
    return dataset, folder / "out"


@pytest.fixture(scope="session")
def take(tmp_path_factory):
    from recorded import generate  # It imports this module.

    return generate(tmp_path_factory.mktemp("take") / "room")
