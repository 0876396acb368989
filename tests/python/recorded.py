"""A generated recording as arrays, for tests to save as some recorder would, and the check of a run on it."""

import io
import json
import subprocess
from dataclasses import dataclass

import numpy as np
from conftest import PROGRAM, call
from PIL import Image
from scipy.spatial.transform import Rotation

OPENGL = np.diag([1.0, -1, -1, 1])
START = 1700000000


@dataclass
class Take:
    colours: list
    depths: list  # m
    poses: list  # world_from_camera
    camera: np.ndarray  # fx, fy, cx, cy

    def __len__(self):
        return len(self.poses)

    def millimetres(self, frame):
        return np.round(1000 * self.depths[frame]).astype(np.uint16)

    def matrix(self, scale=1):
        fx, fy, cx, cy = self.camera
        return np.array(
            [[scale * fx, 0, scale * (cx + 0.5) - 0.5], [0, scale * fy, scale * (cy + 0.5) - 0.5], [0, 0, 1]]
        )

    def photograph(self, frame, scale=2):
        return np.array(
            Image.fromarray(self.colours[frame]).resize((160 * scale, 120 * scale), Image.BICUBIC)
        )

    def from_beside(self, frame, shift, zoom):
        """The depth that a wider camera, `shift` metres to the right of the colour camera, would measure."""
        fx, fy, cx, cy = self.camera
        v, u = np.mgrid[:120, :160]
        z = self.depths[frame]
        seen = z > 0
        column = np.round(cx + zoom * (u[seen] - cx - fx * shift / z[seen])).astype(int)
        row = np.round(cy + zoom * (v[seen] - cy)).astype(int)
        nearest = np.full(z.shape, np.inf)
        np.minimum.at(nearest, (row, column), z[seen])
        return np.round(1000 * np.where(np.isfinite(nearest), nearest, 0)).astype(np.uint16)


def generate(folder, frames=16):
    call(PROGRAM, "synth", folder, "--frames", 300, "--width", 160, "--noise", 0.3)
    rows = np.loadtxt(folder / "groundtruth.txt")[:frames]
    poses = [np.eye(4) for _ in rows]
    for pose, row in zip(poses, rows, strict=True):
        pose[:3, :3], pose[:3, 3] = Rotation.from_quat(row[4:]).as_matrix(), row[1:4]
    names = [f"{time:.6f}.png" for time in rows[:, 0]]
    return Take(
        [np.array(Image.open(folder / "rgb" / name)) for name in names],
        [np.array(Image.open(folder / "depth" / name), np.float32) / 5000 for name in names],
        poses,
        np.loadtxt(folder / "calibration.txt"),
    )


def encoded(image, kind):
    stream = io.BytesIO()
    Image.fromarray(image).save(stream, kind, quality=97)
    return stream.getvalue()


def save(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, np.ndarray):
        content = encoded(content, Image.registered_extensions()[path.suffix])
    elif isinstance(content, dict):
        content = json.dumps(content)
    path.write_bytes(content.encode() if isinstance(content, str) else content)


def quaternion(pose):
    return Rotation.from_matrix(pose[:3, :3]).as_quat().tolist()


def follows(take, path, *flags, frames=None, tolerance=0.01):
    """Runs the program, whose path must be the true one. Returns the times, the warnings and the log."""
    out = path.parent / "out"
    call(PROGRAM, path, "-o", out, *flags)
    rows = np.loadtxt(out / "trajectory.txt")
    assert len(rows) in (frames or [len(take)])
    truth = np.array([pose[:3, 3] for pose in take.poses[: len(rows)]])
    assert np.linalg.norm(rows[:, 1:4] - truth, axis=1).max() < tolerance
    warnings = json.loads((out / "summary.json").read_text())["warnings"]
    return rows[:, 0], "\n".join(warnings), (out / "log.txt").read_text()


def refusal(path, *flags):
    command = [PROGRAM, path, "-o", path.parent / "out", *flags]
    result = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert result.returncode == 2, result.stderr
    assert path.name in result.stderr
    return result.stderr


def cut(file, share=0.7):
    content = file.read_bytes()
    file.write_bytes(content[: int(share * len(content))])
