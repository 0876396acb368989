"""One generated stereo recording, saved as several recorders and calibrators would."""

import json

import numpy as np
import pytest
import test_imu
from conftest import PROGRAM, call
from PIL import Image
from recorded import START, Take, follows, refusal, save
from rosbags import rosbag1
from ruamel.yaml import YAML
from scipy.spatial.transform import Rotation
from test_bags import Bag

FRAMES = 6


class Pair(Take):
    """`colours` are the left images, and `depths` the right ones."""

    def save_images(self, folder, left, right, name=lambda frame: f"{frame:06d}"):
        for eye, images in ((left, self.colours), (right, self.depths)):
            for frame, image in enumerate(images):
                save(folder / eye / f"{name(frame)}.png", image)
        return folder


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stereo") / "in"
    call(PROGRAM, "synth", folder, "--scene", "room", "--stereo", 0.15, "--frames", FRAMES, "--width", 320)
    poses = np.tile(np.eye(4), (FRAMES, 1, 1))
    rows = np.loadtxt(folder / "groundtruth.txt")
    poses[:, :3, :3], poses[:, :3, 3] = Rotation.from_quat(rows[:, 4:]).as_matrix(), rows[:, 1:4]
    images = (
        [np.array(Image.open(file)) for file in sorted(folder.glob(f"{eye}/*"))] for eye in ("left", "right")
    )
    chain = YAML(typ="safe").load(folder / "camchain.yaml")
    made = Pair(*images, poses, np.array(chain["cam0"]["intrinsics"]))
    made.folder = folder
    made.lens, made.right_from_left = chain["cam0"]["distortion_coeffs"], np.array(chain["cam1"]["T_cn_cnm1"])
    return made


def runs(pair, path, *flags):
    """The path is that of the rectified camera, which is turned by a degree."""
    return follows(pair, path, *flags, tolerance=0.02)


def opencv_parts(pair, unit=1, motion=None):
    motion = pair.right_from_left if motion is None else motion
    lens = [*pair.lens, 0]
    return {
        "M1": pair.matrix(),
        "D1": lens,
        "M2": pair.matrix(),
        "D2": lens,
        "R": motion[:3, :3],
        "T": unit * motion[:3, 3],
    }


def opencv_text(pair, unit=1, motion=None):
    return "%YAML:1.0\n---\n" + "".join(
        f"{key}: !!opencv-matrix\n   dt: d\n   data: {np.ravel(value).tolist()}\n"
        for key, value in opencv_parts(pair, unit, motion).items()
    )


def ros_matrices(pair):
    """R and P of each camera."""
    left_from_right = np.linalg.inv(pair.right_from_left)
    baseline = np.linalg.norm(left_from_right[:3, 3])
    turn = Rotation.align_vectors([[1, 0, 0]], [left_from_right[:3, 3] / baseline])[0].as_matrix()
    return [
        (turn, np.c_[pair.matrix(), [0, 0, 0]]),
        (turn @ left_from_right[:3, :3], np.c_[pair.matrix(), [-pair.camera[0] * baseline, 0, 0]]),
    ]


def test_kalibr_folders_run_to_a_model_that_exports_and_resumes(pair, tmp_path):
    follows(pair, pair.folder, tolerance=0.02)
    out = pair.folder.parent / "out"
    call(PROGRAM, "export", out, "--format", "nerfstudio", "-o", tmp_path)
    assert np.median(np.array(Image.open(next(tmp_path.glob("depth/*"))))) > 1000
    call(PROGRAM, pair.folder, "-o", out, "-c", out / "config.toml")
    assert {stage["status"] for stage in json.loads((out / "summary.json").read_text())["stages"]} == {
        "cached"
    }


def test_euroc_has_nanoseconds_and_the_reference_of_its_body(pair, tmp_path):
    def stamp(frame):
        return START * 10**9 + frame * 50_000_000

    folder = pair.save_images(tmp_path / "in/mav0", "cam0/data", "cam1/data", stamp)
    body_from_left = np.eye(4)
    body_from_left[:3] = np.c_[Rotation.from_euler("z", 1.5).as_matrix(), [0.3, -0.2, 0.1]]
    for eye, pose in (
        ("cam0", body_from_left),
        ("cam1", body_from_left @ np.linalg.inv(pair.right_from_left)),
    ):
        text = f"T_BS:\n  data: {pose.ravel().tolist()}\nresolution: [320, 240]\n"
        text += f"intrinsics: {pair.camera.tolist()}\n"
        save(
            folder / eye / "sensor.yaml",
            text + f"distortion_model: radial-tangential\ndistortion_coefficients: {pair.lens}\n",
        )
    text = "#timestamp, p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], "
    text += "q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z [], v_RS_R_x [m s^-1]\n"
    for frame, body in enumerate(pair.poses @ np.linalg.inv(body_from_left)):
        text += (
            ",".join(
                map(
                    str,
                    [
                        stamp(frame),
                        *body[:3, 3],
                        *np.roll(Rotation.from_matrix(body[:3, :3]).as_quat(), 1),
                        0,
                    ],
                )
            )
            + "\n"
        )
    save(folder / "state_groundtruth_estimate0/data.csv", text)
    inertial = zip(test_imu.FRAMES, *test_imu.readings(pair, body_from_left[:3, :3].T, 0.05), strict=True)
    rows = [",".join(map(str, [stamp(0) + round(5e7 * at), *rate, *force])) for at, rate, force in inertial]
    save(folder / "imu0/data.csv", "#timestamp [ns],w_RS_S_x [rad s^-1]\n" + "\n".join(rows))
    times, warnings, _ = runs(pair, folder.parent)
    assert test_imu.up_in(tmp_path / "out") == pytest.approx(test_imu.UP, abs=0.08)
    assert np.allclose(times - START, 0.05 * np.arange(FRAMES), atol=1e-5) and not warnings
    assert np.allclose(np.loadtxt(tmp_path / "out/groundtruth.txt")[:, 1:4], pair.poses[:, :3, 3], atol=1e-6)


def test_kitti_takes_the_projections_of_its_folders_and_its_times(tmp_path):
    texture = np.kron(
        np.random.default_rng(1).integers(0, 255, (40, 120), np.uint8), np.ones((4, 4), np.uint8)
    )
    folder = tmp_path / "sequences/03"
    for frame in range(3):
        save(folder / f"image_2/{frame:06d}.png", texture[:, 8 * frame :][:, :400])
        save(folder / f"image_3/{frame:06d}.png", texture[:, 8 * frame + 16 :][:, :400])
    save(
        folder / "calib.txt",
        "".join(f"P{i}: 400 0 199.5 {x} 0 400 79.5 0 0 0 1 0\n" for i, x in enumerate([0, -100, 20, -180])),
    )
    save(folder / "times.txt", "0.0\n1.0e-01\n2.0e-01\n")
    save(tmp_path / "poses/03.txt", "".join(f"1 0 0 {0.25 * frame} 0 1 0 0 0 0 1 0\n" for frame in range(3)))
    call(PROGRAM, folder, "-o", tmp_path / "out")
    found, reference = (np.loadtxt(tmp_path / "out" / name) for name in ("trajectory.txt", "groundtruth.txt"))
    assert np.allclose(found[:, :2], [[0, 0], [0.1, 0.25], [0.2, 0.5]], atol=0.01)  # A wall 12.5 m away.
    assert np.allclose(reference[:, :2], [[0, -0.05], [0.1, 0.2], [0.2, 0.45]])


def test_the_raw_images_of_a_kitti_drive_take_its_unrectified_cameras(tmp_path):
    rows, texture = (
        [],
        np.kron(np.random.default_rng(1).integers(0, 255, (40, 120), np.uint8), np.ones((4, 4), np.uint8)),
    )
    for eye in (0, 1):
        save(tmp_path / f"drive/image_0{eye}/data/0.png", texture[:, 16 * eye :][:, :400])
        values = {
            "S": "400 160",
            "K": "300 0 199.5 0 300 79.5 0 0 1",
            "D": "-0.01 0 0 0 0",
            "R": "1 0 0 0 1 0 0 0 1",
        }
        values |= {"T": f"{-0.5 * eye} 0 0", "P_rect": f"250 0 180 {-125 * eye} 0 250 70 0 0 0 1 0"}
        rows += [f"{key}_0{eye}: {value}" for key, value in values.items()]
    save(tmp_path / "calib_cam_to_cam.txt", "\n".join(rows))
    assert "Brown-Conrady -0.01" in call(PROGRAM, "inspect", tmp_path / "drive")


def test_opencv_in_millimetres_and_with_the_cameras_swapped(pair, tmp_path):
    folder = pair.save_images(tmp_path / "in", "cam1", "cam0")
    save(folder / "stereo.yml", opencv_text(pair, 1000, np.linalg.inv(pair.right_from_left)))
    warnings = runs(pair, folder)[1]
    assert "millimetres" in warnings and "stands to the left" in warnings


def test_opencv_as_xml(pair, tmp_path):
    folder = pair.save_images(tmp_path / "in", "left", "right")
    matrices = "".join(
        f'<{key} type_id="opencv-matrix"><data>{" ".join(map(str, np.ravel(value)))}</data></{key}>\n'
        for key, value in opencv_parts(pair).items()
    )
    save(folder / "params.xml", f'<?xml version="1.0"?>\n<opencv_storage>\n{matrices}</opencv_storage>\n')
    follows(pair, folder, tolerance=0.02)


def test_the_files_of_ros_and_a_missing_image(pair, tmp_path):
    folder = pair.save_images(tmp_path / "in", "left", "right")
    for eye, (turn, projection) in zip(("left", "right"), ros_matrices(pair), strict=True):
        parts = {
            "camera_matrix": pair.matrix(),
            "distortion_coefficients": [*pair.lens, 0],
            "rectification_matrix": turn,
            "projection_matrix": projection,
        }
        save(
            folder / f"{eye}.yaml",
            "".join(f"{key}:\n  data: {np.ravel(value).tolist()}\n" for key, value in parts.items()),
        )
    (folder / f"right/{FRAMES - 1:06d}.png").unlink()
    assert "1 left and 0 right" in follows(pair, folder, frames=[FRAMES - 1], tolerance=0.02)[1]


@pytest.mark.parametrize("with_camera_info", [True, False])
def test_a_bag_has_its_calibration_within_or_beside_it(pair, tmp_path, with_camera_info):
    bag = Bag(ros1=True)
    for eye, images, (turn, projection) in zip(
        ("left", "right"), (pair.colours, pair.depths), ros_matrices(pair), strict=True
    ):
        for frame, image in enumerate(images):
            bag.image(f"/stereo/{eye}/image_raw", frame, image[..., 1], "mono8")
        matrices = map(np.ravel, ([*pair.lens, 0.0], pair.matrix(), turn, projection))
        region = bag.make("sensor_msgs/RegionOfInterest", 0, 0, 0, 0, False)
        if with_camera_info:
            bag.add(
                f"/stereo/{eye}/camera_info",
                0,
                "sensor_msgs/CameraInfo",
                240,
                320,
                "plumb_bob",
                *matrices,
                0,
                0,
                region,
            )
    path = bag.write(rosbag1.Writer(tmp_path / "stereo.bag"))
    if not with_camera_info:
        assert "no calibration was found" in refusal(path)
        save(tmp_path / "camchain.yaml", (pair.folder / "camchain.yaml").read_text())
    runs(pair, path)


def test_what_would_give_wrong_depth_is_refused(pair, tmp_path):
    folder = pair.save_images(tmp_path / "in", "left", "right")
    assert "dataset.stereo_calibration" in refusal(folder)
    wrong = pair.right_from_left.copy()
    wrong[:3, :3] = Rotation.from_euler("x", 0.05).as_matrix() @ wrong[:3, :3]
    save(folder / "stereo.yml", opencv_text(pair, motion=wrong))
    assert "is not their calibration" in refusal(folder)
    given = f"dataset.stereo_calibration={pair.folder / 'camchain.yaml'}"
    runs(pair, folder, "--set", given)
    assert "from its calibration" in refusal(folder, "--set", given, "--intrinsics", "260,260,160,120")
    save(folder / "camchain.yaml", (pair.folder / "camchain.yaml").read_text().replace("pinhole", "omni"))
    assert "not supported" in refusal(folder)


def test_depth_images_beside_a_pair_are_preferred(pair, tmp_path):
    folder = pair.save_images(tmp_path / "in", "left", "right")
    for frame in range(FRAMES):
        save(folder / f"range/{frame:06d}.png", 1000 + pair.colours[frame][..., 0].astype(np.uint16))
    assert "layout: home-made" in call(PROGRAM, "inspect", folder, "--set", "dataset.colour=left")
