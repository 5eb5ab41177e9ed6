# SPDX-License-Identifier: GPL-3.0-or-later
"""The modem on channels that move. bench/moving_channels.py runs the same rows on 20 seeds."""

import air
import moving_air
import numpy as np
from gnuradio import gr_unittest
from gnuradio.shaping import transfer
from moving_air import QAM64, ROWS, Row
from scipy import special
from support import Case

FRAME_BYTES = 4989  # of QAM64
HEADER_BYTES = 2  # of a file, which ride in its chain's header


class MovingAir(Case):
    def send(self, link, size):
        self.data = moving_air.payload(size)
        transfer.send_file(self.folder / self.write("in", self.data),
                           transfer.recording(self.folder / "sent.cf32"),
                           transfer.link_settings(**dict(link)))
        return np.fromfile(self.folder / "sent.cf32", np.complex64)

    def lost(self, sent, row, seed):
        """The places of the bytes that did not arrive."""
        moving_air.heard(sent, row, seed).tofile(self.folder / "heard.cs8")
        output = self.folder / self.write("out", b"")
        transfer.receive_file(transfer.recording(self.folder / "heard.cs8"), output)
        return np.flatnonzero(~moving_air.arrived(self.data, np.fromfile(output, np.uint8)))

    def test_every_row(self):
        """The loss that a row allows is rounded up to whole frames, of 40 or so."""
        for name, row in ROWS.items():
            with self.subTest(name):
                frame_bytes = transfer.link_settings(**dict(row.link)).make_qam_format().code.k // 8
                sent = self.send(row.link, 20 * min(frame_bytes, FRAME_BYTES))
                lost = sum(len(self.lost(sent, row, seed)) for seed in range(2))
                self.assertLessEqual(lost, np.ceil(40 * (1 - row.wanted)) * len(self.data) / 20)

    def test_a_fade_costs_the_frames_that_it_hits(self):
        """The signal vanishes, and comes back with any phase and another level."""
        shorter = len(self.send(QAM64, HEADER_BYTES + 17 * FRAME_BYTES))
        sent = self.send(QAM64, HEADER_BYTES + 18 * FRAME_BYTES)
        frame = len(sent) - shorter
        body = np.flatnonzero(sent)[-1] - 18 * frame
        random, margin = np.random.default_rng(0), 2000
        for seed, length in enumerate((400, 4000, 20000, 60000, 150000, 400000)):
            first = random.integers(frame, 6 * frame)
            faded = sent.copy()
            faded[body + first:][:length] = 0
            faded[body + first:] *= moving_air.turn(random) * random.uniform(0.7, 1.4)
            with self.subTest(length):
                lost = (self.lost(faded, Row(20, None), seed) - HEADER_BYTES) // FRAME_BYTES
                hit = range((first - margin) // frame, (first + length + margin) // frame + 1)
                self.assertLessEqual(set(lost), set(hit))

    def test_the_default_payload(self):
        sent = self.send((), 4000)
        for name, snr_db in (("turning-echo", 0), ("agc", 0), ("leak", -1), ("pulses", 0)):
            with self.subTest(name):
                self.assertEqual(len(self.lost(sent, ROWS[name]._replace(snr_db=snr_db), 0)), 0)

    def test_the_models_fade_as_clarke_says(self):
        gain = moving_air.scattered(2000000, 2000, np.random.default_rng(0))
        self.assertAlmostEqual(np.mean(np.abs(gain)**2 < 0.1), 1 - np.exp(-0.1), delta=0.01)
        for lag in (0, 200, 383, 600):
            correlation = np.mean(gain[lag:] * gain[:len(gain) - lag].conj())
            self.assertAlmostEqual(correlation, special.j0(2 * np.pi * 1e-3 * lag), delta=0.06)

    def test_the_models_noise_does_not_follow_the_fading(self):
        sent = air.noise(200000, 0.1, np.random.default_rng(0))
        plain, weak = (moving_air.heard(sent, Row(16, None, lambda samples, _: size * samples), 0)
                       .astype(float).view(complex) for size in (1, 0))
        self.assertAlmostEqual(np.var(weak[:9000]) / np.var(plain[:9000]), 1)
        self.assertAlmostEqual(10 * np.log10(4 * np.var((plain - weak)[100000:200000])
                                             / np.var(weak)), 16, delta=0.7)


if __name__ == "__main__":
    gr_unittest.main()
