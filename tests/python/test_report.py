import io
import re

import numpy as np
import pytest
import trimesh
from browser import Browser
from conftest import PROGRAM, call
from matplotlib.image import imread


@pytest.fixture
def page(room, tmp_path):
    with Browser(room[1] / "report.html", tmp_path) as browser:
        yield browser


def drawn(page):
    return imread(io.BytesIO(page.picture()))[..., 3] > 0


def on_model(page, share):
    """A place of the view that is well within the model."""
    covered = drawn(page)
    inner = np.argwhere(
        covered & np.all([np.roll(covered, by, axis) for by in (-9, 9) for axis in (0, 1)], axis=0)
    )
    return (inner[int(share * len(inner))] / covered.shape)[::-1]


def slide(page, slider, value):
    page.value(f"{slider}.value = {value}; byId('controls').dispatchEvent(new Event('input'))")


def test_it_opens_on_the_verdict_the_model_and_the_rooms_and_names_stay_text(room, page):
    text = page.text("body")
    order = [
        text.index(part)
        for part in ("Verdict: good", "Top view", "Rooms", "Warnings", "Trajectory", "Stages")
    ]
    assert order == sorted(order)
    assert sorted(map(float, re.search(r"(\S+) × (\S+) m", text).groups())) == pytest.approx(
        [4, 4.8], abs=0.03
    )
    assert page.value(
        "[document.images.length, document.querySelectorAll('svg').length, byId('show-loops').checked]"
    ) == [0, 3, False]
    for part in (f"{room[0]}/rgb/1.100000.png", "Copy or export those files again", "accepted", "refine"):
        assert part in text
    assert (room[1] / "report.html").stat().st_size < 5e6


def test_the_model_turns_zooms_is_cut_and_comes_back(page):
    first = drawn(page)
    assert first.mean() > 0.05
    page.send("Input.dispatchMouseEvent", type="mouseWheel", deltaX=0, deltaY=100, **page.place(0.5, 0.5))
    page.drag((0.5, 0.5), (0.501, 0.5), (0.7, 0.5))
    assert (drawn(page) != first).mean() > 0.02
    page.value("byId('from-top').click()")
    height, width = np.ptp(np.argwhere(drawn(page)), axis=0)
    assert max(height, width) / min(height, width) == pytest.approx(4.8 / 4, abs=0.03)
    page.value("byId('reset').click()")
    assert (drawn(page) == first).all()
    slide(page, "byId('section')", 0.3)
    assert 0.2 < drawn(page).sum() / first.sum() < 0.9


def test_what_was_filled_in_or_seen_poorly_can_be_tinted(page):
    for toggle in ("filled", "coverage"):
        before = page.picture()
        page.value(f"byId('show-{toggle}').click()")
        assert page.picture() != before


def test_several_distances_are_measured_and_a_hole_loses_no_point(room, page):
    places = [on_model(page, share) for share in (0.1, 0.6, 0.3, 0.9)]
    for place in [places[0], (0.02, 0.98), *places[1:]]:
        page.drag(place)
    rows = [row for row in page.text("#measurements").splitlines() if row]
    assert len(rows) == 2
    model = trimesh.load_scene(room[1] / "model.glb").to_mesh()
    for row in rows:
        length, tolerance, level, vertical, *numbers = map(float, re.findall(r"-?\d+\.\d+", row))
        ends = np.reshape(numbers, (2, 3))
        x, y, z = ends[1] - ends[0]
        assert [length, level, vertical] == pytest.approx(
            [np.linalg.norm([x, y, z]), np.hypot(x, z), abs(y)], abs=0.003
        )
        assert length > 0.1 and 0.002 < tolerance < 0.1
        assert trimesh.proximity.closest_point_naive(model, ends)[1].max() < 0.002


def test_an_end_snaps_to_an_earlier_one(page):
    first, second = on_model(page, 0.2), on_model(page, 0.7)
    for place in (first, second, first + 0.004, second - 0.004):
        page.drag(place)
    rows = [row for row in page.text("#measurements").splitlines() if row]
    assert rows[0] == rows[1]


def test_the_box_gives_a_crop_that_the_program_takes(room, page, tmp_path):
    page.value("byId('show-box').click()")
    slide(page, "byId('box').querySelector('input')", 0)
    call(PROGRAM, room[0], "-o", tmp_path / "out", page.text("#crop"))
    assert trimesh.load_scene(tmp_path / "out/model.glb").bounds[0, 0] == pytest.approx(0, abs=0.05)


def test_on_a_phone_the_model_fits_and_fingers_zoom_turn_and_measure(room, tmp_path):
    with Browser(room[1] / "report.html", tmp_path, phone=True) as page:
        first = drawn(page)
        assert page.value("document.documentElement.scrollWidth") == 390
        assert first.mean() > 0.1 and not first[:, [0, -1]].any()
        for share in (0.2, 0.8):
            page.touch([on_model(page, share)])
        assert "vertical" in page.text("#measurements")
        page.touch(*([(0.5 - reach, 0.5), (0.5 + reach, 0.5)] for reach in (0.4, 0.3, 0.2)))
        zoomed = drawn(page)
        assert zoomed.sum() / first.sum() == pytest.approx(0.25, abs=0.06)
        page.touch([(0.3, 0.5)], [(0.5, 0.5)], [(0.7, 0.5)])
        assert (drawn(page) != zoomed).mean() > 0.005


def test_a_doubt_is_pinned_to_its_place(tmp_path):
    call(PROGRAM, "synth", tmp_path / "in", "--scene", "blank-wall", "--frames", 20, "--width", 160)
    call(PROGRAM, tmp_path / "in", "-o", tmp_path / "out")
    with Browser(tmp_path / "out/report.html", tmp_path / "profile") as page:
        assert "Keep a corner" in page.text("#doubts")
        page.value("document.querySelector('#doubts button').click()")
        left = page.value(
            "parseFloat(document.querySelector('#pins .doubt').style.left) / byId('view').clientWidth"
        )
        assert left == pytest.approx(0.5, abs=0.01)


def test_a_run_that_stops_early_has_a_report_too(room, tmp_path):
    call(PROGRAM, room[0], "-o", tmp_path / "out", "--until", "odometry")
    with Browser(tmp_path / "out/report.html", tmp_path / "profile") as page:
        assert "stopped before the model" in page.text("body")


def test_labels_are_drawn_and_listed(room, tmp_path):
    (tmp_path / "boxes.txt").write_text("1.0 20 20 140 100 <img src=x> 0.9\n")
    call(PROGRAM, room[0], "-o", tmp_path / "out", "--frames", ":20", "--detections", tmp_path / "boxes.txt")
    with Browser(tmp_path / "out/report.html", tmp_path / "profile") as page:
        before = page.picture()
        page.value("byId('show-labels').click()")
        assert page.picture() != before
        assert page.value("document.images.length") == 0 and "<img src=x>" in page.text("body")


def test_the_preview_shows_the_model(room):
    picture = imread(room[1] / "preview.png")
    assert 0.1 < np.mean(picture[..., 0] > 0.16) < 0.9
