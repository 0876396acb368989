import csv
import os
import re
import shutil
import subprocess
import sys
import tomllib
from contextlib import ExitStack
from pathlib import Path

from conftest import PROGRAM, ROOT, call, synth, wait_for

PLAN = """
datasets = ["data"]
[configs.default]
[configs.late]
set = { refine.keyframe_pairs = 0 }
sweep = { "export.voxel" = [0.02, 0.04] }
"""


def start_benchmark(plan, folder, *flags, program=PROGRAM):
    command = [
        sys.executable,
        ROOT / "scripts/benchmark.py",
        plan,
        "-o",
        folder / "out",
        "--program",
        program,
        *flags,
    ]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def finish(process, folder, status):
    errors = process.communicate(timeout=500)[1]
    assert process.returncode == status, errors
    with (folder / "out/results.csv").open(encoding="utf-8-sig") as stream:
        return list(csv.DictReader(stream))


def test_a_config_names_files_beside_each_dataset_and_is_compared(tmp_path):
    synth(tmp_path / "data/my wall")
    (tmp_path / "data/my wall.boxes").write_text("1.0 20 20 90 90 cup 1\n")
    config = '[configs.boxes]\nset = { labels.detections = "{dataset}.boxes" }\nnote = "For labels"'
    (tmp_path / "plan.toml").write_text(f'datasets = ["data"]\n{config}')
    finish(start_benchmark(tmp_path / "plan.toml", tmp_path), tmp_path, 0)
    assert list(tmp_path.glob("out/runs/*/*/labels.json"))
    rows = (tmp_path / "out/comparison.md").read_text().splitlines()
    assert rows[0] == "| Config | my wall | Note |"
    assert re.fullmatch(r"\| boxes \| 0\.\d\d cm, \d+ s \| For labels \|", rows[2])


def test_sweeps_share_stages_survive_a_failure_and_resume(tmp_path):
    synth(tmp_path / "data/=SUM(1)")
    (tmp_path / "data/broken/depth").mkdir(parents=True)
    (tmp_path / "plan.toml").write_text(PLAN)
    rows = finish(start_benchmark(tmp_path / "plan.toml", tmp_path), tmp_path, 1)
    assert [row["status"] for row in rows] == ["ok"] * 3 + ["failed"] * 3
    assert [row["cached_stages"] for row in rows[:3]] == ["0", "5", "6"]
    assert rows[0]["dataset"] == "'=SUM(1)"
    assert float(rows[1]["ate_cm"]) < 1 and rows[1]["loop_precision"] == "1.0"
    assert "holds no frames" in (tmp_path / "out/results.md").read_text()
    assert (tmp_path / "out/results.png").stat().st_size > 10000

    again = finish(start_benchmark(tmp_path / "plan.toml", tmp_path), tmp_path, 1)
    assert [row["cached_stages"] for row in again[:3]] == ["7"] * 3
    assert [row["seconds"] for row in again] == [row["seconds"] for row in rows]


def test_a_plan_has_presets_and_references_and_its_results_say_where_they_are_from(tmp_path):
    for name in "ab":
        synth(tmp_path / name)
    rows = (tmp_path / "a/groundtruth.txt").read_text().splitlines()
    (tmp_path / "a.poses").write_text("\n".join(row.split(" ", 1)[1] for row in rows if row[0] != "#"))
    (tmp_path / "a/groundtruth.txt").unlink()
    (tmp_path / "plan.toml").write_text(
        "skip_missing = true\n"
        'datasets = [{ path = "a", reference = "a.poses", set = { input.stride = 2 } }, "b", "gone"]\n'
        '[configs.quick]\npreset = "fast"'
    )
    rows = finish(start_benchmark(tmp_path / "plan.toml", tmp_path), tmp_path, 0)
    assert [(row["dataset"], row["posed_frames"], row["warnings"]) for row in rows] == [
        ("a", "15", "0"),
        ("b", "30", "0"),
    ]
    errors = [float(row["ate_cm"]) for row in rows]
    assert max(errors) < 1
    preset = tomllib.loads((ROOT / "configs/fast.toml").read_text())
    used = tomllib.loads((Path(rows[1]["folder"]) / "config.toml").read_text())
    assert preset["alignment"].items() <= used["alignment"].items()
    assert f"reconstruct {rows[0]['version']}\n" in call(PROGRAM, "--version")
    assert (
        f"| Mean | quick | 45 of 45 | 0 | {sum(errors) / 2:.3g} |"
        in (tmp_path / "out/results.md").read_text()
    )


def test_the_yardstick_is_a_sound_plan_without_its_recordings(tmp_path):
    (tmp_path / "benchmarks").mkdir()
    plan = shutil.copy(ROOT / "benchmarks/recordings.toml", tmp_path / "benchmarks")
    synth(tmp_path / "datasets/rgbd_dataset_freiburg1_xyz")
    assert [row["status"] for row in finish(start_benchmark(plan, tmp_path), tmp_path, 0)] == ["ok"]


def test_a_mistake_in_the_plan_is_named_before_anything_runs(tmp_path):
    (tmp_path / "plan.toml").write_text(PLAN.replace("export.voxel", "export.voxl"))
    process = start_benchmark(tmp_path / "plan.toml", tmp_path)
    assert "did you mean export.voxel?" in process.communicate(timeout=200)[1]
    assert process.returncode == 2


def test_a_cluster_finishes_though_a_worker_is_killed_in_mid_run(tmp_path, cluster):
    for name in "ab":
        synth(tmp_path / "data" / name)
    # Each run notes the worker that started it, and is held back until one worker has been killed.
    program = tmp_path / "program"
    program.write_text(
        f'#!/bin/sh\nif [ "$2" = -o ]; then\n  touch {tmp_path}/started-$PPID\n'
        f'  until [ -e {tmp_path}/go ] || [ ! -e {tmp_path} ]; do sleep 0.1; done\nfi\nexec {PROGRAM} "$@"\n'
    )
    program.chmod(0o755)
    address, workers = cluster(2)
    with ExitStack() as stack:
        stack.callback((tmp_path / "go").touch)
        benchmark = start_benchmark(tmp_path / "data", tmp_path, "--scheduler", address, program=program)
        stack.callback(benchmark.kill)

        def busy():
            return [worker for worker in workers if (tmp_path / f"started-{worker.pid}").exists()]

        wait_for(busy)
        busy()[0].kill()
        (tmp_path / "go").touch()
        rows = finish(benchmark, tmp_path, 0)
    assert [(row["dataset"], row["posed_frames"]) for row in rows] == [("a", "30"), ("b", "30")]


def test_a_line_break_or_latin1_in_a_name_loses_no_dataset(tmp_path):
    for name in ("two\nlines", os.fsdecode(b"caf\xe9")):
        (tmp_path / "data").mkdir(exist_ok=True)
        synth(tmp_path / "plain", 3, "room").rename(tmp_path / "data" / name)
    rows = finish(start_benchmark(tmp_path / "data", tmp_path), tmp_path, 0)
    assert [row["dataset"] for row in rows] == ["caf\ufffd", "two lines"]
