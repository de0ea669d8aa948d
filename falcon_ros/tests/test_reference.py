"""The tables of docs/ros.md are those of the running nodes. scripts/update-reference rewrites them."""

import os
import re
import time
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python
from rclpy.qos import DurabilityPolicy, ReliabilityPolicy
from support.launch_file import SHARE, LaunchFile, NodeEntry

PAGE = Path(__file__).parents[2] / "docs/ros.md"
ON_BOARD = ["mapping", "decomposition", "planning", "trajectory"]
BOX = "box:=[0,0,0,4,4,2]"
# Between them, these namespaces use every topic. The first has the defaults.
VARIANTS = {
    "plain": (ON_BOARD, [BOX]),
    "a": (["sim"], []),
    "b": (ON_BOARD, ["simulated:=true", "controller:=mavros"]),
    "b/": (["sim"], ["map_name:=two_rooms", "robot:=lidar", "mission.auto_start:=false"]),
    "c": (["planning", "trajectory"], [BOX, "controller:=px4ctrl"]),
    "e": (ON_BOARD, [BOX, "vehicles:=2"]),
    "f": (["trajectory"], [BOX, "vehicles:=2", "simulated_radio:=true"]),
    "d": (ON_BOARD, [BOX, "controller:=px4", "odometry:=px4"]),
}
STARTING = ("asking the other nodes", "exploration/handover", "waiting for the simulator")


def start_nodes(session):
    names = []
    for namespace, (nodes, parameters) in VARIANTS.items():
        arguments = ["--ros-args", "-r", f"__ns:=/{namespace.strip('/')}", "-r", "/clock:=clock"]
        arguments += [word for parameter in parameters for word in ("-p", parameter)]
        entries = [NodeEntry("falcon_ros", f"{node}_node", arguments, False) for node in nodes]
        session.add(LaunchFile({}, nodes=entries)).start()
        names += [f"/{namespace.strip('/')}/{node}_node" for node in nodes]

    def is_up(name):
        return not any(words in session.problems().get(name, STARTING[0]) for words in STARTING)

    session.wait_until(lambda: all(map(is_up, names)))


def table(header, rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def topic_table(node, page):
    kinds, ends = {}, defaultdict(lambda: (set(), set()))
    for full_name, _ in node.get_topic_names_and_types():
        name = re.sub(r"^/(plain|a|b|c|d|e|f)/", "", full_name).replace("clock", "/clock")
        both = (node.get_publishers_info_by_topic(full_name), node.get_subscriptions_info_by_topic(full_name))
        for side, endpoints in enumerate(both):
            for end in endpoints:
                if end.node_name.endswith("_node") and name not in ("/rosout", "/parameter_events"):
                    ends[name][side].add(end.node_name.removesuffix("_node"))
                    is_latched = end.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL
                    is_reliable = end.qos_profile.reliability == ReliabilityPolicy.RELIABLE
                    delivery = "latched" if is_latched else "reliable" if is_reliable else "best effort"
                    kind = [end.topic_type.replace("/msg/", "/"), delivery]
                    kinds[name] = min(kinds.get(name, kind), kind)
    # The order and the last column are written by hand.
    notes = dict(re.findall(r"^\| `(\S+)` \| \w+_msgs/\w+ \|.*\| (.*) \|$", page, re.MULTILINE))
    order = [name for name in notes if name in kinds] + sorted(kinds.keys() - notes.keys())
    rows = [
        [f"`{name}`", *kinds[name], *(", ".join(sorted(side)) for side in ends[name]), notes.get(name, "?")]
        for name in order
    ]
    return table(["Topic", "Type", "QoS", "From", "To", "What"], rows)


def parameter_tables(session):
    rows, users = {}, defaultdict(list)
    for node in [*(f"/plain/{name}_node" for name in ON_BOARD), "/a/sim_node"]:
        names = session.call(ListParameters, f"{node}/list_parameters").result.names
        values = session.call(GetParameters, f"{node}/get_parameters", names=names).values
        described = session.call(DescribeParameters, f"{node}/describe_parameters", names=names).descriptors
        for name, value, about in zip(names, values, described, strict=True):
            if name != "use_sim_time":
                assert about.description
                default = parameter_value_to_python(value) if name != "box" else ""
                text = str(default).lower() if isinstance(default, bool | int | float | str) else list(default) or ""
                rows.setdefault(name, [f"`{name}`", str(text), about.additional_constraints, about.description])
                users[name].append(node.split("/")[2].removesuffix("_node"))
    settings = [row for name, row in sorted(rows.items()) if "." in name]
    others = [[*row[:2], ", ".join(users[name]), row[3]] for name, row in rows.items() if "." not in name]
    return {
        "settings": table(["Setting", "Default", "Range", "Meaning"], settings),
        "parameters": table(["Parameter", "Default", "Nodes", "Meaning"], others),
    }


def argument_table(name):
    rows = []
    for argument in ElementTree.parse(SHARE / "launch" / name).findall("arg"):
        default = argument.attrib["default"].replace("$(var share)/", "")
        choices = ", ".join(choice.attrib["value"] for choice in argument)
        meaning = argument.attrib["description"] + (f" ({choices})" if choices else "")
        rows.append([f"`{argument.attrib['name']}`", "" if "$" in default else default, meaning])
    return table(["Argument", "Default", "Meaning"], rows)


def filled(page, tables):
    for name, text in tables.items():
        page, count = re.subn(rf"(?<=<!-- {name} -->\n)(\|.*\n)*", lambda _, text=text: text, page)
        assert count == 1, name
    return page


def test_the_reference_is_true(session):
    start_nodes(session)
    page = PAGE.read_text()
    # docs/gazebo.md has that launch file's table, and team.launch.xml alone includes the other.
    untabled = ("gazebo.launch.xml", "team_vehicles.launch.xml")
    names = [path.name for path in (SHARE / "launch").iterdir() if path.name not in untabled]
    tables = parameter_tables(session) | {name: argument_table(name) for name in names}
    # Discovery has no end to wait for.
    deadline = time.monotonic() + 20
    while (true := filled(page, tables | {"topics": topic_table(session.node, page)})) != page:
        session.spin(0.2)
        if time.monotonic() > deadline:
            break
    if os.environ.get("FALCON_UPDATE_REFERENCE"):
        PAGE.write_text(true)
    assert PAGE.read_text() == true, "run scripts/update-reference"
    assert "| ? |" not in true, "say what the new topic is for"
    for name in ("start", "pause", "return_home", "save_map"):
        assert (f"/plain/exploration/{name}", ["std_srvs/srv/Trigger"]) in session.node.get_service_names_and_types()
