import re
import sys
from pathlib import Path

import numpy as np
import open3d as o3d
import pytest
from conftest import BUILD, PROGRAM, ROOT, call, synth


def figure(pattern, text):
    return float(re.search(pattern + r"\s+(\S+)", text)[1])


def test_evo_reads_our_files_and_agrees_with_eval(room, tmp_path):
    files = [room[1] / "groundtruth.txt", room[1] / "trajectory.txt"]
    ours = call(PROGRAM, "eval", *files)
    for tool, flags, name in (("evo_ape", ["-a"], "ATE RMSE:"), ("evo_rpe", [], "RPE translation:")):
        theirs = call(Path(sys.executable).with_name(tool), "tum", *files, *flags, env={"HOME": tmp_path})
        assert figure("rmse", theirs) == pytest.approx(figure(name, ours), abs=2e-6)


def test_open3d_opens_the_models_and_the_log(room):
    mesh = o3d.io.read_triangle_mesh(str(room[1] / "mesh.ply"))
    assert len(mesh.triangles) > 10000 and mesh.has_vertex_colors()
    surfels = o3d.t.io.read_point_cloud(str(room[1] / "surfels.ply")).point
    assert all(name in surfels for name in ("normals", "colors", "radius", "confidence"))
    cameras = o3d.io.read_pinhole_camera_trajectory(str(room[1] / "trajectory.log")).parameters
    positions = [np.linalg.inv(camera.extrinsic)[:3, 3] for camera in cameras]
    assert np.allclose(positions, np.loadtxt(room[1] / "trajectory.txt")[:, 1:4], atol=1e-6)


@pytest.mark.parametrize(
    "example", ["examples/minimal", "tests/release/0.1.0/minimal", "tests/release/b8dc65e/minimal"]
)
def test_the_installed_program_and_library_work_outside_the_checkout(tmp_path, example):
    dataset = synth(tmp_path / "in")
    call("cmake", "--install", BUILD, "--prefix", tmp_path / "prefix")
    call(tmp_path / "prefix/bin/reconstruct", "in", cwd=tmp_path)
    call(
        "cmake",
        "-S",
        ROOT / example,
        "-B",
        tmp_path / "b",
        "-GNinja",
        f"-DCMAKE_PREFIX_PATH={tmp_path}/prefix",
    )
    call("cmake", "--build", tmp_path / "b")
    assert "export: " in call(tmp_path / "b/minimal", dataset, tmp_path / "by-library")
    assert (tmp_path / "by-library/trajectory.txt").read_text() == (
        tmp_path / "out/in/trajectory.txt"
    ).read_text()


@pytest.mark.parametrize("example", ["examples/in_memory", "tests/release/b8dc65e/in_memory"])
def test_the_installed_library_reconstructs_frames_in_memory(tmp_path, example):
    call("cmake", "--install", BUILD, "--prefix", tmp_path / "prefix")
    prefix = f"-DCMAKE_PREFIX_PATH={tmp_path}/prefix"
    call("cmake", "-S", ROOT / example, "-B", tmp_path / "b", "-GNinja", prefix)
    call("cmake", "--build", tmp_path / "b")
    assert figure("moved", call(tmp_path / "b/in_memory")) == pytest.approx(0.19, abs=0.002)


def test_the_options_page_is_current():
    assert (
        call(sys.executable, ROOT / "scripts/options_page.py", PROGRAM)
        == (ROOT / "docs/options.md").read_text()
    )
