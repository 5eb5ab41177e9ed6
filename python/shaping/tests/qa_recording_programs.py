# SPDX-License-Identifier: GPL-3.0-or-later
"""The recordings of other programs, bytes of the wrong signedness, and errors of files."""

import gzip
import json
import os
import struct
import zlib

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest
from gnuradio.shaping.recordings import recording_reader, recording_writer
from support import TESTS, Case, source_of

PARTS = np.random.default_rng(0).normal(0, 0.2, 2 * 5000).clip(-0.99, 0.99)
SAMPLES = PARTS.view(complex).astype(np.complex64)


def stored(kind, parts=PARTS, bits=None):
    if np.dtype(kind).kind == "f":
        return parts.astype(kind).tobytes()
    half = 2**((bits or 8 * np.dtype(kind).itemsize) - 1)
    values = np.floor(parts * half).clip(-half, half - 1)
    return (values + half * (np.dtype(kind).kind == "u")).astype(kind).tobytes()


def sdriq(bits):
    header = struct.pack("<IQQII", 2400000, 433920000, 1700000000000, bits, 0)
    return header + struct.pack("<I", zlib.crc32(header))


class Programs(Case):
    def check(self, name, rate=None, error=1e-4, parts=PARTS):
        with recording_reader(self.folder / name) as recording:
            got = np.concatenate([recording.read(7), recording.read(10**6), recording.read(10**6)])
            self.assertEqual((recording.sample_rate, recording.ended), (rate, True))
        np.testing.assert_allclose(got.view(np.float32), parts, atol=error, rtol=0)

    def refused(self, naming, name):
        self.assertRaisesRegex(ValueError, naming, recording_reader, self.folder / name)

    def meta_sink(self, name, samples=SAMPLES, segment=1200, detached=False, shorts=False):
        kind = blocks.GR_FILE_SHORT if shorts else blocks.GR_FILE_FLOAT
        extras = pmt.dict_add(pmt.make_dict(), pmt.intern("note"), pmt.intern("roof"))
        sink = blocks.file_meta_sink(4 if shorts else samples.itemsize, str(self.folder / name),
                                     2.4e6, 1, kind, samples.dtype.kind == "c", segment, extras,
                                     detached)
        graph = gr.top_block()
        source = source_of(samples, [(0, "rx_freq", 433e6), (1700, "gain", 20.0)])
        graph.connect(source, *[blocks.complex_to_interleaved_short(True, 32767)] * shorts, sink)
        graph.run()
        sink.close()
        return name

    def test_file_meta_sink(self):
        for name, options in (("a.dat", {}), ("b.cf32", {"segment": 1000}), ("c", {"shorts": True}),
                              ("d.bin", {"detached": True}), ("e.dat", {"segment": 10**6})):
            with self.subTest(name):
                self.check(self.meta_sink(name, **options), 2.4e6)
        self.check(self.write("a.gz", gzip.compress(self.read("a.dat"))), 2.4e6)
        self.refused("I and Q", self.meta_sink("real", PARTS.astype(np.float32)))
        self.refused("cut short", self.write("cut", self.read("a.dat")[:140]))

    def test_file_meta_sink_that_was_killed(self):
        content = bytearray(self.read(self.meta_sink("a.dat")))
        size = content.rindex(b"bytes") + 6
        content[size:size + 8] = bytes(8)
        self.check(self.write("a.dat", content), 2.4e6)

    def test_file_meta_sink_to_rx(self):
        golden = np.fromfile(TESTS / "golden" / "waveform-v2.cs8", np.int8).astype(np.float32)
        name = self.meta_sink("a.dat", golden.view(np.complex64))
        for source, piped in ((name, None), ("-", self.read(name))):
            report = self.report("rx", "--iq", source, "-o", "out", input=piped)
            self.assertEqual((self.read("out"), report["sample_rate"]),
                             (b"waveform version 2", 2.4e6))

    def test_sdrangel(self):
        self.check(self.write("a.sdriq", sdriq(16) + stored("<i2")), 2.4e6)
        self.check(self.write("renamed", sdriq(24) + stored("<i4", bits=24)), 2.4e6, 1e-6)
        self.refused("checksum", self.write("a.sdriq", b"\1" + sdriq(16)[1:]))
        self.refused("12-bit", self.write("a.sdriq", sdriq(12)))

    def test_names(self):
        satdump = "2024-03-01_12-00-00_6000000SPS_433920000Hz"
        for name, kind, rate in (
                (satdump + ".s8", "i1", 6e6), (satdump + ".s16", "<i2", 6e6),
                (satdump + ".f32", "<f4", 6e6), (satdump + ".cs16", "<i2", 6e6),
                ("a.C8", "i1", None), ("a.C16", "<i2", None), ("a.complex", "<f4", None),
                ("a.complex16u", "u1", None), ("a.complex32s", "<i2", None),
                ("a.complex32u", "<u2", None),
                ("RTL-SDR-20240301_120000-433_92MHz-2_048MSps-2MHz.complex16s", "i1", 2.048e6)):
            with self.subTest(name):
                self.check(self.write(name, stored(kind)), rate, 0.02 if "1" in kind else 1e-4)

    def test_portapack_text(self):
        name = self.write("BBD_0001.C16", stored("<i2"))
        for encoding in ("ascii", "utf-8-sig", "utf-16"):
            self.write("BBD_0001.TXT",
                       "center_frequency=433920000\r\nsample_rate=500000\r\n".encode(encoding))
            self.check(name, 500e3)
        self.write("BBD_0001.TXT", b"sample_rate=500.000\n")
        self.refused("BBD_0001.TXT has the sample_rate '500.000'", name)

    def test_sigmf_trailing_bytes(self):
        meta = json.dumps({"global": {"core:datatype": "ci16_le", "core:trailing_bytes": 41},
                           "captures": [{"core:header_bytes": 6}]}).encode()
        data = bytes(6) + stored("<i2") + bytes(41)
        self.write("a.sigmf-data", data)
        self.write("b.sigmf-data.gz", gzip.compress(data))
        self.check(self.write("b.sigmf-meta", meta))
        self.check(self.write("a.sigmf-meta", meta))
        self.call("tar", "cf", "c.sigmf", "a.sigmf-meta", "a.sigmf-data")
        self.check("c.sigmf")

    def test_signedness_goes_by_the_values(self):
        for gain in (0.02, 0.3, 1, 1.5):
            parts = (gain * PARTS).clip(-1, 1)
            for kind in ("i1", "u1"):
                for name in ("a.cs8", "a.cu8"):
                    self.check(self.write(name, stored(kind, parts)), None, 0.02, parts)
        self.check(self.write("a.cs16", stored("<u2", PARTS / 2)), parts=PARTS / 2)

    def test_a_clipped_or_full_scale_signal_keeps_its_signedness(self):
        tones = [np.exp(1j * turn * np.arange(5000)).view(float) for turn in (0.01, 0.7, 2, 3)]
        for parts in (*tones, *((gain * PARTS).clip(-1, 1) for gain in (3, 10, 30, 100))):
            for name, kind in (("a.cs8", "i1"), ("a.cu8", "u1"), ("a.cs16", "<i2")):
                self.check(self.write(name, stored(kind, parts)), None, 0.02, parts)

    def test_rx_says_that_the_signedness_is_wrong(self):
        signed = np.fromfile(TESTS / "golden" / "waveform-v2.cs8", np.uint8)
        for name, content, found in (("a.cu8", signed, "signed"),
                                     ("a.cs8", signed ^ 128, "unsigned")):
            report = self.report("rx", "--iq", self.write(name, content), "-o", "out")
            self.assertEqual(self.read("out"), b"waveform version 2")
            self.assertRegex(report["problems"][0], f"^{name} .* read as {found}$")

    def test_a_writer_without_samples_touches_nothing(self):
        names = ["a.cs8", "a.sigmf", "a.sigmf-data", "a.sigmf-meta", "a.wav"]
        for name in names:
            self.write(name, b"precious")
        for name in (*names, "new.wav", "new.sigmf", "new.sigmf-meta"):
            with recording_writer(self.folder / name, 1e6) as recording:
                recording.write([])
        self.assertEqual({name: self.read(name) for name in os.listdir(self.folder)},
                         dict.fromkeys(names, b"precious"))

    def test_errors_name_their_file(self):
        for name, full in (("a.cs8", "a.cs8"), ("a.wav", "a.wav"), ("a.sigmf", "a.sigmf"),
                           ("b.sigmf-meta", "b.sigmf-data"), ("c.sigmf-data", "c.sigmf-meta")):
            os.symlink("/dev/full", self.folder / full)
            with self.assertRaises(OSError) as caught:
                with recording_writer(self.folder / name, 1e6) as recording:
                    recording.write(SAMPLES)
            self.assertEqual(caught.exception.filename, str(self.folder / full))
        with self.assertRaises(FileNotFoundError) as caught:
            recording_writer(self.folder / "none" / "a.sigmf", 1e6)
        self.assertEqual(caught.exception.filename, str(self.folder / "none" / "a.sigmf"))


if __name__ == "__main__":
    gr_unittest.main()
