# SPDX-License-Identifier: GPL-3.0-or-later
"""The obvious flowgraphs from blocks as they come, with every choice of every dropdown."""

import itertools
import os
import re
from typing import Callable, NamedTuple

import flowgraphs as make
import numpy as np
import pmt
from flowgraphs import CHANNEL, LLRS, PACK, UNPACK, Flowgraph
from gnuradio import gr_unittest
from support import Case, logged, random_bytes, wait_until

FILE = bytes(random_bytes(12001))
QAM16 = 'shaping.qam_format("qam16")'


def with_format(graph, definition, *users, **fields):
    return graph.define("link", definition, **fields).set(*users, format="link")


def chain(**fields):
    return with_format(make.chain(), "chain_format", "framer", "deframer", **fields)


def chain_with_code():
    return chain(code="code").define("code", "ldpc_code")


def qam(graph=make.qam_symbols, **fields):
    return with_format(graph(), "qam_format", "framer", "deframer", **fields)


def qam_on_air():
    return with_format(make.air_link(), "qam_format", "transmitter")


def transmitter_to_parts(**fields):
    return Flowgraph("Parts").link(
        [("transmitter", "transmitter", fields)],
        [("demodulator", "qam_demodulator"), ("deframer", "qam_deframer")])


def quiet_link(**fields):
    return (make.coded_link().define("code", "ldpc_code", **fields)
            .set("encoder", "decoder", code="code").set("channel", "llrs", epsilon="1e-4"))


def automatic_link():
    return (with_format(make.chain(), "auto_link", "framer", "deframer")
            .set("channel", "llrs", ones="link.p_one"))


def matched(kind, graph):
    return graph.define("words", kind).set("matcher", "dematcher", matcher="words")


def fec_link():
    return Flowgraph("Coders").define("one", "fec_encoder").define("other", "fec_decoder").link(
        [UNPACK, ("encoder", "fec_extended_encoder", dict(encoder_list="one")), CHANNEL],
        [LLRS, ("decoder", "fec_extended_decoder", dict(decoder_list="other")), PACK])


def weighted(graph, user):
    """The weights' source is only there while their port is."""
    if graph[user].params["weighted"].value == "True":
        graph.add("weights", "analog_const_source_x", (0, 3), type="float", const="1")
        graph.wire("weights", user, 0, 1)


def demapped():
    return Flowgraph("Soft bits").link(
        [UNPACK, ("encoder", "ldpc_encoder"), ("labels", "blocks_pack_k_bits_bb"),
         ("mapper", "digital_chunks_to_symbols_xx", dict(in_type="byte", dimension="1"))],
        [("demapper", "qam_demapper", dict(snr_db="40")), ("decoder", "bp_decoder"), PACK])


def fit_mapper(graph):
    """Maps I and Q one after the other, with the labels that the demapper's help gives."""
    weighted(graph, "demapper")
    bits = {"qpsk": 1, "qam16": 2, "qam64": 3, "qam256": 4,
            "qam1024": 5}[graph["demapper"].params["modulation"].value]
    half, levels = 2**(bits - 1), np.zeros(2**bits)
    for number in range(half):
        gray = number ^ number >> 1
        levels[gray], levels[half + gray] = -2 * number - 1, 2 * number + 1
    levels /= np.sqrt(2 * np.mean(levels**2))
    graph.set("labels", k=str(bits)).set("mapper", out_type="float",
                                         symbol_table=str(levels.tolist()))
    # Deinterleave would hand out its items before their tags, and so lose the padding's at times.
    graph.add("parts", "blocks_stream_to_streams", (4, 1), type="float")
    graph.add("symbols", "blocks_float_to_complex", (5, 1))
    graph.wires.remove(("mapper", "demapper", 0, 0))
    graph.wire("mapper", "parts").wire("parts", "symbols").wire("parts", "symbols", 1, 1)
    graph.wire("symbols", "demapper")


def save_if_pdus_only(graph):
    if graph["receiver"].params["pdus_only"].value == "True":
        graph.set("receiver", save_to="out")["sink"].state = "disabled"


def pack_unless_packed(graph):
    if graph["decoder"].params["packed"].value == "True":
        graph["pack"].state = "bypassed"


def convert_for_bytes(graph):
    if graph["decoder"].params["soft"].value == "byte":
        graph.add("to_bytes", "blocks_float_to_char", (0, 3), scale="8")
        graph.wires.remove(("llrs", "decoder", 0, 0))
        graph.wire("llrs", "to_bytes").wire("to_bytes", "decoder")


class Trial(NamedTuple):
    build: Callable
    # Fields that are joined by "=" get the same choice, and all combinations of the groups are run.
    dropdowns: str = ""
    adapt: Callable = lambda graph: None  # what else a choice asks of the user
    refusal: str = "^$"  # what GRC may say
    warning: str = "^$"  # what the log must say, if the file does not arrive exactly


PADDED = r"padded with \d+ zeros"
TRIALS = {
    "building_block": [
        Trial(make.building_block, "encoder.split=decoder.known_checks channel.kind=llrs.kind"),
        Trial(lambda: make.building_block("ccdm_matcher"), "encoder.split=decoder.known_checks"),
        Trial(make.building_block, "encoder.pad", warning="set Last Frame to Pad"),
        Trial(make.building_block, "llrs.p_one dematcher.matcher encoder.code=decoder.code"),
        Trial(lambda: matched("ghc_matcher", make.building_block())),
        Trial(lambda: matched("ccdm_matcher", make.building_block("ccdm_matcher")))],
    "matchers": [
        Trial(lambda: make.matcher_alone("ghc_matcher")),
        Trial(lambda: make.matcher_alone("ccdm_matcher"), warning=PADDED),
        Trial(lambda: make.matcher_alone("symbol_matcher"), warning=PADDED),
        Trial(lambda: matched("symbol_matcher", make.matcher_alone("symbol_matcher")),
              "words.kind words.block_length", warning=PADDED)],
    "coders": [
        Trial(make.coded_link, "decoder.packed", pack_unless_packed),
        Trial(make.coded_link, "decoder.soft", convert_for_bytes),
        Trial(quiet_link, "code.name", refusal="Choose the File"),
        Trial(lambda: quiet_link(name="syndrome"), "code.length"),
        Trial(lambda: quiet_link(name="nr"), "code.graph", refusal="take nr-bg1-"),
        Trial(demapped, "demapper.modulation demapper.weighted", fit_mapper)],
    "chains": [
        Trial(make.chain, "channel.kind=llrs.kind deframer.zero_fill"),
        Trial(chain, "link.scheme link.version link.code"),
        Trial(lambda: chain(matcher="words").define("words", "ccdm_matcher"), "link.scheme"),
        Trial(automatic_link, "link.kind=channel.kind=llrs.kind")],
    "chains_on_every_code": [
        Trial(chain_with_code, "code.name",
              refusal="use a longer or higher-rate code|Choose the File|cannot serve the bootstrap",
              warning="too noisy for the code|near the limit of the code")],
    "qam": [
        Trial(make.qam_symbols, "deframer.noise deframer.weighted deframer.zero_fill",
              lambda graph: weighted(graph, "deframer")),
        Trial(qam, "link.scheme link.modulation link.rate"),
        Trial(lambda: qam(matcher="ess"), "link.modulation"),
        Trial(qam, "link.matcher"),
        Trial(lambda: qam(modulation="auto"), "link.scheme link.power_limit")],
    "modems": [
        Trial(make.duration_modem),
        Trial(make.qam_modem, "demodulator.format"),
        Trial(lambda: qam(make.qam_modem).set("modulator", format="link"),
              "link.scheme link.modulation"),
        Trial(make.air_link, "receiver.zero_fill receiver.pdus_only", save_if_pdus_only),
        Trial(lambda: with_format(make.air_link(), "chain_format", "transmitter"), "link.scheme"),
        Trial(qam_on_air, "transmitter.packets"),
        Trial(lambda: transmitter_to_parts(format=QAM16), "transmitter.packets")],
}


def groups_of(trial):
    return [[tuple(field.split(".")) for field in group.split("=")]
            for group in trial.dropdowns.split()]


def graphs_of(trial):
    fresh, groups = trial.build(), groups_of(trial)
    for choices in itertools.product(*(fresh[name].params[key].options
                                       for (name, key), *_ in groups)):
        graph = trial.build()
        for group, choice in zip(groups, choices):
            for name, key in group:
                graph.set(name, **{key: choice})
        trial.adapt(graph)
        yield choices, graph


class FreshCase(Case):
    def setUp(self):
        super().setUp()
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        self.write("in", FILE)

    def errors(self, graph):
        with logged():  # GRC prints a traceback for each definition that has an error
            errors = graph.errors()
        self.assertNotIn("Assertion", str(errors))
        return errors

    def run_graph(self, graph):
        """Returns what has arrived, and the log."""
        self.assertEqual(self.errors(graph), {})
        (self.folder / "out").unlink(missing_ok=True)
        with logged() as log:
            top = graph.generate(self.folder)
            top.run()
            if hasattr(top, "sink"):
                top.sink.close()
                top.sink.do_update()
        return self.read("out"), "\n".join(line for line in log.lines if " :" in line
                                           and ":debug:" not in line)


class Dropdowns(FreshCase):
    def attempt(self, trial, graph):
        if errors := self.errors(graph):
            self.assertRegex("".join(errors.values()), trial.refusal)
            return "refused"
        got, log = self.run_graph(graph)
        if got == FILE:
            self.assertNotRegex(log, ":warning:|:error:")
            return "delivered"
        self.assertRegex(log or "nothing", trial.warning)
        if re.search(PADDED, log):
            self.assertEqual(got, FILE.ljust(len(got), b"\0"))
        return "explained"

    def attempt_all(self, name):
        outcomes = {}
        for number, trial in enumerate(TRIALS[name]):
            for choices, graph in graphs_of(trial):
                with self.subTest(trial=number, choices=choices):
                    outcomes[choices] = self.attempt(trial, graph)
        return outcomes

    def test_building_block(self):
        outcomes = self.attempt_all("building_block")
        self.assertEqual([outcomes[pad, ] for pad in ("None", "True", "False")],
                         ["delivered", "delivered", "explained"])

    def test_matchers(self):
        self.attempt_all("matchers")

    def test_coders(self):
        self.attempt_all("coders")

    def test_chains(self):
        self.attempt_all("chains")

    def test_chains_on_every_code(self):
        """On the paper's channel, which is too noisy for the higher rates."""
        outcomes = self.attempt_all("chains_on_every_code")
        self.assertEqual([outcomes[f"dvbs2-{rate}", ] for rate in ("1/2", "2/3", "3/4", "5/6")],
                         ["refused", "delivered", "delivered", "explained"])

    def test_qam(self):
        self.attempt_all("qam")

    def test_modems(self):
        self.attempt_all("modems")

    def test_fec_definitions(self):
        """GNU Radio's FEC blocks take whole frames only."""
        self.write("in", FILE[:2 * 38880 // 8])
        self.assertEqual(self.run_graph(fec_link()), (self.read("in"), ""))

    def test_the_qam_demodulator_takes_a_packet(self):
        self.write("in", FILE[:100])
        self.assertEqual(self.run_graph(transmitter_to_parts(format=QAM16)), (FILE[:100], ""))

    def test_pdus(self):
        only = dict(pdus_only="True")
        for sender, receiver in ((("transmitter", only), ("receiver", only)),
                                 (("nr_encoder", {}), ("nr_decoder", {}))):
            graph = Flowgraph("PDUs").add("store", "blocks_message_debug", (3, 1))
            graph.add("source", "blocks_message_strobe", (0, 1), period="100",
                      msg="pmt.cons(pmt.make_dict(), pmt.make_u8vector(129, 7))")
            graph.add("sender", sender[0], (1, 1), **sender[1])
            graph.add("receiver", receiver[0], (2, 1), **receiver[1])
            graph.wire("source", "sender", 0, "pdus").wire("sender", "receiver")
            graph.wire("receiver", "store", "pdus", "store")
            self.assertEqual(self.errors(graph), {})
            with logged():  # GRC misses a Throttle
                top = graph.generate(self.folder)
            top.start()
            try:
                wait_until(top.store.num_messages)
            finally:
                top.stop()
                top.wait()
            self.assertSame(pmt.u8vector_elements(pmt.cdr(top.store.get_message(0))), [7] * 129)

    def test_no_dropdown_is_left_out(self):
        tried = {("shaping_transmitter", "pdus_only")}  # by test_pdus
        for trial in itertools.chain(*TRIALS.values()):
            graph = trial.build()
            tried |= {(graph[name].key, key) for group in groups_of(trial) for name, key in group}
        self.assertEqual(tried, {(key, field["id"]) for key, block in make.platform().blocks.items()
                                 for field in block.parameters_data
                                 if "shaping" in key and field.get("options")})


class Mistakes(FreshCase):
    def test_grc_says_what_to_change(self):
        for graph, block, advice in (
                (make.chain().set("framer", format=QAM16), "framer", "Use the QAM Framer"),
                (make.duration_modem().set("modulator", format=QAM16), "modulator",
                 "Use the QAM Modulator"),
                (make.qam_symbols().set("deframer", format="shaping.chain_format()"), "deframer",
                 "Use the Bootstrap Deframer"),
                (chain(code='"dvbs2-1/2"'), "link", "use a longer or higher-rate code"),
                (chain(code='"dvbs2-1/2"'), "framer", "correct the error that it shows"),
                (make.chain().set("channel", epsilon="2"), "channel", "Flip Probability .* 0.5"),
                (make.chain().set("llrs", p_one="1"), "llrs", "between 0 and 1"),
                (make.air_link().set("transmitter", w1="1"), "transmitter", "durations"),
                (make.air_link().set("air", doppler_hz="-1"), "air", "doppler_hz"),
                (make.coded_link().set("decoder", threads="0"), "decoder", "threads is 0"),
                (make.building_block().set("matcher", matcher="3"), "matcher",
                 "GHC Matcher Definition"),
                (Flowgraph("Versions").add("encoder", "nr_encoder", (0, 1), rvs="[4]"), "encoder",
                 "Redundancy Version .* must be 0, 1, 2 or 3"),
                (Flowgraph("Sink").add("radio", "radio_sink", (0, 1)), "radio",
                 "Enter the Frequency")):
            with self.subTest(advice):
                self.assertRegex(self.errors(graph)[block], advice)

    def test_a_fresh_block_only_lacks_its_wires(self):
        for key, block in make.platform().blocks.items():
            if "shaping" in key and "radio_s" not in key:
                self.assertEqual(block.asserts, [])
                said = "".join(self.errors(Flowgraph("Alone").add("fresh", key, (0, 1))).values())
                self.assertEqual(said.replace("Port is not connected.\n", ""), "", key)

    def test_fields_that_earlier_releases_saved_keep_their_meaning(self):
        graph = chain(scheme="uniform", code='shaping.ldpc_code("dvbs2-3/4")')
        graph.define("unnamed", "chain_format", scheme="sparse-dense", code="None")
        graph.define("shaped", "qam_format", rate="3.7")
        graph.define("words", "symbol_matcher", block_length="96").set("llrs", p_one="0.5")
        self.assertEqual(self.errors(graph), {})
        with logged():
            top = graph.generate(self.folder)
        self.assertEqual((top.link.code.name, top.unnamed.code.name, round(top.shaped.rate, 2),
                          top.words.block_length), ("dvbs2-3/4", "dvbs2-3/4", 3.7, 96))

    def test_the_transmitter_shows_the_fields_of_its_format(self):
        for graph, shown in ((make.air_link(), ["w0", "w1"]), (qam_on_air(), ["packets"])):
            self.errors(graph)
            self.assertEqual([key for key in ("w0", "w1", "packets")
                              if graph["transmitter"].params[key].hide != "all"], shown)

    def test_the_log_says_what_is_lost_and_why(self):
        """The first figure is 48600 h / 16200 + h(0.05), with h = 0.2546 for matched symbols."""
        self.write("in", random_bytes(36150))
        packed = make.building_block()
        packed["unpack"].state = "bypassed"
        for graph, advice in (
                (chain(scheme="sparse-dense", code='"dvbs2-3/4"'),
                 "no block decodes.* too noisy .* 1.05 bits per check bit.* lower rate"),
                (chain(code='"wifi-1944-3/4"'),
                 r"lost \d+ bytes from byte \d+ on: block \d+ of chain \d+ could not be decoded, "
                 r"nor could \d+ after it.* near the limit .* Use a longer code"),
                (make.chain().set("llrs", p_one="0.02"), "needs 0.5|no chain starts"),
                (make.chain().set("llrs", kind="asymmetric"), "set to another channel"),
                (make.building_block().set("llrs", p_one="0.5"),
                 "P.1. = 0.5, but the matcher sends 0.268. Set its prior to Automatic"),
                (make.building_block().set("channel", "llrs", epsilon="0.08"), "too noisy"),
                (make.coded_link().set("encoder", "decoder", code='"wifi-648-2/3"'),
                 r"[1-9]\d+ of 670 frames did not decode.* near the limit"),
                (make.building_block().set("dematcher", matcher="shaping.ghc_matcher(0.27, 6)"),
                 "Give both blocks the same matcher"),
                (packed, "Unpack K Bits"),
                (qam_on_air().set("air", snr_db="10"), r"lost \d+ bytes.* SNR of [\d.]+ dB"),
                (make.air_link().set("air", snr_db="-2")
                 .set("transmitter", format='shaping.chain_format("dvbs2-9/10")'),
                 "no block decodes.* SNR of -"),
                (qam(modulation="qam1024").set("deframer", noise="given", snr_db="0"),
                 r"lost \d+ bytes.* Lower the rate"),
                (make.air_link().set("receiver", samples_per_chip="7"), "7 samples per chip"),
                (transmitter_to_parts(), "need the Duration Demodulator")):
            with self.subTest(advice):
                got, log = self.run_graph(graph)
                self.assertNotEqual(got, self.read("in"))
                self.assertRegex(log, advice)
                self.assertLess(len(log.splitlines()), 12)


if __name__ == "__main__":
    gr_unittest.main()
