"""Plans, robots' maps and clouds of the generated flats."""

import functools
import json
from xml.etree import ElementTree

import ezdxf
import laspy
import mujoco
import numpy as np
import pytest
import trimesh
import yaml
from conftest import PROGRAM, call, said, synth

# For each room: its walls in turn, its area, its ceiling, and the widths of its doors and its windows.
FLATS = {
    "flat-l": [([6, 3, 2.5, 2, 3.5, 5], 25, 2.5, [], [1.2])],
    "flat-rooms": [([4, 3.5, 4, 3.5], 14, 2.6, [0.9], [1.4]), ([3.5, 3, 3.5, 3], 10.5, 2.6, [0.9], [])],
    "flat-slanted": [([5, np.hypot(1.5, 4), 3.5, 4], 17, 2.7, [], [])],
    "flat-storeys": [([4.5, 3.5, 4.5, 3.5], 15.75, 2.5, [], []), ([4.5, 3.5, 4.5, 3.5], 15.75, 2.4, [], [])],
}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    @functools.cache
    def run_of(scene):
        folder = tmp_path_factory.mktemp(scene)
        frames = 120 if scene == "flat-slanted" else 240
        call(PROGRAM, "synth", folder / "a <b> & c", "--scene", scene, "--frames", frames, "--width", 200)
        call(PROGRAM, folder / "a <b> & c", "-o", folder / "out")
        return folder

    def export(scene, kind, *flags):
        call(PROGRAM, "export", run_of(scene) / "out", "--format", kind, "-o", run_of(scene) / kind, *flags)
        return run_of(scene) / kind

    return export


def rooms_in(folder):
    return json.loads((folder / "plan.json").read_text())["rooms"]


@pytest.fixture(scope="module")
def from_flat(exported):
    """Takes x and y of the L-shaped flat, whose longest wall is its x axis, to those of the exports."""
    room = rooms_in(exported("flat-l", "plan"))[0]
    origin, end = np.roll(room["outline"], -np.argmax([wall["length_m"] for wall in room["walls"]]), axis=0)[
        :2
    ]
    along = (end - origin) / np.linalg.norm(end - origin)
    return lambda x, y: origin + x * along + y * np.array([-along[1], along[0]])


@pytest.mark.parametrize("scene", FLATS)
def test_a_plan_has_the_true_walls_areas_ceilings_and_openings(exported, scene):
    rooms = rooms_in(exported(scene, "plan"))
    for room, (lengths, area, ceiling, doors, windows) in zip(rooms, FLATS[scene], strict=True):
        walls = np.array([(wall["length_m"], wall["tolerance_m"]) for wall in room["walls"]])
        walls = np.roll(walls, -walls[:, 0].argmax(), axis=0)
        assert (abs(walls[:, 0] - lengths) <= walls[:, 1]).all() and (walls[:, 1] < 0.02).all()
        assert room["area_m2"] == pytest.approx(area, rel=0.01)
        assert room["ceiling_m"] == pytest.approx(ceiling, abs=0.015)
        for kind, widths in (("door", doors), ("window", windows)):
            assert [one["width_m"] for one in room["openings"] if one["kind"] == kind] == pytest.approx(
                widths, abs=0.11
            )


def test_each_storey_has_a_sheet_and_a_drawing_in_metres(exported):
    folder = exported("flat-storeys", "plan", "--top-view")
    assert [room["storey"] for room in rooms_in(folder)] == [0, 1]
    for number, stem in enumerate(("plan", "plan-2"), 1):
        sheet = ElementTree.parse(folder / f"{stem}.svg").getroot()
        text = "".join(sheet.itertext())
        for part in (f"a <b> & c, storey {number} of 2", "4.50 ±", "sensor's own scale"):
            assert part in text
        assert len(sheet.findall("{*}image")) == 1
        drawing = ezdxf.readfile(folder / f"{stem}.dxf")
        assert drawing.units == ezdxf.units.M and not drawing.audit().has_errors
        (outline,) = drawing.modelspace().query("POLYLINE[layer=='ROOMS']")
        assert outline.is_closed and abs(ezdxf.math.area(list(outline.points()))) == pytest.approx(
            15.75, rel=0.01
        )
        assert any("m²" in label.dxf.text for label in drawing.modelspace().query("TEXT"))


def test_what_was_hidden_or_never_seen_is_said(room, tmp_path):
    call(PROGRAM, "export", room[1], "--format", "plan", "-o", tmp_path / "whole")
    (whole,) = rooms_in(tmp_path / "whole")
    assert whole["closed"] and whole["ceiling_m"] is None
    assert (
        len(ezdxf.readfile(tmp_path / "whole/plan.dxf").modelspace().query("*[layer=='WALLS_INFERRED']")) > 0
    )
    call(PROGRAM, room[0], "-o", tmp_path / "out", "--frames", ":55")
    assert "never seen" in said("export", tmp_path / "out", "--format", "plan", "-o", tmp_path / "part")
    assert any(not wall["seen"] and not wall["found"] for wall in rooms_in(tmp_path / "part")[0]["walls"])


def test_a_scan_that_cannot_give_what_is_asked_gets_an_error_and_no_file(room, tmp_path):
    call(PROGRAM, synth(tmp_path / "wall"), "-o", tmp_path / "no-floor", "--up", "0,-1,0")
    call(PROGRAM, room[0], "-o", tmp_path / "corner", "--frames", ":22")
    call(PROGRAM, room[0], "-o", tmp_path / "early", "--until", "preprocess")
    for run, flags, cause in (
        ("no-floor", ["occupancy"], "no floor"),
        ("no-floor", ["plan"], "no floor"),
        ("corner", ["plan"], "no walls"),
        ("early", ["las"], "finished run"),
        ("corner", ["occupancy", "--band", "1,0.5"], "--band"),
        ("corner", ["ply", "--cell", "0.1"], "--cell"),
    ):
        assert cause in said(
            "export", tmp_path / run, "-o", tmp_path / "export", "--format", *flags, status=2
        )
        assert not (tmp_path / "export").exists()


def states_in(folder, places):
    """As Nav2's map server reads a map."""
    about = yaml.safe_load((folder / "map.yaml").read_text())
    magic, size, _, pixels = (folder / about["image"]).read_bytes().split(b"\n", 3)
    assert (magic, about["mode"], about["negate"]) == (b"P5", "trinary", 0)
    image = np.frombuffer(pixels, np.uint8).reshape(*map(int, size.split()[::-1]))
    occupancy = (255 - image[::-1].astype(float)) / 255
    columns, rows = ((np.array(places) - about["origin"][:2]) // about["resolution"]).astype(int).T
    values = occupancy[rows, columns]
    return np.select(
        [values > about["occupied_thresh"], values < about["free_thresh"]], ["occupied", "free"], "unknown"
    ).tolist()


def test_a_robot_finds_free_floor_obstacles_and_the_unknown(exported, from_flat):
    floor, table, outside, in_wardrobe = (
        from_flat(*place) for place in ((4.8, 2), (2.5, 0.7), (5, 4), (0.25, 2))
    )
    folder = exported("flat-l", "occupancy")
    assert states_in(folder, [floor, table, outside, in_wardrobe]) == [
        "free",
        "occupied",
        "unknown",
        "unknown",
    ]
    for x in np.arange(0.2, 5.8, 0.03):
        assert "occupied" in states_in(folder, [from_flat(x, y) for y in (-0.04, 0, 0.04)]) or 1.8 < x < 3.2
    assert states_in(exported("flat-l", "occupancy", "--band", "0.1,0.4", "--cell", "0.1"), [table]) == [
        "free"
    ]


def test_balls_rest_on_the_floor_on_a_table_and_in_a_crate(exported, from_flat):
    scene = mujoco.MjSpec.from_file(str(exported("flat-l", "mujoco") / "scene.xml"))
    assert 20 < len(scene.meshes) < 2010 and len(scene.textures) > 0
    drops = {(4.8, 2): 0, (2.5, 0.7): 0.75, (2.6, 2.3): 0}
    for place in drops:
        ball = scene.worldbody.add_body(pos=[*from_flat(*place), 1.2])
        ball.add_freejoint()
        ball.add_geom(size=[0.04, 0, 0])
    model = scene.compile()
    state = mujoco.MjData(model)
    mujoco.mj_step(model, state, 750)
    assert state.xpos[1:, 2] - 0.04 == pytest.approx(list(drops.values()), abs=0.02)
    # Pushed hard, the last stays in its crate, and the first in the room.
    state.qvel[[0, 1, 12, 13]] = [*(2 * (from_flat(0, -1) - from_flat(0, 0))), 0.8, 0]
    mujoco.mj_step(model, state, 750)
    assert np.linalg.norm(state.xpos[3, :2] - from_flat(2.6, 2.3)) < 0.33
    assert np.dot(state.xpos[1, :2] - from_flat(0, 0), from_flat(0, 1) - from_flat(0, 0)) > 0


def test_clouds_and_meshes_stand_upright(exported):
    folder = exported("flat-l", "ply")
    mesh, surfels = (trimesh.load(folder / name, process=False) for name in ("mesh.ply", "surfels.ply"))
    assert mesh.bounds[:, 2] == pytest.approx([0, 2.5], abs=0.04)
    assert len(mesh.faces) == len(trimesh.load(folder.parent / "out/mesh.ply", process=False).faces)
    on_floor = surfels.metadata["_ply_raw"]["vertex"]["data"][abs(surfels.vertices[:, 2]) < 0.005]
    assert np.median(on_floor["nz"]) > 0.95
    cloud = laspy.read(exported("flat-l", "las") / "cloud.las")
    assert (str(cloud.header.version), cloud.header.point_format.id) == ("1.4", 7)
    assert abs(cloud.xyz - surfels.vertices).max() < 1e-4
    assert cloud.header.maxs == pytest.approx(surfels.bounds[1], abs=1e-4)
    assert (np.asarray(cloud.green) // 257 == surfels.colors[:, 1]).all()


def test_python_exports_the_same_and_the_run_stays_as_it_was(exported, package, tmp_path):
    folder = exported("flat-slanted", "occupancy", "--cell", "0.1")
    run = folder.parent / "out"
    before = {file: file.stat().st_mtime_ns for file in run.rglob("*")}
    package.export(run, "occupancy", tmp_path, cell=0.1)
    assert (tmp_path / "map.pgm").read_bytes() == (folder / "map.pgm").read_bytes()
    assert before == {file: file.stat().st_mtime_ns for file in run.rglob("*")}
    with pytest.raises(package.InputError, match="unknown format"):
        package.export(run, "dwg", tmp_path)


def test_a_doubtful_verdict_is_on_the_sheet(room, tmp_path):
    poses = np.loadtxt(room[0] / "groundtruth.txt")
    poses[60:70, 1] += 0.1
    np.savetxt(tmp_path / "poses.txt", poses, "%.6f")
    call(PROGRAM, room[0], "-o", tmp_path / "out", "--poses", tmp_path / "poses.txt")
    assert "verdict is" in said("export", tmp_path / "out", "--format", "plan", "-o", tmp_path / "plan")
    assert "Caution, the scan's verdict is" in (tmp_path / "plan/plan.svg").read_text()
