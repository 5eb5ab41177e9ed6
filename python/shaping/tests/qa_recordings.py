# SPDX-License-Identifier: GPL-3.0-or-later
"""The file formats of tx and rx, and a stored recording of waveform version 1."""

import json
import zlib

import numpy as np
from gnuradio import gr_unittest, shaping
from gnuradio.filter import firdes
from support import TESTS, Case, splitmix

GOLDEN = TESTS / "golden" / "waveform-v1.cs8"
LINK = ("--code", "dvbs2-short-3/4", "--samples-per-chip", 2)
TEXT = b"waveform version 1"


def sequence(key, count):
    return 1j**np.array([word >> 62 for word in splitmix(key, count)])


def chips_of(parts):
    samples = parts.astype(np.float32).view(np.complex64)
    chips = np.convolve(samples, firdes.root_raised_cosine(1, 2, 1, 0.35, 33), "same")[::2]
    return 1j**np.rint(np.angle(chips[64:-64]) / (np.pi / 2)).astype(int)


class Recordings(Case):
    def receive(self, name, *args, **options):
        report = self.report("rx", "--iq", name, "-o", "out", *LINK, *args, **options)
        self.assertEqual(self.read("out"), TEXT)
        return report

    def test_version_1_opens_and_is_what_is_sent(self):
        self.receive(GOLDEN)
        self.command("tx", self.write("in", TEXT), "--iq", "now.cs8", *LINK, "--link-version", 1)
        np.testing.assert_allclose(np.fromfile(self.folder / "now.cs8", np.int8),
                                   np.fromfile(GOLDEN, np.int8), atol=1)

    def test_version_2_opens_and_is_what_is_sent(self):
        stored = TESTS / "golden" / "waveform-v2.cs8"
        self.report("rx", "--iq", stored, "-o", "out")
        self.assertEqual(self.read("out"), b"waveform version 2")
        self.command("tx", self.write("in", self.read("out")), "--iq", "now.cs8", *LINK)
        samples = np.fromfile(stored, np.int8)
        np.testing.assert_allclose(np.fromfile(self.folder / "now.cs8", np.int8), samples, atol=1)

        segments = chips_of(samples)[1024:].reshape(-1, 256)
        header = np.packbits((segments[0, :224] / sequence(3, 224)).real < 0).tobytes()
        short = [name for name in shaping.ldpc_code.names() if name.startswith("dvb")].index
        self.assertEqual(header[:3] + header[16:17], bytes([2, 0, 4, 0x04]))
        self.assertEqual(header[6:16].hex(), "".join(
            f"1{short(name):09x}" for name in ("dvbs2-short-3/4", "dvbs2-short-1/2")))
        self.assertEqual(int.from_bytes(header[21:24], "big"), len(segments) - 19)
        self.assertSame(segments[19:].reshape(-1, 64)[:, 61:].ravel(),
                        sequence(2, 12 * len(segments))[19 * 12:])

    def test_the_numbers_of_codes_stay(self):
        """A header names a listed code by its place in its family."""
        names = " ".join(shaping.ldpc_code.names()[:80])
        self.assertEqual(zlib.crc32(names.encode()), 0x1ba33a4f)

    def test_a_receiver_written_from_the_specification(self):
        chips = chips_of(np.fromfile(GOLDEN, np.int8))
        segments = chips[1024:].reshape(-1, 256)
        self.assertSame(chips[:1024], sequence(1, 1024))
        self.assertSame(segments[:, 244:].ravel(), sequence(2, 12 * len(segments)))
        header = np.packbits((segments[0, :224] / sequence(3, 224)).real < 0).tobytes()
        self.assertEqual(header[:10],
                         bytes([1, 0, 1, 5]) + (16200 << 24 | 11880).to_bytes(6, "big"))
        self.assertEqual(header[24:], zlib.crc32(header[:24]).to_bytes(4, "big"))

        body = segments[19:, :244].ravel()
        starts = np.flatnonzero(np.diff(body, prepend=1))
        count = int.from_bytes(header[16:20], "big")
        symbols = np.diff(starts)[:count] == 5
        phases = [2, 0]
        for word in splitmix(4, count):
            phases.append(sorted({0, 1, 2, 3} - set(phases[-2:]))[word >> 63])
        self.assertSame(body[starts[:count]], 1j**np.array(phases[2:]))
        self.assertEqual(symbols.sum(), int.from_bytes(header[20:24], "big"))
        self.assertEqual(np.packbits(symbols[:64]).tobytes().hex(), "42451cb72e6a1e74")

    def test_every_format_both_ways(self):
        self.write("in", TEXT)
        for name in ("a.cf32", "a.cs16", "a.CS8", "a.cu8", "a.sigmf-meta", "b.sigmf-data",
                     "c.sigmf", "a.wav"):
            self.command("tx", "in", "--iq", name, "--sample-rate", 1e6, *LINK)
            self.assertEqual(self.receive(name)["sample_rate"],
                             2e6 if ".c" in name.lower() else 1e6)
        self.receive("b")
        exact = np.fromfile(self.folder / "a.cf32", np.float32)
        for name, kind, scale, zero in (("a.cs16", "<i2", 32767, 0), ("a.cu8", "u1", 127, 127.5)):
            np.testing.assert_allclose(np.fromfile(self.folder / name, kind), exact * scale + zero,
                                       atol=0.51)

    def test_pipes_and_a_torn_last_sample(self):
        sent = self.command("tx", "-", "--iq", "-", "--format", "cs16", *LINK, input=TEXT).stdout
        self.receive("-", "--format", "cs16", input=sent + b"\1")
        sent = self.command("tx", "-", "--iq", "-", "--format", "wav", *LINK, input=TEXT).stdout
        self.receive("-", input=sent)

    def sigmf(self, facts, **rest):
        return self.write("x.sigmf-meta", json.dumps({"global": facts, **rest}).encode("utf-8-sig"))

    def test_sigmf_of_other_programs(self):
        self.write("x.wav", bytes(43) + np.fromfile(GOLDEN, np.int8).astype(">i2").tobytes())
        name = self.sigmf({"core:datatype": "ci16_be", "core:sample_rate": 250000,
                           "core:dataset": "x.wav"}, captures=[{"core:header_bytes": 43}])
        self.assertEqual(self.receive(name, "--sample-rate", 1e6)["sample_rate"], 250000)

    def test_refusals(self):
        self.write("x.sigmf-data", b"precious")
        for naming, facts in [("core:datatype", {}), ("rf32_le", {"core:datatype": "rf32_le"}),
                              ("2 channels", {"core:datatype": "ci8", "core:num_channels": 2}),
                              ("-1", {"core:datatype": "ci8", "core:sample_rate": -1})]:
            self.assertRefused(naming, "rx", "--iq", self.sigmf(facts), "-o", "out")
        name = self.sigmf({"core:datatype": "ci8"})
        for naming, *args in [("is the input", "rx", "--iq", name, "-o", "x.sigmf-data"),
                              ("is the input", "rx", "--iq", name, "-o", name),
                              ("is the input", "tx", "x.sigmf-data", "--iq", name),
                              ("--format", "tx", name, "--iq", "x.bin"),
                              ("whole chips", "tx", name, "--iq", "y.cs8", "--durations", "1,2.5"),
                              ("must differ", "tx", name, "--iq", "y.cs8", "--durations", "2,2"),
                              ("samples_per_chip", "tx", name, "--iq", "y.cs8",
                               "--samples-per-chip", 1)]:
            self.assertRefused(naming, *args)
        self.assertEqual(self.read("x.sigmf-data"), b"precious")


if __name__ == "__main__":
    gr_unittest.main()
