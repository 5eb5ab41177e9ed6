# SPDX-License-Identifier: GPL-3.0-or-later
"""The module, installed in a scratch prefix."""

import os
import sys

import yaml
from support import BUILD, Case


class InstalledCase(Case):
    def setUp(self):
        super().setUp()
        self.prefix = self.folder / "prefix"
        self.bare = {"PATH": os.environ["PATH"], "HOME": str(self.folder)}
        # Naming the only component keeps the manifest of a real install intact.
        self.installing = self.call("cmake", "--install", BUILD, "--prefix", self.prefix,
                                    "--component", "Unspecified", env=self.bare).stdout.decode()
        self.examples = self.prefix / "share/gnuradio/examples/shaping"
        self.blocks = self.prefix / "share/gnuradio/grc/blocks"
        self.env = {**self.bare, "GRC_BLOCKS_PATH": str(self.blocks),
                    "PYTHONPATH": str(next(self.prefix.rglob("*-packages")))}

    def compile(self, flowgraph):
        self.call("grcc", "-o", self.folder, flowgraph, env=self.env)
        return self.folder / (flowgraph.stem + ".py")

    def python(self, *args, display=False):
        return self.call(*["xvfb-run", "-a"] * display, sys.executable, *args, env=self.env)

    def flowgraph(self, name, rows, language="python", **parameters):
        """Blocks with their defaults, each row wired in order."""
        ids = [block for row in rows for block in row]
        graph = {
            "options": {"parameters": {"id": name, "generate_options": "no_gui",
                                       "output_language": language, "run_options": "run"},
                        "states": {}},
            "blocks": [{"name": f"b_{block}", "id": block, "parameters": parameters.get(block, {}),
                        "states": {"state": "enabled"}} for block in ids],
            "connections": [[f"b_{a}", "0", f"b_{b}", "0"]
                            for row in rows for a, b in zip(row, row[1:])],
            "metadata": {"file_format": 1}}
        path = self.folder / f"{name}.grc"
        path.write_text(yaml.safe_dump(graph))
        return path
