"""What a viewer gets, on this host and across a bad network."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import PointCloud2
from std_srvs.srv import Trigger
from support.launch_file import SHARE
from support.session import seconds
from test_simulation import check_complete, simulate, waiting_config
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import Marker, MarkerArray

VIEW = yaml.safe_load((SHARE / "config/falcon.rviz").read_text())["Visualization Manager"]
KINDS = {"rviz_default_plugins/PointCloud2": PointCloud2, "rviz_default_plugins/MarkerArray": MarkerArray}


def qos(topic):
    reliability = ReliabilityPolicy[topic["Reliability Policy"].upper().replace(" ", "_")]
    durability = DurabilityPolicy[topic["Durability Policy"].upper().replace(" ", "_")]
    return QoSProfile(depth=topic["Depth"], reliability=reliability, durability=durability)


def frames_drawn(message):
    if isinstance(message, PointCloud2):
        return {message.header.frame_id} if message.width else set()
    added = [marker for marker in message.markers if marker.action == Marker.ADD]
    return {marker.header.frame_id for marker in added if marker.points or marker.text}


def test_every_display_of_the_rviz_config_gets_something_to_draw(session):
    displays = [(KINDS[display["Class"]], display["Topic"]) for display in VIEW["Displays"] if "Topic" in display]
    assert len(displays) == 12
    received = [session.collect(kind, topic["Value"], qos(topic)) for kind, topic in displays]
    transforms = session.collect(TFMessage, "/tf")
    launch = simulate(session, rviz="true", speed=1)
    assert [node.package for node in launch.file.nodes].count("rviz2") == 1

    def frames(messages):
        return set().union(*map(frames_drawn, messages))

    for messages in received:
        session.wait_until(lambda messages=messages: frames(messages))
        assert frames(messages) == {VIEW["Global Options"]["Fixed Frame"]}
    link = session.newest(transforms).transforms[0]
    assert (link.header.frame_id, link.child_frame_id) == ("world", "falcon")
    assert VIEW["Views"]["Current"]["Target Frame"] == link.child_frame_id
    assert link.transform.translation.z > 0.2

    goal = next(tool["Topic"] for tool in VIEW["Tools"] if tool["Class"].endswith("SetGoal"))
    (listener,) = session.node.get_subscriptions_info_by_topic(goal["Value"])
    assert listener.topic_type == "geometry_msgs/msg/PoseStamped"
    assert listener.qos_profile.durability == qos(goal).durability


def shell(script):
    return subprocess.check_output(["sh", "-ec", script])


def lose(percent):
    rule = f"numgen random mod 100 < {percent} drop" if percent < 100 else "drop"
    shell(f"""nft 'add table inet wifi; delete table inet wifi; add table inet wifi'
        nft 'add chain inet wifi in {{ type filter hook prerouting priority -450; }}'
        nft 'add chain inet wifi out {{ type filter hook postrouting priority 0; }}'
        nft 'add rule inet wifi in iifname vehicle {rule}; add rule inet wifi out oifname vehicle {rule}'""")


@pytest.mark.skipif(not os.environ.get("FALCON_OWN_NETWORK"), reason="needs the namespaces of scripts/isolated")
def test_a_viewer_on_a_bad_network_disturbs_nothing_and_catches_up(session):
    seen = session.folder / "viewer.txt"
    script = """mount -t tmpfs shm /dev/shm; echo; read _
        ip address add 10.9.0.2/24 dev laptop; ip link set laptop up; ip link set lo up
        until ip link show laptop | grep -q "state UP"; do sleep 0.1; done; exec "$@" """
    viewer_script = Path(__file__).parent / "support/viewer.py"
    command = ["unshare", "--net", "--mount", "sh", "-ec", script, "sh", sys.executable, viewer_script, seen]
    environment = os.environ | {"ROS_DOMAIN_ID": str(session.domain)}
    with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as viewer:
        try:
            viewer.stdout.readline()
            shell(f"""ip link add vehicle type veth peer name laptop netns {viewer.pid}
                ip address add 10.9.0.1/24 dev vehicle; ip link set vehicle up""")
            os.write(viewer.stdin.fileno(), b"\n")
            session.wait_until(lambda: seen.exists() and b"state UP" in shell("ip link show vehicle"))
            fly_watched(session, seen)
        finally:
            viewer.kill()
            shell("nft delete table inet wifi || true")


def fly_watched(session, seen):
    def lines(start):
        return [line.split()[1] for line in seen.read_text().splitlines() if line.startswith(start)]

    lose(5)
    statuses, ticks = session.statuses(), session.collect(Clock, "/clock", 1)
    launch = simulate(session, rviz="true", speed=1, config=waiting_config(session))
    session.wait_until(lambda: lines("map") and lines("status") and lines("marker") and lines("scene"))

    lose(100)
    early_map, end = int(lines("map")[-1]), seconds(session.newest(ticks).clock) + 10
    session.call(Trigger, "/exploration/start")
    session.wait_until(lambda: seconds(ticks[-1].clock) > end)
    assert set(lines("status")) == {"waiting"}
    lose(5)
    session.wait_until(lambda: lines("status")[-1] == "complete" and int(lines("map")[-1]) > early_map)
    session.wait_until(lambda: "the results are in" in launch.log("sim_node"))
    assert "holding" not in {status.state for status in statuses}
    assert "waits given up" not in session.counters("/sim_node")
    launch.interrupt()
    check_complete(launch)
