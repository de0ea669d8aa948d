"""Stand-ins for the controllers, with the real ones' topics, frames, timeouts and mode rules."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from mavros_msgs.msg import PositionTarget, State
from px4_msgs.msg import OffboardControlMode, TrajectorySetpoint, VehicleControlMode
from quadrotor_msgs.msg import PositionCommand
from rclpy.qos import qos_profile_sensor_data

from .drivers import NED, PX4_OUT, vector
from .session import LATCHED
from .world import Array


@dataclass
class Target:
    """In the controller's own world, with z up."""

    position: Array
    velocity: Array
    acceleration: Array
    yaw: float
    yaw_rate: float


class Px4ctrl:
    """It flies by the estimator's odometry, and hovers after 0.5 s without a command."""

    ESTIMATOR: str | None = None
    KIND, TOPIC = PositionCommand, "/position_cmd"

    def __init__(self, node: Any) -> None:
        self.now, self.heard_at = 0.0, -np.inf
        self.setpoints: list[Any] = []
        node.create_subscription(self.KIND, self.TOPIC, self.hear, qos_profile_sensor_data)

    def hear(self, setpoint: Any) -> None:
        self.setpoints.append(setpoint)
        self.heard_at = self.now

    def tick(self, now: float) -> None:
        self.now = now

    def target(self) -> Target | None:
        if not self.setpoints or self.now > self.heard_at + 0.5:
            return None
        last = self.setpoints[-1]
        return Target(vector(last.position), vector(last.velocity), vector(last.acceleration), last.yaw, last.yaw_dot)


class Mavros(Px4ctrl):
    """PX4 through MAVROS. It begins in Offboard, and its failsafe is armed by the first `switch`."""

    ESTIMATOR: str | None = "mavros"
    KIND, TOPIC = PositionTarget, "/mavros/setpoint_raw/local"
    FLOWN_MODE, REPORT_PERIOD = "OFFBOARD", 1.0
    COM_OF_LOSS_T = 1.0

    def __init__(self, node: Any) -> None:
        super().__init__(node)
        self.reports = self.advertise(node)
        self.mode, self.is_landed, self.has_failsafe, self.reported_at = self.FLOWN_MODE, False, False, -np.inf

    def advertise(self, node: Any) -> Any:
        return node.create_publisher(State, "/mavros/state", LATCHED)

    def report(self) -> None:
        self.reports.publish(State(connected=True, armed=True, mode=self.mode, system_status=4 - self.is_landed))

    def has_signal(self) -> bool:
        return self.now < self.heard_at + self.COM_OF_LOSS_T

    def switch(self, mode: str) -> bool:
        """The pilot's switch, which the next heartbeat reports. Returns whether the mode was entered."""
        if mode != "OFFBOARD" or self.has_signal():
            self.mode, self.has_failsafe = mode, True
        return self.mode == mode

    def tick(self, now: float) -> None:
        self.now = now
        if self.has_failsafe and self.mode == "OFFBOARD" and not self.has_signal():
            self.switch("AUTO.LOITER")
        if now >= self.reported_at + self.REPORT_PERIOD:
            self.reported_at = now
            self.report()

    def target(self) -> Target | None:
        """The last setpoint holds, with its feed-forward, until the mode changes."""
        return self.read(self.setpoints[-1]) if self.setpoints and self.mode == self.FLOWN_MODE else None

    def read(self, last: Any) -> Target:
        assert (last.coordinate_frame, last.type_mask) == (1, 0)
        acceleration = vector(last.acceleration_or_force)
        return Target(vector(last.position), vector(last.velocity), acceleration, last.yaw, last.yaw_rate)


class Px4(Mavros):
    """PX4 over uXRCE-DDS. Only OffboardControlMode is its sign of life."""

    ESTIMATOR = "px4"
    KIND, TOPIC = TrajectorySetpoint, "/fmu/in/trajectory_setpoint"
    REPORT_PERIOD = 0.5

    def advertise(self, node: Any) -> Any:
        self.heartbeat_at = -np.inf
        topic = "/fmu/in/offboard_control_mode"
        node.create_subscription(OffboardControlMode, topic, self.hear_heartbeat, qos_profile_sensor_data)
        return node.create_publisher(VehicleControlMode, "/fmu/out/vehicle_control_mode", PX4_OUT)

    def hear_heartbeat(self, heartbeat: Any) -> None:
        if heartbeat.position:
            self.heartbeat_at = min(heartbeat.timestamp / 1e6 or self.now, self.now)

    def has_signal(self) -> bool:
        return self.now < self.heartbeat_at + self.COM_OF_LOSS_T

    def report(self) -> None:
        self.reports.publish(VehicleControlMode(flag_armed=True, flag_control_offboard_enabled=self.mode == "OFFBOARD"))

    def switch(self, mode: str) -> bool:
        """It reports a change at once."""
        self.reported_at = -np.inf
        return super().switch(mode)

    def read(self, last: Any) -> Target:
        assert abs(last.yaw) <= np.float32(np.pi)
        east, north, _ = NED @ [np.cos(last.yaw), np.sin(last.yaw), 0]
        yaw, yaw_rate = np.arctan2(north, east), (NED @ [0, 0, last.yawspeed])[2]
        return Target(NED @ last.position, NED @ last.velocity, NED @ last.acceleration, yaw, yaw_rate)


class Ardupilot(Mavros):
    """Copter through MAVROS."""

    FLOWN_MODE = "GUIDED"
    GUID_TIMEOUT = 3.0

    def __init__(self, node: Any) -> None:
        super().__init__(node)
        self.guided: Target | None = None

    def take_off(self, to: Array) -> None:
        self.is_landed, self.guided = False, Target(to, np.zeros(3), np.zeros(3), 0, 0)

    def hear(self, setpoint: Any) -> None:
        super().hear(setpoint)
        if self.mode == "GUIDED":
            self.guided = self.read(setpoint)

    def target(self) -> Target | None:
        """After silence it carries on at the last velocity until the timeout."""
        if self.guided is None or self.mode != "GUIDED" or self.is_landed:
            return None
        silence = min(self.now - self.heard_at, self.GUID_TIMEOUT)
        moved = replace(self.guided, position=self.guided.position + silence * self.guided.velocity)
        return moved if silence < self.GUID_TIMEOUT else Target(moved.position, np.zeros(3), np.zeros(3), moved.yaw, 0)


CONTROLLERS: dict[str, Any] = {"mavros": Mavros, "px4": Px4, "ardupilot": Ardupilot, "px4ctrl": Px4ctrl}
