# SPDX-License-Identifier: GPL-3.0-or-later
"""Links that are locked and unlocked, or stopped and started, on data that never repeats."""

import time

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, shaping
from support import Case, listen, logged, random_bytes, source_of, stored, wait_until

BINARY = shaping.chain_format("dvbs2-short-3/4", blocks=4)
QAM = shaping.qam_format("qam64", 3.5, "dvbs2-short-3/4", blocks=5)
DATA = random_bytes(150000)


def lock(graph):
    graph.lock()
    graph.unlock()


def stop(graph):
    graph.stop()
    graph.wait()
    graph.start()


def throttle(item_size, rate):
    """It may sleep for no more than a few milliseconds, or each pause would start it over."""
    block = blocks.throttle(item_size, rate)
    block.set_max_noutput_items(int(rate / 500))
    return block


class Recorder(gr.sync_block):
    """Counts the places of tags by itself, since a pause resets GNU Radio's counts."""

    def __init__(self, per_millisecond=10**6):
        super().__init__("recorder", [np.uint8], None)
        self.per_millisecond, self.data, self.starts = per_millisecond, b"", []

    def work(self, inputs, _):
        items = inputs[0][:self.per_millisecond]
        self.starts += [len(self.data) + tag.offset - self.nitems_read(0)
                        for tag in self.get_tags_in_window(0, 0, len(items))]
        self.data += bytes(items)
        time.sleep(0.001)
        return len(items)


def links():
    """Names, rows of blocks and their deframers. Each takes a few tenths of a second."""
    for link, rate in ((BINARY, 2e7), (QAM, 5e6)):
        receiver = shaping.receiver_cb(samples_per_chip=2, zero_fill=True)
        yield ("whole " + link.scheme, [shaping.transmitter_bc(link, (1, 2), 2, flush_timeout_s=0),
                                        throttle(8, rate), receiver], receiver.deframer())
    row = [shaping.bootstrap_framer_bb(BINARY, 0), shaping.duration_modulator_bc(BINARY, (1, 2), 2),
           shaping.duration_demodulator_cf(samples_per_chip=2),
           shaping.bootstrap_deframer_fb(BINARY, True)]
    yield "parts", row, row[-1]
    row = [shaping.qam_framer_bc(QAM, 0), throttle(8, 2e6), shaping.qam_modulator_cc(QAM, 2),
           shaping.duration_demodulator_cf(samples_per_chip=2), throttle(4, 4e6),
           shaping.bootstrap_deframer_fb(BINARY, True)]
    yield "parts of QAM", row, row[-1]
    row = [shaping.qam_framer_bc(QAM, 0), throttle(8, 2e6),
           shaping.qam_deframer_cb(QAM, None, True)]
    yield "no modem", row, row[-1]


class LockedLinks(Case):
    def run_with_pauses(self, graph, deframer, pause=lock, until=len(DATA)):
        """The last pause comes when `until` bytes have arrived."""
        graph.start()
        for share in np.linspace(0.01, 1, 12):
            wait_until(lambda: deframer.bytes_delivered() >= share * until)
            pause(graph)
        graph.wait()

    def assertWhole(self, deframer, streams=1):
        self.assertEqual((deframer.bytes_delivered(), deframer.lost_ranges(),
                          deframer.streams_ended()), (len(DATA), [], streams))

    def test_nothing_is_lost(self):
        for pause in (lock, stop):
            for name, row, deframer in links():
                with self.subTest(name=name, pause=pause.__name__):
                    graph, sink = gr.top_block(), blocks.vector_sink_b()
                    graph.connect(source_of(DATA), *row, sink)
                    self.run_with_pauses(graph, deframer, pause)
                    self.assertSame(sink.data(), DATA)
                    self.assertWhole(deframer)

    def test_a_deframer_without_an_output(self):
        for name, row, deframer in list(links())[2:]:
            with self.subTest(name=name):
                graph = gr.top_block()
                graph.connect(source_of(DATA), *row)
                store = listen(graph, deframer, "pdus")
                self.run_with_pauses(graph, deframer, until=0.95 * len(DATA))
                self.assertSame(np.concatenate([pmt.to_python(pmt.cdr(pdu))
                                                for pdu in stored(store)]), DATA)
                self.assertWhole(deframer)

    def test_tags_keep_their_bytes(self):
        starts = list(range(0, len(DATA), 7001))
        for name, row, deframer in links():
            with self.subTest(name=name):
                graph, sink = gr.top_block(), Recorder()
                graph.connect(source_of(DATA, [(at, "stream_start") for at in starts]), *row, sink)
                self.run_with_pauses(graph, deframer)
                self.assertEqual(sink.starts, starts)
                self.assertWhole(deframer, len(starts))

    def test_a_slow_and_a_fast_reader_both_get_everything(self):
        graph, fast, slow = gr.top_block(), blocks.vector_sink_b(), Recorder(1000)
        deframer = shaping.qam_deframer_cb(QAM)
        graph.connect(source_of(DATA), shaping.qam_framer_bc(QAM, 0), deframer, fast)
        graph.connect(deframer, slow)
        self.run_with_pauses(graph, deframer)
        self.assertSame(fast.data(), DATA)
        self.assertEqual(slow.data, bytes(DATA))

    def test_a_new_sink_goes_on_where_the_old_one_stopped(self):
        graph, first, second = gr.top_block(), Recorder(1000), blocks.vector_sink_b()
        deframer = shaping.qam_deframer_cb(QAM)
        graph.connect(source_of(DATA), shaping.qam_framer_bc(QAM, 0), deframer, first)
        graph.start()
        wait_until(lambda: first.data)
        graph.lock()
        graph.disconnect(deframer, first)
        graph.connect(deframer, second)
        graph.unlock()
        graph.wait()
        self.assertEqual(first.data + bytes(second.data()), bytes(DATA))

    def test_what_other_blocks_lose_is_named_and_shifts_nothing(self):
        channel = shaping.channel_model.binary_symmetric(0.001)
        for row in ([shaping.bootstrap_framer_bb(BINARY, 0), shaping.binary_channel_bb(channel),
                     throttle(1, 5e6), shaping.llr_prior_bf(channel),
                     shaping.bootstrap_deframer_fb(BINARY, True)],
                    [shaping.qam_framer_bc(QAM, 0), blocks.copy(8), throttle(8, 2e6),
                     shaping.qam_deframer_cb(QAM, None, True)],
                    [shaping.qam_framer_bc(QAM, 0), blocks.copy(8), throttle(8, 2e6),
                     shaping.qam_modulator_cc(QAM, 2), blocks.copy(8), throttle(8, 3e6),
                     shaping.duration_demodulator_cf(samples_per_chip=2),
                     shaping.bootstrap_deframer_fb(BINARY, True)]):
            graph, sink, expected = gr.top_block(), blocks.vector_sink_b(), DATA.copy()
            graph.connect(source_of(DATA), *row, sink)
            with logged():
                self.run_with_pauses(graph, row[-1], until=0.2 * len(DATA))
            for offset, length in row[-1].lost_ranges():
                expected[offset:offset + length] = 0
            self.assertTrue(row[-1].lost_ranges())
            self.assertSame(sink.data(), expected)


if __name__ == "__main__":
    gr_unittest.main()
