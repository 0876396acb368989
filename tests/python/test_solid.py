import re

import numpy as np
import pytest
import trimesh
from conftest import PROGRAM, call, said

# The scene's figure is a cylinder with half a ball on it, in millimetres.
VOLUME = np.pi * 200**2 * (300 + 2 / 3 * 200)


@pytest.fixture(scope="module")
def figure(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figure")
    call(PROGRAM, "synth", folder / "in", "--scene", "figure", "--frames", "60", "--width", "320")
    call(PROGRAM, folder / "in", "-o", folder / "out")
    return folder / "out"


def test_the_circled_object_is_one_closed_piece_of_the_right_volume(figure, tmp_path):
    text = said("export", figure, "--format", "solid", "-o", tmp_path)
    solid = trimesh.load_mesh(tmp_path / "solid.stl")
    assert solid.is_volume and solid.body_count == 1
    assert solid.volume == pytest.approx(VOLUME, rel=0.03)
    assert solid.bounds == pytest.approx(np.array([[-200, -200, 0], [200, 200, 500]]), abs=8)
    assert 15 <= int(re.search(r"(\d+)% of its surface was never seen", text)[1]) <= 25
    textured = trimesh.load_scene(tmp_path / "solid.glb").to_mesh()
    assert textured.visual.kind == "texture"
    assert textured.extents == pytest.approx(solid.extents[[0, 2, 1]] / 1000, abs=1e-3)


def test_a_box_chooses_another_object(figure, tmp_path):
    vertices = trimesh.load_scene(figure / "model.glb").to_mesh().vertices
    middle = vertices[(abs(vertices[:, 1] - 0.45) < 0.04) & (np.hypot(*vertices[:, ::2].T) < 1.5)]
    x, _, z = np.median(middle, axis=0)
    box = f"--crop={x - 0.3},0.25,{z - 0.3},{x + 0.3},0.6,{z + 0.3}"
    call(PROGRAM, "export", figure, "--format", "solid", box, "-o", tmp_path)
    solid = trimesh.load_mesh(tmp_path / "solid.stl")
    assert solid.is_volume and solid.extents[2] == pytest.approx(250, abs=10)


def test_a_room_has_no_such_object(room, tmp_path):
    assert "did not circle" in said("export", room[1], "--format", "solid", "-o", tmp_path, status=2)
    assert not (tmp_path / "solid.stl").exists()
