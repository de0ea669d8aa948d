"""Starts the nodes that a launch file names, as separate processes, and watches them over DDS."""

import itertools
import os
import signal
import subprocess
import time
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from unittest import mock

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile

from falcon_msgs.msg import Status

from .launch_file import SHARE, LaunchFile

# Only a failing test waits this long, s.
PATIENCE = float(os.environ.get("FALCON_TEST_PATIENCE", 240))
LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
DOMAINS = itertools.cycle(range(40, 100))
PROFILES = "FASTRTPS_DEFAULT_PROFILES_FILE"


def seconds(stamp: Any) -> float:
    return stamp.sec + stamp.nanosec / 1e9


class Launch:
    def __init__(self, file: LaunchFile, folder: Path, domain: int) -> None:
        self.file, self.folder = file, folder
        self.environment = os.environ | file.environment | {"ROS_DOMAIN_ID": str(domain), "ROS_LOG_DIR": str(folder)}
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        # The viewer is no part of the wheels.
        nodes = [node for node in file.nodes if node.package == "falcon_ros"]
        counts = Counter(node.executable for node in nodes)
        # A team's nodes are named as in uav1.mapping_node.
        self.entries = {
            f"{Path(node.namespace).name}." * (counts[node.executable] > 1) + node.executable: node for node in nodes
        }
        folder.mkdir(parents=True)

    def start(self, *names: str, wrapper: Sequence[str] = ()) -> "Launch":
        for name in names or self.entries:
            with (self.folder / f"{name}.txt").open("ab") as log:
                command = [*wrapper, *self.entries[name].command()]
                self.processes[name] = subprocess.Popen(
                    command, env=self.environment, cwd=self.folder, stdout=log, stderr=log
                )
        return self

    def kill(self, name: str) -> None:
        process = self.processes.pop(name)
        process.kill()
        process.wait()

    def interrupt(self) -> dict[str, int]:
        for process in self.processes.values():
            process.send_signal(signal.SIGINT)
        return self.wait()

    def wait(self) -> dict[str, int]:
        return {name: process.wait(PATIENCE) for name, process in self.processes.items()}

    def has_exited(self) -> bool:
        return all(process.poll() is not None for process in self.processes.values())

    def log(self, name: str = "*") -> str:
        return "".join(path.read_text() for path in sorted(self.folder.glob(f"{name}.txt")))


class Session:
    """A DDS domain of its own, with a node in it that plays the user."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.domain = folder, next(DOMAINS)
        self.context = rclpy.Context()
        self.context.init(domain_id=self.domain, initialize_logging=False)
        # This process plays the sensor's driver.
        with mock.patch.dict(os.environ, {PROFILES: str(SHARE / "config/fastdds_driver.xml")}):
            self.node = rclpy.create_node("test", context=self.context, start_parameter_services=False)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.launches: list[Launch] = []
        self.reports: dict[str, Any] = {}
        self.node.create_subscription(DiagnosticArray, "/diagnostics", self.hear_reports, 20)

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        for launch in self.launches:
            for name in list(launch.processes):
                launch.kill(name)
            print(launch.log())
        self.executor.shutdown()
        self.node.destroy_node()
        self.context.try_shutdown()

    def prepare(self, name: str, **arguments: object) -> Launch:
        return self.add(LaunchFile.read(name, **arguments))

    def add(self, file: LaunchFile) -> Launch:
        self.launches.append(Launch(file, self.folder / f"launch{len(self.launches)}", self.domain))
        return self.launches[-1]

    def collect(self, kind: Any, topic: str, qos: Any = 100) -> list[Any]:
        messages: list[Any] = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def statuses(self, namespace: str = "") -> list[Any]:
        return self.collect(Status, f"{namespace}/exploration/status", LATCHED)

    def spin(self, timeout: float = 0.02) -> None:
        self.executor.spin_once(timeout_sec=timeout)

    def wait_until(self, condition: Callable[[], object], step: Callable[[], None] | None = None) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, f"waited in vain; the nodes say {self.problems()}"
            (step or self.spin)()

    def newest(self, messages: list[Any], step: Callable[[], None] | None = None) -> Any:
        """Each subscription finds its publisher in its own time, so one message says nothing of another topic."""
        self.wait_until(lambda: messages, step)
        return messages[-1]

    def call(self, kind: Any, service: str, step: Callable[[], None] | None = None, **fields: object) -> Any:
        client = self.node.create_client(kind, service)
        self.wait_until(client.service_is_ready, step)
        # An answer is lost if the server has not yet found the client, so the call may have to be repeated.
        for _ in range(10):
            answer, deadline = client.call_async(kind.Request(**fields)), time.monotonic() + 6
            while not answer.done() and time.monotonic() < deadline:
                (step or self.spin)()
            if answer.done():
                self.node.destroy_client(client)
                return answer.result()
        raise TimeoutError(service)

    def hear_reports(self, message: Any) -> None:
        self.reports |= {report.name: report for report in message.status}

    def problems(self) -> dict[str, str]:
        return {name: report.message for name, report in self.reports.items()}

    def counters(self, node: str) -> dict[str, str]:
        return {pair.key: pair.value for pair in self.reports[node].values} if node in self.reports else {}
