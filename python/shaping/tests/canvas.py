# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints where GRC draws the blocks of some flowgraphs, ports included. Needs a display.

With --png FOLDER before the files, it also saves a picture of each there.
"""

import json
import sys
from pathlib import Path

import gi


def main():
    for name, version in (("Gtk", "3.0"), ("PangoCairo", "1.0")):
        gi.require_version(name, version)
    from gi.repository import GLib, Gtk
    from gnuradio import gr
    from gnuradio.grc.gui.Platform import Platform
    from gnuradio.grc.gui import Actions, Utils  # only after Platform: GRC's imports are circular

    application = Gtk.Application()
    application.set_default()
    platform = Platform(version=gr.version(), prefs=gr.prefs(), install_prefix=gr.prefix(),
                        version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()))
    platform.build_library()
    canvas = sys.modules["gnuradio.grc.gui.canvas.flowgraph"]
    canvas._ContextMenu = lambda window: None  # there is no window to attach it to
    for name, action in vars(Actions).items():  # the View menu, as on the first start
        if name.startswith("TOGGLE_") and action.get_state() is not None:
            shown = name in ("TOGGLE_SHOW_BLOCK_COMMENTS", "TOGGLE_SHOW_PARAMETER_EVALUATION")
            action.set_state(GLib.Variant("b", shown))
    boxes = {}
    folder, paths = (sys.argv[2], sys.argv[3:]) if sys.argv[1] == "--png" else (None, sys.argv[1:])
    for path in paths:
        graph = platform.make_flow_graph(path)
        graph.update()
        assert graph.is_valid(), (path, graph.get_error_messages())
        boxes[Path(path).stem] = {block.name: block.get_extents() for block in graph.blocks}
        if folder:
            Utils.make_screenshot(graph, f"{folder}/{Path(path).stem}.png")
    print(json.dumps(boxes))


if __name__ == "__main__":
    main()
