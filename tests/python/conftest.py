import importlib
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RECONSTRUCT_BUILD", ROOT / "build"))
PROGRAM = BUILD / "bin/reconstruct"


def call(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def said(*arguments, status=0):
    """What the program writes to stderr."""
    result = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True, timeout=600)
    assert result.returncode == status, result.stderr
    return result.stderr


def synth(folder, frames=30, scene="wall"):
    call(PROGRAM, "synth", folder, "--scene", scene, "--frames", frames, "--width", 160)
    return folder


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def cluster(tmp_path):
    """Starts a Dask scheduler and some workers on loopback, each in a process group of its own."""
    processes = []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        processes.append(subprocess.Popen(command, cwd=tmp_path, start_new_session=True))
        return processes[-1]

    def with_workers(count):
        contact = tmp_path / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", contact)
        wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        return address, [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(count)]

    yield with_workers
    for process in processes:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


@pytest.fixture(scope="session")
def package(tmp_path_factory):
    """The Python package, laid out as pip would. Programs that the tests start find it too."""
    folder = tmp_path_factory.mktemp("package")
    call("cmake", "--install", BUILD, "--component", "python", "--prefix", folder)
    sys.path.insert(0, str(folder))
    os.environ["PYTHONPATH"] = str(folder)
    return importlib.import_module("reconstruct")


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
