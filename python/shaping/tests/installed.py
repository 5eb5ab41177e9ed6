# SPDX-License-Identifier: GPL-3.0-or-later
"""The module, installed in a scratch prefix."""

import os
import sys

from support import BUILD, Case


class InstalledCase(Case):
    def setUp(self):
        super().setUp()
        self.prefix = self.folder / "prefix"
        self.call("cmake", "--install", BUILD, "--prefix", self.prefix)
        self.examples = self.prefix / "share/gnuradio/examples/shaping"
        self.blocks = self.prefix / "share/gnuradio/grc/blocks"
        self.bare = {"PATH": os.environ["PATH"], "HOME": str(self.folder)}
        self.env = {**self.bare, "GRC_BLOCKS_PATH": str(self.blocks),
                    "PYTHONPATH": str(next(self.prefix.rglob("*-packages")))}

    def compile(self, flowgraph):
        self.call("grcc", "-o", self.folder, flowgraph, env=self.env)
        return self.folder / (flowgraph.stem + ".py")

    def python(self, *args, display=False):
        return self.call(*["xvfb-run", "-a"] * display, sys.executable, *args, env=self.env)
