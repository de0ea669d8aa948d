"""Goals, parameters that change in flight, and the outputs for other tools."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import Point, PoseStamped, Quaternion
from nav_msgs.msg import OccupancyGrid, Path
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.parameter import Parameter, parameter_value_to_python
from std_msgs.msg import Float32
from support.drivers import vector, xyz
from support.session import LATCHED, Session, seconds
from support.vehicle import Vehicle
from support.world import CORRIDOR, TWO_ROOMS, quaternion, rotation


def test_the_vehicle_explores_its_way_to_a_goal_and_pauses(session):
    goals = session.node.create_publisher(PoseStamped, "/exploration/go_to", 1)
    paths = session.collect(Path, "/planning/path")
    vehicle = Vehicle(session, TWO_ROOMS).boot()
    vehicle.fly_until(lambda: goals.get_subscription_count() and vehicle.reason.startswith("ready"))
    # An obstacle takes several frames.
    vehicle.fly_for(1)

    def send(position, answer, frame="map"):
        goal = PoseStamped()
        goal.header.frame_id, goal.pose.position = frame, Point(**xyz(position))
        goal.pose.orientation = Quaternion(**quaternion(rotation(yaw=2.0)))
        goals.publish(goal)
        vehicle.fly_until(lambda: answer in vehicle.reason)

    send((9, 0, 1), "refused the goal at (9.0, 0.0, 1.0): it is outside the box")
    send((2.5, -1, 1), "it is inside an obstacle")
    send((1, 0, 1), "it is in the frame `base_link`, not `map`", frame="base_link")
    send((math.nan, 0, 1), "it is not finite")
    assert (vehicle.state, vehicle.speed) == ("waiting", 0)

    # Behind the partition.
    send((3.6, -1.2, 0), "exploring towards the goal at (3.6, -1.2, 1.1)")
    vehicle.fly_until(lambda: vehicle.speed > 0.5)
    path = paths[-1]
    vehicle.fly_until(lambda: vehicle.state == "paused")
    vehicle.fly_for(1)
    assert vehicle.reason.startswith("arrived")
    assert vehicle.position == pytest.approx((3.6, -1.2, 1.1), abs=0.2)
    assert math.remainder(vehicle.yaw - 2.0, math.tau) == pytest.approx(0, abs=0.1)
    vehicle.check_flight()

    commands = {round(seconds(command.header.stamp), 2): command for command in vehicle.commands}
    first = path.poses[1]
    assert (path.header.frame_id, len(path.poses) > 5) == ("map", True)
    commanded = commands[min(commands, key=lambda time: abs(time - seconds(first.header.stamp)))]
    assert vector(first.pose.position) == pytest.approx(vector(commanded.position), abs=0.03)
    assert vector(paths[-1].poses[-1].pose.position) == pytest.approx(vehicle.position, abs=0.05)

    grid = session.newest(session.collect(OccupancyGrid, "/voxel_mapping/projected_map", LATCHED), vehicle.step)
    cells = np.reshape(grid.data, (grid.info.height, grid.info.width))
    assert set(np.unique(cells)) == {-1, 0, 100}
    distances = {}
    for value in (0, 100):
        centres = (np.argwhere(cells == value)[:, ::-1] + 0.5) * grid.info.resolution
        places = np.pad(centres, ((0, 0), (0, 1)), constant_values=1.2) + vector(grid.info.origin.position)
        distances[value] = TWO_ROOMS.distance(places)
    assert distances[100].max() < 0.2
    assert (distances[0] > 0.5).sum() > 300


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    with Session(tmp_path_factory.mktemp("changes")) as session:
        vehicle = Vehicle(session, CORRIDOR).boot()
        vehicle.ask("start")
        vehicle.fly_until(lambda: vehicle.speed > 0.9 and vehicle.position[0] > 1.5)
        yield vehicle


def set_parameter(vehicle, name, value, node="trajectory_node"):
    parameters = [Parameter(name, value=value).to_parameter_msg()]
    answer = vehicle.session.call(SetParameters, f"/{node}/set_parameters", vehicle.step, parameters=parameters)
    (result,) = answer.results
    assert result.successful == (result.reason == "")
    return result.reason


def get_parameter(vehicle, name, node):
    answer = vehicle.session.call(GetParameters, f"/{node}/get_parameters", vehicle.step, names=[name])
    return parameter_value_to_python(answer.values[0])


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("vehicle.radius", 0.1, "`vehicle.radius` is read once, at start"),
        ("vehicle.max_sped", 0.5, "is no parameter of this node. In flight, trajectory_node takes box,"),
        ("vehicle.max_speed", 50, "from 0.1 to 10"),
        ("vehicle.max_speed", math.nan, "a number"),
        ("box", [30.0, -1.5, 0.3, 40.0, 1.5, 2.0], "the box would no longer hold the vehicle at ("),
        ("box", [0.5, -1.5, 0.3, 40.0, 1.5, 2.0], "would no longer hold home"),
        ("box", [0.0, 0.0, 1.0], "must be six numbers"),
        ("box", [-1e6, -1e6, 0.0, 1e6, 1e6, 2.0], "too large"),
        ("map.no_fly_boxes", [1.0, -2.0, 0.0, 50.0, 2.0, 3.0], "a no-fly box would touch the vehicle"),
    ],
)
def test_a_bad_change_is_refused_and_does_not_stop_the_flight(flight, name, value, cause):
    assert cause in set_parameter(flight, name, value)
    assert not any("new settings" in status.reason for status in flight.statuses)


def test_only_one_node_takes_changes(flight):
    assert "set it on trajectory_node" in set_parameter(flight, "vehicle.max_speed", 0.5, "planning_node")
    assert get_parameter(flight, "vehicle.max_speed", "planning_node") == 1


def test_a_lower_speed_limit_is_kept_from_the_answer_on(flight):
    assert set_parameter(flight, "vehicle.max_speed", 0.4) == ""
    seen = len(flight.commands)
    flight.fly_until(lambda: flight.speed > 0.25)
    flight.fly_for(1.5)
    assert max(np.linalg.norm(vector(command.velocity)) for command in flight.commands[seen:]) <= 0.4
    assert get_parameter(flight, "vehicle.max_speed", "mapping_node") == 0.4
    assert set_parameter(flight, "vehicle.max_speed", 1) == ""
    flight.fly_until(lambda: flight.speed > 0.5)
    flight.check_flight()


def test_a_no_fly_box_and_a_new_box_outlive_restarts(flight):
    coverage = flight.session.collect(Float32, "/voxel_mapping/map_coverage")
    mapped = flight.session.newest(coverage, flight.step).data
    flight.ask("pause")
    flight.fly_until(flight.is_at_rest)
    flight.expect_silence()
    # The barrier closes the corridor, and the new box is off the voxel grid.
    barrier = flight.position[0] + 1.5
    assert set_parameter(flight, "map.no_fly_boxes", [barrier, -2.0, 0.0, barrier + 0.3, 2.0, 3.0]) == ""
    end = barrier + 6
    assert set_parameter(flight, "box", [-1.87, -1.53, 0.3, end, 1.53, 2.0]) == ""

    for name in ("trajectory_node", "mapping_node"):
        flight.fly_until(lambda: flight.reason == "paused by the operator" and flight.planned)
        flight.launch.kill(name)
        flight.expect_silence(of_commands=name == "trajectory_node")
        flight.fly_for(0.5)
        flight.launch.start(name)
        flight.fly_until(lambda: flight.planned)
        assert list(get_parameter(flight, "box", name)) == pytest.approx([-1.83, -1.53, 0.3, end, 1.53, 2.0])
    coverage.clear()
    assert flight.session.newest(coverage, flight.step).data >= mapped - 1

    flight.ask("start")
    flight.fly_until(lambda: flight.state in ("returning", "complete", "stuck"))
    assert max(position[0] for position in flight.flown) < barrier - 0.25

    assert set_parameter(flight, "map.no_fly_boxes", "") == ""
    flight.ask("start")
    flight.fly_until(lambda: flight.position[0] > barrier + 0.5)
    flight.fly_until(lambda: flight.state in ("returning", "complete", "stuck"))
    assert max(position[0] for position in flight.flown) <= end
    flight.check_flight(is_continuous=False)
