# SPDX-License-Identifier: GPL-3.0-or-later
"""Streams in packets. bench/packets.py has the error rates, and ten minutes of noise."""

import struct
import zlib

import air
import numpy as np
import packet_decoder
import pmt
from gnuradio import blocks, gr, gr_unittest, shaping
from support import TESTS, AirCase, Run, random_bytes, stored, wait_until

AUTO = ("--modulation", "auto", "--snr", 15)
LINK = shaping.choose_air_qam_format(15)
BURST_OVERHEAD = 6016
# Each file of the golden recording, with the SNR that it was sent for.
GOLDEN = ((2, 30), (12, 100), (15, 1500), (27, 400), (32, 900))


def golden_file(size):
    return bytes((size + 7 * i) % 251 for i in range(size))


def bursts_sent(data, link=LINK, **options):
    run = Run(data, shaping.transmitter_bc(link, **options))
    return np.split(run.data, [place for place, key in run.tags if key == "tx_sob"][1:])


def receivers():
    return ([shaping.receiver_cb()],
            [shaping.duration_demodulator_cf(),
             shaping.bootstrap_deframer_fb(shaping.chain_format())])


class PacketStreams(AirCase):
    def assertArrives(self, samples, data):
        report = self.receive(samples)
        self.assertEqual(self.read("out"), bytes(data))
        return report

    def test_air_time_of_files(self):
        for size, most, words in ((0, 1100, 1), (100, 1100, 1), (1500, 4100, 2)):
            data = random_bytes(size)
            sent = self.transmit(data, *AUTO)
            self.assertLessEqual(len(sent) / 4, most)
            self.assertEqual([self.sent[key] for key in ("packets", "blocks", "samples")],
                             [1, words, len(sent)])
            report = self.assertArrives(sent, data)
            self.assertEqual([report[key] for key in ("bursts", "blocks", "problems")],
                             [1, words, []])
            self.assertEqual(report["link"]["link_version"], 3)

    def test_air_time_of_pdus(self):
        for size, most in ((100, 1100), (1500, 4100)):
            graph, sink, store = gr.top_block(), blocks.vector_sink_c(), blocks.message_debug()
            data = random_bytes(size).tolist()
            strobe = blocks.message_strobe(pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(size, data)), 50)
            receiver = shaping.receiver_cb(pdus_only=True)
            sender = shaping.transmitter_bc(LINK, pdus_only=True)
            graph.msg_connect(strobe, "strobe", sender, "pdus")
            graph.connect(sender, sink)
            graph.connect(sender, receiver)
            graph.msg_connect(receiver, "pdus", store, "store")
            graph.start()
            wait_until(store.num_messages)
            graph.stop()
            graph.wait()
            lengths = [pmt.to_long(tag.value) for tag in sink.tags()
                       if str(tag.key) == "packet_len"]
            self.assertLessEqual(min(lengths) / 4, most)
            self.assertEqual(list(pmt.u8vector_elements(pmt.cdr(stored(store)[0]))), data)

    def test_version_2_has_only_bursts(self):
        data = random_bytes(100)
        burst = Run(data, shaping.qam_framer_bc(LINK), shaping.qam_modulator_cc(LINK)).data
        self.assertSame(bursts_sent(data, packets=False)[0], burst)
        sent = self.transmit(data, *AUTO, "--link-version", 2)
        self.assertEqual((self.sent["packets"], len(sent)), (0, len(burst)))
        self.assertEqual(self.assertArrives(sent, data)["link"]["link_version"], 2)
        self.assertSame(self.transmit(data, "--link-version", 3), self.transmit(data))

    def test_the_status_tells_the_gain_and_the_need(self):
        default = Run(random_bytes(3000), shaping.transmitter_bc(shaping.chain_format())).data
        power, data = np.mean(np.abs(default)**2), random_bytes(1500)
        sent = np.pad(self.transmit(data, *AUTO), 5000)
        report = self.assertArrives(air.at_fixed_gain(sent, 18 - 10 * np.log10(power)), data)
        self.assertAlmostEqual(float(report["advice"].split()[-1]), 17.7, delta=1)
        report = self.receive(air.at_fixed_gain(sent, 8 - 10 * np.log10(power)), status=1)
        self.assertRegex(report["problems"][-1], r"Es/N0 was \d.\d dB .* needs about 1[345].\d dB")

    def test_a_packet_is_as_strong_as_its_links_bursts(self):
        link = shaping.choose_air_qam_format(15, "mean")
        packet, burst = (bursts_sent(random_bytes(size), link)[0] for size in (4000, 40000))
        self.assertLess(len(packet) / 4, 2 * BURST_OVERHEAD)
        self.assertAlmostEqual(np.std(packet) / np.std(burst), 1, delta=0.03)

    def test_a_stream_mixes_bursts_and_packets(self):
        link = shaping.qam_format("qam64", 3.7, blocks=3)
        data = random_bytes(2 * link.chain_bytes + 300)
        first, second, last = bursts_sent(data, link)
        self.assertLess(len(last) / 4, BURST_OVERHEAD)
        for row in receivers():
            self.assertSame(Run(np.concatenate([first, second, last, last]), *row).data, data)
        report = self.assertArrives(np.concatenate([first, second, last]), data)
        self.assertEqual(report["link"]["rate"], 3.7)

    def test_repair_and_repeats_make_up_for_a_packet(self):
        data = random_bytes(3000)
        packets = bursts_sent(data, repair=0.5)
        self.assertLess(max(map(len, packets)) / 4, BURST_OVERHEAD)
        packets[0][2400:] = 0
        for row in receivers():
            self.assertSame(Run(np.concatenate(packets), *row).data, data)
        sent = self.transmit(data, *AUTO, "--repeat", 2)
        sent[13000:18500] = 0
        self.assertEqual(self.assertArrives(sent, data)["blocks_failed"], 1)

    def test_losses_are_named(self):
        """The chain's header and the 3000 bytes make three words of 1014."""
        data = random_bytes(3000)
        sent = self.transmit(data, *AUTO)
        middle, start = sent.copy(), sent.copy()
        middle[13000:18500] = 0
        self.assertEqual(self.receive(middle, status=1)["lost_ranges"], [[974, 1014]])
        start[3000:9000] = 0
        report = self.receive(np.concatenate([start, self.transmit(b"next", *AUTO)]), status=1,
                              output="all/")
        self.assertIn("1 burst could not be opened", report["problems"][0])

    def test_they_arrive_at_the_snr_of_their_link(self):
        data, starts = random_bytes(5000), [(100 * i, "stream_start") for i in range(50)]
        for snr_db in (3, 12, 30):
            sender = shaping.transmitter_bc(shaping.choose_air_qam_format(snr_db, "mean"))
            sent = Run(data, sender, tags=starts).data
            self.assertLess(len(sent) / 4, 50 * BURST_OVERHEAD / 2)
            heard = air.add_noise(air.move(air.echo(sent, 0), 0), snr_db, after=1000)
            self.assertSame(Run(heard.astype(np.complex64), shaping.receiver_cb()).data, data)

    def test_a_lone_packet_is_found(self):
        data = random_bytes(100)
        for seed, (per_chip, carrier, snr_db, quiet) in enumerate((
                (4, 0.22, 15, 0), (4, -0.3, 3, 300000), (4.8, 0, 3, 200000), (4.096, 0.2, 15, 9000),
                (16, -0.2, 6, 500000), (20, 0.1, 15, 100000), (7, 0.25, 20, 70000))):
            with self.subTest(per_chip=per_chip, carrier=carrier):
                sent = self.transmit(data, "--modulation", "auto", "--snr", snr_db,
                                     "--samples-per-chip", per_chip)
                report = self.assertArrives(air.add_noise(
                    air.shift(sent, carrier), snr_db + 2, seed, per_chip, quiet, quiet), data)
                self.assertAlmostEqual(report["samples_per_chip"], per_chip, delta=0.01)

    def test_loopback(self):
        report = self.report("loopback", self.write("in", random_bytes(1500)), "-o", "out",
                             "--channel", "air", *AUTO, "--power-limit", "mean")
        self.assertEqual(self.read("out"), self.read("in"))
        self.assertEqual((report["blocks"], report["blocks_failed"]), (2, 0))
        self.assertLess(report["air_time"], 4300)
        self.assertAlmostEqual(report["snr_db"], 15, delta=1)

    def test_noise_delivers_nothing(self):
        noise = air.noise(4000000, 0.01, np.random.default_rng(1))
        self.assertEqual(self.receive(noise, "--samples-per-chip", 4, status=1)["bursts"], 0)

    def test_the_golden_recording(self):
        path = TESTS / "golden" / "packets-v3.cs16"
        report = self.report("rx", "--iq", path, "-o", "all/")
        self.assertEqual([self.read(stream["path"]) for stream in report["streams"]],
                         [golden_file(size) for _, size in GOLDEN])
        samples = np.fromfile(path, "<i2").astype(np.float32).view(np.complex64)
        found = list(packet_decoder.packets(samples, 2))
        self.assertEqual(len(found), len(GOLDEN))
        for ((kind, *_), words), (_, size) in zip(found, GOLDEN):
            version, flags, length, offset, crc = struct.unpack(">BB6xIQ12xI4x", words[:40])
            self.assertEqual((kind, version, flags & 1, length, offset), (0, 2, 1, size, 0))
            self.assertEqual(words[40:].rstrip(b"\0"), golden_file(size))
            self.assertEqual(crc, zlib.crc32(golden_file(size)))

    def test_other_kinds_are_no_loss(self):
        """The tag has a packet's header, a mark for each word, and the words."""
        header = struct.pack(">BBBHB", 1, 40, 1, 50, 40)
        tag = header + struct.pack(">H", zlib.crc32(header) % 2**16) + bytes(51)
        heard = Run(bursts_sent(random_bytes(60))[0], shaping.duration_demodulator_cf())
        deframer = shaping.bootstrap_deframer_fb(shaping.chain_format())
        tags = [(0, "packet", np.frombuffer(tag, np.uint8)), (1, "packet", heard.tag_values[0])]
        self.assertSame(Run(np.zeros(2, np.float32), deframer, tags=tags).data, random_bytes(60))
        self.assertEqual((deframer.lost_ranges(), deframer.blocks_failed()), ([], 0))


if __name__ == "__main__":
    gr_unittest.main()
