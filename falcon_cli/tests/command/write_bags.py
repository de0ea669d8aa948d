"""Writes test recordings with the `rosbags` package: write_bags.py NAME... [--frames DIR].

A sensor is carried in a circle through an empty room, turning as it goes. A NAME is words joined by dashes,
each of which changes one thing about the bag.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from PIL import Image
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

TYPES = get_typestore(Stores.ROS2_HUMBLE)
ROOM = np.array([[-2.02, -2.52, 0.02], [2.52, 2.02, 2.52]])
EPOCH, SECONDS, TURN_RATE, RADIUS = 1_700_000_000, 4, 1.6, 0.5
MOUNT, PITCH = np.array([0.1, 0.0, 0.05]), np.radians(15)
OPTICAL = np.array([[0, 0, 1], [-1, 0, 0], [0, -1, 0]])
# A `leaning` estimator's world is pitched by this much in the room.
LEAN = np.radians(20)
LEANING = np.array([[np.cos(LEAN), 0, np.sin(LEAN)], [0, 1, 0], [-np.sin(LEAN), 0, np.cos(LEAN)]])


def message(kind, *fields):
    return TYPES.types[kind.replace("/", "/msg/")](*fields)


def header(time, frame):
    seconds, nanoseconds = divmod(round(time * 1e9), 10**9)
    return message("std_msgs/Header", message("builtin_interfaces/Time", EPOCH + seconds, nanoseconds), frame)


def vector(values):
    return message("geometry_msgs/Vector3", *values)


def body(time):
    """Position and rotation. The body faces along its circle."""
    cos, sin = np.cos(TURN_RATE * time), np.sin(TURN_RATE * time)
    return np.array([RADIUS * sin, -RADIUS * cos, 1.2]), np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def odometry(time, words):
    position, rotation = body(time)
    twist = np.array([RADIUS * TURN_RATE, 0, 0])
    if "faulty" in words:
        twist, position = rotation @ twist, position + np.array([2.0 * (time > 3.5), 0, 0])
        position[0] = np.nan if time == 1 else position[0]
    turn = message("geometry_msgs/Quaternion", 0, 0, np.sin(TURN_RATE * time / 2), np.cos(TURN_RATE * time / 2))
    if "imu" in words:
        # Odometry tracks a frame 0.3 m ahead of the body, which faces left.
        position, twist = position + rotation @ [0.3, 0, 0], np.array([0.3 * TURN_RATE, -twist[0], 0])
        half_yaw = (TURN_RATE * time + np.pi / 2) / 2
        turn = message("geometry_msgs/Quaternion", 0, 0, np.sin(half_yaw), np.cos(half_yaw))
    if "leaning" in words:
        position, (sin, cos) = position @ LEANING, (np.sin(LEAN / 2), np.cos(LEAN / 2))
        turn = message("geometry_msgs/Quaternion", -sin * turn.z, -sin * turn.w, cos * turn.z, cos * turn.w)
    pose = message("geometry_msgs/Pose", message("geometry_msgs/Point", *position), turn)
    motion = message("geometry_msgs/Twist", vector(twist), vector([0, 0, TURN_RATE]))
    return message(
        "nav_msgs/Odometry",
        header(time, "odom"),
        "base_link",
        message("geometry_msgs/PoseWithCovariance", pose, np.zeros(36)),
        message("geometry_msgs/TwistWithCovariance", motion, np.zeros(36)),
    )


def transforms():
    def link(parent, child, shift, turn):
        transform = message("geometry_msgs/Transform", vector(shift), message("geometry_msgs/Quaternion", *turn))
        return message("geometry_msgs/TransformStamped", header(0, parent), child, transform)

    mount = link("base_link", "sensor", MOUNT, [0, np.sin(PITCH / 2), 0, np.cos(PITCH / 2)])
    return message("tf2_msgs/TFMessage", [mount, link("sensor", "optical", [0, 0, 0], [-0.5, 0.5, -0.5, 0.5])])


def cast(time, rays):
    """For rays in the sensor's frame: how many of its lengths each goes to the walls, and where it ends."""
    position, rotation = body(time)
    tilt = np.array([[np.cos(PITCH), 0, np.sin(PITCH)], [0, 1, 0], [-np.sin(PITCH), 0, np.cos(PITCH)]])
    origin, directions = position + rotation @ MOUNT, rays @ (rotation @ tilt).T
    lengths = ((np.where(directions > 0, ROOM[1], ROOM[0]) - origin) / directions).min(axis=-1)
    return lengths, origin + lengths[..., None] * directions


def camera(time, metres, matrix, words):
    height, width = metres.shape
    encoding, kind, scale = ("32FC1", "<f4", 1) if "float" in words else ("16UC1", "<u2", 1000)
    if "mono" in words:
        encoding, kind, scale = "mono8", "u1", 10
    pixels = np.pad((metres * scale).round(3 if scale == 1 else 0), ((0, 0), (0, 3))).astype(kind)
    data = pixels.view(np.uint8).ravel()[: 99 if "faulty" in words and 2 < time < 2.3 else None]
    image = message("sensor_msgs/Image", header(time, "optical"), height, width, encoding, 0, pixels.strides[0], data)
    region = message("sensor_msgs/RegionOfInterest", 0, 0, 0, 0, False)
    calibration = ("plumb_bob", np.zeros(5), matrix.ravel(), np.eye(3).ravel(), np.zeros(12), 0, 0, region)
    yield "/camera/depth/image_rect_raw", image
    yield "/camera/depth/camera_info", message("sensor_msgs/CameraInfo", image.header, height, width, *calibration)


def lidar(time, is_registered, is_leaning):
    rays = np.random.default_rng(round(time * 1000)).normal(size=(4000, 3))
    lengths, ends = cast(time, rays)
    points = np.zeros(len(rays), [("xyz", "<f4", 3), ("rest", "V14")])
    ends = ends @ LEANING if is_leaning else ends
    points["xyz"] = ends if is_registered else lengths[:, None] * rays
    fields = [message("sensor_msgs/PointField", name, 4 * index, 7, 1) for index, name in enumerate("xyz")]
    layout = (1, len(points), fields, False, points.itemsize, points.nbytes, points.view(np.uint8), True)
    return message("sensor_msgs/PointCloud2", header(time, "odom" if is_registered else "sensor"), *layout)


def recording(words, frames):
    """Triples of stamp, topic and message."""
    if "unmounted" not in words:
        yield 0, "/tf_static", transforms()
    for tick in range(50 * SECONDS + 1):
        if not ("faulty" in words and 130 < tick < 160):
            yield tick / 50, "/odom", odometry(0 if frames else tick / 50, words)
    if frames:
        matrix = np.reshape(json.loads((frames / "cam_params_realsense.json").read_text())["intrinsic_matrix"], (3, 3))
        images = [np.asarray(Image.open(file)) / 1000 for file in sorted(frames.glob("*.png"))]
    for index, time in enumerate(np.arange(0.013, SECONDS, 0.1)):
        if "lidar" in words:
            yield time, "/livox/lidar", lidar(time, "registered" in words, "leaning" in words)
            continue
        if frames:
            metres, intrinsics = images[index % len(images)], matrix.T
        else:
            intrinsics = np.array([[56.0, 0, 52.3], [0, 55.0, 29.6], [0, 0, 1]])
            pixels = np.stack([*np.meshgrid(np.arange(106), np.arange(60)), np.ones((60, 106))], axis=-1)
            metres = cast(time, pixels @ (OPTICAL @ np.linalg.inv(intrinsics)).T)[0]
        yield from ((time, topic, sent) for topic, sent in camera(time, metres, intrinsics, words))


def write(name, frames):
    words = name.split("-")
    writer = Writer(name, version=8, storage_plugin=StoragePlugin.SQLITE3 if "sqlite" in words else StoragePlugin.MCAP)
    for mode in CompressionMode:
        if mode.name.lower() in words:
            writer.set_compression(mode, CompressionFormat.ZSTD)
    delay = {"/odom": 0.005, "/tf_static": 0}
    sent = [
        (time + delay.get(topic, 0.3 if "faulty" in words else 0.04), time, topic, sent)
        for time, topic, sent in recording(words, frames)
    ]
    with writer:
        topics = {topic: each.__msgtype__ for _, _, topic, each in sent}
        connections = {topic: writer.add_connection(topic, kind, typestore=TYPES) for topic, kind in topics.items()}
        for logged, time, topic, each in sorted(sent, key=lambda entry: entry[0]):
            if topic == "/odom":
                each.header = header(time, "odom")
            data = TYPES.serialize_cdr(each, each.__msgtype__, little_endian="bigendian" not in words)
            writer.write(connections[topic], EPOCH * 10**9 + round(logged * 1e9), data)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+")
    parser.add_argument("--frames", type=Path, help="real depth frames to record, from a body at rest")
    arguments = parser.parse_args()
    for bag in arguments.names:
        write(bag, arguments.frames)
