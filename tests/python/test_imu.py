"""The IMU of each recorder, in its own axes, signs and units."""

import json

import numpy as np
import pytest
from conftest import PROGRAM, call
from recorded import START, follows, save
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation, RotationSpline
from test_bags import filled, ros1_writer, ros2_writer
from test_drivers import record_with_realsense
from test_phones import stray

UP = np.array([0.6, -0.8, 0])  # In the first camera's frame. No surface of the scene faces this way.
FRAMES = np.arange(-3, 19, 0.2)


def readings(take, camera_from_imu, period=1 / 30):
    """The rates and the accelerations at FRAMES, along the IMU's axes."""
    poses, times, at = np.array(take.poses), period * np.arange(len(take.poses)), period * FRAMES
    turns = RotationSpline(times, Rotation.from_matrix(poses[:, :3, :3]))
    force = turns(at).inv().apply(CubicSpline(times, poses[:, :3, 3])(at, 2) + 9.81 * UP)
    return turns(at, 1) @ camera_from_imu, force @ camera_from_imu


def table(rows, separator=" "):
    return "".join(separator.join(f"{value:.6f}" for value in row) + "\n" for row in rows)


def up_in(out):
    return json.loads((out / "stages/refine/gravity.json").read_text())["data"]["direction"]


def assert_finds_up(take, path, *flags):
    _, warnings, _ = follows(take, path, *flags, tolerance=0.02)
    assert "IMU" not in warnings
    assert up_in(path.parent / "out") == pytest.approx(UP, abs=0.03)


def tum_folder(take, folder):
    for i in range(len(take)):
        save(folder / f"rgb/{5 + i / 30:.6f}.png", take.colours[i])
        save(folder / f"depth/{5 + i / 30:.6f}.png", take.millimetres(i))
    save(folder / "calibration.txt", table([take.camera]))
    return folder


def test_the_accelerometer_of_tum_sets_the_model_upright_unless_up_is_given(take, tmp_path):
    folder = tum_folder(take, tmp_path / "in")
    rows = np.c_[5 + FRAMES / 30, readings(take, np.diag([-1, -1, 1]))[1]]
    save(folder / "accelerometer.txt", "# timestamp ax ay az\n" + table(rows) + "5.9 0.1")
    for flags, source, up in ([], "gravity", UP), (["--up", "0,0,-2"], "option", [0, 0, -1]):
        assert_finds_up(take, folder, *flags)
        summary = json.loads((tmp_path / "out/summary.json").read_text())
        assert summary["up_from"] == source
        # So short a path leaves the bias unknown, and the walls may turn the model by three of its σ.
        assert summary["model_from_world"][1][:3] == pytest.approx(up, abs=0.13)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("5 1 2 3\n5.1 1 two 3\n5.2 1 2 3\n", "accelerometer.txt"),
        ("9 0 9 0\n9.1 0 9 0\n", "cannot be matched"),
    ],
)
def test_an_unusable_imu_costs_only_a_warning(take, tmp_path, content, warning):
    save(tum_folder(take, tmp_path / "in") / "accelerometer.txt", content)
    assert warning in follows(take, tmp_path / "in")[1]


@pytest.mark.parametrize("unit", [1, 9.81])
def test_stray_scanner_has_the_axes_of_an_upright_phone(take, tmp_path, unit):
    rates, forces = readings(take, np.array([[0, -1, 0], [-1, 0, 0], [0, 0, -1]]))
    heading = "timestamp, a_x, a_y, a_z, alpha_x, alpha_y, alpha_z\n"
    folder = stray(take, tmp_path / "in")
    save(folder / "imu.csv", heading + table(np.c_[5 + FRAMES / 30, -forces / unit, rates], ", "))
    assert_finds_up(take, folder, "--set", "dataset.device_poses=false")


@pytest.mark.parametrize("ros1", [True, False])
def test_a_bag_with_each_sensor_in_a_topic_of_its_own(take, tmp_path, ros1):
    bag = filled(take, ros1)
    level = bag.make("geometry_msgs/Quaternion", 0, 0, 0, 1)
    for frame, rate, force in zip(FRAMES, *readings(take, np.eye(3)), strict=True):
        for topic, values in ("gyro", (rate, [0, 0, 0])), ("accel", ([0, 0, 0], force)):
            fields = [[bag.make("geometry_msgs/Vector3", *value), np.zeros(9)] for value in values]
            if frame >= 0:
                bag.add(
                    f"/camera/{topic}/sample", frame, "sensor_msgs/Imu", level, np.zeros(9), *sum(fields, [])
                )
    for child in "gyro", "accel", "color":
        bag.link("depth", child, 0)
    path = bag.write(ros1_writer(tmp_path / "in.bag") if ros1 else ros2_writer(tmp_path / "in", "MCAP"))
    assert_finds_up(take, path)


def test_a_db3_file_of_the_realsense_sdk(take, tmp_path):
    record_with_realsense(take, tmp_path / "in.db3", (START + FRAMES / 30, *readings(take, np.eye(3))))
    assert "Gyro" in call(PROGRAM, "inspect", tmp_path / "in.db3")
    assert_finds_up(take, tmp_path / "in.db3")
