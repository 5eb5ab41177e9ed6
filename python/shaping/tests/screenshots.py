# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the manual's pictures of GRC and of running examples. scripts/screenshots runs it."""

import importlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import flowgraphs
from support import ROOT, TESTS

# An example, the seconds that it needs to show something, and the sliders to move first.
WINDOWS = [("chain_at_work", 6, {"victim": 5}), ("two_way_link", 12, {})]


def draw_flowgraphs(scratch, figures):
    paths = []
    for make, stretch in ((flowgraphs.building_block, 0.85), (flowgraphs.chain, 1.1)):
        paths.append(scratch / f"{make.__name__}.grc")
        graph = make().set("source", file="numbers.txt").set("sink", file="arrived.txt")
        for block in graph.grc.blocks:  # to fit a page
            x, y = block.states["coordinate"]
            block.states["coordinate"] = (int(x * stretch), y)
        # The picture ends with the last block. This one makes room for the wire on the right.
        graph.grc.options_block.states["coordinate"] = (
            graph["channel"].states["coordinate"][0] + 8, 56)
        graph.save(paths[-1])
    subprocess.run([sys.executable, TESTS / "canvas.py", "--png", figures, *paths], check=True,
                   stdout=subprocess.DEVNULL)


def draw_windows(scratch, figures):
    from PyQt5 import Qt
    application = Qt.QApplication([])
    sys.path.insert(0, str(scratch))
    for name, seconds, sliders in WINDOWS:
        subprocess.run(["grcc", "-o", scratch, ROOT / f"examples/{name}.grc"], check=True,
                       stdout=subprocess.DEVNULL)
        example = importlib.import_module(name)
        window = getattr(example, name)()
        example.snippets_main_after_init(window)
        for slider, value in sliders.items():
            getattr(window, f"_{slider}_win").d_widget.counter.setValue(value)
        window.start()
        if hasattr(window, "flowgraph_started"):
            window.flowgraph_started.set()
        window.show()
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            application.processEvents()
            time.sleep(0.02)
        window.grab().save(str(figures / f"{name}_window.png"))
        window.stop()
        window.wait()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        # GRC and Qt would take settings from the home folder.
        os.environ.update(HOME=folder, GRC_BLOCKS_PATH=str(ROOT / "grc"))
        for draw in (draw_flowgraphs, draw_windows):
            draw(Path(folder), Path(sys.argv[1]).resolve())
