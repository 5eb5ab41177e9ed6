# SPDX-License-Identifier: GPL-3.0-or-later
"""QAM through tx and rx. bench/on_air.py runs the same on 20 seeds."""

import air
import numpy as np
from gnuradio import gr_unittest, shaping
from support import PROGRAM, AirCase, Run, random_bytes

LINK = ("--scheme", "pas", "--modulation", "qam64", "--code", "dvbs2-3/4", "--rate", 3.7)
BURSTS = (*LINK, "--link-version", 2)
DATA = bytes(random_bytes(400000))


def heard(samples, snr_db, seed=0, samples_per_chip=4):
    return air.digitise(samples, snr_db, seed, samples_per_chip, air.QAM_GAINS_DB)


class QamAir(AirCase):
    def assertArrives(self, samples, data=DATA, *flags):
        report = self.receive(samples, *flags)
        self.assertTrue(self.read("out") == data)
        return report

    def test_half_a_decibel_above_the_bare_code(self):
        sent = self.transmit(DATA, *LINK)
        self.assertGreater(8 * len(DATA) / (len(sent) / 4), 3.4)
        self.assertLess(np.abs(sent).max(), 1)
        for seed in range(2):
            report = self.assertArrives(heard(air.move(sent, seed), 12, seed))
            self.assertAlmostEqual(report["snr_db"], 12, delta=0.8)
        self.assertEqual(report["link"], {"link_version": 2, "scheme": "pas", "modulation": "qam64",
                                          "code": "dvbs2-3/4", "rate": 3.7, "matcher": "ccdm"})
        for seed in range(2):
            self.assertArrives(heard(air.rough(sent, seed), 14.5, seed))
        self.assertArrives(heard(air.off_tune(sent, 150e3, 0).conj(), 12.5), DATA, *LINK)

    def test_other_links(self):
        data = DATA[:100000]
        for snr_db, samples_per_chip, *link in (
                (19.4, 4, "--modulation", "qam256", "--rate", 5.92),
                (24, 4, "--modulation", "qam1024", "--rate", 7.24),
                (14, 2.5, "--modulation", "qam16", "--scheme", "uniform", "--code", "wifi-648-3/4"),
                (13, 4.8, "--modulation", "qam64", "--rate", 3.5, "--matcher", "ess"),
                (0, 4, "--modulation", "auto", "--snr", 0)):
            sent = self.transmit(data, *link, "--samples-per-chip", samples_per_chip)
            self.assertLess(np.abs(sent).max(), 1)
            self.assertArrives(heard(air.move(sent, 1, samples_per_chip), snr_db, 1,
                                     samples_per_chip), data)

    def test_what_a_fault_costs(self):
        """A frame holds 4989 bytes, and half a second 106,000."""
        sent = air.add_noise(self.transmit(DATA, *LINK), 14)
        click, fade, step = sent.copy(), sent.copy(), sent.copy()
        click[1200000:1200004] = 30
        fade[1200000:1204000] = 0
        step[1200000:] *= 0.5
        self.assertArrives(click)
        for samples, most in ((fade, 4989), (step, 2 * 4989), (sent[:-20000], 2 * 4989),
                              (np.delete(sent, slice(960000, 960037)), 106000)):
            samples.tofile(self.folder / "got.cf32")
            got = self.receive_some()
            right = np.frombuffer(DATA, np.uint8)[:len(got)] == got
            self.assertTrue(np.all(right | (got == 0)))
            self.assertLessEqual(len(DATA) - np.count_nonzero(right), most)

    def receive_some(self):
        self.call("sh", "-c", '"$0" rx --iq got.cf32 -o out; test $? -le 1', PROGRAM)
        return np.frombuffer(self.read("out"), np.uint8)

    def test_a_new_burst_whose_pilots_fall_on_those_of_a_cut_one(self):
        data = DATA[:30000]
        sent = self.transmit(data, *LINK)
        cuts = [sent[:128 * groups] for groups in range(500, 2000, 51)]
        report = self.assertArrives(air.add_noise(np.concatenate([*cuts, sent]), 20), data)
        self.assertEqual(report["bursts"], len(cuts) + 1)

    def test_repair(self):
        plain = len(self.transmit(DATA, *LINK))
        sent = self.transmit(DATA, *LINK, "--repair", 0.25)
        self.assertLess(len(sent) / plain, 1.35)
        self.assertArrives(heard(np.delete(sent, slice(1500000, 1500000 + len(sent) // 20)), 13))

    def test_the_receiver_block_follows_both_payloads(self):
        data = random_bytes(9000)
        links = (shaping.qam_format("qam256", 5), shaping.chain_format("dvbs2-short-3/4"),
                 shaping.qam_format("qpsk", 1, scheme="uniform"))
        sent = np.concatenate([Run(data, shaping.transmitter_bc(link)).data for link in links])
        self.assertSame(Run(air.add_noise(sent, 30), shaping.receiver_cb()).data, np.tile(data, 3))

    def test_a_short_message_and_an_own_code(self):
        self.assertArrives(heard(self.transmit(b"twenty bytes of text", *BURSTS), 0),
                           b"twenty bytes of text")
        self.assertLess(self.sent["seconds"], 0.04)
        self.command("codes", "wifi-1944-3/4", "--alist", "own.alist")
        sent = self.transmit(DATA[:9000], "--modulation", "qam16", "--rate", 2,
                             "--code", "own.alist")
        self.assertIn("give its file with --code", self.receive(sent, status=1)["problems"][0])
        self.assertArrives(sent, DATA[:9000], "--code", "own.alist")


if __name__ == "__main__":
    gr_unittest.main()
