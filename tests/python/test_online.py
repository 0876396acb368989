"""The Mapper from Python."""

import sys

import numpy as np
import pytest
from conftest import ROOT, call, synth


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    return synth(tmp_path_factory.mktemp("walk") / "in", 20, "room")


def test_a_live_map_becomes_the_final_model(package, walk, tmp_path):
    recording = package.open_recording(walk)
    with package.Mapper(recording, tmp_path / "out", online={"lock_step": True}) as mapper:
        assert len(mapper.surfels().radii) == 0
        poses = np.array([mapper.add(frame) for frame in recording])
        assert len(mapper.surfels().radii) > 10000 and mapper.segment == 0
        with pytest.raises(package.InputError, match="depth_scale"):
            mapper.add(package.Frame(9, np.ones((120, 160), np.uint16)))
    result = package.run(tmp_path / "out", progress=False)
    assert np.allclose(poses, result.poses, atol=0.02) and np.allclose(mapper.path()[0], result.timestamps)
    assert (tmp_path / "out/model.glb").exists()

    from_files = package.run(walk, online={"lock_step": True}, progress=False)
    assert np.allclose(from_files.live[1], poses, atol=0.002)


def test_a_stereo_pair_is_mapped_on_one_thread(package):
    """The camera passes a speckled wall 2 m away, at two pixels a frame."""
    speckles = np.kron(
        np.random.default_rng(1).integers(0, 255, (80, 130), np.uint8), np.ones((3, 3), np.uint8)
    )
    wall = np.repeat(speckles[..., None], 3, 2)
    camera = package.Camera(320, 240, 300, 300, 159.5, 119.5)
    right_from_left = np.eye(4)
    right_from_left[0, 3] = -0.1
    pair = package.Recording((), camera, right_camera=camera, right_from_left=right_from_left)
    with package.Mapper(pair, threads=1, memory=0.1) as mapper:
        for shift in range(0, 20, 2):
            left, right = (wall[:, start : start + 320] for start in (shift, shift + 15))
            pose = mapper.add(package.Frame.of_pair(shift / 60, left, right))
    assert np.allclose(pose[:3, 3], [18 * 2 / 300, 0, 0], atol=0.01)
    assert abs(np.median(mapper.surfels().positions[:, 2]) - 2) < 0.05
    with pytest.raises(package.InputError, match="right_from_left"):
        package.Mapper(package.Recording((), camera, right_camera=camera))


@pytest.mark.parametrize("example", ["examples/live_view.py", "tests/release/b8dc65e/live_view.py"])
def test_the_example_shows_a_growing_model(package, walk, tmp_path, example):
    call(
        sys.executable,
        ROOT / example,
        walk,
        tmp_path / "out",
        "--save",
        tmp_path / "view.rrd",
    )
    assert (tmp_path / "view.rrd").stat().st_size > 300000
    assert (tmp_path / "out/surfels-live.ply").exists()
