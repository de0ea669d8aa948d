"""Each autopilot in closed loop, and the set-ups with which the vehicle must not start."""

import math
import os
import re
from pathlib import Path

import numpy as np
import pytest
from support.drivers import Camera, Lidar
from support.session import PROFILES
from support.vehicle import START, STEP, Vehicle
from support.world import CORRIDOR, OPTICAL, ROOM, rotation
from test_inputs import check_surfaces, whole_room

ON_CAMERA = {"odometry_mount": [*Camera.OFFSET.tolist(), 0.0, 0.0, 0.0]}


def hand_over(vehicle):
    vehicle.fly_until(lambda: vehicle.autopilot.switch("OFFBOARD"))


def reach_speed(vehicle):
    vehicle.fly_until(lambda: vehicle.state == "exploring" and vehicle.speed > 0.5)


def check_standby(vehicle):
    """The planning node stops the vehicle, in the right frame and without leaving Offboard."""
    place = vehicle.position
    vehicle.launch.kill("trajectory_node")
    vehicle.expect_silence(of_commands=True)
    vehicle.fly_until(lambda: "trajectory_node is silent" in vehicle.reason and vehicle.is_at_rest())
    assert vehicle.autopilot.mode == "OFFBOARD"
    assert np.linalg.norm(vehicle.position - place) < 8
    assert vehicle.command_error() < 0.1


def test_px4_over_uxrce_dds(session):
    vehicle = Vehicle(session, CORRIDOR, controller="px4")
    px4, vehicle.yaw = vehicle.autopilot, 0.3
    px4.switch("POSCTL")
    assert not px4.switch("OFFBOARD")
    vehicle.boot().fly_until(px4.has_signal)
    vehicle.fly_for(0.5)
    assert not px4.setpoints

    hand_over(vehicle)
    first = session.newest(px4.setpoints, vehicle.step)
    assert [*first.position, first.yaw] == pytest.approx([0, 0, -START[2], math.pi / 2 - 0.3], abs=0.01)
    vehicle.ask("start")
    reach_speed(vehicle)
    assert vehicle.command_error() < 0.1

    # Too small a step to be told from noise, but for the counter.
    vehicle.estimator.reset_counter += 1
    vehicle.odometry_offset = np.array([0.0, 0.08, 0.0])
    vehicle.expect_silence()
    vehicle.fly_until(lambda: "jumped by 0.08 m" in vehicle.reason and vehicle.is_at_rest())
    vehicle.ask("start")
    reach_speed(vehicle)

    px4.switch("POSCTL")
    vehicle.fly_until(lambda: vehicle.reason == "a pilot is flying")
    vehicle.fly_for(1)
    assert px4.heard_at < vehicle.now - 0.5
    hand_over(vehicle)
    reach_speed(vehicle)

    check_standby(vehicle)
    vehicle.launch.kill("planning_node")
    vehicle.expect_silence(of_commands=True)
    vehicle.fly_until(lambda: px4.mode == "AUTO.LOITER")
    vehicle.check_flight(is_continuous=False)


def test_the_attitude_from_px4_gives_an_upright_map(session):
    vehicle = Vehicle(session, ROOM, settings=whole_room(), controller="px4")
    vehicle.yaw, vehicle.tilt = -2.0, rotation(roll=0.3, pitch=0.2)
    check_surfaces(vehicle.boot())


def test_ardupilot_gets_setpoints_only_while_under_way(session):
    vehicle = Vehicle(session, CORRIDOR, controller="ardupilot")
    copter, vehicle.position = vehicle.autopilot, np.array([0.0, 0.0, 0.3])
    copter.is_landed = True
    vehicle.boot().fly_until(lambda: vehicle.reason.startswith("ready"))
    copter.take_off(np.array(START))
    vehicle.fly_for(3)
    assert not copter.setpoints
    assert vehicle.position == pytest.approx(START, abs=0.02)

    start = vehicle.now
    vehicle.ask("start")
    vehicle.fly_until(lambda: vehicle.speed > 0.5 and np.linalg.norm(vehicle.position - START) > 0.7)
    # 65 bytes each must fit a link of 57600 baud.
    assert len(copter.setpoints) <= 50 * (vehicle.now - start) + 1
    vehicle.ask("pause")
    vehicle.fly_until(lambda: copter.heard_at < vehicle.now - 1)
    assert not copter.target().velocity.any()
    assert vehicle.command_error() < 0.05

    vehicle.ask("return_home")
    vehicle.fly_until(lambda: vehicle.state in ("home", "stuck"))
    assert vehicle.state == "home"
    assert np.linalg.norm(vehicle.position - START) < 0.55
    vehicle.check_flight(since=start)


@pytest.mark.parametrize("auto_start", [False, True])
def test_nothing_from_before_the_take_off_cancels_it_on_ardupilot(session, auto_start):
    vehicle = Vehicle(session, ROOM, settings={"mission": {"auto_start": auto_start}}, controller="ardupilot")
    copter, vehicle.position = vehicle.autopilot, np.array([0.0, 0.0, 0.6])
    copter.is_landed = True
    waiting = "a pilot is flying; after the take-off, start again" if auto_start else "ready"
    vehicle.boot().fly_until(lambda: vehicle.reason.startswith(waiting))
    answer = vehicle.ask("start")
    assert (answer.success, answer.message) == (False, "the vehicle is on the ground: take off first")

    copter.take_off(np.array(START))
    vehicle.fly_for(2.5)
    assert not vehicle.setpoints and vehicle.reason.startswith(waiting)
    assert vehicle.ask("start").success
    vehicle.fly_until(lambda: vehicle.state == "exploring" and vehicle.setpoints)


def test_isaac_flies_a_px4_that_has_another_origin_and_heading(session):
    vehicle = Vehicle(session, CORRIDOR, settings=ON_CAMERA, controller="px4", odometry="isaac_vslam")
    vehicle.estimator.offset = Camera.OFFSET
    vehicle.autopilot.switch("POSCTL")
    hand_over(vehicle.boot())
    vehicle.ask("start")
    reach_speed(vehicle)
    vehicle.fly_for(1)
    assert vehicle.command_error() < 0.1

    # The estimator runs away along the corridor, at 1 m/s, while the vehicle stops and stays.
    place = vehicle.position
    for _ in range(200):
        vehicle.expect_silence()
        vehicle.odometry_offset = vehicle.odometry_offset + np.array([STEP, 0, 0])
        vehicle.step()
    vehicle.fly_until(lambda: vehicle.state == "paused" and vehicle.speed < 0.02)
    assert "parted" in vehicle.reason
    assert np.linalg.norm(vehicle.position - place) < 1.5
    vehicle.fly_until(lambda: "away from the map's frame" in session.problems()["/mapping_node"])

    vehicle.odometry_offset = np.zeros(3)
    vehicle.fly_for(0.5)
    vehicle.ask("start")
    reach_speed(vehicle)
    check_standby(vehicle)
    vehicle.check_flight(is_continuous=False)


def test_wind_does_not_walk_the_hover_away_before_the_start(session):
    vehicle = Vehicle(session, ROOM)
    vehicle.autopilot.switch("POSCTL")
    hand_over(vehicle.boot())
    vehicle.fly_for(1.5)
    vehicle.wind = np.array([0.0, 1.2, 0.0])
    vehicle.fly_for(3)
    assert vehicle.position[1] == pytest.approx(0.2, abs=0.03)

    # A pilot may have flown on with no odometry, so PX4 must then refuse to go back to the old hover.
    vehicle.autopilot.switch("POSCTL")
    vehicle.sends_odometry = False
    vehicle.expect_silence()
    vehicle.fly_until(lambda: not vehicle.autopilot.has_signal())


@pytest.mark.parametrize("is_levelled", [True, False])
def test_the_tilted_world_of_fast_lio_is_levelled_or_refused(session, is_levelled):
    lean = [0.0, 0.0, 0.0, 0.0, 20.0, 0.0]
    settings = whole_room(odometry_mount=lean, odometry_origin=lean.copy() if is_levelled else "")
    lidar = Lidar(session.node, "/cloud_registered", world_frame="camera_init")
    arguments = {"sensor": "lidar", "odometry": "fast_lio", "points_topic": "/cloud_registered", "frame": "map"}
    vehicle = Vehicle(session, ROOM, lidar, settings, **arguments)
    vehicle.estimator.turn = vehicle.estimator.world = lidar.world = rotation(pitch=math.radians(20))
    if is_levelled:
        check_surfaces(vehicle.boot())
        vehicle.fly_until(lambda: vehicle.reason.startswith("ready") and vehicle.setpoints)
        assert vehicle.position == pytest.approx(START, abs=0.01)
    else:
        expect_refusal(vehicle, "20 degrees on which way is up")
        assert not vehicle.setpoints


def expect_refusal(vehicle, cause):
    vehicle.launch.start()
    vehicle.fly_until(lambda: cause in vehicle.reason)
    assert vehicle.ask("start").message.startswith("waiting")
    vehicle.fly_for(0.3)
    assert vehicle.state == "waiting"


@pytest.mark.parametrize(
    ("controller", "mode", "cause"),
    [("mavros", "LOITER", "set `controller` to ardupilot"), ("ardupilot", "POSCTL", "set `controller` to mavros")],
)
def test_the_other_autopilot_gets_no_setpoints(session, controller, mode, cause):
    vehicle = Vehicle(session, ROOM, controller=controller)
    vehicle.autopilot.switch(mode)
    expect_refusal(vehicle, cause)
    assert not vehicle.setpoints


def test_foreign_odometry_is_never_sent_as_it_is(session):
    # Only the topic says that this is not MAVROS's.
    vehicle = Vehicle(session, ROOM, odom_topic="/visual_slam/tracking/odometry")
    vehicle.replace_estimator("isaac_vslam")
    vehicle.estimator.child = "base_link"
    expect_refusal(vehicle, "no recent odometry from the autopilot on /mavros/local_position/odom")
    assert not vehicle.setpoints


def test_slow_odometry_is_reported_before_the_start(session):
    vehicle = Vehicle(session, ROOM)
    vehicle.steps_per_odometry = 25
    expect_refusal(vehicle, "comes at 4.0 Hz, and 7 Hz is the least: raise the rate of LOCAL_POSITION_NED")


def test_odometry_that_tracks_the_camera_needs_its_mounting(session):
    vehicle = Vehicle(session, ROOM, odometry="isaac_vslam")
    expect_refusal(vehicle, "set `odometry_mount` to [0.1, 0.0, 0.0, 0.0, 0.0, 0.0]")


def test_odometry_in_optical_axes_is_refused(session):
    vehicle = Vehicle(session, ROOM, controller="px4ctrl", odometry="openvins")
    vehicle.estimator.turn = OPTICAL
    expect_refusal(vehicle, "the body is on its side")


def test_images_in_a_frame_that_is_not_optical_are_refused(session):
    vehicle = Vehicle(session, ROOM)
    vehicle.sensor.FRAME = "camera_link"
    expect_refusal(vehicle, "the camera does not look ahead")


def bound_addresses(pid):
    """Of a process's UDP sockets, as the kernel writes them."""
    inodes = re.findall(
        r"socket:\[(\d+)\]", " ".join(str(path.readlink()) for path in Path(f"/proc/{pid}/fd").iterdir())
    )
    rows = [line.split() for line in Path(f"/proc/{pid}/net/udp").read_text().splitlines()[1:]]
    return {row[1].split(":")[0] for row in rows if row[9] in inodes}


@pytest.mark.parametrize("name", ["sim.launch.xml", "gazebo.launch.xml"])
def test_the_simulators_keep_to_localhost_too(session, monkeypatch, name):
    monkeypatch.setenv("ROS_LOCALHOST_ONLY", "1")
    assert session.prepare(name).environment[PROFILES].endswith("fastdds_localhost.xml")


@pytest.mark.skipif(not os.environ.get("FALCON_OWN_NETWORK"), reason="needs the namespaces of scripts/isolated")
def test_localhost_only_gets_a_profile_that_opens_no_other_interface(session, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("ROS_LOCALHOST_ONLY", "1")
        vehicle = Vehicle(session, ROOM)
    # Humble adds the loopback to the profile's interfaces, so the profile alone has to do.
    del vehicle.launch.environment["ROS_LOCALHOST_ONLY"]
    assert vehicle.launch.environment[PROFILES].endswith("fastdds_localhost.xml")
    addresses = bound_addresses(vehicle.boot().launch.processes["trajectory_node"].pid)
    loopback, discovery = "0100007F", "0100FFEF"
    assert {loopback} <= addresses <= {loopback, discovery}
