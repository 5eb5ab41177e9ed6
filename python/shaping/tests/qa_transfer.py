# SPDX-License-Identifier: GPL-3.0-or-later
"""The calls behind tx, rx and loopback, and that the command needs nothing but public ones."""

import ast
import importlib
import inspect
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor

from gnuradio import gr_unittest, shaping
from gnuradio.shaping import simulation, transfer
from gnuradio.shaping.transfer import link_settings, recording
from support import ROOT, Case, logged, random_bytes

DATA = bytes(random_bytes(5000))
QAM = link_settings(modulation="qam16", rate=2.5)
SHORT = link_settings(code="dvbs2-short-3/4", blocks=3)


class Calls(Case):
    def setUp(self):
        super().setUp()
        self.input, self.output = self.folder / self.write("in", DATA), self.folder / "out"
        self.air = recording(self.folder / "air.cf32")

    def open_pipe(self, data):
        """The path of a pipe that holds the data and never ends."""
        reader, writer = os.pipe()
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, writer)
        os.write(writer, data)
        return f"/dev/fd/{reader}"

    def test_the_manuals_example(self):
        text, = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
        self.assertRegex(self.call(sys.executable, "-c", text).stdout, rb"^qam\d+ True 14000\n$")
        self.assertEqual(self.read("copy.txt"), self.read("letter.txt"))

    def test_any_thread_sends_the_commands_samples_and_prints_nothing(self):
        self.command("tx", "in", "--iq", "same.cf32", "--modulation", "qam16", "--rate", 2.5)
        steps, seen = [], []
        with logged() as log, ThreadPoolExecutor(1) as pool:
            sent = pool.submit(transfer.send_file, self.input, self.air, QAM,
                               progress=lambda *step: steps.append(step)).result()
            got = pool.submit(transfer.receive_file, self.air, self.output,
                              progress=seen.append).result()
        self.assertEqual(log.text, "")
        self.assertEqual(self.read("air.cf32"), self.read("same.cf32"))
        self.assertEqual((sent.complete, sent.bytes_in, 8 * sent.samples),
                         (True, 5000, len(self.read("air.cf32"))))
        self.assertEqual((steps[0], steps[-1]), ((0, 5000), (5000, 5000)))
        self.assertEqual((got.complete, got.lost_ranges, self.read("out")), (True, [], DATA))
        self.assertEqual((got.signal.link["modulation"], got.signal.snr_name), ("qam16", "Es/N0"))
        self.assertEqual((seen[0].is_scanning, seen[-1].bytes_delivered), (True, 5000))

    def test_a_stopped_sender_leaves_a_stream_that_is_known_to_be_cut(self):
        stop, said = transfer.stop_request(), []
        sent = transfer.send_file(self.open_pipe(DATA), self.air, QAM, stop=stop, progress=(
            lambda done, _: done and not stop.count and stop.request()))
        got = transfer.receive_file(self.air, self.output, warn=said.append)
        self.assertEqual((sent.complete, got.complete), (False, False))
        self.assertEqual((got.lost_ranges, self.read("out")), ([(5000, -1)], DATA))
        self.assertIn("lost an unknown number of bytes from byte 5000 on", said)

    def test_a_request_before_the_call_ends_it(self):
        stop = transfer.stop_request()
        stop.request()
        silent = self.open_pipe(b"")
        for result in (transfer.send_file(silent, self.air, QAM, stop=stop),
                       transfer.loopback_file(silent, self.output, 20, QAM, stop=stop),
                       transfer.receive_file(recording(silent, "cf32"), self.output, stop=stop)):
            self.assertFalse(result.complete)

    def test_an_exception_in_a_callback_ends_the_call_and_closes_its_files(self):
        def fail(*_):
            calls.append(None)
            if len(calls) == 3:
                raise KeyboardInterrupt

        silent = self.open_pipe(b"")
        for call in (lambda: transfer.send_file(silent, self.air, QAM, progress=fail),
                     lambda: transfer.receive_file(recording(silent, "cf32"), self.output,
                                                   samples_per_chip=4, progress=fail)):
            calls = []
            self.assertRaises(KeyboardInterrupt, call)
            files = [os.path.realpath(f"/dev/fd/{name}") for name in os.listdir("/dev/fd")]
            self.assertEqual(files.count(os.path.realpath(silent)), 2)

    def test_loopback(self):
        good, bad = (transfer.loopback_file(self.input, self.folder / name,
                                            shaping.channel_model.binary_symmetric(epsilon), SHORT)
                     for name, epsilon in (("good", 0.01), ("bad", 0.2)))
        self.assertEqual((good.complete, self.read("good")), (True, DATA))
        self.assertEqual((bad.complete, bad.lost_ranges), (False, [(0, 5000)]))

    def test_a_formats_settings_name_it_again(self):
        channel = shaping.channel_model.binary_symmetric(0.03)
        for link in (SHORT, link_settings("sparse-dense", matcher="ccdm")):
            settings = link.make_format(channel).settings
            self.assertEqual(link_settings(**settings).make_format(channel).settings, settings)
        settings = QAM.make_qam_format().settings
        self.assertEqual(link_settings(**settings).make_qam_format().settings, settings)

    def test_refusals(self):
        channel = shaping.channel_model.binary_symmetric(0.01)
        for naming, call in (
                ("--rate needs", lambda: link_settings(rate=2)),
                ("'huffman'", lambda: link_settings(matcher="huffman")),
                ("--repeat is 0", lambda: transfer.send_file(self.input, self.air, repeat=0)),
                ("--duration is 0", lambda: transfer.receive_file(self.air, "-", duration_s=0)),
                ("is the input", lambda: transfer.loopback_file(self.input, self.input, 9, QAM)),
                ("needs an Es/N0", lambda: transfer.loopback_file(self.input, "-", channel, QAM)),
                ("needs a --modulation", lambda: transfer.loopback_file(self.input, "-", 9))):
            self.assertRaisesRegex(ValueError, naming, call)
        self.assertRaisesRegex(TypeError, "recording", transfer.send_file, self.input, "air.cf32")
        self.assertEqual(os.listdir(self.folder), ["in"])


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


class Layers(Case):
    def nodes(self):
        paths = sorted((ROOT / "python/shaping/cli").glob("*.py"))
        self.assertGreater(len(paths), 10)
        return [(path.name, node) for path in paths
                for node in ast.walk(ast.parse(path.read_text()))]

    def test_the_command_imports_only_public_names(self):
        for file, node in self.nodes():
            if isinstance(node, ast.Import):
                for name in node.names:
                    self.assertNotRegex(name.name, "^(gnuradio|pmt)", file)
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                self.assertNotRegex(node.module, "^(gnuradio|pmt)", file)
            elif isinstance(node, ast.ImportFrom) and node.level == 2:
                self.assertNotRegex(node.module or "", r"(^|\.)_|shaping_python", file)
                module = importlib.import_module(f".{node.module or ''}", "gnuradio.shaping")
                for name in node.names:
                    self.assertIn(name.name, [*module.__all__, "plots", "transfer"], file)

    def test_the_command_touches_no_private_attribute(self):
        for file, node in self.nodes():
            if isinstance(node, ast.Attribute) and is_private(node.attr):
                is_named_tuples = node.attr in ("_replace", "_asdict")
                self.assertTrue(is_named_tuples or ast.unparse(node.value) == "self",
                                f"{file}: {ast.unparse(node)}")

    def test_public_names_have_docstrings(self):
        for module in (transfer, simulation):
            for thing in map(vars(module).get, module.__all__):
                self.assertFalse((thing.__doc__ or "(").startswith((thing.__name__ + "(", "(")),
                                 thing)
                for name, member in vars(thing).items():
                    if name[0] != "_" and (inspect.isroutine(member)
                                           or isinstance(member, property)):
                        self.assertTrue(member.__doc__, (thing, name))


if __name__ == "__main__":
    gr_unittest.main()
