"""ROS bags, as the libraries rosbags and mcap write them."""

import struct

import numpy as np
import pytest
from mcap.reader import make_reader
from mcap.writer import CompressionType, Writer
from recorded import START, cut, encoded, follows, refusal
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

DEPTH, COLOUR = "/camera/depth/image_rect_raw", "/camera/color/image_raw"


class Bag:
    """Collects messages for either generation of ROS."""

    def __init__(self, ros1):
        self.ros1 = ros1
        self.store = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_HUMBLE)
        if ros1:
            self.store.register(
                get_types_from_msg("geometry_msgs/TransformStamped[] transforms", "tf2_msgs/msg/TFMessage")
            )
        self.messages = []

    def make(self, name, *fields):
        return self.store.types[name.replace("/", "/msg/")](*fields)

    def header(self, frame, name):
        stamp = self.make("builtin_interfaces/Time", START, round(frame * 1e9 / 30))
        return self.make("std_msgs/Header", *([int(frame)] if self.ros1 else []), stamp, name)

    def add(self, topic, frame, name, *fields):
        self.messages.append(
            (frame, topic, self.make(name, self.header(frame, topic.split("/")[2]), *fields))
        )

    def image(self, topic, frame, image, encoding):
        pixels = np.frombuffer(image.tobytes(), np.uint8)
        self.add(topic, frame, "sensor_msgs/Image", *image.shape[:2], encoding, 0, image[0].nbytes, pixels)

    def compressed(self, topic, frame, form, content):
        self.add(topic, frame, "sensor_msgs/CompressedImage", form, np.frombuffer(content, np.uint8))

    def camera(self, images, matrix, k1=0.0):
        projection = np.hstack([matrix, np.zeros((3, 1))])
        region = self.make("sensor_msgs/RegionOfInterest", 0, 0, 0, 0, False)
        fields = (
            120,
            160,
            "plumb_bob",
            np.array([k1, 0, 0, 0, 0]),
            matrix.ravel(),
            np.eye(3).ravel(),
            projection.ravel(),
            0,
            0,
            region,
        )
        self.add(images.rsplit("/", 1)[0] + "/camera_info", 0, "sensor_msgs/CameraInfo", *fields)

    def link(self, parent, child, x):
        transform = self.make(
            "geometry_msgs/Transform",
            self.make("geometry_msgs/Vector3", x, 0, 0),
            self.make("geometry_msgs/Quaternion", 0, 0, 0, 1),
        )
        link = self.make("geometry_msgs/TransformStamped", self.header(0, parent), child, transform)
        self.messages.append((0, "/tf_static", self.make("tf2_msgs/TFMessage", [link])))

    def write(self, writer):
        serialise = self.store.serialize_ros1 if self.ros1 else self.store.serialize_cdr
        connections = {}
        with writer:
            for frame, topic, message in sorted(self.messages, key=lambda entry: entry[0]):
                kind = message.__msgtype__
                if topic not in connections:
                    connections[topic] = writer.add_connection(topic, kind, typestore=self.store)
                writer.write(
                    connections[topic], START * 10**9 + round((frame + 1) * 10**8), serialise(message, kind)
                )
        return writer.path


def rvl(depth):
    """Wilson's coding, as an empty run of zeros and one run of all the values."""
    steps = np.diff(depth.ravel().astype(int), prepend=0)
    groups = []
    for number in [0, len(steps), *np.where(steps < 0, -2 * steps - 1, 2 * steps).tolist()]:
        while number > 7:
            groups.append(8 | number & 7)
            number >>= 3
        groups.append(number)
    words = np.pad(groups, (0, -len(groups) % 8)).reshape(-1, 8) @ 16 ** np.arange(7, -1, -1)
    return struct.pack("<II", *depth.shape[::-1]) + words.astype("<u4").tobytes()


def filled(take, ros1, transport="raw"):
    bag = Bag(ros1)
    bag.camera(DEPTH, take.matrix())
    bag.camera(COLOUR, take.matrix())
    for i, (colour, depth) in enumerate(zip(take.colours, take.depths, strict=True)):
        if transport == "raw":
            bag.image(COLOUR, i, colour, "rgb8")
            bag.image(DEPTH, i, take.millimetres(i), "16UC1")
        elif transport == "float":
            bag.image(COLOUR, i, colour[..., ::-1], "bgr8")
            bag.image(DEPTH, i, depth, "32FC1")
        elif transport == "rvl":
            bag.image(COLOUR, i, colour[..., 1], "mono8")
            bag.compressed(
                DEPTH + "/compressedDepth",
                i,
                "16UC1; compressedDepth rvl",
                bytes(12) + rvl(take.millimetres(i)),
            )
        else:
            bag.compressed(COLOUR + "/compressed", i, "rgb8; jpeg compressed bgr8", encoded(colour, "JPEG"))
            a, b = 10100, -1009  # The plug-in stores a / depth + b.
            inverse = np.where(depth > 0, a / np.maximum(depth, 0.2) + b, 0).round().astype(np.uint16)
            content = struct.pack("<iff", 0, a, b) + encoded(inverse, "PNG")
            bag.compressed(DEPTH + "/compressedDepth", i, "32FC1; compressedDepth png", content)
    return bag


def ros1_writer(path, compression=None):
    writer = rosbag1.Writer(path)
    writer.chunk_threshold = 200000
    if compression:
        writer.set_compression(rosbag1.Writer.CompressionFormat[compression])
    return writer


def ros2_writer(path, storage, compression=None):
    writer = rosbag2.Writer(path, version=8, storage_plugin=rosbag2.StoragePlugin[storage])
    if compression:
        writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    return writer


@pytest.mark.parametrize(
    "compression, transport", [(None, "raw"), ("LZ4", "float"), ("BZ2", "compressed"), (None, "rvl")]
)
def test_a_ros1_bag_whole_and_after_a_crash(take, tmp_path, compression, transport):
    file = filled(take, True, transport).write(ros1_writer(tmp_path / "in.bag", compression))
    times, warnings, _ = follows(take, file)
    assert warnings == ""
    assert times - START == pytest.approx(np.arange(len(take)) / 30, abs=1e-5)
    cut(file)
    assert "cut short" in follows(take, file, frames=range(6, 13))[1]


@pytest.mark.parametrize(
    "storage, compression, transport",
    [
        ("SQLITE3", None, "raw"),
        ("SQLITE3", "MESSAGE", "float"),
        ("SQLITE3", "FILE", "raw"),
        ("MCAP", None, "compressed"),
    ],
)
def test_a_ros2_bag(take, tmp_path, storage, compression, transport):
    folder = filled(take, False, transport).write(ros2_writer(tmp_path / "in", storage, compression))
    assert follows(take, folder)[1] == ""


def test_an_sqlite_bag_after_a_crash(take, tmp_path):
    folder = filled(take, False).write(ros2_writer(tmp_path / "in", "SQLITE3"))
    (folder / "metadata.yaml").unlink()
    cut(next(folder.glob("*.db3")))
    assert "cut short" in follows(take, folder, frames=range(6, 13))[1]


def rewritten_as_mcap(take, tmp_path, compression):
    source = next(filled(take, False).write(ros2_writer(tmp_path / "source", "MCAP")).glob("*.mcap"))
    file = tmp_path / "in.mcap"
    with source.open("rb") as original, file.open("wb") as copy:
        writer, channels = Writer(copy, chunk_size=200000, compression=compression), {}
        writer.start("ros2")
        for schema, channel, message in make_reader(original).iter_messages():
            if channel.id not in channels:
                kind = writer.register_schema(schema.name, schema.encoding, schema.data)
                channels[channel.id] = writer.register_channel(channel.topic, "cdr", kind)
            writer.add_message(channels[channel.id], message.log_time, message.data, message.publish_time)
        writer.finish()
    return file


@pytest.mark.parametrize("compression", list(CompressionType))
def test_an_mcap_file_by_its_own_library_whole_and_after_a_crash(take, tmp_path, compression):
    file = rewritten_as_mcap(take, tmp_path, compression)
    assert follows(take, file)[1] == ""
    cut(file)
    assert "cut short" in follows(take, file, frames=range(6, 13))[1]


def test_cameras_that_stand_apart_are_registered_by_their_transforms(take, tmp_path):
    bag = Bag(ros1=True)
    bag.camera(COLOUR, take.matrix())
    bag.camera(DEPTH, take.matrix() @ np.diag([0.8, 0.8, 1]))
    bag.link("base", "color", -0.02)
    bag.link("base", "depth", 0.03)
    for i in range(len(take)):
        bag.image(COLOUR, i, take.colours[i], "rgb8")
        bag.image(DEPTH, i, take.from_beside(i, 0.05, 0.8), "16UC1")
    _, warnings, log = follows(take, bag.write(ros1_writer(tmp_path / "in.bag")))
    assert "50.0 mm" in log
    assert warnings == ""


def test_two_cameras_are_listed_and_one_can_be_chosen(take, tmp_path):
    bag, other = filled(take, True), "/rear/depth/image_rect_raw"
    for i in range(len(take)):
        bag.image(other, i, take.millimetres(0), "16UC1")
    file = bag.write(ros1_writer(tmp_path / "in.bag"))
    message = refusal(file)
    assert all(word in message for word in (DEPTH, other, "dataset.depth"))
    follows(take, file, "--set", f"dataset.depth={DEPTH}")
