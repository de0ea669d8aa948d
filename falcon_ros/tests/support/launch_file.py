"""Reads our XML launch files, since the wheels have no `ros2 launch`. Whatever it does not know is an error."""

import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from ament_index_python import get_package_prefix, get_package_share_directory

SHARE = Path(get_package_share_directory("falcon_ros"))
ATTRIBUTES = {
    "launch": set(),
    "arg": {"name", "default", "description", "value"},
    "choice": {"value"},
    "let": {"name", "value"},
    "set_env": {"name", "value"},
    "include": {"file", "if"},
    "node": {"pkg", "exec", "namespace", "output", "respawn", "respawn_delay", "args"},
    "param": {"name", "value", "type", "from"},
    "remap": {"from", "to"},
}


@dataclass
class NodeEntry:
    package: str
    executable: str
    arguments: list[str]
    respawns: bool
    namespace: str = ""

    def command(self) -> list[str]:
        return [f"{get_package_prefix(self.package)}/lib/{self.package}/{self.executable}", *self.arguments]


@dataclass
class LaunchFile:
    variables: dict[str, str]
    declared: set[str] = field(default_factory=set)
    environment: dict[str, str] = field(default_factory=dict)
    nodes: list[NodeEntry] = field(default_factory=list)

    @classmethod
    def read(cls, name: str, **arguments: object) -> "LaunchFile":
        launch = cls({key: str(value) for key, value in arguments.items()})
        launch.include(SHARE / "launch" / name)
        assert launch.declared >= arguments.keys(), f"{name} lacks {arguments.keys() - launch.declared}"
        return launch

    def include(self, path: Path) -> None:
        root = ElementTree.parse(path).getroot()
        for element in root.iter():
            assert element.attrib.keys() <= ATTRIBUTES[element.tag], f"cannot read {element.tag} {element.attrib}"
        for element in root:
            self.visit(element)

    def visit(self, element: ElementTree.Element) -> None:
        given = self.attributes(element)
        match element.tag:
            case "arg":
                self.declared.add(given["name"])
                value = self.variables.setdefault(given["name"], given["default"])
                assert len(element) == 0 or value in [choice.get("value") for choice in element]
            case "let":
                self.variables[given["name"]] = given["value"]
            case "set_env":
                self.environment[given["name"]] = given["value"]
            case "include" if {"true": True, "false": False}[given.get("if", "true").lower()]:
                self.variables |= {child["name"]: child["value"] for child in map(self.attributes, element)}
                self.include(Path(given["file"]))
            case "node":
                arguments = ["--ros-args", "-r", f"__ns:=/{given['namespace'].lstrip('/')}"]
                arguments += [word for child in element for word in self.ros_arguments(child)]
                respawns = given.get("respawn") == "true"
                self.nodes.append(NodeEntry(given["pkg"], given["exec"], arguments, respawns, given["namespace"]))

    def ros_arguments(self, element: ElementTree.Element) -> list[str]:
        given = self.attributes(element)
        if element.tag == "remap":
            return ["-r", f"{given['from']}:={given['to']}"]
        if "from" in given:
            return ["--params-file", given["from"]]
        return ["-p", f"{given['name']}:={json.dumps(given['value']) if given.get('type') else given['value']}"]

    def attributes(self, element: ElementTree.Element) -> dict[str, str]:
        return {name: self.expand(text) for name, text in element.attrib.items()}

    def expand(self, text: str) -> str:
        while innermost := re.search(r"\$\((\S+) ('[^$']*'|[^$()']*)\)", text):
            kind, operand = innermost.groups()
            value = {
                "var": self.variables.__getitem__,
                "find-pkg-share": get_package_share_directory,
                "eval": lambda quoted: str(eval(quoted[1:-1], {})),
                "env": lambda words: os.environ.get(*words.split(" ", 1)),
            }[kind](operand)
            text = text.replace(innermost.group(), value)
        return text
