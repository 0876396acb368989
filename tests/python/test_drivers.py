"""Bags with the topics and messages of real drivers and of the makers' own recorders."""

import gzip
import struct
import time

import numpy as np
import pytest
from conftest import PROGRAM, call
from recorded import START, encoded, follows, refusal
from test_bags import COLOUR, DEPTH, Bag, ros1_writer, ros2_writer


def inspected(bag, tmp_path):
    return call(PROGRAM, "inspect", bag.write(ros1_writer(tmp_path / "in.bag")))


def with_topics(take, colours, depths):
    bag = Bag(ros1=True)
    for topic in colours:
        bag.image(topic, 0, take.colours[0], "rgb8")
    for topic in depths:
        bag.image(topic, 0, take.millimetres(0), "16UC1")
    return bag


@pytest.mark.parametrize(
    "topic, is_rectified",
    [
        ("/erector/camera/image_raw", False),
        ("/rect/camera/image_raw", False),
        ("/camera/color/image_unrectified", False),
        ("/camera/color/image_undistorted", True),
        ("/camera/color/image_rect_raw", True),
        ("/camera/color/imageRect", True),
    ],
)
def test_only_whole_words_say_that_images_are_rectified(take, tmp_path, topic, is_rectified):
    bag = with_topics(take, [topic], [DEPTH])
    bag.camera(DEPTH, take.matrix())
    bag.camera(topic, take.matrix(), k1=-0.25)
    assert ("-0.25" not in inspected(bag, tmp_path)) == is_rectified


@pytest.mark.parametrize(
    "colours, depths",
    [
        (["/k4a/rgb/image", "/k4a/rgb_to_depth/image"], ["/k4a/depth_to_rgb/image", "/k4a/depth/image"]),
        (["/k4a/rgb/image", "/k4a/rgb_to_depth/image"], ["/k4a/depth/image", "/k4a/ir/image"]),
        (["/depth_camera/image_raw"], ["/depth_camera/depth/image_raw"]),
        (["/segway/depthai/rgb/image", "/segway/depthai/mask/image"], ["/segway/depthai/depth/image"]),
        (["/camera/color/image", "/camera/depth/image_color"], ["/camera/depth/image"]),
    ],
)
def test_the_first_of_these_topics_are_chosen(take, tmp_path, colours, depths):
    found = inspected(with_topics(take, colours, depths), tmp_path)
    assert f":{colours[0]}/#" in found
    assert f":{depths[0]}/#" in found


def test_the_zstd_transport_and_a_mosaic_in_png(take, tmp_path):
    bag = Bag(ros1=False)
    bag.camera(DEPTH, take.matrix())
    bag.camera(COLOUR, take.matrix())
    y, x = np.indices((120, 160))
    for i, colour in enumerate(take.colours):
        rows = (
            struct.pack("<IIBII", 120, 160, 0, 320, 5)
            + b"16UC1"
            + gzip.compress(take.millimetres(i).tobytes())
        )
        bag.compressed(DEPTH + "/zstd", i, "zstd", rows)
        mosaic = encoded(colour[y, x, 2 - y % 2 - x % 2], "PNG")
        bag.compressed(COLOUR + "/compressed", i, "bayer_bggr8; png compressed ", mosaic)
    assert follows(take, bag.write(ros2_writer(tmp_path / "in", "SQLITE3")))[1] == ""
    body = (tmp_path / "out/surfels.ply").read_bytes().split(b"end_header\n", 1)[1]
    colours = np.frombuffer(body, [("shape", "<f4", 6), ("colour", "u1", 3), ("more", "<f4", 2)])["colour"]
    tint = np.mean(take.colours, axis=(0, 1, 2))
    assert np.corrcoef(colours.mean(axis=0), tint)[0, 1] > 0.8


def counted(content):
    return struct.pack("<I", len(content)) + content


def orbbec_bag(take, file, metadata_first, in_hardware=True):
    """As OrbbecSDK 2 lays its messages out. Depth is in fifths of a millimetre, and from 5 cm aside."""
    with ros1_writer(file) as writer:
        connections = {}

        def put(topic, kind, frame, content):
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, msgdef="", md5sum="*")
            header = struct.pack("<III", 0, 100, frame * 33333333) + counted(b"")
            writer.write(connections[topic], START * 10**9 + frame, header + content)

        def image(sensor, frame, encoding, step, pixels):
            fields = struct.pack("<II", 120, 160) + counted(encoding) + struct.pack("<BI", 0, step)
            body = struct.pack("<I", 4) + counted(b"meta" + pixels) if metadata_first else counted(pixels)
            put(
                f"/cam/sensor_{sensor}/frameType_{sensor}",
                "sensor_msgs/msg/Image",
                frame,
                fields + body + bytes(36),
            )

        for i, colour in enumerate(take.colours):
            image(1, i, b"mono16", 320, (colour[..., 0].astype(np.uint16) * 4).tobytes())
            image(2, i, b"mjpg", 0, encoded(colour, "JPEG"))
            image(3, i, b"mono16", 320, (5 * take.from_beside(i, 0.05, 0.8)).tobytes())
        for stream, zoom, motion in ((2, 1, [0] * 12), (3, 0.8, [*np.eye(3).ravel(), 50, 0, 0])):
            camera = take.camera * [zoom, zoom, 1, 1]
            profile = struct.pack("<BB12f3H4f8fB", stream, 0, *motion, 160, 120, 30, *camera, *[0] * 8, 4)
            put(f"/cam/streamProfileType_{stream}", "custom_msg/msg/OBStreamProfileInfo", 0, profile)
        for number, value in ((75, struct.pack("<i", 4)), (85, bytes([in_hardware]))):
            put("/cam/property", "custom_msg/msg/OBProperty", 0, struct.pack("<I", number) + counted(value))
    return file


@pytest.mark.parametrize("metadata_first", [False, True])
def test_a_bag_of_the_orbbec_viewer(take, tmp_path, metadata_first):
    _, warnings, log = follows(take, orbbec_bag(take, tmp_path / "in.bag", metadata_first))
    assert warnings == ""
    assert "depth scale 5000" in log
    assert "50.0 mm" in log


def test_raw_disparity_of_an_orbbec_is_refused(take, tmp_path):
    assert "disparity" in refusal(orbbec_bag(take, tmp_path / "in.bag", False, in_hardware=False))


def add_motion_module(rs, device, depth):
    sensor, profiles = device.add_sensor("Motion Module"), []
    for number, kind in enumerate([rs.stream.gyro, rs.stream.accel]):
        stream, offset = rs.motion_stream(), rs.extrinsics()
        stream.type, stream.fmt, stream.uid, stream.fps, stream.index = (
            kind,
            rs.format.motion_xyz32f,
            2 + number,
            200,
            0,
        )
        profiles.append(sensor.add_motion_stream(stream))
        offset.rotation, offset.translation = np.eye(3).ravel().tolist(), [0.01, 0, 0]
        depth.register_extrinsics_to(profiles[-1], offset)
    return sensor, profiles


def play_motion(rs, sensor, profiles, imu):
    for number, (stamp, *values) in enumerate(zip(*imu, strict=True)):
        for profile, value in zip(profiles, values, strict=True):
            frame, vector = rs.software_motion_frame(), rs.vector()
            vector.x, vector.y, vector.z = value
            frame.data, frame.timestamp, frame.domain = vector, 1000 * stamp, rs.timestamp_domain.global_time
            frame.frame_number, frame.profile = number + 1, profile.as_motion_stream_profile()
            sensor.on_motion_frame(frame)
        time.sleep(0.01)


def record_with_realsense(take, file, imu=None):
    """Depth is in tenths of a millimetre, as a D405 has it, and from 5 cm aside.

    `imu` is times, rates and accelerations.
    """
    rs = pytest.importorskip("pyrealsense2")
    device, parts = rs.software_device(), []
    streams = [
        ("Stereo Module", rs.stream.depth, rs.format.z16, 2, 0.8),
        ("RGB Camera", rs.stream.color, rs.format.rgb8, 3, 1),
    ]
    for number, (name, kind, layout, size, zoom) in enumerate(streams):
        lens, stream, sensor = rs.intrinsics(), rs.video_stream(), device.add_sensor(name)
        lens.width, lens.height, lens.model = 160, 120, rs.distortion.brown_conrady
        lens.fx, lens.fy, lens.ppx, lens.ppy = take.camera * [zoom, zoom, 1, 1]
        stream.type, stream.fmt, stream.bpp, stream.uid, stream.fps = kind, layout, size, number, 30
        stream.width, stream.height, stream.intrinsics, stream.index = 160, 120, lens, 0
        parts.append((sensor, sensor.add_video_stream(stream), size))
    parts[0][0].add_read_only_option(rs.option.depth_units, 1e-4)
    offset = rs.extrinsics()
    offset.rotation, offset.translation = np.eye(3).ravel().tolist(), [0.05, 0, 0]
    parts[0][1].register_extrinsics_to(parts[1][1], offset)
    motion = [add_motion_module(rs, device, parts[0][1])] if imu else []
    recorder = rs.recorder(str(file), device)
    recording = recorder.query_sensors()
    for sensor, part in zip(recording, parts + motion, strict=True):
        sensor.open(part[1])
        sensor.start(lambda frame: None)
    if imu:
        play_motion(rs, *motion[0], imu)
    for i in range(len(take)):
        images = 10 * take.from_beside(i, 0.05, 0.8), take.colours[i]
        for (sensor, profile, size), pixels in zip(parts, images, strict=True):
            frame = rs.software_video_frame()
            frame.pixels, frame.bpp, frame.stride, frame.depth_units = pixels, size, 160 * size, 1e-4
            frame.timestamp, frame.domain = 1000 * (START + i / 30), rs.timestamp_domain.global_time
            frame.frame_number, frame.profile = i + 1, profile.as_video_stream_profile()
            sensor.on_video_frame(frame)
        time.sleep(0.1)  # The recorder writes on a thread of its own, from these very arrays.
    for sensor in recording:
        sensor.stop()
        sensor.close()


def test_a_db3_file_of_the_realsense_sdk(take, tmp_path):
    record_with_realsense(take, tmp_path / "in.db3")
    times, warnings, log = follows(take, tmp_path / "in.db3")
    assert warnings == ""
    assert "depth scale 10000" in log
    assert "50.0 mm" in log
    assert times - START == pytest.approx(np.arange(len(take)) / 30, abs=1e-5)
