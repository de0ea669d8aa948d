"""A stand-in vehicle for robot.launch.xml. It keeps /clock, and waits for the nodes, so no test depends on speed."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import yaml
from builtin_interfaces.msg import Time
from rosgraph_msgs.msg import Clock
from std_srvs.srv import Trigger

from falcon_msgs.msg import PositionCommand, Timing

from .autopilots import CONTROLLERS
from .drivers import Camera, estimator, vector
from .launch_file import SHARE
from .session import Session, seconds
from .world import Array, World, rotation

STEP = 0.01
STEPS_PER_FRAME = 7
# A plan is due every 0.2 s, give or take a frame.
MAX_PLAN_AGE = 0.35
# How long the clock waits for a node, s of wall time.
NODE_PATIENCE = 10.0
START = (0.0, 0.0, 1.1)
# Where an autopilot has the world's origin and x axis, if the nodes fly by another estimate than its own.
OTHER_ORIGIN, OTHER_HEADING = np.array([20.0, -5.0, 0.7]), 2.0


def stamp(time: float) -> Any:
    whole, milliseconds = divmod(round(time * 1000), 1000)
    return Time(sec=whole, nanosec=milliseconds * 1_000_000)


class Vehicle:
    def __init__(
        self, session: Session, world: World, driver: Any = None, settings: dict | None = None, **arguments: object
    ) -> None:
        node = session.node
        self.session, self.world = session, world
        self.autopilot = CONTROLLERS[str(arguments.get("controller", "mavros"))](node)
        self.setpoints = self.autopilot.setpoints
        own = self.autopilot.ESTIMATOR
        source = str(arguments.get("odometry", own or "mavros"))
        self.sensor, self.estimator = driver or Camera(node), estimator(node, source)
        self.own_estimator = estimator(node, own) if own not in (None, source) else None
        if driver is None:
            self.sensor.announce_mounting()
        self.position, self.velocity, self.yaw, self.steps = np.array(START), np.zeros(3), 0.0, 100
        self.flown: list[Array] = []
        # Faults.
        self.sends_frames, self.sends_odometry, self.is_pinned, self.odometry_offset = True, True, False, np.zeros(3)
        self.tilt, self.wind, self.steps_per_odometry = np.eye(3), np.zeros(3), 1

        self.clock = node.create_publisher(Clock, "/clock", 1)
        self.statuses = session.statuses()
        self.commands: list[Any] = []
        node.create_subscription(PositionCommand, "/planning/pos_cmd", self.hear_command, 100)
        node.create_subscription(Timing, "/planning/timing", self.hear_timing, 10)
        # The stamps last heard, or None while that kind is not waited for.
        self.commanded: float | None = None
        self.planned: float | None = None
        self.fault_time = 0.0

        config = yaml.safe_load((SHARE / "config/robot.yaml").read_text())
        config["/**"]["ros__parameters"] |= {"box": world.task_box(), "lockstep": True} | (settings or {})
        path = session.folder / "robot.yaml"
        path.write_text(yaml.safe_dump(config, sort_keys=False))
        self.launch = session.prepare("robot.launch.xml", **{"config": path, "use_sim_time": "true", **arguments})

    @property
    def now(self) -> float:
        return self.steps * STEP

    @property
    def state(self) -> str:
        return self.statuses[-1].state if self.statuses else ""

    @property
    def reason(self) -> str:
        return self.statuses[-1].reason if self.statuses else ""

    @property
    def speed(self) -> float:
        return float(np.linalg.norm(self.velocity))

    def replace_estimator(self, name: str) -> None:
        self.estimator = estimator(self.session.node, name)

    def command_error(self) -> float:
        return float(np.linalg.norm(vector(self.commands[-1].position) - self.position - self.odometry_offset))

    def hear_command(self, command: Any) -> None:
        self.commands.append(command)
        if seconds(command.header.stamp) > self.fault_time + 1e-6:
            self.commanded = seconds(command.header.stamp)

    def hear_timing(self, timing: Any) -> None:
        if seconds(timing.stamp) > self.fault_time + 1e-6:
            self.planned = seconds(timing.stamp)

    def expect_silence(self, of_commands: bool = False) -> None:
        """Lets time run on, no faster than the wall clock, until newer plans or commands come."""
        self.fault_time, self.planned = self.now, None
        if of_commands:
            self.commanded = None

    def step(self) -> None:
        self.steps += 1
        self.move()
        self.clock.publish(Clock(clock=stamp(self.now)))
        self.sense(stamp(self.now), self.steps % STEPS_PER_FRAME == 0)
        start = time.monotonic()
        while self.is_ahead() or (self.planned is None and time.monotonic() < start + STEP):
            self.session.spin(0.002)
            if time.monotonic() > start + NODE_PATIENCE:
                print(f"gave up waiting at {self.now:.2f}: commanded {self.commanded}, planned {self.planned}")
                self.expect_silence(of_commands=True)
        self.session.spin(0)

    def is_ahead(self) -> bool:
        lacks_command = self.commanded is not None and self.commanded < self.now - 1e-6
        return lacks_command or (self.planned is not None and self.planned < self.now - MAX_PLAN_AGE)

    def sense(self, now: Any, is_frame_due: bool) -> None:
        body = rotation(yaw=self.yaw) @ self.tilt
        if self.own_estimator and self.steps % 3 == 0:
            turn = rotation(yaw=OTHER_HEADING)
            own = (OTHER_ORIGIN + turn @ self.position, turn @ body, turn @ self.velocity)
            self.own_estimator.publisher.publish(self.own_estimator.message(now, *own))
        if self.sends_odometry and self.steps % self.steps_per_odometry == 0:
            estimate = self.position + self.odometry_offset
            self.estimator.publisher.publish(self.estimator.message(now, estimate, body, self.velocity))
        if self.sends_frames and is_frame_due:
            self.sensor.publisher.publish(self.sensor.message(now, self.world, self.position, body))

    def move(self) -> None:
        """A point mass under a position controller with feed-forward, which hovers without a target."""
        self.autopilot.tick(self.now)
        acceleration = self.wind - 4 * self.velocity
        if target := self.autopilot.target():
            origin, heading = (OTHER_ORIGIN, OTHER_HEADING) if self.own_estimator else (self.odometry_offset, 0)
            turn = rotation(yaw=heading)
            error = target.position - origin - turn @ self.position
            acceleration += (target.acceleration + 4 * target.velocity + 6 * error) @ turn
            yaw_error = (target.yaw - heading - self.yaw + np.pi) % (2 * np.pi) - np.pi
            self.yaw += STEP * (target.yaw_rate + 5 * yaw_error)
        self.velocity = np.zeros(3) if self.is_pinned else self.velocity + STEP * acceleration
        self.position = self.position + STEP * self.velocity
        self.flown.append(self.position)

    def fly_until(self, condition: Callable[[], object]) -> None:
        try:
            self.session.wait_until(condition, self.step)
        except AssertionError as error:
            raise AssertionError(f"{self.state} ({self.reason}) at {self.position}, {self.now:.2f} s") from error

    def fly_for(self, duration: float) -> None:
        end = self.now + duration
        self.fly_until(lambda: self.now >= end)

    def ask(self, service: str) -> Any:
        return self.session.call(Trigger, f"/exploration/{service}", self.step)

    def boot(self) -> "Vehicle":
        self.launch.start()
        self.fly_until(lambda: self.planned and self.commanded and self.statuses)
        return self

    def is_at_rest(self) -> bool:
        command = self.commands[-1]
        motion = np.abs([*vector(command.velocity), *vector(command.acceleration), command.yaw_dot])
        return motion.max() < 1e-6 and self.speed < 0.02

    def check_flight(self, since: float = 0, is_continuous: bool = True) -> None:
        """The body touched nothing, and the commands kept the limits of robot.yaml."""
        assert self.world.distance(self.flown).min() >= 0.25
        commands = {seconds(command.header.stamp): command for command in self.commands}
        times = np.array(sorted(time for time in commands if time >= since))
        positions, velocities, accelerations = (
            np.array([vector(getattr(commands[time], name)) for time in times])
            for name in ("position", "velocity", "acceleration")
        )
        assert np.linalg.norm(velocities, axis=1).max() <= 1.001
        assert np.linalg.norm(accelerations, axis=1).max() <= 1.001
        assert max(abs(commands[time].yaw_dot) for time in times) <= 1.051
        if is_continuous:
            for values in (positions, velocities):
                assert (np.linalg.norm(np.diff(values, axis=0), axis=1) / np.diff(times)).max() <= 1.01
