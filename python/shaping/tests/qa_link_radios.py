# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_shaping link in real time, through gr-soapy and the driver in file_radio.cc."""

import os

import numpy as np
from gnuradio import gr_unittest
from gnuradio.shaping.link._lead import LeadKeeper
from stations import LinkCase
from support import BUILD

os.environ["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
CARRIERS = ("--tx-freq", 433e6, "--rx-freq", 435e6)


def device(like, path):
    return f"driver=file_radio,like={like},path={path},air=."


class Radios(LinkCase):
    def assertLinks(self, radios, rate, full_queue):
        """With full queues, the round trip would be above twice `full_queue` samples."""
        a, b = (self.start(*radios(name), "--tx-freq", tx, "--rx-freq", rx, "--sample-rate", rate,
                           "--samples-per-chip", 8, "--kiss", 0)
                for name, tx, rx in [("a", 433e6, 435e6), ("b", 435e6, 433e6)])
        near, far = self.client(a), self.client(b)
        for station in (a, b):
            station.until(lambda now: now["connected"])
        near.send(b"ping")
        far.expect(b"ping")
        far.send(b"pong")
        near.expect(b"pong")
        b.until(lambda now: now["sending"]["frames"])
        a.until(lambda now: (now["round_trip_s"] or np.inf) < 2 * full_queue / rate)
        self.assertEqual((a.end(), b.end()), (0, 0), (a.errors, b.errors))

    def test_a_limesdr(self):
        self.assertLinks(lambda name: ("--device", device("lime", name)), 1e6, 1020 * 4112 / 8)

    def test_a_bladerf(self):
        self.assertLinks(lambda name: ("--device", device("bladerf", name)), 6e5, 4096 * 32)

    def test_a_pluto_whose_queue_is_shorter_than_the_lead(self):
        self.assertLinks(lambda name: ("--device", device("plutosdr", name)), 5e5, np.inf)

    def test_a_hackrf_and_an_rtl_sdr(self):
        self.assertLinks(lambda name: ("--tx-device", device("hackrf", name + ".tx"),
                                       "--rx-device", device("rtlsdr", name + ".rx")),
                         2e6, 131072 * 15)

    def test_one_hackrf_is_refused(self):
        one = device("hackrf", "a")
        for flags in [("--device", one), ("--tx-device", one, "--rx-device", one)]:
            self.assertRefused("half duplex", "link", *flags, *CARRIERS, "--kiss", 0)

    def test_each_radio_gets_its_settings_and_a_failure_ends_the_link(self):
        self.assertRefused("the radio does not start", "link", "--kiss", 0, *CARRIERS,
                           "--tx-device", "driver=file_radio,path=tx,setup=throw", "--tx-gain", 7,
                           "--rx-device", device("", "rx"), "--rx-gain", 9, "--rx-antenna", "RX",
                           "--rx-ppm", 10)
        self.assertEqual(self.read("tx.log").decode().splitlines()[1:],
                         ["frequency 433000000", "gain 7"])
        self.assertEqual(self.read("rx.log").decode().splitlines()[1:],
                         ["frequency 434995650", "antenna RX", "gain 9"])


class Lead(gr_unittest.TestCase):
    def run_queue(self, seconds, tx_ppm=0, every=1, stalled=None):
        """A lead of 50 ms, in steps of 5 ms. Returns the queue's level after each, in ms."""
        keeper, levels = LeadKeeper(500, 1e4, 0), []
        level = waiting = passed = taken = 0
        for step in range(200 * seconds):
            trouble = stalled if 300 <= step < 400 else None
            level = max(0, level - 50 * (1 + tx_ppm * 1e-6))
            waiting += 50 * (trouble != "receiver")
            while waiting and trouble != "station" and step % every == 0:
                passed += len(keeper.pass_on(np.ones(50, np.complex64), taken, step / 200))
                waiting -= 50
            if trouble != "sender":
                level, taken = level + passed - taken, passed
            levels.append(level / 10)
        return np.array(levels)

    def test_drift_neither_fills_nor_drains_the_queue(self):
        for tx_ppm in (-200, 0, 200):
            levels = self.run_queue(600, tx_ppm)
            self.assertLess(levels.max(), 57)
            self.assertLess(np.mean(levels < 43), 0.003)

    def test_the_level_returns_after_a_stall_or_an_overflow(self):
        for stalled in ("receiver", "station", "sender"):
            levels = self.run_queue(6, stalled=stalled)
            np.testing.assert_allclose(levels[-200:], 50)

    def test_large_receive_buffers_do_not_add_to_the_lead(self):
        levels = self.run_queue(20, every=8)[600:]
        self.assertEqual((levels.min(), levels.max()), (15, 50))


if __name__ == "__main__":
    gr_unittest.main()
