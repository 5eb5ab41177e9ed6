# SPDX-License-Identifier: GPL-3.0-or-later
"""Streams keep apart, and losses are repaired or reported: tx, rx and the stream saver."""

import air
import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, shaping
from gnuradio.shaping.streams import stream_saver
from support import AirCase, Run, bursts_of, listen, random_bytes, soft, source_of, stored

LINK = ("--code", "dvbs2-short-3/4", "--blocks", 4)
FORMAT = shaping.chain_format("dvbs2-short-3/4", blocks=2)
A, B = bytes(random_bytes(5000, 1)), bytes(random_bytes(5500, 2))


def chains_of(run):
    return np.split(run.data, [offset for offset, _ in run.tags[1:]])


def framed(data, name=None, repeats=False, repair=0):
    tags = [(0, "stream_start", {"name": name, "repeats": repeats})] if name else []
    return chains_of(Run(data, shaping.bootstrap_framer_bb(FORMAT, 0, repair=repair), tags=tags))


class Streams(AirCase):
    def assertRightOrReported(self, got, sent, lost):
        known = np.ones(len(sent), bool)
        for offset, length in lost:
            known[offset:offset + length if length >= 0 else None] = False
        self.assertLessEqual(len(got), len(sent))
        self.assertFalse(known[len(got):].any())
        self.assertSame(np.frombuffer(got, np.uint8), (sent * known)[:len(got)])

    def test_two_files_are_never_joined(self):
        a, b = (bursts_of(self.transmit(data, *LINK)) for data in (A, B))
        self.assertEqual((len(a), len(b)), (2, 2))
        faded = np.concatenate([a[0], 0 * a[1], 0 * b[0], b[1]])
        report = self.receive(faded, status=1)
        (first, length), = report["lost_ranges"]
        self.assertEqual((self.read("out"), length, report["other_streams"]), (A[:first], -1, 1))

        report = self.receive(np.concatenate([faded, *a]), status=1, output="all/")
        whole, broken = (stream["path"] for stream in report["streams"])
        self.assertRegex(whole, r"^all/stream-[0-9a-f]{16}\.bin$")
        self.assertRegex(broken, r"\.bin\.incomplete$")
        self.assertEqual((self.read(whole), self.read(broken)), (A, bytes(first) + B[first:]))
        again = self.receive(np.concatenate(a), output="all")["streams"][0]["path"]
        self.assertEqual((again, len(list((self.folder / "all").iterdir()))),
                         (whole[:-4] + "-2.bin", 3))

    def test_random_losses_repeats_and_interleavings(self):
        start = random_bytes(FORMAT.chain_bytes, 9)  # all start alike
        files = {name: np.append(start, random_bytes(900 * name, name)) for name in (1, 2, 3, 4)}
        passes = {name: [framed(data, name, repeats, 0.5 * (name % 2)) for repeats in (True, False)]
                  for name, data in files.items()}
        outcomes = set()
        for seed in range(30):
            random = np.random.default_rng(seed)
            queues = [[chain for chains in both[random.integers(2):] for chain in chains]
                      for both in passes.values()]
            llrs = []
            while queues := [queue for queue in queues if queue]:
                queue = queues[random.integers(len(queues))]
                for _ in range(min(random.integers(1, 7), len(queue))):
                    chain = soft(queue.pop(0))
                    first, end = sorted(random.integers(0, len(chain), 2))
                    fate = random.choice(4, p=[0.7, 0.1, 0.1, 0.1])
                    cut = np.delete(chain, slice(first, end))
                    llrs += [[chain], [], [cut], [chain, chain]][fate]
            graph = gr.top_block()
            deframer = shaping.bootstrap_deframer_fb(FORMAT, max_iterations=5)
            saver = stream_saver(f"{self.folder}/{seed}/")
            saver.listen(deframer)
            graph.connect(source_of(np.concatenate(llrs)), deframer)
            graph.run()
            for stream in saver.close():
                self.assertRightOrReported(self.read(stream["path"]), files[int(stream["id"], 16)],
                                           stream["lost_ranges"])
                self.assertEqual(stream["path"].endswith(".bin"), not stream["lost_ranges"])
                outcomes.add(stream["complete"])
        self.assertEqual(outcomes, {True, False})

    def test_the_block_marks_streams_and_joins_no_pdus(self):
        a, b = (framed(np.frombuffer(data[:2000], np.uint8)) for data in (A, B))
        deframer = shaping.bootstrap_deframer_fb(FORMAT)
        run = Run(soft(np.concatenate([a[0], b[1]])), deframer)
        self.assertEqual([key for _, key in run.tags], ["stream_start", "lost"] * 2)
        halves = []
        for data in (A, B):
            chains = self.frame_pdus([data[:2000]])
            halves.append(chains[len(halves)])
        self.assertEqual(self.deframe_pdus(np.concatenate(halves)), [])

    def frame_pdus(self, messages, link=FORMAT):
        graph, framer = gr.top_block(), shaping.bootstrap_framer_bb(link)
        sink = blocks.vector_sink_b()
        graph.connect(framer, sink)
        for message in messages:
            framer._post(pmt.intern("pdus"),
                         pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(message), list(message))))
        framer._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
        graph.run()
        return np.split(np.array(sink.data(), np.uint8), [tag.offset for tag in sink.tags()[1:]])

    def deframe_pdus(self, symbols, link=FORMAT):
        graph, deframer = gr.top_block(), shaping.bootstrap_deframer_fb(link)
        graph.connect(source_of(soft(symbols)), deframer)
        store = listen(graph, deframer, "pdus")
        graph.run()
        return [bytes(pmt.u8vector_elements(pmt.cdr(pdu))) for pdu in stored(store)]

    def test_waiting_pdus_leave_together(self):
        messages, link = [A[i:i + 20] for i in range(100)], shaping.chain_format()
        chain, = self.frame_pdus(messages, link)
        self.assertEqual(self.deframe_pdus(chain, link), messages)

    def test_a_short_message_is_short(self):
        sent = self.transmit(A[:20])
        self.assertLessEqual(self.sent["seconds"], 0.040)
        many = np.tile(np.pad(sent, (0, 1001)), 100)
        noise = air.noise(len(many), 4 * np.mean(np.abs(sent)**2) * 10**0.2,
                          np.random.default_rng(0))
        self.write("many.cf32", many + noise)
        report = self.report("rx", "--iq", "many.cf32", "-o", "out")
        self.assertEqual(self.read("out"), A[:20])
        self.assertGreaterEqual(report["blocks"] - report["blocks_failed"], 99)

    def test_the_receiver_follows_a_sender_that_changes_its_link(self):
        links = [("--scheme", "uniform", "--code", "wifi-1944-1/2", "--durations", "2,1"),
                 ("--scheme", "sparse-dense", "--code", "nr-4000-8000", "--block-length", 7),
                 ("--scheme", "sparse-dense", "--code", "ccsds-ar4ja-4096-1/2"),
                 ("--code", "syndrome-16k-70", "--matcher", "ccdm", "--ones", 0.251)]
        sent = [self.transmit(A[i:], *link) for i, link in enumerate(links)]
        report = self.receive(air.add_noise(np.concatenate(sent), 4), output="all/")
        self.assertEqual([self.read(stream["path"]) for stream in report["streams"]],
                         [A[i:] for i in range(4)])
        heard = report["link"]
        self.assertAlmostEqual(heard.pop("ones"), 0.251, 6)
        self.assertEqual(heard, {"link_version": 2, "scheme": "bootstrap",
                                 "code": "syndrome-16k-70", "matcher": "ccdm",
                                 "ur_code": self.sent["link"]["ur_code"], "durations": [1, 5]})

    def test_only_an_own_matrix_must_be_given(self):
        self.command("codes", "wifi-1944-1/2", "--alist", "own.alist")
        sent = self.transmit(A, "--scheme", "sparse-dense", "--code", "own.alist")
        self.assertIn("give its file with --code", self.receive(sent, status=1)["problems"][0])
        self.receive(sent, "--code", "own.alist")
        self.assertEqual(self.read("out"), A)

    def test_auto(self):
        data = bytes(random_bytes(200000))
        for ecn0_db, least in ((0, 164e3), (6, 180e3)):
            sent = self.transmit(data, "--code", "auto", "--snr", ecn0_db)
            self.assertGreater(8 * len(data) / self.sent["seconds"], least)
            self.receive(air.digitise(sent, ecn0_db, 0))
            self.assertTrue(self.read("out") == data)
        self.assertRefused("--snr", "tx", "in", "--iq", "sent.cf32", "--code", "auto")

    def test_a_full_disk_is_the_only_complaint(self):
        self.transmit(random_bytes(40000))
        self.assertRefused("/dev/full: No space left", "rx", "--iq", "sent.cf32", "-o", "/dev/full")

    def test_an_outage_costs_half_a_second_where_blocks_stand_alone(self):
        data = random_bytes(40000)
        for scheme in ("uniform", "sparse-dense"):
            sent = air.add_noise(self.transmit(data, "--scheme", scheme), 2)
            for first, count in ((500000, 37), (1450000, 37), (2100000, 300000)):
                report = self.receive(np.delete(sent, slice(first, first + count)), status=1)
                self.assertRightOrReported(self.read("out"), data, report["lost_ranges"])
                self.assertLess(report["bytes_lost"] / len(data) * len(sent), 10**6 + count)

    def test_repair(self):
        data = bytes(random_bytes(200000))
        plain = len(self.transmit(data))
        sent = air.digitise(self.transmit(data, "--repair", 0.25), 0, 0)
        self.assertLessEqual(self.sent["samples"], 1.35 * plain)
        outage = self.sent["samples"] // 20 * 2
        for first in (0, len(sent) // 10 * 4 - outage // 4 * 2, len(sent) // 10 * 6):
            self.receive(np.delete(sent, slice(first, first + outage)))
            self.assertTrue(self.read("out") == data)
        self.assertRefused("repair is 3", "tx", "in", "--iq", "sent.cf32", "--repair", 3)

    def test_repeats_fill_gaps_after_a_late_start(self):
        bursts = bursts_of(self.transmit(A + B, *LINK, "--repeat", 3))
        self.assertEqual(len(bursts), 12)
        self.receive(np.concatenate([bursts[i] for i in (2, 3, 4, 7, 9)]))
        self.assertEqual(self.read("out"), A + B)
        self.assertEqual(self.command("rx", "--iq", "got.cf32", "-o", "-").stdout, A + B)
        self.command("tx", "-", "--iq", "piped.cf32", *LINK, "--repeat", 3, input=A + B)
        self.assertTrue(self.read("piped.cf32") == self.read("sent.cf32"))


if __name__ == "__main__":
    gr_unittest.main()
