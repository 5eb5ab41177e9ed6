# SPDX-License-Identifier: GPL-3.0-or-later
"""The installed command, GRC definitions and examples, used from outside the checkout."""

import itertools
import json

import numpy as np
import yaml
from gnuradio import gr_unittest
from installed import InstalledCase
from matrices import GR_MATRICES
from support import TESTS, random_bits, random_bytes

# Runs a Qt example through some steps, which read its widgets.
DRIVE_QT = """
import re, time
from PyQt5 import Qt, QtTest
import {name} as example
app = Qt.QApplication([])
graph = example.{name}()
example.snippets_main_after_init(graph)
def texts(widget):
    return [label.text() for label in widget.findChildren(Qt.QLabel)]
def text(name):
    return getattr(graph, f"_{{name}}_label").text()
def number(name):
    shown = texts(getattr(graph, f"_{{name}}_win"))
    return next((float(each) for each in shown if re.match(r"[\\d.]+ *$", each)), -1)
def numbers(name):
    shown = texts(getattr(graph, f"_{{name}}_win"))
    return [round(float(each), 1) for each in shown if re.match(r"[\\d.]+ *$", each)]
def filled(name):
    bar, = (child for child in getattr(graph, f"_{{name}}_win").findChildren(Qt.QWidget)
            if child.metaObject().className() == "QwtThermo")
    return bar.property("value") / bar.property("upperBound")
def enter(line):
    field = graph._typed_win.findChild(Qt.QLineEdit)
    field.setText(line)
    QtTest.QTest.keyClick(field, Qt.Qt.Key_Return)
def run_until(ready):
    deadline = time.monotonic() + 200
    while not ready():
        assert time.monotonic() < deadline, texts(graph)
        app.processEvents()
        time.sleep(0.02)
graph.start()
if hasattr(graph, "flowgraph_started"):  # Function probes wait for it in later GNU Radios.
    graph.flowgraph_started.set()
graph.show()
try:
    {steps}
finally:
    graph.stop()
    graph.wait()
print("reached")
"""


class Examples(InstalledCase):
    def drive(self, name, *steps):
        self.compile(self.examples / f"{name}.grc")
        script = DRIVE_QT.format(name=name, steps="; ".join(steps))
        self.assertIn(b"reached", self.python("-c", script, display=True).stdout)

    def test_the_command_needs_no_environment(self):
        self.write("in", b"from any prefix")
        self.call(self.prefix / "bin/gr_shaping", "loopback", "in", "-o", "out", env={})
        self.assertEqual(self.read("out"), self.read("in"))

    def test_bootstrap_link(self):
        self.write("in", random_bytes(150000))
        self.python(self.compile(self.examples / "bootstrap_link.grc"), "--in-file", "in")
        self.assertEqual(self.read("received.bin"), self.read("in"))

    def test_on_off_link(self):
        self.write("in", random_bytes(150000))
        self.python(self.compile(self.examples / "on_off_link.grc"), "--in-file", "in")
        self.assertEqual(self.read("received.bin"), self.read("in"))

    def test_ccsds_frames(self):
        """The Costas loop locks upright at one of the phases, and inverted at the other."""
        self.write("in", bytes(random_bytes(5000)) + bytes(3000))
        script = self.compile(self.examples / "ccsds_frames.grc")
        for phase in ("0", "3.14"):
            self.python(script, "--in-file", "in", "--out-file", phase, "--phase", phase)
            self.assertEqual(self.read(phase), self.read("in"))

    def test_building_block(self):
        self.python(self.compile(self.examples / "building_block.grc"))
        sent, received = (np.fromfile(self.folder / f"{name}.bits", np.uint8)
                          for name in ("sent", "received"))
        self.assertEqual(len(sent), 1000000)
        self.assertSame(received, sent)

    def test_chain_at_work(self):
        """A block holds 48600 * 0.832 bits, of which 16200 are check bits."""
        def fates(good):
            wanted = (["decoded"] * good + ["failed"] + ["no check bits"] * 7)[:8]
            return f"run_until(lambda: [each[3] for each in graph.view.columns()] == {wanted})"
        self.drive("chain_at_work", fates(8),
                   "payload, checks, ones, _ = zip(*graph.view.columns())",
                   "assert checks == (16200,) * 7 + (0,), checks",
                   "assert all(24100 < bits < 24300 for bits in payload[1:7]), payload",
                   "assert 0.35 < ones[0] < 0.38 and all(0.255 < p < 0.28 for p in ones[1:]), ones",
                   "graph.set_victim(3)", fates(3), "graph.set_victim(0)", fates(0),
                   "graph.set_victim(-1)", fates(8))

    def test_shaped_beside_uniform(self):
        """The bars end at 300, and 0.6 bits in a mean duration of 3 are 200."""
        self.drive("shaped_vs_uniform",
                   "run_until(lambda: 225 < number('shaped_bar') < 245)",
                   "run_until(lambda: 190 < number('uniform_bar') < 205)",
                   "run_until(lambda: 0.75 < filled('shaped_bar') < 0.82)",
                   "run_until(lambda: 0.63 < filled('uniform_bar') < 0.69)",
                   "graph.set_epsilon(0.08)",
                   "run_until(lambda: max(number('shaped_bar'), number('uniform_bar')) < 100)")

    def test_shaped_qam(self):
        self.drive("shaped_qam",
                   "run_until(lambda: numbers('bars') in ([3.9, 0], [4, 0]))",
                   "run_until(lambda: re.search(r'1[23].. dB', text('shaped_reading')))",
                   "graph.set_snr(14)", "run_until(lambda: min(numbers('bars')) > 3.8)",
                   "graph.set_rate(3)", "run_until(lambda: set(numbers('bars')) <= {2.9, 3})")

    def test_modem_loopback(self):
        self.drive("modem_loopback", "run_until(lambda: 100 < number('meter') < 120)",
                   "run_until(lambda: text('locked').startswith('locked'))",
                   r"run_until(lambda: re.match(r'(9\.[5-9]|10\.[0-5]) dB', text('snr')))",
                   "run_until(lambda: re.match('0 of [1-9].*; 0 kB', text('failures')))",
                   "graph.set_ecn0(-4)", "run_until(lambda: text('snr').startswith('-'))",
                   "run_until(lambda: re.match('[1-9].*; [1-9]', text('failures')))",
                   "run_until(lambda: number('meter') < 70)",
                   "graph.set_ecn0(-30)", "run_until(lambda: text('locked') == 'searching')")

    def test_pdu_messages(self):
        self.drive("pdu_messages", "run_until(lambda: text('arrived') == '1: Hello')",
                   r"enter('Gr\xf6\xdfe')",
                   r"run_until(lambda: text('arrived') == '2: Gr\xf6\xdfe')")

    def test_examples_fit_the_canvas(self):
        """On a screen of 1920 pixels, GRC's list of blocks leaves about 1600."""
        paths = sorted(self.examples.glob("*.grc"))
        drawn = self.python(TESTS / "canvas.py", *paths, display=True).stdout.splitlines()[-1]
        self.assertEqual(list(json.loads(drawn)), [path.stem for path in paths])
        for name, boxes in json.loads(drawn).items():
            for block, (left, top, right, bottom) in boxes.items():
                self.assertTrue(0 <= left and right <= 1600 and 0 <= top and bottom <= 860,
                                (name, block, boxes[block]))
            for (one, a), (other, b) in itertools.combinations(boxes.items(), 2):
                self.assertTrue(a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1],
                                (name, one, other))

    def test_uhd_pair_compiles(self):
        """Running them would search for a radio."""
        for name in ("uhd_transmitter", "uhd_receiver"):
            script = self.compile(self.examples / f"{name}.grc").read_text()
            self.assertIn("uhd.usrp_", script)
            compile(script, name, "exec")

    def test_the_receiver_saves_streams(self):
        self.write("in", random_bytes(5000))
        row = ["blocks_file_source", "shaping_transmitter", "shaping_receiver"]
        self.python(self.compile(self.flowgraph(
            "saving", [row], shaping_receiver={"pdus_only": "True", "save_to": "all/"},
            blocks_file_source={"file": "in", "type": "byte", "repeat": "False"})))
        saved, = (self.folder / "all").glob("stream-*.bin")
        self.assertEqual(saved.read_bytes(), self.read("in"))

    def test_fec_definitions_and_a_code_file(self):
        self.write("in", random_bits(20 * 152))
        row = ["blocks_file_source", "fec_extended_encoder", "digital_chunks_to_symbols_xx",
               "fec_extended_decoder", "blocks_file_sink"]
        names = [f"variable_shaping_{name}" for name in ("ldpc_code", "fec_encoder", "fec_decoder")]
        path = str(GR_MATRICES / "n_0300_k_0152_gap_03.alist")
        self.python(self.compile(self.flowgraph(
            "dropped_in", [row, *([name] for name in names)],
            variable_shaping_ldpc_code={"name": "file", "path": path},
            variable_shaping_fec_encoder={"code": f"b_{names[0]}"},
            variable_shaping_fec_decoder={"code": f"b_{names[0]}", "copies": "2"},
            fec_extended_encoder={"encoder_list": f"b_{names[1]}"},
            fec_extended_decoder={"decoder_list": f"b_{names[2]}"},
            digital_chunks_to_symbols_xx={"in_type": "byte", "out_type": "float",
                                          "symbol_table": "[-1, 1]", "dimension": "1"},
            blocks_file_source={"file": "in", "type": "byte", "repeat": "False"},
            blocks_file_sink={"file": "out", "type": "byte"})))
        self.assertEqual(self.read("out"), self.read("in"))

    def test_every_block_is_documented(self):
        for path in self.blocks.iterdir():
            self.assertGreater(len(yaml.safe_load(path.read_text())["documentation"]), 80, path)


if __name__ == "__main__":
    gr_unittest.main()
