# SPDX-License-Identifier: GPL-3.0-or-later
"""Links that choose themselves."""

import csv
import pickle

import numpy as np
from gnuradio import gr_unittest, shaping
from gnuradio.shaping import simulation
from installed import InstalledCase
from support import random_bytes

Model = shaping.channel_model


class Auto(InstalledCase):
    def send(self, size, *flags):
        self.write("in", random_bytes(size))
        report = self.report("loopback", "in", "-o", "out", *flags)
        self.assertEqual(self.read("out"), self.read("in"))
        return report

    def test_files_come_close_to_capacity(self):
        for size, share in ((100000, 0.9), (3000000, 0.94)):
            report = self.send(size, "--epsilon", 0.055, "--code", "auto")
            self.assertGreater(report["net_rate"], share * report["capacity"])
            self.assertAlmostEqual(report["link"]["predicted_goodput"] / report["net_rate"], 1,
                                   delta=0.005)

    def test_the_printed_flags_give_the_same_link(self):
        for size, channel, wishes in ((0, (), ()), (700, ("--channel", "z"), ()),
                                      (30000, ("--channel", "ook", "--snr", 1), ()),
                                      (30000, (), ("--matcher", "ghc", "--blocks", 3)),
                                      (30000, ("--channel", "awgn", "--ebn0", 2), ())):
            chosen = self.send(size, *channel, *wishes, "--code", "auto")
            again = self.send(size, *channel, *chosen.pop("link")["flags"].split())
            self.assertAlmostEqual(chosen.pop("capacity"), again.pop("capacity"), 5)
            self.assertEqual(chosen, again)

    def test_predictions_hold_on_random_channels(self):
        random = np.random.default_rng(0)
        for make in (lambda w: Model.binary_symmetric(random.uniform(0, 0.12), w),
                     lambda w: Model.binary_asymmetric(*random.uniform(0, 0.15, 2), w),
                     lambda w: Model.binary_asymmetric(0, random.uniform(0, 0.5), w),
                     lambda w: Model.bpsk(random.uniform(-4, 4), w),
                     lambda w: Model.on_off(random.uniform(-2, 8), 0.5, w)):
            channel = make(random.uniform(1, 6, 2).tolist())
            choice = shaping.choose_link(channel, max_chain=600000)
            self.assertLessEqual(choice.format.chain_symbols, 600000)
            point = simulation.simulate_chains(choice.format, channel,
                                               max_frames=12 * choice.format.blocks)
            self.assertAlmostEqual(point["goodput"] / choice.goodput, 1, delta=0.05)
            self.assertTrue(0.75 * channel.capacity < choice.goodput < channel.capacity)

    def test_what_is_given_stays(self):
        channel = Model.binary_symmetric(0.03)
        link = shaping.choose_link(channel, scheme="sparse-dense", block_length=6, p_one=0.3,
                                   blocks=5, ur_code="dvbs2-short-1/2").format
        self.assertEqual((link.scheme, link.matcher.block_length, link.matcher.target_p_one,
                          link.blocks, link.ur_code.name),
                         ("sparse-dense", 6, 0.3, 5, "dvbs2-short-1/2"))

    def test_the_choice_is_the_same_everywhere(self):
        link = self.report("design", "--code", "auto", "--epsilon", 0.055, "--max-chain", "4e6")
        self.assertEqual(link["link"]["flags"],
                         "--scheme bootstrap --code syndrome-256k-78 --ur-code dvbs2x-116/180 "
                         "--matcher ccdm --ones 0.284 --blocks 15")
        self.assertEqual(link["recommended_code"], link["link"]["code"])

    def test_extreme_channels(self):
        for channel in (Model.binary_symmetric(0), Model.binary_symmetric(0.2, (1, 1)),
                        Model.binary_symmetric(1e-6, (1000, 1)), Model.on_off(60)):
            choice = pickle.loads(pickle.dumps(shaping.choose_link(channel, max_chain=10**6)))
            point = simulation.simulate_chains(choice.format, channel, max_frames=1)
            self.assertEqual(point["frame_errors"], 0)

    def test_simulate_chooses_for_each_point(self):
        points = self.report("simulate", "--code", "auto", "--epsilon", "0.01,0.08", "--max-chain",
                             300000, "--max-frames", 20, "--csv", "p.csv", "--plot", "p.png")
        self.assertNotEqual(*(point["code"] for point in points))
        with open(self.folder / "p.csv") as file:
            self.assertEqual([row["link"] for row in csv.DictReader(file)],
                             [point["link"]["flags"] for point in points])

    def test_max_chain_limits_a_named_code_too(self):
        """A marker, 64800 symbols and 48600 for each further block."""
        flags = ("simulate", "--epsilon", 0.01, "--max-frames", 1, "--max-chain")
        self.assertEqual([self.report(*flags, 64928 + 2 * 48600 - less)[0]["frames"]
                          for less in (0, 1)], [3, 2])
        self.assertRefused("needs 64928", *flags, 60000)

    def test_refusals_name_their_cause(self):
        for naming, *flags in (("no built-in code works", "--epsilon", 0.45),
                               ("shortest chain", "--max-chain", 100),
                               ("whole number", "--max-chain", 1.5),
                               ("goes with the ghc", "--matcher", "ccdm", "--block-length", 3),
                               ("--costs", "--costs", "1,2", "--budget", 1.5)):
            self.assertRefused(naming, "design", "--code", "auto", *flags)

    def test_the_grc_definitions(self):
        self.write("in", random_bytes(20000))
        row = ["blocks_file_source", "shaping_bootstrap_framer", "shaping_binary_channel",
               "shaping_llr_prior", "shaping_bootstrap_deframer", "blocks_file_sink"]
        ends = {"blocks_file_source": {"file": "in", "type": "byte", "repeat": "False"},
                "blocks_file_sink": {"file": "out", "type": "byte"}}
        auto, code = "variable_shaping_auto_link", "variable_shaping_ldpc_code"
        for used in (f"b_{auto}", f"shaping.chain_format(b_{code})"):
            self.write("out", b"")
            self.python(self.compile(self.flowgraph(
                "chosen", [row, [auto], [code]], **ends,
                **dict.fromkeys(row[1::3], {"format": used}),
                **{auto: {"payload_bytes": "20000"}, code: {"name": "syndrome", "rows": "90"}})))
            self.assertEqual(self.read("out"), self.read("in"))


if __name__ == "__main__":
    gr_unittest.main()
