import os
import signal
import subprocess
import sys

from conftest import PROGRAM, ROOT, call, synth, wait_for
from distributed import Client

SPREAD = [sys.executable, ROOT / "scripts/spread.py", "--program", PROGRAM]


def stage_files(output):
    """The manifests among them hold the hashes of all others."""
    return {file.relative_to(output): file.read_bytes() for file in output.glob("stages/*/**/*.*")}


def test_workers_give_the_bytes_of_one_process_though_one_is_killed(tmp_path, cluster):
    recordings = [synth(tmp_path / "a", 120, "room"), synth(tmp_path / "b", 30, "room")]
    flags = [*recordings, "--set", "export.tile_blocks=1500", "--set", "export.voxel_per_range=0.015"]
    call(PROGRAM, *flags, "-o", tmp_path / "alone")
    address, workers = cluster(3)
    with Client(address) as client:
        client.wait_for_workers(3)
    output = tmp_path / "shared"
    command = [*SPREAD, "--scheduler", address, *flags, "-o", output, "--threads", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as spread:
        wait_for(
            lambda: spread.poll() is not None or len(list(output.glob("stages/submaps.draft/pieces/*"))) > 2
        )
        os.killpg(workers[0].pid, signal.SIGKILL)
        errors = spread.communicate(timeout=600)[1]
    assert spread.returncode == 0, errors
    assert "join: finished" in errors
    shared, alone = stage_files(output), stage_files(tmp_path / "alone")
    assert shared.keys() == alone.keys()
    assert [name for name in alone if shared[name] != alone[name]] == []
    # The processes that finished the stages found the work done: 120 frames, and how to read them.
    assert "going on from 121 finished pieces" in (output / "log.txt").read_text()


def test_an_error_of_the_run_is_passed_on(tmp_path):
    command = [*SPREAD, tmp_path / "missing", "-o", tmp_path / "out"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=200)
    assert result.returncode == 2
    assert "missing" in result.stderr
