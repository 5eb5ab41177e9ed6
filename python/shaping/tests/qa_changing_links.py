# SPDX-License-Identifier: GPL-3.0-or-later
"""Senders that change their format, and what a receiver makes of the links that it hears."""

import math
import os
import sys
from itertools import groupby

import air
import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, shaping
from gnuradio.shaping import chain_format, qam_format
from support import Case, Run, listen, logged, random_bytes, stored, wait_until

SHORT = "dvbs2-short-3/4"


def bursts(data, link, durations=(1, 2)):
    if isinstance(link, qam_format):
        return Run(data, shaping.qam_framer_bc(link), shaping.qam_modulator_cc(link, 2)).data
    return Run(data, shaping.bootstrap_framer_bb(link),
               shaping.duration_modulator_bc(link, durations, 2)).data


def status_of(receiver):
    return pmt.to_python(receiver.demodulator().status())


class SetFormat(Case):
    def own_code(self):
        self.write("own.alist", shaping.ldpc_code("wifi-1944-3/4").alist().encode())
        return shaping.ldpc_code(self.folder / "own.alist")

    def heard(self, row, links, key, receivers_format=None):
        """Sends one stream, a piece in each of the links; returns `key` of those that are heard."""
        data = random_bytes((len(links), 9000))
        read_end, write_end = os.pipe()
        graph, sink = gr.top_block(), blocks.vector_sink_b()
        receiver = shaping.receiver_cb(receivers_format, samples_per_chip=2)
        graph.connect(blocks.file_descriptor_source(1, read_end), *row, receiver, sink)
        store = listen(graph, receiver, "status")
        graph.start()
        with open(write_end, "wb", 0) as pipe:
            for count, (link, piece) in enumerate(zip(links, data), 1):
                row[0].set_format(link)
                pipe.write(piece)
                wait_until(lambda: len(sink.data()) == count * len(piece))
        graph.wait()
        self.assertSame(sink.data(), data.ravel())
        self.assertEqual((receiver.deframer().lost_ranges(), receiver.deframer().streams_ended()),
                         ([], 1))
        seen = [pmt.to_python(status)["link"] for status in stored(store)]
        return [value for value, _ in groupby(link[key] for link in seen if link)]

    def test_qam(self):
        own = qam_format("qam16", 2, self.own_code())
        links = (qam_format("qam1024", 7), qam_format("qpsk", 0, SHORT, "uniform"), own,
                 qam_format("qam64", 3.5, SHORT, matcher="ess"))
        first = qam_format("qam256", 5)
        for row in ([shaping.qam_framer_bc(first, 0.02), shaping.qam_modulator_cc(first, 2)],
                    [shaping.transmitter_bc(first, (1, 5), 2, flush_timeout_s=0.02)]):
            self.assertEqual(self.heard(row, links, "modulation", own),
                             ["qam1024", "qpsk", "qam16", "qam64"])

    def test_the_level_is_that_of_the_new_format(self):
        data, link = random_bytes(5000), qam_format("qpsk", 0, SHORT, "uniform")
        sender = shaping.transmitter_bc(qam_format("qam1024", 7), (1, 2), 2, packets=False)
        sender.set_format(link)
        self.assertSame(Run(data, sender).data, bursts(data, link))
        sender = shaping.transmitter_bc(qam_format("qam1024", 7), (1, 2), 2)
        sender.set_format(link)
        self.assertSame(Run(data[:100], sender).data,
                        Run(data[:100], shaping.transmitter_bc(link, (1, 2), 2)).data)

    def test_durations(self):
        own = chain_format(self.own_code(), scheme="uniform")
        links = (chain_format(SHORT), own, chain_format(SHORT, scheme="sparse-dense"))
        sender = shaping.transmitter_bc(chain_format(), (1, 2), 2, flush_timeout_s=0.02)
        self.assertEqual(self.heard([sender], links, "scheme", own),
                         ["bootstrap", "uniform", "sparse-dense"])

    def test_what_cannot_work_is_refused(self):
        binary, qam, old = chain_format(SHORT), qam_format("qam16", 2), chain_format(version=1)
        for first, second, naming in (
                (binary, qam, "between QAM and durations"), (qam, binary, "between QAM and"),
                (old, binary, "version 1"), (binary, old, "version 1"), (qam, None, "format")):
            sender = shaping.transmitter_bc(first)
            with self.assertRaisesRegex(ValueError, naming):
                sender.set_format(second)


class ManyLinks(Case):
    def assertAllArrive(self, links, rounds):
        data = random_bytes((len(links), 20))
        receiver = shaping.receiver_cb(samples_per_chip=2)
        got = Run(np.concatenate(list(map(bursts, data, links)) * rounds), receiver).data
        self.assertSame(got[:data.size], data.ravel())
        status = status_of(receiver)
        self.assertEqual((status["bursts"], status["bursts_rejected"]), (len(links) * rounds, 0))

    def test_formats_in_rotation(self):
        self.assertAllArrive([qam_format("qam16", 2), qam_format("qam64", 3.7),
                              qam_format("qam256", 5, matcher="ess"), qam_format("qam1024", 7),
                              qam_format("qpsk", 1, scheme="uniform")], 80)

    def test_a_new_rate_with_every_burst(self):
        code = shaping.ldpc_code("syndrome-16k-40")  # which is slow to build
        self.assertAllArrive([qam_format("qam64", 3 + i / 30, code) for i in range(30)], 1)

    def test_links_that_cost_more_than_their_air_time_are_rejected(self):
        links = [qam_format("qam1024", 7 + i / 100, matcher="ess") for i in range(20)]
        receiver = shaping.receiver_cb(samples_per_chip=2)
        with logged() as log:
            Run(np.concatenate([bursts(random_bytes(20), link) for link in links]), receiver)
        self.assertIn("changes its link too often", log.text)
        self.assertIn(status_of(receiver)["bursts_rejected"], range(3, 10))

    def test_text_from_headers_is_limited(self):
        """In a process of its own, since it uses the limit up."""
        self.call(sys.executable, __file__, "ManyLinks.flood")

    def flood(self):
        link, demodulator = qam_format("qam16", 2), shaping.duration_demodulator_cf(None, (1, 2), 2)
        unknown = [[0x22, 0, 0, 0, 0, 0xf0, 0, 0, *i.to_bytes(2, "big"), 0, 0, 0, 0, 0]
                   for i in range(1100)]
        tags = [(8 * i, key, value) for i, header in enumerate(unknown)
                for key, value in (("chain_length", 8), ("link", np.array(header, np.uint8)))]
        with logged():
            got = Run(np.ones(8 * 1100, np.complex64), shaping.qam_modulator_cc(link, 2),
                      demodulator, tags=tags, ports=["status"])
        problems = [status["problem"] for status in got.messages("status") if status["problem"]]
        self.assertEqual((len(problems), len(set(problems))), (1100, 1024))
        self.assertTrue(problems[0].endswith(f"does not know, number {0xf0 << 32}"))
        self.assertTrue(problems[-1].endswith("does not know, number ?"))


class NeededSnr(Case):
    def test_links_work_just_above_it_and_fail_just_below(self):
        data = random_bytes(8000)
        syndrome = chain_format("syndrome-16k-30", shaping.ccdm_matcher(0.3))
        for link, durations in ((chain_format(SHORT), (1, 5)), (syndrome, (1, 2)),
                                (chain_format(SHORT, scheme="uniform"), (2, 1)),
                                (qam_format("qam64", 3.7), (1, 5)),
                                (qam_format("qpsk", 0, "dvbs2-short-1/2", "uniform"), (1, 5))):
            sent, demodulator = bursts(data, link, durations), shaping.duration_demodulator_cf(
                samples_per_chip=2)
            self.assertTrue(math.isnan(demodulator._needed_snr_db()))
            Run(sent, demodulator)
            needed = demodulator._needed_snr_db()
            with logged():
                arrived = [len(Run(air.add_noise(sent, needed + more, 1, 2),
                                   shaping.receiver_cb(samples_per_chip=2)).data) == len(data)
                           for more in (-0.75, 0.5)]
            self.assertEqual(arrived, [False, True], (link, needed))

    def test_the_status_has_the_snr_of_a_burst_that_failed(self):
        good = air.add_noise(bursts(random_bytes(20), chain_format(SHORT)), 20, 0, 2)
        for link in (chain_format(SHORT), qam_format("qam16", 2)):
            sent = bursts(random_bytes(9000), link)
            for kept, snr_db in ((3000, -3), (3000, 6), (30000, -1), (30000, 6)):
                receiver = shaping.receiver_cb(samples_per_chip=2)
                with logged():
                    Run(np.concatenate([good, air.add_noise(sent[:kept], snr_db, 1, 2, 0, 40000)]),
                        receiver)
                self.assertTrue(status_of(receiver)["problem"])
                self.assertAlmostEqual(status_of(receiver)["snr_db"], snr_db, delta=0.7)


if __name__ == "__main__":
    gr_unittest.main()
