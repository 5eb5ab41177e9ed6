#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the tutorial's diagram of the bootstrap. Usage: scripts/draw_bootstrap.py [FOLDER]"""

import sys
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

PAYLOAD, CHECKS, UNSHAPED = "#cfe3f5", "#f9d9a8", "#dddddd"
WIDTH, GAP, CHECK_WIDTH = 2.5, 0.2, 1.1


def box(axes: Axes, left: float, width: float, colour: str, text: str) -> None:
    axes.add_patch(Rectangle((left, 0), width, 1, facecolor=colour, edgecolor="black"))
    axes.text(left + width / 2, 0.5, text, ha="center", va="center")


def arrow(axes: Axes, start: float, end: float, height: float, bend: float = 0) -> None:
    axes.annotate("", (end, height), (start, height),
                  arrowprops={"arrowstyle": "-|>", "connectionstyle": f"arc3,rad={bend}",
                              "color": "#b36b00" if bend else "black"})


def draw(axes: Axes) -> None:
    left = 0.0
    for number, name in enumerate(["ur-block", "block 1", "block 2", "block 3"]):
        is_last = number == 3
        own_checks = CHECK_WIDTH if number == 0 else 0
        payload = WIDTH if is_last else WIDTH - CHECK_WIDTH
        following = left + WIDTH + own_checks + GAP
        box(axes, left, payload, PAYLOAD, "payload")
        if not is_last:
            box(axes, left + payload, CHECK_WIDTH, CHECKS, f"check bits\nof block {number + 1}")
            arrow(axes, left + payload + CHECK_WIDTH / 2, following + 0.7, 1.02,
                  -0.25 if own_checks else -0.4)
        if own_checks:
            box(axes, left + WIDTH, own_checks, UNSHAPED, "its own\ncheck bits,\nnot shaped")
        axes.text(left + (WIDTH + own_checks) / 2, -0.25, name, ha="center", va="center",
                  weight="bold")
        left = following
    end = left - GAP
    axes.text(end / 2, 1.65, "Everything in colour passes the matcher, and has 27 % of ones.",
              ha="center")
    for height, ends, text in [(-0.95, (end, 0), "The sender encodes from the last block on."),
                               (-1.55, (0, end), "The receiver decodes from the first block on.")]:
        arrow(axes, *ends, height)
        axes.text(end / 2, height + 0.12, text, ha="center")
    axes.set(xlim=(-0.1, end + 0.1), ylim=(-1.75, 1.95))
    axes.set_axis_off()


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "docs/figures"
    figure = Figure(figsize=(10, 3.1), layout="tight")
    draw(figure.subplots())
    figure.savefig(folder / "bootstrap.png", dpi=100)
