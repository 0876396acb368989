"""Public datasets in their own layouts, and lists and depth files as people write them."""

import io
import json
import shutil
import subprocess

import numpy as np
import pytest
from conftest import PROGRAM, call
from PIL import Image
from recorded import OPENGL, START, follows, quaternion, refusal, save
from scipy.spatial.transform import Rotation


def summary_beside(folder):
    return json.loads((folder.parent / "out/summary.json").read_text())


def expect_true_reference(folder):
    errors = summary_beside(folder)["errors"]
    assert errors["ate_rmse_m"] < 0.005
    assert errors["rpe_translation_m"] < 0.005


def plain(take, folder, depth_name="depth/{}.png", depth=None, colour_name="color/{}.png"):
    for i, colour in enumerate(take.colours):
        save(folder / colour_name.format(i), colour)
        save(folder / depth_name.format(i), (depth or take.millimetres)(i))
    np.savetxt(folder / "K.txt", take.matrix())
    return folder


def saved_by(write, *arrays, **named):
    stream = io.BytesIO()
    write(stream, *arrays, **named)
    return stream.getvalue()


@pytest.mark.parametrize("camera", ["left", "lcam_front"])
def test_tartanair(take, tmp_path, camera):
    folder, body_from_camera = tmp_path / "P000", np.eye(4)[[2, 0, 1, 3]]
    for i, (colour, depth) in enumerate(zip(take.colours, take.depths, strict=True)):
        save(folder / f"image_{camera}/{i:06}_{camera}.png", colour)
        stem = f"depth_{camera}/{i:06}_{camera}_depth"
        if camera == "left":
            save(folder / f"{stem}.npy", saved_by(np.save, depth))
        else:
            save(folder / f"{stem}.png", depth[..., None].view(np.uint8)[..., [2, 1, 0, 3]].copy())
    bodies = [pose @ body_from_camera.T for pose in take.poses]
    np.savetxt(folder / f"pose_{camera}.txt", [[*body[:3, 3], *quaternion(body)] for body in bodies])
    if camera == "left":
        assert "80,80,79.625,59.625" in call(PROGRAM, "inspect", folder).replace(", ", ",")
    assert follows(take, folder, "--intrinsics", ",".join(map(str, take.camera)))[1] == ""
    expect_true_reference(folder)


@pytest.mark.parametrize("last_line", ["1090 0.3", "affine 0.0005 0.1", "0 0"])
def test_infinitam(take, tmp_path, last_line):
    folder, (fx, fy, cx, cy) = tmp_path / "in", take.camera
    for i, colour in enumerate(take.colours):
        z = take.from_beside(i, 0.05, 0.8) / 1000
        with np.errstate(divide="ignore"):
            stored = {"1": 1090 - 8 * 0.3 * 0.8 * fx / z, "a": (z - 0.1) / 0.0005, "0": 1000 * z}[
                last_line[0]
            ]
        stored = np.where(z > 0, stored, 2047 if last_line[0] == "1" else 0).round().astype(">u2")
        save(folder / f"Frames/{i:04}.pgm", b"P5 160 120 65535\n" + stored.tobytes())
        save(folder / f"Frames/{i:04}.ppm", colour)
    cameras = f"640 480\n{fx} {fy}\n{cx} {cy}\n\n640 480\n{0.8 * fx} {0.8 * fy}\n{cx} {cy}\n\n"
    save(folder / "calib.txt", f"{cameras}1 0 0 -0.05\n0 1 0 0\n0 0 1 0\n\n{last_line}\n")
    assert "50.0 mm" in follows(take, folder, tolerance=0.015)[2]


def test_a_known_offset_between_the_cameras_can_be_given(take, tmp_path):
    folder = plain(take, tmp_path / "in", depth=lambda i: take.from_beside(i, 0.05, 1))
    flags = "--set", "input.colour_from_depth=0.05,0,0", "--set", "calibration.sensor=false"
    assert "50.0 mm" in follows(take, folder, *flags)[2]


def test_a_bop_scene(take, tmp_path):
    folder, cameras = tmp_path / "000001", {}
    for i, pose in enumerate(take.poses):
        save(folder / f"rgb/{i:06}.png", take.colours[i])
        save(folder / f"depth/{i:06}.png", 10 * take.millimetres(i))
        save(folder / f"mask/{i:06}_000000.png", np.zeros((120, 160), np.uint8))
        inverse = np.linalg.inv(pose)
        cameras[i] = {"cam_K": take.matrix().ravel().tolist(), "depth_scale": 0.1}
        cameras[i] |= {
            "cam_R_w2c": inverse[:3, :3].ravel().tolist(),
            "cam_t_w2c": (1000 * inverse[:3, 3]).tolist(),
        }
    save(folder / "scene_camera.json", cameras)
    assert follows(take, folder)[1] == ""
    expect_true_reference(folder)


def test_arkit_scenes(take, tmp_path):
    folder, rows = tmp_path / "41048190/41048190_frames", []
    z_up_from_world = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])
    for i, pose in enumerate(take.poses):
        time = 3606 + i / 30
        save(folder / f"lowres_wide/41048190_{time:.3f}.png", take.colours[i])
        save(folder / f"lowres_depth/41048190_{time:.3f}.png", take.millimetres(i))
        intrinsics = " ".join(map(str, [160, 120, *take.camera]))
        save(folder / f"lowres_wide_intrinsics/41048190_{time + i % 2 / 1000:.3f}.pincam", intrinsics)
        inverse = np.linalg.inv(z_up_from_world @ pose)
        rows.append([time, *Rotation.from_matrix(inverse[:3, :3]).as_rotvec(), *inverse[:3, 3]])
    np.savetxt(folder / "lowres_wide.traj", rows[::3])
    _, warnings, log = follows(take, folder.parent)
    assert warnings == ""
    assert "the recorder's own poses are used" in log
    assert np.array(summary_beside(folder.parent)["model_from_world"])[1, 1] < -0.9


def test_an_association_file_with_poses(take, tmp_path):
    folder, rows = plain(take, tmp_path / "in"), []
    for i, pose in enumerate(take.poses):
        time = START + i / 30
        numbers = " ".join(map(str, [time, *pose[:3, 3], *quaternion(pose)]))
        rows.append(f"{time} color/{i}.png {time} depth/{i}.png {numbers}")
    save(folder / "associations.txt", "\n".join(rows))
    follows(take, folder)
    expect_true_reference(folder)


def test_images_with_one_time_are_all_used_in_the_order_of_their_rows(take, tmp_path):
    folder = plain(take, tmp_path / "in")
    for name, kind in (("rgb", "color"), ("depth", "depth")):
        rows = [f"{START + i / 30:.1f} {kind}/{i}.png" for i in range(len(take))]
        save(folder / f"{name}.txt", "\n".join(rows))
    assert "the time of the row before" in follows(take, folder, "--depth-scale", "1000")[1]


def test_another_image_with_a_frames_number_is_counted_and_a_copy_is_not(take, tmp_path):
    folder = plain(take, tmp_path / "in")
    save(folder / "color/3 copy.png", take.colours[3])
    assert follows(take, folder, "--strict")[1] == ""
    save(folder / "color/3 copy.png", take.colours[9])
    assert "3 copy.png" in follows(take, folder)[1]
    assert "the number of another" in refusal(folder, "--strict")


@pytest.mark.parametrize("first", [2**53, 10**22 - 5])
def test_very_long_file_numbers_stay_apart(take, tmp_path, first):
    folder = plain(take, tmp_path / "in")
    for file in list(folder.glob("*/*.png")):
        file.rename(file.with_stem(str(first + int(file.stem))))
    assert follows(take, folder)[1] == ""


def test_depth_in_npz(take, tmp_path):
    def packed(i):
        return saved_by(np.savez_compressed, confidence=np.ones(3), depth=take.depths[i])

    assert follows(take, plain(take, tmp_path / "in", "depth/{}.npz", packed))[1] == ""


@pytest.mark.parametrize("kind", ["<u2", ">u2", "<f4", "<f8"])
def test_depth_without_a_header(take, tmp_path, kind):
    def bare(i):
        return (take.depths[i] if "f" in kind else take.millimetres(i)).astype(kind).tobytes()

    assert "taken for 160x120" in follows(take, plain(take, tmp_path / "in", "depth/{}.raw", bare))[1]


@pytest.mark.parametrize(
    "width, height, other_file", [(640, 480, False), (1280, 720, False), (1280, 720, True)]
)
def test_a_camera_for_another_size_is_set_aside(take, tmp_path, width, height, other_file):
    folder = plain(take, tmp_path / "in")
    (folder / "K.txt").rename(folder / ("other_camera.txt" if other_file else ".hidden"))
    camera = {
        "width": width,
        "height": height,
        "fx": 525,
        "fy": 525,
        "cx": width / 2 - 0.5,
        "cy": height / 2 - 0.5,
    }
    save(folder / "camera_intrinsic.json", camera)
    warnings = follows(take, folder)[1]
    assert "set aside" in warnings
    assert ("other_camera.txt" in warnings) == other_file


def test_nerfstudios_fourth_radial_term_is_that_of_the_eighth_power(take, tmp_path):
    folder, (fx, fy, cx, cy) = plain(take, tmp_path / "in"), take.camera
    frames = [
        {
            "file_path": f"color/{i}.png",
            "depth_file_path": f"depth/{i}.png",
            "transform_matrix": (pose @ OPENGL).tolist(),
        }
        for i, pose in enumerate(take.poses)
    ]
    camera = {"fl_x": fx, "fl_y": fy, "cx": cx + 0.5, "cy": cy + 0.5, "w": 160, "h": 120}
    save(
        folder / "transforms.json",
        camera | {"frames": frames, "distortion_params": [-0.1, 0.02, 0, 0.2, 0.001, 0.002]},
    )
    listed = call(PROGRAM, "inspect", folder).split("lens: rational ")[1].split()[0]
    k1, k2, p1, p2, k3, k4, k5, k6 = map(float, listed.split(","))
    s = np.linspace(0, 0.6, 20)
    factor = np.polyval([k3, k2, k1, 1], s) / np.polyval([k6, k5, k4, 1], s)
    assert factor == pytest.approx(np.polyval([0.2, 0, 0.02, -0.1, 1], s), abs=2e-4)
    assert (p1, p2) == (0.001, 0.002)


def test_an_unknown_layout_is_told_by_what_it_holds(tmp_path):
    for i in range(3):
        save(tmp_path / f"in/pictures/shot_{i}.png", np.array(Image.new("RGB", (32, 32))))
        save(tmp_path / f"in/cloud_{i}.pcd", "")
    message = refusal(tmp_path / "in")
    assert "3 colour image(s) as pictures/shot_#.png; 3 of cloud_#.pcd" in message
    assert "Polycam" not in message


def test_the_accurate_preset_keeps_a_realsenses_usual_size(tmp_path):
    for i in range(2):
        save(tmp_path / f"in/depth/{i}.png", np.full((480, 848), 1500, np.uint16))
    call(PROGRAM, tmp_path / "in", "-o", tmp_path / "out", "--preset", "accurate", "--until", "preprocess")
    assert "2 frames at 848x480" in (tmp_path / "out/log.txt").read_text()


def test_the_classic_preset_says_when_it_does_without_open3d(tmp_path):
    call(PROGRAM, "synth", tmp_path / "in", "--frames", 160, "--width", 128)
    alone = tmp_path / "bin/reconstruct"
    alone.parent.mkdir()
    shutil.copy(PROGRAM, alone)
    for program in (PROGRAM, alone):
        command = [
            program,
            tmp_path / "in",
            "-o",
            tmp_path / "out",
            "--preset",
            "classic",
            "--until",
            "refine",
        ]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        has_module = program.with_name("reconstruct_open3d.so").exists()
        assert ("takes our own `fpfh` in place of Open3D's" in log) != has_module
        assert "joint adjustment" not in log
        assert json.loads((tmp_path / "out/summary.json").read_text())["errors"]["ate_rmse_m"] < 0.05
