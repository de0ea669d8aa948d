"""team.launch.xml, and robot.launch.xml in a team."""

import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml
from nav_msgs.msg import Odometry
from rclpy.qos import qos_profile_sensor_data
from std_msgs.msg import Float32
from std_srvs.srv import Trigger
from support.hosts import Host, two_vehicles
from support.launch_file import SHARE, LaunchFile
from support.session import Session
from test_simulation import check_complete, summary, waiting_config
from test_viewer import frames_drawn
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray

from falcon_msgs.msg import TeamPacket

NAMES = ["uav1", "uav2"]


class Team:
    """Two vehicles that wait for a start."""

    def __init__(self, session, **arguments):
        self.session = session
        self.statuses = [session.statuses(f"/{name}") for name in NAMES]
        self.coverages = [session.collect(Float32, f"/{name}/voxel_mapping/map_coverage", 1) for name in NAMES]
        self.launch = session.prepare("team.launch.xml", config=waiting_config(session), **arguments)

    def states(self):
        return [statuses[-1].state if statuses else "" for statuses in self.statuses]

    def coverage(self, index):
        return self.session.newest(self.coverages[index]).data

    def ask(self, service):
        assert self.session.call(Trigger, service).success

    def wait_until_ready(self):
        self.session.wait_until(lambda: all(one and one[-1].reason.startswith("ready") for one in self.statuses))

    def wait_for(self, *states):
        self.session.wait_until(lambda: self.states() == list(states))

    def check_complete(self):
        check_complete(self.launch)
        result = summary(self.launch)
        assert [vehicle["state"] for vehicle in result["vehicles"]] == ["complete"] * 2
        assert result["min_separation_m"] > 0.5
        assert 0 < result["radio_kbit_s"] < 500
        assert (self.launch.folder / "falcon-out/flights/2.tum").exists()


@pytest.mark.skipif(not os.environ.get("FALCON_OWN_NETWORK"), reason="needs the namespaces of scripts/isolated")
def test_two_hosts_explore_one_scene_though_their_link_is_cut(tmp_path):
    # DDS looks for network links only once in a process, so this needs a new one.
    with ExitStack() as stack:
        subprocess.run([*Host(stack).wrapper, sys.executable, __file__, tmp_path], check=True)


def explore_on_two_hosts(folder):
    with two_vehicles() as hosts, Session(folder) as session:
        team = Team(session, map_name="two_rooms", speed=2)
        team.launch.start("sim_node")
        for name, host in zip(NAMES, hosts, strict=True):
            team.launch.start(*(node for node in team.launch.entries if node.startswith(name)), wrapper=host.wrapper)
        team.wait_until_ready()
        session.wait_until(lambda: 5 < team.coverage(0) < team.coverage(1) + 0.5 < team.coverage(0) + 1)

        hosts[0].shell("ip link set radio down")
        team.ask("/uav1/exploration/start")
        session.wait_until(lambda: team.coverage(0) > team.coverage(1) + 10)
        team.ask("/uav1/exploration/pause")
        later = len(team.coverages[1]) + 3
        session.wait_until(lambda: len(team.coverages[1]) >= later)
        assert team.coverage(0) > team.coverage(1) + 5

        hosts[0].shell("ip link set radio up")
        session.wait_until(lambda: team.coverage(1) > team.coverage(0) - 0.5)
        team.ask("/uav2/team/start")
        session.wait_until(team.launch.has_exited)
        team.check_complete()


def test_the_operator_commands_one_or_all_and_strangers_stop_nobody(session):
    view = yaml.safe_load((SHARE / "config/team.rviz").read_text())["Visualization Manager"]
    groups = [display["Displays"] for display in view["Displays"] if "Displays" in display]
    drawn = [session.collect(MarkerArray, one["Topic"]["Value"], 1) for group in groups[:2] for one in group]
    transforms = session.collect(TFMessage, "/tf")
    odometry = session.collect(Odometry, "/uav2/odom", 1)
    # Its scene is too large to be finished before the interruption.
    team = Team(session, map_name="office", speed=1, rviz="true", condition="radio_loss=0.2")
    team.launch.start()
    team.wait_until_ready()

    team.ask("/uav1/team/start")
    session.wait_until(lambda: "waiting" not in team.states())
    team.ask("/uav2/team/pause")
    team.wait_for("paused", "paused")
    team.ask("/uav2/exploration/return_home")
    session.wait_until(lambda: team.states()[1] != "paused")
    assert team.states()[0] == "paused"

    # The simulated radio carries whatever is sent in a vehicle's name.
    radio = session.node.create_publisher(TeamPacket, "/team/radio", qos_profile_sensor_data)

    def babble():
        radio.publish(TeamPacket(vehicle=2, data=b"no packet of ours"))
        session.spin()

    session.wait_until(lambda: "refused packets" in session.counters("/uav1/trajectory_node"), babble)

    # A real vehicle's launch, which hears the team directly, and counts three vehicles.
    stranger = session.prepare(
        "robot.launch.xml",
        namespace="uav3",
        vehicles=3,
        vehicle_id=3,
        controller="falcon",
        odometry="standard",
        use_sim_time="true",
    ).start("trajectory_node")
    session.wait_until(lambda: "refused packets" in session.counters("/uav3/trajectory_node"))
    cause = "vehicle 1 is set up for a team of another size"
    session.wait_until(lambda: cause in session.counters("/uav3/trajectory_node")["refused packets: last cause"])
    stranger.interrupt()

    team.ask("/uav1/team/start")
    team.wait_for("exploring", "exploring")
    for messages in drawn:
        session.wait_until(lambda messages=messages: set().union(*map(frames_drawn, messages)) == {"world"})
    assert {message.transforms[0].child_frame_id for message in transforms} == {"uav1/falcon", "uav2/falcon"}
    assert odometry[-1].child_frame_id == "uav2/base_link"
    team.launch.interrupt()
    assert summary(team.launch)["min_separation_m"] > 0.5


@pytest.mark.parametrize("count", [1, 3, 16])
def test_the_launch_file_names_four_nodes_for_each_vehicle(count):
    nodes = LaunchFile.read("team.launch.xml", vehicles=count, namespace="site").nodes
    expected = [f"/site/uav{number}" for number in range(1, count + 1) for _ in range(4)]
    assert [node.namespace for node in nodes] == ["site", *expected]


def test_a_team_that_is_too_large_ends_the_launch(session):
    launch = session.prepare("team.launch.xml", vehicles=17).start()
    assert launch.wait()["sim_node"] == 2
    assert "1 to 16 vehicles" in launch.log("sim_node")


if __name__ == "__main__":
    explore_on_two_hosts(Path(sys.argv[1]))
