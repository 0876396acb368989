"""model.glb and the exports, as other programs read them."""

import json
import shutil
import struct
import subprocess

import numpy as np
import open3d as o3d
import pycolmap
import pytest
import trimesh
from conftest import PROGRAM, call, synth
from PIL import Image
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation


def export(room, name, folder):
    call(PROGRAM, "export", room[1], "--format", name, "-o", folder)
    return folder


def poses_by_time(output):
    poses = {}
    for time, *values in np.loadtxt(output / "trajectory.txt"):
        pose = poses[round(time, 4)] = np.eye(4)
        pose[:3, 3], pose[:3, :3] = values[:3], Rotation.from_quat(values[3:]).as_matrix()
    return poses


def mesh_of(file):
    (mesh,) = trimesh.load_scene(file, process=False).dump()
    return mesh


def test_the_glb_keeps_to_the_specification(room):
    data = (room[1] / "model.glb").read_bytes()
    magic, version, length, text_length, kind = struct.unpack_from("<4sIII4s", data)
    assert (magic, version, length, kind) == (b"glTF", 2, len(data), b"JSON")
    assert text_length % 4 == length % 4 == 0
    gltf, binary = json.loads(data[20 : 20 + text_length]), data[28 + text_length :]
    assert gltf["asset"]["version"] == "2.0" and 0 <= len(binary) - gltf["buffers"][0]["byteLength"] < 4

    def values(number, dtype):
        accessor = gltf["accessors"][number]
        view = gltf["bufferViews"][accessor["bufferView"]]
        start = view.get("byteOffset", 0)
        assert start % 4 == 0
        return np.frombuffer(binary[start : start + view["byteLength"]], dtype).reshape(accessor["count"], -1)

    for primitive in gltf["meshes"][0]["primitives"]:
        attributes = primitive["attributes"]
        positions, bounds = values(attributes["POSITION"], "<f4"), gltf["accessors"][attributes["POSITION"]]
        assert (positions.min(0).tolist(), positions.max(0).tolist()) == (bounds["min"], bounds["max"])
        assert values(primitive["indices"], "<u4").max() == len(positions) - 1
        assert np.abs(values(attributes["TEXCOORD_0"], "<f4") - 0.5).max() <= 0.5


def mean_distance(points, mesh):
    scene = o3d.t.geometry.RaycastingScene()
    scene.add_triangles(np.array(mesh.vertices, "f4"), np.array(mesh.faces, "u4"))
    return np.minimum(scene.compute_distance(np.array(points, "f4")).numpy(), 0.02).mean()


def test_the_model_is_the_mesh_set_upright_and_simplifying_costs_under_a_millimetre(room):
    model, full = mesh_of(room[1] / "model.glb"), trimesh.load(room[1] / "mesh.ply", process=False)
    truth = trimesh.load(room[0] / "surface.ply")
    for geometry in (full, truth):
        geometry.apply_transform(json.loads((room[1] / "summary.json").read_text())["model_from_world"])
    assert len(model.faces) < len(full.faces) / 4
    assert mean_distance(truth.vertices, model) < mean_distance(truth.vertices, full) + 0.001 < 0.006
    nearest = cKDTree(full.vertices).query(model.vertices)[1]
    colours = model.visual.to_color().vertex_colors[:, 1], full.visual.vertex_colors[nearest, 1]
    assert np.corrcoef(colours)[0, 1] > 0.9


def test_without_colour_the_model_is_plain(tmp_path):
    dataset = synth(tmp_path / "in", 10, "room")
    shutil.rmtree(dataset / "rgb")
    for name in ("rgb.txt", "depth.txt"):
        (dataset / name).unlink()
    call(PROGRAM, dataset, "-o", tmp_path / "out", "--depth-scale", 5000)
    model = mesh_of(tmp_path / "out/model.glb")
    assert len(model.faces) > 100 and model.visual.material.baseColorTexture is None


def test_the_obj_is_the_same_model_with_its_texture(room, tmp_path):
    meshes = [mesh_of(export(room, "obj", tmp_path) / "model.obj"), mesh_of(room[1] / "model.glb")]
    assert np.allclose(*(mesh.triangles for mesh in meshes), atol=1e-6)
    assert np.allclose(*(mesh.visual.uv[mesh.faces] for mesh in meshes), atol=1e-6)
    assert np.array_equal(meshes[0].visual.material.image, meshes[1].visual.material.baseColorTexture)


def test_the_colmap_images_are_centred_on_their_principal_point(tmp_path):
    dataset = synth(tmp_path / "in", 10, "room")
    flags = "--intrinsics", "131.25,131.25,82.2,55.6", "--poses", dataset / "groundtruth.txt"
    call(PROGRAM, dataset, "-o", tmp_path / "out", *flags)
    model = pycolmap.Reconstruction(
        export((dataset, tmp_path / "out"), "colmap", tmp_path / "colmap") / "sparse/0"
    )
    camera, image = model.cameras[1], model.images[1]
    assert (camera.width, camera.height) == (155, 112)
    assert np.allclose(camera.params[2:], [77.5, 56], atol=0.25)
    original = Image.open(dataset / f"rgb/{float(image.name[:-4].replace('_', '.')):.6f}.png").crop(
        (5, 0, 160, 112)
    )
    assert np.abs(np.array(Image.open(tmp_path / "colmap/images" / image.name), int) - original).mean() < 4


def test_pycolmap_opens_the_colmap_model(room, tmp_path):
    model = pycolmap.Reconstruction(export(room, "colmap", tmp_path) / "sparse/0")
    poses = poses_by_time(room[1])
    assert model.num_reg_images() > 20 and model.num_points3D() > 5000
    for image in model.images.values():
        camera = model.cameras[image.camera_id]
        assert Image.open(tmp_path / "images" / image.name).size == (camera.width, camera.height)
        assert np.allclose(camera.params, [131.25, 131.25, 80, 60])
        pose = poses[round(float(image.name.split(".")[0].replace("_", ".")), 4)]
        assert np.allclose(image.cam_from_world.matrix(), np.linalg.inv(pose)[:3], atol=1e-5)
    model.update_point_3d_errors()
    assert model.compute_mean_reprojection_error() < 0.05


def test_the_nerfstudio_folder_reads_back_to_the_same_poses(room, tmp_path):
    folder = export(room, "nerfstudio", tmp_path / "export")
    points = folder / json.loads((folder / "transforms.json").read_text())["ply_file_path"]
    assert len(o3d.io.read_point_cloud(str(points)).colors) > 5000
    call(PROGRAM, folder, "-o", tmp_path / "again")
    times = sorted(round(float(image.stem), 4) for image in (folder / "images").iterdir())
    before, after = poses_by_time(room[1]), list(poses_by_time(tmp_path / "again").values())
    assert np.allclose([np.linalg.inv(before[times[0]]) @ before[time] for time in times], after, atol=0.01)


def test_an_export_can_be_repeated_but_replaces_no_file_of_the_user(room, tmp_path):
    export(room, "obj", export(room, "obj", tmp_path / "ours"))
    (tmp_path / "model.obj").write_text("mine")
    with pytest.raises(AssertionError, match="would be replaced"):
        export(room, "obj", tmp_path)
    assert (tmp_path / "model.obj").read_text() == "mine"
    refused = subprocess.run([PROGRAM, "export", room[0], "--format", "obj", "-o", tmp_path / "x"])
    assert refused.returncode == 2
