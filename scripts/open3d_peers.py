"""Open3D's two reconstruction pipelines, with their default settings, on the CPU.

usage: open3d_peers.py slam|system FRAMES.json FOLDER

FRAMES.json is the output of dataset_benchmark. Writes FOLDER/trajectory.txt. speed.py runs this in a virtual
environment that has Open3D.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import open3d as o3d
from scipy.spatial.transform import Rotation


def frame_to_model_slam(dataset: dict[str, Any], folder: Path) -> list[Any]:
    """The tensor API's dense SLAM. A frame that it cannot track keeps the last pose."""
    width, height, *pinhole = dataset["camera"]
    matrix = o3d.core.Tensor(
        o3d.camera.PinholeCameraIntrinsic(int(width), int(height), *pinhole).intrinsic_matrix
    )
    cpu = o3d.core.Device("CPU:0")
    scale = dataset["depth_scale"]
    pose = o3d.core.Tensor(np.eye(4))
    model = o3d.t.pipelines.slam.Model(3 / 512, 16, 40000, pose, cpu)
    seen, predicted = (o3d.t.pipelines.slam.Frame(int(height), int(width), matrix, cpu) for _ in range(2))
    poses: list[Any] = []
    for _, colour, depth in dataset["frames"]:
        seen.set_data_from_image("color", o3d.t.io.read_image(colour))
        seen.set_data_from_image("depth", o3d.t.io.read_image(depth))
        try:
            if poses:
                pose = pose @ model.track_frame_to_model(seen, predicted, scale).transformation
            model.update_frame_pose(len(poses), pose)
            model.integrate(seen, scale)
            model.synthesize_model_frame(predicted, scale, enable_color=False)
        except RuntimeError as error:
            print(f"frame {len(poses)}: {error}", file=sys.stderr)
        poses.append(pose.numpy().copy())
    o3d.t.io.write_triangle_mesh(str(folder / "mesh.ply"), model.extract_trianglemesh())
    return poses


def reconstruction_system(dataset: dict[str, Any], folder: Path) -> list[Any]:
    """Fragments, registration, refinement and integration, by the example that ships with the package."""
    for position, (_, *images) in enumerate(dataset["frames"]):
        for kind, image in zip(("color", "depth"), map(Path, images), strict=True):
            (folder / kind).mkdir(exist_ok=True)
            (folder / kind / f"{position:06}{image.suffix}").symlink_to(image)
    width, height, fx, fy, cx, cy = dataset["camera"]
    camera = {"width": int(width), "height": int(height), "intrinsic_matrix": [fx, 0, 0, 0, fy, 0, cx, cy, 1]}
    (folder / "camera.json").write_text(json.dumps(camera))
    settings = {"path_dataset": str(folder), "path_intrinsic": str(folder / "camera.json")}
    (folder / "settings.json").write_text(json.dumps(settings | {"depth_scale": dataset["depth_scale"]}))
    script = Path(o3d.__file__).with_name("examples") / "reconstruction_system" / "run_system.py"
    steps = [f"--{step}" for step in ("make", "register", "refine", "integrate")]
    subprocess.run([sys.executable, script, "--config", folder / "settings.json", *steps], check=True)
    records = np.array((folder / "scene" / "trajectory.log").read_text().split(), float).reshape(-1, 19)
    return list(records[:, 3:].reshape(-1, 4, 4))


def main(peer: str, frames: str, folder: str) -> None:
    dataset = json.loads(Path(frames).read_text())
    poses = {"slam": frame_to_model_slam, "system": reconstruction_system}[peer](dataset, Path(folder))
    with (Path(folder) / "trajectory.txt").open("w") as file:
        for frame, pose in zip(dataset["frames"], poses, strict=True):
            print(frame[0], *pose[:3, 3], *Rotation.from_matrix(pose[:3, :3]).as_quat(), file=file)


if __name__ == "__main__":
    main(*sys.argv[1:])
