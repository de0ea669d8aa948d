"""sim.launch.xml."""

import json

import pytest
from std_msgs.msg import Float32
from std_srvs.srv import Trigger
from support.launch_file import SHARE
from support.session import LATCHED, seconds

from falcon_msgs.msg import Bspline, PositionCommand, Timing

RESULTS = {"summary.json", "flight.tum", "map.pcd", "report.html"}


def simulate(session, **arguments):
    return session.prepare("sim.launch.xml", **{"map_name": "two_rooms", "speed": 100, **arguments}).start()


def waiting_config(session):
    config = session.folder / "wait.yaml"
    config.write_text("mission: {auto_start: false}")
    return config


def summary(launch):
    assert {path.name for path in (launch.folder / "falcon-out").iterdir()} >= RESULTS
    return json.loads((launch.folder / "falcon-out/summary.json").read_text())


def check_complete(launch):
    assert set(launch.wait().values()) == {0}
    result = summary(launch)
    assert (result["outcome"], result["broken_rules"]) == ("complete", [])
    assert result["seen_share"] >= 0.97
    assert result["min_clearance_m"] >= 0.25
    assert min(result["iterations"], result["frames"], result["coverage_m3"]) > 10


def test_five_nodes_explore_a_scene_and_exit(session):
    statuses, splines = session.statuses(), session.collect(Bspline, "/planning/bspline", LATCHED)
    commands = session.collect(PositionCommand, "/planning/pos_cmd")
    coverage = session.collect(Float32, "/voxel_mapping/map_coverage")
    launch = simulate(session, rviz="true")
    session.wait_until(lambda: "the results are in" in launch.log("sim_node"))
    session.wait_until(lambda: statuses and statuses[-1].state == "complete")
    session.wait_until(lambda: coverage and coverage[-1].data >= summary(launch)["coverage_m3"] - 1)
    session.wait_until(lambda: session.newest(splines).traj_id > 5)
    assert session.newest(commands).header.frame_id == "world"
    # With a viewer, the nodes stay, and lockstep still gets an iteration for each period.
    timings, end = session.collect(Timing, "/planning/timing"), seconds(commands[-1].header.stamp)
    session.wait_until(lambda: timings and seconds(timings[-1].stamp) > end + 0.5)
    assert [process.poll() for process in launch.processes.values()] == [None] * 5
    launch.interrupt()
    check_complete(launch)


def test_two_vehicles_in_namespaces_leave_each_other_alone(session):
    statuses = session.statuses("/uav2")
    # Its scene is too large to be finished before the interruption, however slow this process is.
    waiting = simulate(session, namespace="uav2", map_name="office", config=waiting_config(session), speed=1)
    session.wait_until(lambda: statuses)
    flying = simulate(session, namespace="uav1", seed=1)
    session.wait_until(flying.has_exited)
    check_complete(flying)
    assert {status.state for status in statuses} == {"waiting"}

    assert session.call(Trigger, "/uav2/exploration/start").success
    session.wait_until(lambda: statuses[-1].state == "exploring")
    assert waiting.interrupt()["sim_node"] == 1
    assert summary(waiting)["outcome"] == "interrupted"


def test_the_time_limit_ends_a_run(session):
    launch = simulate(session, time_limit=1)
    assert launch.wait()["sim_node"] == 1
    assert (summary(launch)["outcome"], summary(launch)["time_s"]) == ("time_limit", 1)


def test_a_dead_node_ends_a_run(session):
    statuses = session.statuses()
    launch = simulate(session, speed=10, lockstep="false", time_limit=1e6, config=waiting_config(session))
    session.wait_until(lambda: statuses and statuses[-1].reason.startswith("ready"))
    launch.kill("decomposition_node")
    session.call(Trigger, "/exploration/start")
    assert launch.wait()["sim_node"] == 1
    assert summary(launch)["outcome"] == "stuck"


@pytest.mark.parametrize(("argument", "value"), [("map_name", "missing.yaml"), ("planner", "falcn")])
def test_bad_input_ends_the_launch_and_is_named(session, argument, value):
    launch = simulate(session, **{argument: value})
    assert launch.wait()["sim_node"] == 2
    assert value in launch.log("sim_node")


def test_a_vehicles_file_is_read_as_explore_reads_it(session):
    config = session.folder / "robot.yaml"
    text = (SHARE / "config/robot.yaml").read_text().replace("auto_start: false", "auto_start: true")
    config.write_text(text.replace("# odometry_origin:", "odometry_origin:"))
    launch = simulate(session, config=config, time_limit=0.5)
    assert launch.wait()["sim_node"] == 1
    assert "the scene's box is cut" in launch.log("sim_node")
    assert "not used in simulation: odometry_origin" in launch.log("sim_node")
    assert summary(launch)["limits"]["speed"] == 1
