# SPDX-License-Identifier: GPL-3.0-or-later
"""A script may end while one of its daemon threads is in a call that has released the GIL."""

import sys

from gnuradio import gr_unittest
from support import Case

SCRIPT = """
import threading, numpy as np
from gnuradio import shaping
code, started = shaping.ldpc_code("dvbs2-short-3/4"), threading.Event()
decoder, llrs = shaping.bp_decoder(code), np.full(code.n, -3, np.float32)
def work():
    while True:
        decoder.decode(llrs)
        started.set()
threading.Thread(target=work, daemon=True).start()
started.wait()
"""


class DaemonThreads(Case):
    def test_the_script_ends_cleanly(self):
        for _ in range(3):
            self.assertEqual(self.call(sys.executable, "-c", SCRIPT).stderr, b"")


if __name__ == "__main__":
    gr_unittest.main()
