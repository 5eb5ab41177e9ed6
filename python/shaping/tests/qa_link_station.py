# SPDX-License-Identifier: GPL-3.0-or-later
"""Two Link Stations in one flowgraph, and the example that shows them."""

import pmt
import qa_examples
from gnuradio import blocks, gr, gr_unittest, pdu, shaping
from installed import InstalledCase
from support import Case, listen, logged, random_bytes, stored, wait_until


def as_pdu(data):
    return pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(data), list(data)))


class Stations(Case):
    def test_frames_cross_both_ways_once_and_in_order(self):
        graph = gr.top_block()
        ends = [shaping.link_station_cc(call=call) for call in ("ONE", "TWO")]
        there, back = (shaping.air_channel_cc(shaping.air_model(snr_db=snr_db), 1, snr_db)
                       for snr_db in (25, 12))
        to_messages = pdu.tagged_stream_to_pdu(gr.types.complex_t, "piece")
        to_samples = pdu.pdu_to_tagged_stream(gr.types.complex_t, "piece")
        graph.connect(to_samples, ends[0], there, ends[1], back,
                      blocks.stream_to_tagged_stream(8, 1, 1024, "piece"), to_messages)
        graph.msg_connect(to_messages, "pdus", to_samples, "pdus")
        stores = [listen(graph, end, "pdus") for end in ends]
        symbols = listen(graph, ends[1], "symbols")
        frames = [bytes(random_bytes(size, size)) for size in (1, 8192, *range(40, 1400, 31))]
        with logged() as log:
            for end in ends:
                for frame in (bytes(8193), *frames):
                    end._post(pmt.intern("pdus"), as_pdu(frame))
            graph.start()
            try:
                wait_until(lambda: all(pmt.to_python(end.status())["sending"]["frames"]
                                       == len(frames) for end in ends))
            finally:
                graph.stop()
                graph.wait()
        for store in stores:
            self.assertEqual([bytes(pmt.u8vector_elements(pmt.cdr(message)))
                              for message in stored(store)], frames)
        self.assertIn("a frame has 1 to 8192 bytes", log.text)
        status = pmt.to_python(ends[0].status())
        self.assertEqual((status["peer_call"], status["sending"]["dropped"]), ("TWO", 1))
        self.assertAlmostEqual(status["sending"]["snr_db"], 25, delta=1.5)
        self.assertAlmostEqual(status["receiving"]["snr_db"], 12, delta=1.5)
        self.assertTrue(pmt.is_c32vector(pmt.cdr(stored(symbols)[0])))


class Example(InstalledCase):
    drive = qa_examples.Examples.drive

    def test_the_rate_follows_the_slider(self):
        self.drive("two_way_link", "run_until(lambda: number('gauge') > 3.5)",
                   "graph.set_snr(9)", "run_until(lambda: text('shown').startswith('1.'))")


if __name__ == "__main__":
    gr_unittest.main()
