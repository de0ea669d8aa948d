"""Stand-ins for the drivers, with their real topic names, types, encodings and QoS."""

import array
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, Quaternion, Transform, TransformStamped, Vector3
from nav_msgs.msg import Odometry
from px4_msgs.msg import VehicleOdometry
from rclpy.qos import (
    DurabilityPolicy,
    QoSProfile,
    ReliabilityPolicy,
    qos_profile_sensor_data,
    qos_profile_system_default,
)
from sensor_msgs.msg import CameraInfo, Image, PointCloud2, PointField
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

from .session import LATCHED, seconds
from .world import OPTICAL, Array, World, quaternion, rotation

# Topic, frame, child frame, the twist's frame, and QoS.
ESTIMATORS = {
    "mavros": ("/mavros/local_position/odom", "map", "base_link", "body", qos_profile_sensor_data),
    "vins_fusion": ("/imu_propagate", "world", "", "world", 1000),
    "openvins": ("/ov_msckf/odomimu", "global", "imu", "body", 2),
    "fast_lio": ("/Odometry", "camera_init", "body", None, 20),
    "isaac_vslam": ("/visual_slam/tracking/odometry", "odom", "camera_link", "body", 10),
}
PX4_OUT = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Between east-north-up and north-east-down, and between forward-left-up and forward-right-down; either way.
NED = np.array([[0.0, 1, 0], [1, 0, 0], [0, 0, -1]])
FRD = np.diag([1.0, -1, -1])


def vector(message: Any) -> Array:
    return np.array([message.x, message.y, message.z])


def xyz(values: Any) -> dict[str, float]:
    return dict(zip("xyz", map(float, values), strict=True))


class Estimator:
    def __init__(self, node: Any, name: str) -> None:
        topic, self.frame, self.child, self.twist_frame, qos = ESTIMATORS[name]
        self.publisher = node.create_publisher(Odometry, topic, qos)
        # How the frame that it tracks sits on the body, and how its world is turned in the level one.
        self.turn: Array = np.eye(3)
        self.offset: Array = np.zeros(3)
        self.world: Array = np.eye(3)

    def message(self, stamp: Any, position: Array, body: Array, velocity: Array) -> Any:
        message, tracked = Odometry(child_frame_id=self.child), self.world.T @ body @ self.turn
        position, velocity = (position + body @ self.offset) @ self.world, velocity @ self.world
        message.header.stamp, message.header.frame_id = stamp, self.frame
        message.pose.pose.position = Point(**xyz(position))
        message.pose.pose.orientation = Quaternion(**quaternion(tracked))
        if self.twist_frame:
            message.twist.twist.linear = Vector3(**xyz(velocity @ tracked if self.twist_frame == "body" else velocity))
        return message


class Px4Estimator:
    """EKF2, through the uXRCE-DDS agent."""

    def __init__(self, node: Any) -> None:
        self.publisher = node.create_publisher(VehicleOdometry, "/fmu/out/vehicle_odometry", PX4_OUT)
        self.reset_counter = 3

    def message(self, stamp: Any, position: Array, body: Array, velocity: Array) -> Any:
        turn, sampled = quaternion(NED @ body @ FRD), round(seconds(stamp) * 1e6)
        message = VehicleOdometry(timestamp=sampled + 2000, timestamp_sample=sampled, pose_frame=1, velocity_frame=1)
        message.position, message.velocity = (NED @ position).astype("f4"), (NED @ velocity).astype("f4")
        message.q, message.reset_counter = np.array([turn[part] for part in "wxyz"], "f4"), self.reset_counter
        return message


def estimator(node: Any, name: str) -> Any:
    return Px4Estimator(node) if name == "px4" else Estimator(node, name)


class Camera:
    """realsense-ros. Each ray is repeated over `zoom` pixels each way, since Python cannot cast them all."""

    FRAME = "camera_depth_optical_frame"
    OFFSET = np.array([0.1, 0.0, 0.0])

    def __init__(self, node: Any, width: int = 106, height: int = 60, zoom: int = 1, pitch: float = 0) -> None:
        self.publisher = node.create_publisher(Image, "/camera/camera/depth/image_rect_raw", qos_profile_system_default)
        self.infos = node.create_publisher(CameraInfo, "/camera/camera/depth/camera_info", 10)
        self.transforms = node.create_publisher(TFMessage, "/tf_static", LATCHED)
        self.shape, self.zoom, self.turn, self.encoding = (height, width), zoom, rotation(pitch=pitch), "16UC1"
        focal = width / 2 / np.tan(np.radians(87 / 2))
        rows, columns = (np.indices(self.shape).reshape(2, -1) - (np.array(self.shape)[:, None] - 1) / 2) / focal
        self.rays = np.stack([columns, rows, np.ones_like(rows)])
        width, height, focal = width * zoom, height * zoom, focal * zoom
        matrix = [focal, 0.0, (width - 1) / 2, 0.0, focal, (height - 1) / 2, 0.0, 0.0, 1.0]
        self.info = CameraInfo(width=width, height=height, k=matrix)

    def announce_mounting(self) -> None:
        for parent, child, offset, turn in [
            ("camera_link", self.FRAME, np.zeros(3), OPTICAL),
            ("base_link", "camera_link", self.OFFSET, self.turn),
        ]:
            transform = Transform(translation=Vector3(**xyz(offset)), rotation=Quaternion(**quaternion(turn)))
            link = TransformStamped(header=Header(frame_id=parent), child_frame_id=child, transform=transform)
            self.transforms.publish(TFMessage(transforms=[link]))

    def message(self, stamp: Any, world: World, position: Array, body: Array) -> Any:
        depth = world.cast(position + body @ self.OFFSET, body @ self.turn @ OPTICAL @ self.rays).reshape(self.shape)
        pixels = depth.astype("<f4") if self.encoding == "32FC1" else (depth * 1000).round().astype("<u2")
        pixels[::7, ::11] = 0
        padded = np.pad(pixels, ((0, 0), (0, 1))).repeat(self.zoom, axis=1).repeat(self.zoom, axis=0)
        self.info.header = Header(stamp=stamp, frame_id=self.FRAME)
        self.infos.publish(self.info)
        size = {"width": self.info.width, "height": self.info.height, "step": padded.strides[0]}
        image = Image(header=self.info.header, encoding=self.encoding, **size)
        image.data = array.array("B", padded.tobytes())
        return image


class Lidar:
    """livox_ros_driver2 with a Mid-360, or with `world_frame` the registered cloud of FAST-LIO."""

    POINT = np.dtype([("xyz", "<f4", 3), ("intensity", "<f4"), ("tag", "u1"), ("line", "u1"), ("timestamp", "<f8")])
    FIELDS = (("x", 0, 7), ("y", 4, 7), ("z", 8, 7), ("intensity", 12, 7), ("tag", 16, 2), ("timestamp", 18, 8))
    OFFSET = np.array([0.0, 0.0, 0.05])

    def __init__(self, node: Any, topic: str = "/livox/lidar", world_frame: str | None = None) -> None:
        self.publisher = node.create_publisher(PointCloud2, topic, 10)
        self.random, self.world_frame = np.random.default_rng(0), world_frame
        self.world: Array = np.eye(3)

    def message(self, stamp: Any, world: World, position: Array, body: Array) -> Any:
        azimuth, elevation = np.radians(self.random.uniform([-180, -7], [180, 52], (12_000, 2))).T
        rays = np.stack([np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation), np.sin(elevation)])
        origin, points = position + body @ self.OFFSET, np.zeros(len(azimuth), self.POINT)
        returns = (rays * world.cast(origin, body @ rays)).T
        points["xyz"] = (origin + returns @ body.T) @ self.world if self.world_frame else returns
        points["xyz"][::50] = np.nan
        fields = [PointField(name=name, offset=offset, datatype=kind, count=1) for name, offset, kind in self.FIELDS]
        header = Header(stamp=stamp, frame_id=self.world_frame or "livox_frame")
        size = {"height": 1, "width": len(points), "point_step": points.itemsize, "row_step": points.nbytes}
        cloud = PointCloud2(header=header, fields=fields, **size)
        cloud.data = array.array("B", points.tobytes())
        return cloud
