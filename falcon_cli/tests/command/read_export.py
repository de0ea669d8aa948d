"""Reads an exported map with another project's library, and prints what it holds: read_export.py FILE [X,Y,Z]...

The points are looked up in an OctoMap or a grid.
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import octomap
import trimesh
import yaml
from PIL import Image
from pypcd4 import PointCloud

Point = list[float]


def mesh(file: Path, _: list[Point]) -> dict[str, Any]:
    loaded = trimesh.load_mesh(file, process=False)
    bounds = loaded.bounds.tolist()
    loaded.apply_translation(-loaded.bounds[0])
    return {"bounds": bounds, "volume": loaded.volume, "closed": loaded.is_watertight}


def cloud(file: Path, _: list[Point]) -> dict[str, Any]:
    points = PointCloud.from_path(file).numpy(("x", "y", "z"))
    return {"bounds": [points.min(axis=0).tolist(), points.max(axis=0).tolist()], "count": len(points)}


def octree(file: Path, points: list[Point]) -> dict[str, Any]:
    tree = octomap.OcTree(1.0)
    assert tree.readBinary(str(file).encode())
    volumes = {"free": 0.0, "occupied": 0.0}
    for leaf in tree.begin_leafs():
        volumes["occupied" if tree.isNodeOccupied(leaf) else "free"] += leaf.getSize() ** 3
    states = [["unknown", "free", "occupied"][label + 1] for label in tree.getLabels(np.array(points))]
    return {"resolution": tree.getResolution(), "states": states, **volumes}


def grid(file: Path, points: list[Point]) -> dict[str, Any]:
    """By the rules of Nav2's map_server."""
    about = yaml.safe_load(file.read_text())
    assert (about["negate"], about["mode"], about["origin"][2]) == (0, "trinary", 0)
    darkness = 1 - np.flipud(np.asarray(Image.open(file.parent / about["image"]))) / 255
    cells = np.select(
        [darkness > about["occupied_thresh"], darkness < about["free_thresh"]], ["occupied", "free"], "unknown"
    )
    places = (np.array(points)[:, :2] - about["origin"][:2]) // about["resolution"]
    return {"states": [cells[int(y), int(x)] for x, y in places], "size": cells.shape[::-1]}


if __name__ == "__main__":
    path = Path(sys.argv[1])
    reader = {".ply": mesh, ".pcd": cloud, ".bt": octree, ".yaml": grid}[path.suffix]
    print(json.dumps(reader(path, [[float(word) for word in point.split(",")] for point in sys.argv[2:]])))
