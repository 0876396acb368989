import json
import re
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import BUILD, PROGRAM, ROOT, call, synth
from matplotlib.pyplot import imread


def torch_side(*arguments):
    return call("/usr/bin/python3", "-B", Path(__file__).with_name("torch_side.py"), *arguments)


def train_command(dataset, folder, *flags):
    script = [ROOT / "scripts/train_descriptors.py", dataset, "--program", PROGRAM, "--threads", 1]
    return list(map(str, [*script, "-o", folder / "net.onnx", "--work", folder, *flags]))


def attempt(command):
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600)


@pytest.fixture(scope="module")
def dataset(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data") / "room"
    call(PROGRAM, "synth", folder, "--frames", 12, "--width", 160, "--noise", 0)
    return folder


@pytest.fixture(scope="module")
def trained(dataset, tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    result = attempt(train_command(dataset, folder, "--steps", 60))
    assert result.returncode == 0, result.stderr
    return folder, result.stderr


def assert_same_descriptors(dataset, folder):
    image = dataset / "rgb/1.000000.png"
    np.save(folder / "image.npy", imread(image))
    torch_side("describe", folder / "net.pt", folder / "image.npy", folder / "theirs.npy")
    call(
        PROGRAM, "describe", image, "-o", folder / "ours.npy", "--set", f"descriptors.model={folder}/net.onnx"
    )
    ours = np.load(folder / "ours.npy")
    assert ours.std((0, 1)).max() > 1e-3
    assert np.abs(ours - np.load(folder / "theirs.npy")).max() < 1e-4
    return ours.shape


def test_the_loss_falls_and_the_program_computes_what_pytorch_does(dataset, trained):
    folder, log = trained
    losses = [float(loss) for loss in re.findall(r"loss ([\d.]+)", log)]
    assert losses[-1] < 0.9 * losses[0]
    assert assert_same_descriptors(dataset, folder) == (120, 160, 32)


def test_resnet34_trains_on_our_own_trajectory(dataset, tmp_path):
    flags = ["--network", "resnet34", "--dimensions", 16, "--steps", 2, "--poses", "estimated"]
    call(*train_command(dataset, tmp_path, *flags))
    assert list(tmp_path.glob("*/stages/refine/trajectory.txt"))
    assert assert_same_descriptors(dataset, tmp_path) == (120, 160, 16)


def test_training_starts_from_imagenet_weights_or_refuses_them(dataset, tmp_path):
    weights = tmp_path / "model.safetensors"
    stem, last_block = map(float, torch_side("imagenet_mismatch", weights).split())
    assert stem < 1e-4 and last_block == 0
    result = attempt(train_command(dataset, tmp_path, "--start", weights))
    assert result.returncode == 2 and "model.safetensors: is of another network" in result.stderr


def test_a_killed_run_resumes_to_the_same_network(dataset, trained, tmp_path):
    command = train_command(dataset, tmp_path, "--steps", 60)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("step"))
        process.send_signal(signal.SIGKILL)
    assert "going on after step" in attempt(command).stderr
    assert (tmp_path / "net.onnx").read_bytes() == (trained[0] / "net.onnx").read_bytes()
    assert "another training run" in attempt([*command, "--seed", 2]).stderr


def test_warped_pixels_show_the_same_surface(trained):
    matched, others = map(float, torch_side("colour_mismatch", *trained[0].glob("*/frames.npy")).split())
    assert matched < 0.15 * others


def test_corrected_frames_match_better_where_colour_lags(tmp_path):
    call(PROGRAM, "synth", tmp_path / "in", "--frames", 40, "--width", 160, "--lag", 0.02)
    call(PROGRAM, tmp_path / "in", "-o", tmp_path / "out", "--until", "refine")

    def mismatch(*flags):
        poses = tmp_path / "out/stages/refine/trajectory.txt"
        call(PROGRAM, "frames", tmp_path / "out", poses, *flags, "-o", tmp_path / "frames.npy")
        return float(torch_side("colour_mismatch", tmp_path / "frames.npy").split()[0])

    assert mismatch("--corrected") < 0.8 * mismatch()


def test_users_networks_run_at_any_stride_or_are_refused(tmp_path):
    torch_side("export_odd_networks", tmp_path)
    wall = synth(tmp_path / "wall")

    def run(name):
        flags = ["--set", f"descriptors.model={tmp_path}/{name}.onnx", "--set", "refine.cost=feature"]
        return attempt([PROGRAM, wall, "-o", tmp_path / "out", "--set", "submaps.frames=10", *flags])

    for name, cause in (
        ("classifier", "must give 1xDxhxw"),
        ("grey", "one RGB image"),
        ("infinite", "finite"),
    ):
        result = run(name)
        assert result.returncode == 2 and f"{name}.onnx: " in result.stderr and cause in result.stderr
        assert not (tmp_path / "out").exists()
    assert run("stride1").returncode == 0
    (tmp_path / "stride16.onnx").replace(tmp_path / "stride1.onnx")
    assert run("stride1").returncode == 0
    stages = json.loads((tmp_path / "out/summary.json").read_text())["stages"]
    assert [stage["name"] for stage in stages if stage["status"] == "ran"][:2] == ["descriptors", "refine"]


def test_the_experiments_fill_their_tables(tmp_path):
    room = synth(tmp_path / "room", 60, "room")
    script = ROOT / "scripts/descriptor_experiments.py"
    tables = call(script, room, "--no-generated", "--trials", 2, "--build", BUILD, "-o", tmp_path)
    assert (
        len(re.findall(r"^\| room \| (same|changed) (\| [\d.]+ \([\d.]+\), [\d.]+° ){4}\|$", tables, re.M))
        == 2
    )
    assert len(re.findall(r"^\| room \| (same|changed) (\| \d+%, \d+%, [\d.]+ ){3}\|$", tables, re.M)) == 2
    assert re.search(r"^\| room \| same \| \d of 2 \| [12] of 2 \| [12] of 2 \|$", tables, re.M)


def test_the_equivariant_encoder_trains_and_runs_in_the_program(dataset, tmp_path):
    for steps in (0, 5):
        call(ROOT / "scripts/train_equivariant.py", "--steps", steps, "-o", tmp_path / f"{steps}.rvn")
    before, after = (np.fromfile(tmp_path / f"{steps}.rvn", "<f4", offset=16) for steps in (0, 5))
    assert 0.001 < np.abs(after - before).max() < 0.1
    cloud = dataset / "surface.ply"
    rows = call(PROGRAM, "register", cloud, cloud, "--method", "equivariant", "--weights", tmp_path / "5.rvn")
    assert np.allclose(np.loadtxt(rows.splitlines()), np.eye(4), atol=0.001)
