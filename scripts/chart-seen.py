#!/usr/bin/env python3
"""Draws docs/seen.png: the share that is still unseen over time, for our flights and the original planner's.

It needs matplotlib, and the folders that `scripts/benchmark SCENES paper thorough` leaves.
"""

import argparse
import subprocess
from pathlib import Path

from matplotlib import pyplot

SCENES = ["complex_office", "octa_maze", "duplex_office", "darpa_tunnel"]
# The first few seeds of each bench, whatever their times. Each takes about a second to score.
FLIGHTS = 3
TICKS = [0, 50, 80, 90, 95, 98, 99, 99.8, 99.95]


def unseen_percentages(scorer: Path, scene: Path, flights: list[Path]) -> list[list[float]]:
    """For each flight, the percentage that was still unseen at each second."""
    output = subprocess.run([scorer, scene, *flights], check=True, stdout=subprocess.PIPE, text=True).stdout
    return [[100 * (1 - float(share)) for share in line.split()] for line in output.splitlines()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", type=Path, help="the folder of the scenes' YAML files")
    parser.add_argument("original", type=Path, help="a folder of the original's flights, named SCENE_80x60_N.tum")
    parser.add_argument("--benchmark", type=Path, default=Path("falcon-out/benchmark"))
    parser.add_argument("--scorer", type=Path, default=Path("target/release/examples/seen_share"))
    parser.add_argument("--out", type=Path, default=Path("docs/seen.png"))
    arguments = parser.parse_args()

    figure, axes = pyplot.subplots(2, 2, figsize=(10, 7), layout="constrained")
    for scene, axis in zip(SCENES, axes.flat, strict=True):
        ours = f"runs/{scene}-*/seed-*/flight.tum"
        kinds = [
            ("falcon", "tab:blue", (arguments.benchmark / "falcon").glob(ours)),
            ("falcon, unseen_share=0", "tab:green", (arguments.benchmark / "thorough").glob(ours)),
            ("the original", "tab:red", arguments.original.glob(f"{scene}_80x60_*.tum")),
        ]
        for label, colour, paths in kinds:
            curves = unseen_percentages(arguments.scorer, arguments.scenes / f"{scene}.yaml", sorted(paths)[:FLIGHTS])
            for index, curve in enumerate(curves):
                axis.plot(curve, color=colour, linewidth=1, marker="o", markevery=[-1], label=None if index else label)

        axis.set(title=scene, xlabel="time, s", ylabel="seen, %", yscale="log", ylim=(110, 0.03))
        axis.set_yticks([100 - tick for tick in TICKS], [str(tick) for tick in TICKS])
        axis.minorticks_off()
        axis.grid(alpha=0.3)
    axes[0, 0].legend()
    figure.savefig(arguments.out, dpi=90)


if __name__ == "__main__":
    main()
