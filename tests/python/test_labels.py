"""Label images as segmentation tools write them, and the semantic map from Python."""

import csv
import io
import shutil
import subprocess

import numpy as np
import pytest
from conftest import PROGRAM, call
from PIL import Image


@pytest.fixture(scope="module")
def labelled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("labelled")
    call(PROGRAM, "synth", folder / "in", "--frames", 6, "--width", 160, "--wrong-labels", 0)
    call(PROGRAM, folder / "in", "-o", folder / "out", "--labels", folder / "in/labels")
    return folder


def with_palette(labels, bits):
    image = Image.fromarray(labels.astype(np.uint8))
    image.putpalette([255 - level % 256 for level in range(3 << bits)])
    return image


WRITERS = {
    "grey": lambda labels, stem: Image.fromarray(labels.astype(np.uint8)).save(f"{stem}.png"),
    "palette": lambda labels, stem: with_palette(labels, 8).save(f"{stem}.png"),
    "small palette": lambda labels, stem: with_palette(labels, 4).save(f"{stem}.png", bits=4),
    "grey as RGB": lambda labels, stem: Image.fromarray(labels.astype(np.uint8))
    .convert("RGB")
    .save(f"{stem}.png"),
    "argmax": lambda labels, stem: np.save(f"{stem}.npy", labels.astype(np.int64)),
}


def run_with(labelled, tmp_path, write, names=True):
    (tmp_path / "labels").mkdir()
    for file in labelled.glob("in/labels/*.png"):
        write(np.array(Image.open(file)), tmp_path / "labels" / file.stem)
    if names:
        lines = (labelled / "in/labels/classes.txt").read_text().split()
        text = "".join(f"{label}: {name}\r\n" for label, name in reversed(list(enumerate(lines))))
        (tmp_path / "labels/classes.txt").write_bytes(text.encode("utf-8-sig"))
    shutil.copytree(labelled / "out", tmp_path / "out")
    command = [PROGRAM, labelled / "in", "-o", tmp_path / "out", "--labels", tmp_path / "labels"]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("kind", WRITERS)
def test_every_way_of_saving_gives_the_same_map(labelled, tmp_path, kind):
    outcome = run_with(labelled, tmp_path, WRITERS[kind])
    assert outcome.returncode == 0 and "export: running" in outcome.stderr, outcome.stderr
    assert (tmp_path / "out/semantic.rvm").read_bytes() == (labelled / "out/semantic.rvm").read_bytes()


def test_colours_are_classes_with_a_warning(labelled, tmp_path):
    def write(labels, stem):
        Image.fromarray(np.uint8(labels[..., None] * [0, 1, 0] + [200, 0, 0])).save(f"{stem}.png")

    assert "each colour is taken as a class" in run_with(labelled, tmp_path, write, names=False).stderr
    assert "#c80100" in (tmp_path / "out/labels.json").read_text()


@pytest.mark.parametrize(
    "write, cause",
    [
        (lambda labels, stem: Image.fromarray(labels.astype(np.uint8)).save(f"{stem}.jpg"), "is a JPEG"),
        (lambda labels, stem: np.save(f"{stem}.npy", labels / 7), "which is no label"),
        (lambda labels, stem: np.save(f"{stem}.npy", labels.T.copy()), "not the shape"),
        (lambda labels, stem: np.save(stem.with_name("x.npy"), labels), "named, numbered or stamped"),
    ],
)
def test_unusable_images_are_refused(labelled, tmp_path, write, cause):
    outcome = run_with(labelled, tmp_path, write)
    assert outcome.returncode == 2 and cause in outcome.stderr


def test_python_and_the_command_give_the_same_answers(package, labelled, tmp_path):
    result = package.Result.load(labelled / "out")
    semantic, points = result.semantic_map, result.mesh.vertices[::50]
    assert np.array_equal(semantic.labels(points), result.mesh.labels[::50])
    assert np.mean(semantic.labels(result.surfels.positions) == result.surfels.labels) > 0.9
    np.savetxt(tmp_path / "points.csv", points, delimiter=",", header="x,y,z", comments="")
    rows = csv.DictReader(io.StringIO(call(PROGRAM, "query", labelled / "out", tmp_path / "points.csv")))
    printed = [[float(row[name]) for name in semantic.classes.values()] for row in rows]
    assert np.allclose(printed, semantic.probabilities(points), atol=0.001)
    assert semantic.probabilities([0, 0, 99]).tolist() == [0] * 7
    with pytest.raises(package.InputError, match="shape"):
        semantic.labels([1, 2])


def test_a_class_that_is_named_like_a_formula_stays_text(tmp_path):
    call(PROGRAM, "synth", tmp_path / "in", "--frames", 6, "--width", 96)
    (tmp_path / "boxes.txt").write_text("1.0 10 10 80 60 =1+1 0.9\n")
    call(PROGRAM, tmp_path / "in", "-o", tmp_path / "out", "--detections", tmp_path / "boxes.txt")
    assert call(PROGRAM, "query", tmp_path / "out", "0,0,1.5").splitlines()[0].endswith(",'=1+1")
