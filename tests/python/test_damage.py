"""One bad byte loses only what it lies in."""

import os
import shutil
import signal
import subprocess
import zipfile

import numpy as np
import pytest
from conftest import PROGRAM, call, wait_for
from mcap.writer import CompressionType
from recorded import cut, refusal, save
from test_bags import filled, rewritten_as_mcap, ros1_writer, ros2_writer


def frames_kept(path):
    out = path.parent / "out"
    shutil.rmtree(out, ignore_errors=True)
    call(PROGRAM, path, "-o", out, "--until", "preprocess", "--intrinsics", "131.25,131.25,79.5,59.5")
    return len(list(out.glob("stages/preprocess/*.frame"))), (out / "log.txt").read_text()


def damage(file, at, count=1):
    content = bytearray(file.read_bytes())
    content[at : at + count] = bytes(255 - byte for byte in content[at : at + count])
    file.write_bytes(content)


def places_of(file, mark):
    content = file.read_bytes()
    return [at for at in range(len(content)) if content.startswith(mark, at)]


def expect_little_lost(take, path, most=3):
    count, log = frames_kept(path)
    assert len(take) - most <= count < len(take)
    assert "damaged" in log
    assert "damaged" in refusal(path, "--strict")


@pytest.mark.parametrize("compression", ["BZ2", "LZ4"])
@pytest.mark.parametrize("chunk", [0, 2])
def test_in_a_chunk_of_a_ros1_bag(take, tmp_path, compression, chunk):
    file = filled(take, True).write(ros1_writer(tmp_path / "in.bag", compression))
    damage(file, places_of(file, b"compression=")[chunk] + 30, 20)
    expect_little_lost(take, file)


@pytest.mark.parametrize("offset", [-8, -5, 1])
def test_in_the_framing_of_a_ros1_message(take, tmp_path, offset):
    file = filled(take, True).write(ros1_writer(tmp_path / "in.bag"))
    damage(file, places_of(file, b"op=\x02")[9] + offset)
    expect_little_lost(take, file, most=1)


@pytest.mark.parametrize("chunk, offset", [(0, 3000), (2, 3000), (2, -37), (2, -2)])
def test_in_an_mcap_file(take, tmp_path, chunk, offset):
    file = rewritten_as_mcap(take, tmp_path, CompressionType.ZSTD)
    damage(file, places_of(file, b"\x04\0\0\0zstd")[chunk] + offset)
    expect_little_lost(take, file)


def test_in_a_page_of_an_sqlite_bag(take, tmp_path):
    file = next(filled(take, False).write(ros2_writer(tmp_path / "in", "SQLITE3")).glob("*.db3"))
    damage(file, file.stat().st_size // 3 // 4096 * 4096, 4)
    expect_little_lost(take, file.parent)


def test_a_bag_that_is_cut_before_its_depth_names_the_cut(take, tmp_path):
    file = filled(take, True).write(ros1_writer(tmp_path / "in.bag"))
    cut(file, 0.05)
    assert "cut short" in refusal(file)


def zipped(take, file, compression):
    with zipfile.ZipFile(file, "w", compression) as archive:
        for i in range(len(take)):
            for name, image in ((f"color/{i}.png", take.colours[i]), (f"depth/{i}.png", take.millimetres(i))):
                save(file.parent / "plain" / name, image)
                archive.write(file.parent / "plain" / name, name)
    return file


@pytest.mark.parametrize("compression", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
@pytest.mark.parametrize("offset", [0, 42, 2000])
def test_in_a_zip_file(take, tmp_path, compression, offset):
    file = zipped(take, tmp_path / "in.zip", compression)
    damage(file, zipfile.ZipFile(file).getinfo("depth/3.png").header_offset + offset)
    expect_little_lost(take, file, most=1)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_nothing_unpacked_outlives_a_stopped_run_and_the_next(take, tmp_path, number):
    file, scratch = zipped(take, tmp_path / "in.zip", zipfile.ZIP_STORED), tmp_path / "scratch"
    scratch.mkdir()
    environment = os.environ | {"TMPDIR": str(scratch)}
    command = [PROGRAM, file, "-o", tmp_path / "out", "-q"]
    with subprocess.Popen(
        command, env=environment, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as run:
        wait_for((tmp_path / "out/log.txt").exists)
        run.send_signal(number)
    assert run.returncode == -number
    if number == signal.SIGKILL:
        call(*command, env=environment)
    assert not list(scratch.iterdir())


def test_frames_lost_in_a_video_do_not_shift_the_later_ones(take, tmp_path):
    folder = tmp_path / "in"
    for i in range(len(take)):
        save(folder / f"depth/{i}.png", take.millimetres(i))
        save(tmp_path / f"video/{i}.png", take.colours[i])
    coding = ["-c:v", "mjpeg", "-q:v", 2, "-cluster_size_limit", 1]
    call("ffmpeg", "-i", tmp_path / "video/%d.png", *coding, folder / "rgb.mkv")
    clusters = places_of(folder / "rgb.mkv", b"\x1f\x43\xb6\x75")
    damage(folder / "rgb.mkv", clusters[5], clusters[7] - clusters[5])
    count, log = frames_kept(folder)
    assert count == len(take) - 2
    assert "about 2 frames are lost" in log
    kept = sorted(int(file.stem) for file in tmp_path.glob("out/stages/preprocess/*.frame"))
    assert np.setdiff1d(range(len(take)), kept).tolist() == [5, 6]


def test_a_full_standard_output_is_a_failure():
    with open("/dev/full", "w") as full:
        for words in (["config"], ["--version"]):
            result = subprocess.run([PROGRAM, *words], stdout=full, stderr=subprocess.PIPE, text=True)
            assert result.returncode == 1
