import shutil

import numpy as np
import pytest
from conftest import PROGRAM, call, said
from scipy.spatial.transform import Rotation


def generate(folder, frames, width, *flags):
    call(PROGRAM, "synth", folder, "--frames", frames, "--width", width, *flags)
    return folder


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A room, whose recording is then removed."""
    folder = tmp_path_factory.mktemp("map")
    call(PROGRAM, generate(folder / "in", 70, 320), "-o", folder / "out")
    shutil.rmtree(folder / "in")
    return folder / "out"


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    """The same room by another camera, at other poses."""
    return generate(tmp_path_factory.mktemp("visit") / "in", 61, 400, "--seed", 5)


def errors_of(file, visit):
    rows, truth = np.loadtxt(file, ndmin=2), np.loadtxt(visit / "groundtruth.txt")
    truth = truth[np.abs(truth[:, 0] - rows[:, :1]).argmin(1)]
    turns = Rotation.from_quat(rows[:, 4:]) * Rotation.from_quat(truth[:, 4:]).inv()
    return np.linalg.norm(rows[:, 1:4] - truth[:, 1:4], axis=1), np.degrees(turns.magnitude())


def test_frames_with_depth_are_placed(run, visit, tmp_path):
    call(PROGRAM, "localize", run, visit, "--stride", 4, "-o", tmp_path / "poses.txt")
    metres, degrees = errors_of(tmp_path / "poses.txt", visit)
    assert len(metres) == 16 and metres.max() < 0.01 and degrees.max() < 0.3


@pytest.mark.parametrize(
    ("flags", "limit"), [(["--intrinsics", "328.125,328.125,199.5,149.5"], 0.04), ([], 0.12)]
)
def test_so_are_photographs_with_or_without_their_camera(run, visit, tmp_path, flags, limit):
    text = said("localize", run, visit / "rgb", "--stride", 6, "-o", tmp_path / "poses.txt", *flags)
    metres, _ = errors_of(tmp_path / "poses.txt", visit)
    assert len(metres) >= 8 and metres.max() < limit
    assert ("focal length is estimated" in text) == (not flags)


def test_a_single_frame_is_placed_from_python(run, visit, package, tmp_path):
    times, poses = package.localize(run, visit, frames=(20, 20))
    truth = np.loadtxt(visit / "groundtruth.txt")[20]
    assert times == pytest.approx([truth[0]]) and poses[0, :3, 3] == pytest.approx(truth[1:4], abs=0.01)
    shutil.copy(sorted((visit / "rgb").iterdir())[20], tmp_path / "desk.png")
    with pytest.warns(package.ReconstructionWarning, match="focal length"):
        assert package.localize(run, tmp_path / "desk.png")[1][0, :3, 3] == pytest.approx(
            truth[1:4], abs=0.12
        )


def test_nothing_of_another_room_is_placed_though_its_walls_are_the_same(run, tmp_path):
    other = generate(tmp_path / "in", 60, 240, "--variant", 3)
    for frames in (other, other / "rgb"):
        assert "no frame was found" in said(
            "localize", run, frames, "--stride", 2, "-o", tmp_path / "poses.txt"
        )
        assert [
            row for row in (tmp_path / "poses.txt").read_text().splitlines() if not row.startswith("#")
        ] == []


def test_bad_input_is_named_and_the_run_is_not_written_to(run, visit, tmp_path):
    (tmp_path / "broken.jpg").write_text("damaged")
    for arguments, cause in (
        ((run, tmp_path / "broken.jpg", "-o", tmp_path / "poses.txt"), "broken.jpg"),
        ((run, tmp_path / "none", "-o", tmp_path / "poses.txt"), "no such folder"),
        ((tmp_path, visit, "-o", tmp_path / "poses.txt"), "finished run"),
        ((run, visit, "--set", "dataset.colour=none", "-o", tmp_path / "poses.txt"), "no colour"),
        ((run, visit, "-o", run / "trajectory.txt"), "only read"),
    ):
        assert cause in said("localize", *arguments, status=2)
    assert not (tmp_path / "poses.txt").exists()
