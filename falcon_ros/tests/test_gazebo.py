"""gazebo.launch.xml, in the real Gazebo. `scripts/test gazebo` installs it, with a stand-in for ros_gz_bridge."""

import json
import os
import re
import signal
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support.launch_file import SHARE

# Two rooms of 3 x 4 x 2.2 m with a door of 1.4 m, as centre and size. The second is hidden from the start.
WALLS = [
    ("3 2 -0.1", "6.4 4.4 0.2"),
    ("3 2 2.3", "6.4 4.4 0.2"),
    ("-0.1 2 1.1", "0.2 4 2.2"),
    ("6.1 2 1.1", "0.2 4 2.2"),
    ("3 -0.1 1.1", "6.4 0.2 2.2"),
    ("3 4.1 1.1", "6.4 0.2 2.2"),
    ("3 1.3 1.1", "0.2 2.6 2.2"),
]


def fly(session, **arguments):
    shapes = "".join(
        f'<collision name="{at}"><pose>{at} 0 0 0</pose><geometry><box><size>{size}</size></box></geometry></collision>'
        for at, size in WALLS
    )
    world = session.folder / "rooms.world"
    world.write_text(f'<sdf><world><model name="rooms"><link name="walls">{shapes}</link></model></world></sdf>')
    # Gazebo does not wait for the nodes, so a slow clock leaves them room on a busy machine.
    return session.prepare("gazebo.launch.xml", **{"map_name": world, "speed": 0.3, **arguments})


def summary(launch):
    return json.loads((launch.folder / "falcon-out/summary.json").read_text())


def children(launch):
    pid = launch.processes["gazebo_node"].pid
    return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def test_a_camera_explores_two_rooms(session):
    launch = fly(session, time_limit=60).start()
    # A busy machine only slows Gazebo's clock, and the node ends the run if that stops, so no deadline is needed here.
    launch.processes["gazebo_node"].wait()
    assert set(launch.wait().values()) == {0}

    result = summary(launch)
    assert result["outcome"] == "complete"
    assert result["seen_share"] >= 0.97 and result["min_clearance_m"] > 0.25
    flight = (launch.folder / "falcon-out/flight.tum").read_text().splitlines()
    along = [float(line.split()[1]) for line in flight]
    assert max(along) - min(along) > 1


def test_a_lidar_maps_the_walls_and_a_dead_gazebo_ends_the_run(session):
    launch = fly(session, robot="lidar").start()
    while "the mission has begun" not in launch.log("gazebo_node"):
        assert launch.processes["gazebo_node"].poll() is None
        time.sleep(0.05)
    bridge, gazebo = children(launch)
    os.kill(gazebo, signal.SIGKILL)

    assert launch.wait()["gazebo_node"] == 1
    result = summary(launch)
    assert result["outcome"] == "interrupted" and "Gazebo ended" in result["reason"]
    assert 20 < result["coverage_m3"] < 60
    assert not Path(f"/proc/{bridge}").exists()


@pytest.mark.parametrize(("missing", "words"), [("gz", "Gazebo Harmonic is not"), ("model", "`model://shelf`")])
def test_what_is_missing_ends_the_launch_and_is_named(session, missing, words):
    launch = fly(session)
    if missing == "gz":
        launch.environment["PATH"] = str(session.folder)
    else:
        include = "<include><uri>model://shelf</uri></include>"
        (session.folder / "rooms.world").write_text(f"<sdf><world>{include}</world></sdf>")
    launch.start("gazebo_node")
    assert launch.wait()["gazebo_node"] == 2
    assert words in launch.log("gazebo_node")


def test_the_page_lists_every_argument():
    page = (Path(__file__).parents[2] / "docs/gazebo.md").read_text()
    for argument in ElementTree.parse(SHARE / "launch/gazebo.launch.xml").findall("arg"):
        assert re.search(rf"^\| `{argument.attrib['name']}` \| *{argument.attrib['default']} *\|", page, re.MULTILINE)
