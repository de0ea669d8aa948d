"""A stand-in for ros_gz_bridge's `parameter_bridge`, which has no wheel: gazebo_bridge.py PIPE TOPIC@ROS[GAZEBO...

It takes the same arguments, for the types that we bridge, and has the same quality of service. PIPE is the program
of gazebo_pipe.cc. Fields that are zero are missing from its JSON.
"""

import array
import fcntl
import json
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any

import rclpy
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import CameraInfo, Image, PointCloud2, PointField
from std_msgs.msg import Header

Json = dict[str, Any]
QUEUE = 10
# Holds a whole cloud, so that odometry does not wait behind one.
PIPE_BYTES = 1 << 20


def time(stamp: Json) -> Any:
    return Time(sec=int(stamp.get("sec", 0)), nanosec=stamp.get("nsec", 0))


def header(message: Json, key: str = "frame_id") -> Any:
    frame = next(entry["value"][0] for entry in message["header"]["data"] if entry["key"] == key)
    return Header(stamp=time(message["header"].get("stamp", {})), frame_id=frame.replace("::", "/"))


def clock(message: Json) -> Any:
    return Clock(clock=time(message.get("sim", {})))


def odometry(message: Json) -> Any:
    sent = Odometry(header=header(message), child_frame_id=header(message, "child_frame_id").frame_id)
    sent.pose.pose.orientation.w = 0.0
    for part, whole in (("pose", sent.pose.pose), ("twist", sent.twist.twist)):
        for name, vector in message[part].items():
            for axis, value in vector.items():
                setattr(getattr(whole, name), axis, float(value))
    return sent


def image(message: Json) -> Any:
    encoding = {"R_FLOAT32": "32FC1"}[message["pixelFormatType"]]
    size = {key: message[key] for key in ("width", "height", "step")}
    return Image(header=header(message), encoding=encoding, data=message["data"], **size)


def camera_info(message: Json) -> Any:
    return CameraInfo(
        header=header(message),
        width=message["width"],
        height=message["height"],
        distortion_model="plumb_bob",
        d=[float(value) for value in message["distortion"]["k"]],
        k=[float(value) for value in message["intrinsics"]["k"]],
        p=[float(value) for value in message["projection"]["p"]],
    )


def cloud(message: Json) -> Any:
    fields = [
        PointField(name=each["name"], offset=each.get("offset", 0), datatype=getattr(PointField, each["datatype"]))
        for each in message["field"]
    ]
    for field in fields:
        field.count = 1
    size = {"width": message["width"], "height": message["height"], "is_dense": message.get("isDense", False)}
    steps = {"point_step": message["pointStep"], "row_step": message["rowStep"]}
    return PointCloud2(header=header(message), fields=fields, data=message["data"], **size, **steps)


INTO_ROS: dict[str, tuple[Any, Callable[[Json], Any]]] = {
    "rosgraph_msgs/msg/Clock[gz.msgs.Clock": (Clock, clock),
    "nav_msgs/msg/Odometry[gz.msgs.Odometry": (Odometry, odometry),
    "sensor_msgs/msg/Image[gz.msgs.Image": (Image, image),
    "sensor_msgs/msg/CameraInfo[gz.msgs.CameraInfo": (CameraInfo, camera_info),
    "sensor_msgs/msg/PointCloud2[gz.msgs.PointCloudPacked": (PointCloud2, cloud),
}


def main(program: str, arguments: list[str]) -> None:
    types = dict(argument.split("@") for argument in arguments)
    twist_topic = next(topic for topic in types if types[topic] == "geometry_msgs/msg/Twist]gz.msgs.Twist")
    del types[twist_topic]

    rclpy.init(args=[])
    node = rclpy.create_node("ros_gz_bridge", start_parameter_services=False)
    publishers = {topic: node.create_publisher(INTO_ROS[kind][0], topic, QUEUE) for topic, kind in types.items()}
    pipe = subprocess.Popen([program, twist_topic, *types], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert pipe.stdout
    fcntl.fcntl(pipe.stdout, fcntl.F_SETPIPE_SZ, PIPE_BYTES)

    def send(twist: Any) -> None:
        vectors = {"linear": twist.linear, "angular": twist.angular}
        line = json.dumps({name: {"x": each.x, "y": each.y, "z": each.z} for name, each in vectors.items()})
        assert pipe.stdin
        pipe.stdin.write(line.encode() + b"\n")
        pipe.stdin.flush()

    node.create_subscription(Twist, twist_topic, send, QUEUE)
    threading.Thread(target=rclpy.spin, args=[node], daemon=True).start()
    for line in pipe.stdout:
        topic, size, text = line.decode().split(" ", 2)
        message = json.loads(text) | {"data": array.array("B", pipe.stdout.read(int(size)))}
        publishers[topic].publish(INTO_ROS[types[topic]][1](message))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
