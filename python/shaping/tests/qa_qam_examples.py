# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples of QAM in a user's own modem, run under Qt."""

import qa_examples
from gnuradio import gr_unittest
from installed import InstalledCase


class QamExamples(InstalledCase):
    drive = qa_examples.Examples.drive

    def test_costas_loop(self):
        more = ("start = graph.deframer.blocks_decoded()",
                "run_until(lambda: graph.deframer.blocks_decoded() > start + 8)")
        self.drive("qam_costas_loop", *more, "lost = graph.deframer.blocks_failed()",
                   "graph.set_turns(2)", *more, "graph.set_turns(0)", *more,
                   "assert graph.deframer.blocks_failed() <= lost + 2",
                   "run_until(lambda: re.match('[1-9].* decoded', text('deframer_count')))")

    def test_ofdm(self):
        self.drive("qam_ofdm",
                   "run_until(lambda: re.match('[1-9][0-9]+ decoded, 0', text('weighted_count')))",
                   "assert graph.plain.blocks_failed() > graph.plain.blocks_decoded()")


if __name__ == "__main__":
    gr_unittest.main()
