"""Recordings in one file: the Azure Kinect's Matroska, written by FFmpeg, and ScanNet's .sens."""

import json
import struct
import zlib

import numpy as np
from conftest import PROGRAM, call
from recorded import cut, encoded, follows, save


def kinect_camera(take, purpose, top, height):
    """In shares of a sensor that is 160 wide and `height` high, of which the image starts at row `top`."""
    fx, fy, cx, cy = take.camera
    parameters = [(cx + 0.5) / 160, (cy + 0.5 + top) / height, fx / 160, fy / height] + [0] * 10
    motion = {"Rotation": np.eye(3).ravel().tolist(), "Translation": [0, 0, 0]}
    return {
        "Purpose": purpose,
        "Intrinsics": {"ModelParameters": parameters},
        "Rt": motion,
        "SensorWidth": 160,
        "SensorHeight": height,
    }


def test_an_azure_kinect_file_whole_and_after_a_crash(take, tmp_path):
    for i in range(len(take)):
        save(tmp_path / f"colour/{i}.jpg", take.photograph(i))
        save(tmp_path / f"depth/{i}.png", np.pad(take.millimetres(i), ((20, 20), (0, 0))))
    cameras = [
        kinect_camera(take, "CALIBRATION_CameraPurposeDepth", 20, 160),
        kinect_camera(take, "CALIBRATION_CameraPurposePhotoVideo", 0, 120),
    ]
    save(tmp_path / "calibration.json", json.dumps({"CalibrationInformation": {"Cameras": cameras}}))
    file = tmp_path / "in.mkv"
    inputs = (
        "-framerate 30 -i colour/%d.jpg -framerate 30 -i depth/%d.png -map 0 -map 1 -attach calibration.json"
    )
    codecs = "-c:v:0 copy -c:v:1 rawvideo -pix_fmt:v:1 gray16be -allow_raw_vfw 1"
    tags = (
        "-metadata:s:0 title=COLOR -metadata:s:1 title=DEPTH -metadata:s:t mimetype=application/octet-stream"
    )
    call("ffmpeg", *f"{inputs} {codecs} {tags}".split(), file, cwd=tmp_path)
    # FFmpeg writes the raw track's header without the code that a Kinect gives it.
    header = struct.pack("<iHH", -160, 1, 16)
    content = file.read_bytes()
    at = content.index(header) + len(header)
    file.write_bytes(content[:at] + b"b16g" + content[at + 4 :])
    assert follows(take, file)[1] == ""
    cut(file, 0.5)
    follows(take, file, frames=range(5, 10))


def test_a_sens_file_whole_and_after_a_crash(take, tmp_path):
    def matrix(values):
        padded = np.eye(4, dtype=np.float32)
        padded[: len(values), : len(values)] = values
        return padded.tobytes()

    content = struct.pack("<IQ4s", 4, 4, b"test") + b"".join(
        map(matrix, [take.matrix(2), np.eye(4), take.matrix(), np.eye(4)])
    )
    content += struct.pack("<2i4IfQ", 2, 1, 320, 240, 160, 120, 1000, len(take))
    for i, pose in enumerate(take.poses):
        colour, depth = encoded(take.photograph(i), "JPEG"), zlib.compress(take.millimetres(i).tobytes())
        content += matrix(pose) + struct.pack("<4Q", 0, 0, len(colour), len(depth)) + colour + depth
    file = tmp_path / "in.sens"
    file.write_bytes(content)
    assert follows(take, file)[1] == ""
    assert f"reference poses: {len(take)}" in call(PROGRAM, "inspect", file)
    cut(file)
    assert "cut short" in follows(take, file, frames=range(9, 13))[1]
