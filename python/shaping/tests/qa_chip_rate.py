# SPDX-License-Identifier: GPL-3.0-or-later
"""rx works out the samples per chip."""

import gzip
import os
import signal
import subprocess

import air
import numpy as np
from gnuradio import gr_unittest, shaping
from gnuradio.shaping.recordings import find_samples_per_chip, recording_reader
from scipy.io import wavfile
from scipy.signal import resample_poly
from support import BUILD, PROGRAM, Case, Run, random_bytes, wait_until

LINK = ("--code", "dvbs2-short-3/4", "--blocks", 2)
FORMAT = shaping.chain_format(shaping.ldpc_code("dvbs2-short-3/4"), blocks=2)
DATA = random_bytes(FORMAT.chain_bytes + 100)
SENT = Run(DATA, shaping.transmitter_bc(FORMAT)).data  # two bursts, at 4 samples per chip


def recorded(up, down, ecn0_db, before=5000, sent=SENT):
    """At up / down times the sender's rate, as pairs of 8-bit parts."""
    samples = air.shift(resample_poly(sent, up, down).astype(np.complex64), 0.005 * down / up)
    parts = air.add_noise(samples, ecn0_db, 1, 4 * up / down, before, 5000).view(np.float32)
    return np.clip(np.rint(parts * (25 / parts.std())), -127, 127).astype(np.int8).reshape(-1, 2)


class ChipRate(Case):
    def receive(self, *args, **options):
        report = self.report("rx", "-o", "out", *LINK, *args, **options)
        self.assertEqual(self.read("out"), bytes(DATA))
        return report["sample_rate"], report["samples_per_chip"]

    def find(self, parts, **options):
        with recording_reader(self.folder / self.write("a.cs8", parts.tobytes())) as recording:
            return find_samples_per_chip(recording, **options)

    def test_the_default_signal_at_the_rates_of_an_rtl_sdr(self):
        for rate, up, down in ((2048000, 128, 125), (2400000, 6, 5)):
            parts = recorded(up, down, -1)
            wavfile.write(self.folder / "a.wav", rate, parts[:, ::-1].astype(np.int16))
            for name in ("a.wav", self.write("a.cs8", parts.tobytes())):
                self.assertEqual(self.receive("--iq", name), (rate, rate / 500e3))

    def test_a_late_burst_of_another_chip_rate_through_a_pipe(self):
        wavfile.write(self.folder / "a.wav", 2400000, recorded(12, 5, 3, 65 * 10**5).astype("<i2"))
        self.assertEqual(self.receive("--iq", "-", input=self.read("a.wav")), (2.4e6, 9.6))

    def test_any_number_is_found(self):
        for up, down in ((1, 2), (5, 8), (3, 4), (37, 25), (25, 8), (8, 1), (32, 1)):
            self.assertEqual(self.find(recorded(up, down, 5, sent=SENT[:80000])), 4 * up / down)

    def test_a_weak_burst_where_two_pieces_meet(self):
        parts = recorded(4, 1, -3, 3 * 2**21 - 9000, SENT[:60000])
        self.assertEqual(self.find(parts), 16)
        self.assertIsNone(self.find(parts[:2**21]))

    def test_a_recording_that_begins_in_a_long_burst(self):
        body = np.tile(SENT[30000:130000], 22)
        self.assertEqual(self.find(recorded(3, 1, 3, 0, np.append(body, SENT[:40000]))), 12)

    def test_the_duration_limits_the_search(self):
        self.write("a.cs8", recorded(1, 1, 3, 25 * 10**5).tobytes())
        self.receive("--iq", "a.cs8", "--duration", 2)
        report = self.report("rx", "--iq", "a.cs8", "-o", "out", *LINK, "--duration", 1.2, status=1)
        self.assertEqual((report["bursts"], report["samples_per_chip"]), (0, None))

    def test_a_cut_compressed_file_is_received_as_far_as_it_goes(self):
        self.write("a.cs8.gz", gzip.compress(recorded(6, 5, 3).tobytes(), 1)[:-40000])
        report = self.report("rx", "--iq", "a.cs8.gz", "-o", "out", *LINK, status=1)
        self.assertIn("cut short", " ".join(report["problems"]))
        self.assertEqual(self.read("out")[:FORMAT.chain_bytes], bytes(DATA[:FORMAT.chain_bytes]))

    def test_clicks_and_samples_that_are_not_finite(self):
        samples = recorded(7, 4, 3, sent=SENT[:80000]).astype(np.float32).view(np.complex64).ravel()
        samples[[100, 200, 300]] = 1e4, np.nan, np.inf
        with recording_reader(self.folder / self.write("a.cf32", samples.tobytes())) as recording:
            self.assertEqual(find_samples_per_chip(recording), 7)
            self.assertSame(recording.read(99), samples[:99])

    def test_a_radio_at_another_rate_than_the_sender(self):
        driver = {**os.environ, "SOAPY_SDR_PLUGIN_PATH": str(BUILD / "soapy")}
        for up, down in ((6, 5), (1, 1)):
            self.write("air", (recorded(up, down, 3) / np.float32(128)).tobytes())
            self.assertEqual(self.receive("--device", "driver=file_radio,path=air", "--freq", 433e6,
                                          "--sample-rate", 2.4e6, env=driver),
                             (2.4e6, 4 * up / down))

    def test_a_pipe_that_stays_open(self):
        for content, expected in ((recorded(6, 5, 3).tobytes() + bytes(10**5), bytes(DATA)),
                                  (bytes(10**6), b"")):
            self.write("out", b"")
            with subprocess.Popen([PROGRAM, "rx", "--iq", "-", "--format", "cs8", "-o", "out",
                                   *map(str, LINK)], cwd=self.folder, stdin=subprocess.PIPE,
                                  stdout=subprocess.DEVNULL) as rx:
                rx.stdin.write(content)
                rx.stdin.flush()
                arrived = wait_until(lambda: self.read("out") == expected)
                rx.send_signal(signal.SIGTERM)
                self.assertEqual((arrived, rx.wait(60)), (True, 1))


if __name__ == "__main__":
    gr_unittest.main()
