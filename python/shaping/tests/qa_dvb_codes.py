# SPDX-License-Identifier: GPL-3.0-or-later
"""Every DVB code against GNU Radio's own encoder."""

from gnuradio import dtv, gr_unittest, shaping
from support import Case, Run, random_bits


def dtv_encoder(name):
    *family, rate = name.split("-")
    size = family[1].upper() if len(family) > 1 else "NORMAL"
    suffix = "_MEDIUM" if size == "MEDIUM" else "_VLSNR" if rate == "2/9" else ""
    return dtv.dvb_ldpc_bb(dtv.STANDARD_DVBS2, getattr(dtv, "FECFRAME_" + size),
                           getattr(dtv, "C" + rate.replace("/", "_") + suffix), dtv.MOD_OTHER)


class DvbCodes(Case):
    def test_the_standards_are_complete(self):
        families = [name.split("-")[0] for name in shaping.ldpc_code.names()]
        self.assertEqual((families.count("dvbs2"), families.count("dvbs2x")), (21, 34))

    def test_encoder_is_bit_exact(self):
        for seed, name in enumerate(n for n in shaping.ldpc_code.names() if n.startswith("dvb")):
            with self.subTest(name):
                code = shaping.ldpc_code(name)
                data = random_bits(2 * code.k, seed)
                ours = Run(data, shaping.ldpc_encoder_bb(code)).data
                self.assertEqual(len(ours), 2 * code.n)
                self.assertSame(ours, Run(data, dtv_encoder(name)).data)

    def test_a_frame_on_which_the_quick_rule_diverges_is_decoded(self):
        point, = self.report("simulate", "--scheme", "uniform", "--code", "dvbs2x-28/45",
                             "--epsilon", 0.055, "--max-frames", 4000)
        self.assertEqual(point["frame_errors"], 0)


if __name__ == "__main__":
    gr_unittest.main()
