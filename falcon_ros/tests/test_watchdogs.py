"""Each fault is injected at full speed, one after another in one flight down a corridor."""

import numpy as np
import pytest
from std_msgs.msg import Float32
from support.session import Session
from support.vehicle import START, Vehicle, vector
from support.world import CORRIDOR


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    with Session(tmp_path_factory.mktemp("watchdogs")) as session:
        vehicle = Vehicle(session, CORRIDOR).boot()
        vehicle.ask("start")
        yield vehicle


@pytest.fixture
def vehicle(flight):
    flight.fly_until(lambda: flight.state == "exploring" and flight.speed > 0.9)
    return flight


def expect_hover(vehicle, cause):
    start = vehicle.now
    vehicle.fly_until(lambda: vehicle.state == "holding" and cause in vehicle.reason)
    vehicle.fly_until(vehicle.is_at_rest)
    vehicle.check_flight(since=start - 0.1)


def expect_resumption(vehicle):
    vehicle.fly_until(lambda: vehicle.state == "exploring" and vehicle.speed > 0.5)


@pytest.mark.parametrize(("stream", "topic"), [("sends_frames", "image_rect_raw"), ("sends_odometry", "position/odom")])
def test_a_silent_input(vehicle, stream, topic):
    setattr(vehicle, stream, False)
    vehicle.expect_silence()
    expect_hover(vehicle, topic)
    vehicle.fly_until(lambda: topic in vehicle.session.problems()["/trajectory_node"])
    setattr(vehicle, stream, True)
    expect_resumption(vehicle)


# The standby restarts with planning_node, and needs a few seconds to find the autopilot before trajectory_node dies.
@pytest.mark.parametrize("name", ["planning_node", "mapping_node", "decomposition_node", "trajectory_node"])
def test_a_node_dies_and_catches_up(vehicle, name):
    assert vehicle.launch.entries[name].respawns
    coverage = vehicle.session.collect(Float32, "/voxel_mapping/map_coverage")
    vehicle.fly_until(lambda: coverage and vehicle.speed > 0.9)
    before = coverage[-1].data
    vehicle.launch.kill(name)
    vehicle.expect_silence(of_commands=name == "trajectory_node")
    expect_hover(vehicle, f"{name} is silent")
    vehicle.launch.start(name)
    expect_resumption(vehicle)
    assert min(message.data for message in coverage[-2:]) >= before - 1


def test_a_pinned_vehicle_is_not_left_behind(vehicle):
    start, seen = vehicle.now, len(vehicle.statuses)
    vehicle.is_pinned = True
    vehicle.fly_for(3)
    lead = max(np.linalg.norm(vector(command.position) - vehicle.position) for command in vehicle.commands[-300:])
    assert lead < 1.2
    assert any(status.state == "holding" for status in vehicle.statuses[seen:])
    vehicle.is_pinned = False
    expect_resumption(vehicle)
    vehicle.check_flight(since=start, is_continuous=False)


def test_a_pose_jump(vehicle):
    start = vehicle.now
    coverage = vehicle.session.collect(Float32, "/voxel_mapping/map_coverage")
    vehicle.odometry_offset = np.array([100.0, 0.0, 0.0])
    vehicle.expect_silence()
    vehicle.fly_until(lambda: vehicle.state == "holding" and "jump" in vehicle.reason)
    vehicle.fly_until(vehicle.is_at_rest)
    # Now inside the box, where frames would spoil the map.
    vehicle.odometry_offset = np.array([10.0, 0.0, 0.0])
    coverage.clear()
    vehicle.fly_until(lambda: len(coverage) >= 4)
    assert (vehicle.state, coverage[-1].data) == ("holding", coverage[0].data)
    vehicle.odometry_offset = np.zeros(3)
    expect_resumption(vehicle)
    vehicle.check_flight(since=start, is_continuous=False)


def test_a_pilot_takes_over_and_hands_back_elsewhere(vehicle):
    vehicle.autopilot.switch("POSCTL")
    vehicle.fly_until(lambda: vehicle.state == "paused")
    for _ in range(150):
        vehicle.velocity = np.array([-1.0, 0.0, 0.0])
        vehicle.step()
    vehicle.fly_until(lambda: vehicle.speed < 0.01)
    estimate = vehicle.position + vehicle.odometry_offset
    assert vector(vehicle.setpoints[-1].position) == pytest.approx(estimate, abs=0.15)
    start = vehicle.now
    assert vehicle.autopilot.switch("OFFBOARD")
    expect_resumption(vehicle)
    vehicle.check_flight(since=start + 0.2)


def test_home_outlives_the_restarts(vehicle):
    vehicle.ask("return_home")
    vehicle.fly_until(lambda: vehicle.state in ("home", "stuck"))
    assert vehicle.position + vehicle.odometry_offset == pytest.approx(START, abs=0.3)
