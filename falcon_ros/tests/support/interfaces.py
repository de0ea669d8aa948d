"""Builds the drivers' interface packages that this ROS lacks, with their real fields, into the given folder."""

import importlib.util
import subprocess
import sys
from pathlib import Path

MOTION = "geometry_msgs/Point position; geometry_msgs/Vector3 velocity"
PX4_CONTROLS = (
    "manual auto offboard position velocity altitude climb_rate acceleration attitude rates allocation termination"
)
PACKAGES = {
    "tf2_msgs": {"TFMessage": "geometry_msgs/TransformStamped[] transforms"},
    "mavros_msgs": {
        "PositionTarget": f"std_msgs/Header header; uint8 coordinate_frame; uint16 type_mask; {MOTION};"
        " geometry_msgs/Vector3 acceleration_or_force; float32 yaw; float32 yaw_rate",
        "State": "std_msgs/Header header; bool connected; bool armed; bool guided; bool manual_input; string mode;"
        " uint8 system_status",
    },
    # Of branch release/1.16.
    "px4_msgs": {
        "VehicleOdometry": "uint64 timestamp; uint64 timestamp_sample; uint8 pose_frame; float32[3] position;"
        " float32[4] q; uint8 velocity_frame; float32[3] velocity; float32[3] angular_velocity;"
        " float32[3] position_variance; float32[3] orientation_variance; float32[3] velocity_variance;"
        " uint8 reset_counter; int8 quality",
        "TrajectorySetpoint": "uint64 timestamp; float32[3] position; float32[3] velocity; float32[3] acceleration;"
        " float32[3] jerk; float32 yaw; float32 yawspeed",
        "OffboardControlMode": "uint64 timestamp; bool position; bool velocity; bool acceleration; bool attitude;"
        " bool body_rate; bool thrust_and_torque; bool direct_actuator",
        "VehicleControlMode": "uint64 timestamp; bool flag_armed; bool flag_multicopter_position_control_enabled;"
        + "".join(f" bool flag_control_{name}_enabled;" for name in PX4_CONTROLS.split())
        + " uint8 source_id",
    },
    "quadrotor_msgs": {
        "PositionCommand": f"std_msgs/Header header; {MOTION}; geometry_msgs/Vector3 acceleration;"
        " geometry_msgs/Vector3 jerk; float64 yaw; float64 yaw_dot; float64[3] kx; float64[3] kv;"
        " uint32 trajectory_id; uint8 trajectory_flag"
    },
}


def build(folder: Path) -> None:
    template = Path(__file__).parents[3] / "falcon_msgs"
    for package, messages in PACKAGES.items():
        if importlib.util.find_spec(package):
            continue
        files = {name: (template / name).read_text() for name in ("CMakeLists.txt", "package.xml")}
        files |= {f"msg/{name}.msg": fields.replace("; ", "\n") + "\n" for name, fields in messages.items()}
        for name, text in files.items():
            path, text = folder / "src" / package / name, text.replace("falcon_msgs", package)
            path.parent.mkdir(parents=True, exist_ok=True)
            if not path.exists() or path.read_text() != text:
                path.write_text(text)
    folder.mkdir(parents=True, exist_ok=True)
    quiet = ["--event-handlers", "desktop_notification-", "status-"]
    cmake = ["--cmake-args", "-DBUILD_TESTING=OFF", "-Wno-dev", "--no-warn-unused-cli"]
    subprocess.run(["colcon", "--log-level=error", "build", "--merge-install", *quiet, *cmake], cwd=folder, check=True)


if __name__ == "__main__":
    build(Path(sys.argv[1]).resolve())
