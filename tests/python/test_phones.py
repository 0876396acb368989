"""What phone apps export. Each states its intrinsics for photographs that are larger than the depth."""

import json
import shutil

import liblzfse
import numpy as np
import pytest
from conftest import call
from recorded import OPENGL, follows, quaternion, save

CONFIDENT = np.full((120, 160), 2, np.uint8)


def record3d(take, folder, new=True):
    metadata = {"w": 320, "h": 240, "K": take.matrix(2).T.ravel().tolist(), "fps": 30}
    metadata["poses"] = [quaternion(pose @ OPENGL) + pose[:3, 3].tolist() for pose in take.poses]
    if new:
        coefficients = take.matrix(2)[[0, 1, 0, 1], [0, 1, 2, 2]].tolist()
        metadata |= {"dw": 160, "dh": 120, "perFrameIntrinsicCoeffs": [coefficients] * len(take)}
        metadata["frameTimestamps"] = [5 + i / 30 for i in range(len(take))]
    save(folder / "metadata", metadata)
    for i in range(len(take)):
        save(folder / f"rgbd/{i}.jpg", take.photograph(i))
        save(
            folder / f"rgbd/{i}.depth",
            liblzfse.compress(np.where(take.depths[i] > 0, take.depths[i], np.nan).tobytes()),
        )
        save(folder / f"rgbd/{i}.conf", liblzfse.compress(CONFIDENT.tobytes()))
    return folder


def stray(take, folder, poses=None):
    rows = ["timestamp, frame, x, y, z, qx, qy, qz, qw"]
    for i, pose in enumerate(poses or take.poses):
        save(folder / f"depth/{i:06}.png", take.millimetres(i))
        save(folder / f"confidence/{i:06}.png", CONFIDENT)
        save(folder.parent / f"video/{i}.png", take.photograph(i))
        rows.append(", ".join(map(str, [5 + i / 30, f"{i:06}", *pose[:3, 3], *quaternion(pose)])))
    save(folder / "odometry.csv", "\n".join(rows))
    np.savetxt(folder / "camera_matrix.csv", take.matrix(2), delimiter=", ")
    video = ["-c:v", "libx265", "-crf", 12, "-pix_fmt", "yuv420p", folder / "rgb.mp4"]
    call("ffmpeg", "-i", folder.parent / "video/%d.png", *video)
    return folder


def scanner_app(take, folder):
    for i, pose in enumerate(take.poses):
        frame = {"intrinsics": take.matrix(2).ravel().tolist(), "time": 5 + i / 30}
        save(folder / f"frame_{i:05}.json", frame | {"cameraPoseARFrame": (pose @ OPENGL).ravel().tolist()})
        save(folder / f"depth_{i:05}.png", take.millimetres(i))
        save(folder / f"conf_{i:05}.png", CONFIDENT)
        if i % 3 == 0:
            save(folder / f"frame_{i:05}.jpg", take.photograph(i))
    return folder


def polycam(take, folder):
    (fx, _, cx), (_, fy, cy), _ = take.matrix(2).tolist()
    for i, pose in enumerate(take.poses):
        stamp = 5000000 + round(i * 1e6 / 30)
        camera = {f"t_{row}{column}": (pose @ OPENGL)[row, column] for row in range(3) for column in range(4)}
        camera |= {"fx": fx, "fy": fy, "cx": cx, "cy": cy, "width": 320, "height": 240}
        save(folder / f"keyframes/cameras/{stamp}.json", camera)
        save(folder / f"keyframes/images/{stamp}.jpg", take.photograph(i))
        save(folder / f"keyframes/depth/{stamp}.png", take.millimetres(i))
        save(folder / f"keyframes/confidence/{stamp}.png", CONFIDENT * 127 + 1)
    return folder


def nerfstudio(take, folder, unit=1):
    (fx, _, cx), (_, fy, cy), _ = take.matrix(2).tolist()
    frames = []
    for i, pose in enumerate(take.poses):
        matrix = pose @ OPENGL
        matrix[:3, 3] *= unit
        frames.append(
            {
                "file_path": f"./images/frame_{i}.jpg",
                "depth_file_path": f"depths/frame_{i}.png",
                "transform_matrix": matrix.tolist(),
            }
        )
        save(folder / frames[-1]["file_path"], take.photograph(i))
        save(folder / frames[-1]["depth_file_path"], take.millimetres(i))
    camera = {"fl_x": fx, "fl_y": fy, "cx": cx + 0.5, "cy": cy + 0.5, "w": 320, "h": 240}
    save(folder / "transforms.json", camera | {"frames": frames[::-1]})
    return folder


@pytest.mark.parametrize("export", [record3d, stray, scanner_app, polycam, nerfstudio])
def test_an_export_runs_with_no_flags_and_its_poses_are_no_ground_truth(take, tmp_path, export):
    times, warnings, log = follows(take, export(take, tmp_path / "in"))
    assert warnings == ""
    assert "own poses are used" in log
    assert not (tmp_path / "out/groundtruth.txt").exists()
    assert "ate_rmse" not in (tmp_path / "out/summary.json").read_text()
    if export is not nerfstudio:
        assert times == pytest.approx(5 + np.arange(len(take)) / 30, abs=1e-5)


def test_an_r3d_file_with_old_metadata(take, tmp_path):
    archive = shutil.make_archive(tmp_path / "scan", "zip", record3d(take, tmp_path / "in", new=False))
    file = tmp_path / "scan.r3d"
    shutil.move(archive, file)
    times, _, log = follows(take, file, "--set", "dataset.device_poses=false")
    assert times == pytest.approx(np.arange(len(take)) / 30, abs=1e-5)
    assert "own poses are used" not in log


def test_the_placeholder_poses_of_record3ds_front_camera_give_no_gravity(take, tmp_path):
    folder = record3d(take, tmp_path / "in")
    metadata = json.loads((folder / "metadata").read_text())
    save(folder / "metadata", metadata | {"poses": [[0, 0, 0, 1, 0, 0, 0]] * len(take)})
    _, warnings, log = follows(take, folder)
    assert warnings == ""
    assert "placeholders" in log
    assert json.loads((tmp_path / "out/summary.json").read_text())["up_from"] != "gravity"


def test_polycams_corrected_cameras_and_images_are_preferred(take, tmp_path):
    keyframes = polycam(take, tmp_path / "in") / "keyframes"
    for kind in ("cameras", "images"):
        shutil.copytree(keyframes / kind, keyframes / f"corrected_{kind}")
        for file in (keyframes / kind).iterdir():
            file.write_text('"t_00"')
    assert follows(take, keyframes.parent)[1] == ""


def test_poses_in_another_unit_are_noticed_and_ignored(take, tmp_path):
    _, warnings, _ = follows(take, nerfstudio(take, tmp_path / "in", unit=4))
    assert "do not describe the motion" in warnings


def test_a_jump_in_the_phones_poses_does_not_bend_the_path(take, tmp_path):
    jump = np.eye(4)
    jump[0, 3] = 0.2
    _, _, log = follows(
        take, stray(take, tmp_path / "in", take.poses[:8] + [jump @ pose for pose in take.poses[8:]])
    )
    assert "own poses are used" in log


def test_the_phones_poses_bridge_frames_that_fit_nothing(take, tmp_path):
    folder = stray(take, tmp_path / "in")
    for i in (7, 8):
        save(folder / f"depth/{i:06}.png", np.full((120, 160), 100 * (i - 4), np.uint16))
    _, warnings, _ = follows(take, folder)
    assert "follow the recorder's own poses" in warnings


def test_depth_of_low_confidence_is_left_out(take, tmp_path):
    folder = stray(take, tmp_path / "in")
    for i in range(len(take)):
        depth, confidence = take.millimetres(i), CONFIDENT.copy()
        depth[:, :100], confidence[:, :100] = 300, 0  # Most of the view, and it would move with the camera.
        save(folder / f"depth/{i:06}.png", depth)
        save(folder / f"confidence/{i:06}.png", confidence)
    follows(take, folder, "--set", "dataset.device_poses=false", tolerance=0.02)


def test_frames_without_a_photograph_do_not_fade_the_model(take, tmp_path):
    import open3d as o3d

    follows(take, scanner_app(take, tmp_path / "in"))
    colours = 255 * np.asarray(o3d.io.read_point_cloud(str(tmp_path / "out/surfels.ply")).colors)
    assert np.ptp(colours, axis=1).mean() > 0.85 * np.ptp(np.array(take.colours), axis=3).mean()
