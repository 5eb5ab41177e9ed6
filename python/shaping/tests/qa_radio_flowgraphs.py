# SPDX-License-Identifier: GPL-3.0-or-later
"""The Radio Feeder, and the radio examples on the driver in file_radio.cc."""

import subprocess
import sys
import time

import numpy as np
import pmt
import yaml
from gnuradio import blocks, gr, gr_unittest, shaping
from installed import InstalledCase
from support import BUILD, Case, Run, random_bytes, wait_until

SILENCE = 131072


class Script(gr.sync_block):
    """Puts out a one for each key in `keys`, tagged with it, and never ends."""

    def __init__(self):
        super().__init__("script", None, [np.complex64])
        self.keys = []

    def work(self, _, outputs):
        if not self.keys:
            return 0
        self.add_item_tag(0, self.nitems_written(0), pmt.intern(self.keys.pop(0)), pmt.PMT_T)
        outputs[0][0] = 1
        return 1


class Feeder(Case):
    def test_bursts_that_follow_each_other_are_joined(self):
        samples = np.arange(1, 101, dtype=np.complex64)
        tags = [(0, "tx_sob"), (0, "packet_len"), (39, "tx_eob"), (40, "tx_sob"), (70, "other"),
                (99, "tx_eob")]
        run = Run(samples, shaping.radio_feeder_cc(1e9), tags=tags)
        self.assertSame(run.data, np.pad(samples, (0, SILENCE)))
        self.assertEqual(run.tags, [(0, "tx_sob"), (70, "other"), (99 + SILENCE, "tx_eob")])

    def test_a_pause_gets_silence_only_after_a_burst(self):
        graph, source, sink = gr.top_block(), Script(), blocks.vector_sink_c()
        graph.connect(source, shaping.radio_feeder_cc(1e6), sink)
        graph.start()
        for key, total in [("tx_sob", 1), ("tx_eob", 2 + SILENCE), ("tx_sob", 3 + SILENCE)]:
            source.keys.append(key)
            wait_until(lambda: sink.nitems_read(0) >= total)
            time.sleep(0.05)
        graph.stop()
        graph.wait()
        self.assertSame(sink.data(), [1, 1] + [0] * SILENCE + [1])
        self.assertEqual([(tag.offset, str(tag.key)) for tag in sink.tags()],
                         [(0, "tx_sob"), (1 + SILENCE, "tx_eob"), (2 + SILENCE, "tx_sob")])

    def test_the_sample_rate_is_checked(self):
        for rate in (0, -1, float("nan"), float("inf")):
            self.assertRaisesRegex(ValueError, "sample_rate", shaping.radio_feeder_cc, rate)


class Examples(InstalledCase):
    def receive(self, script, radio):
        arrived = self.folder / "received.bin"
        arrived.unlink(missing_ok=True)
        with subprocess.Popen([sys.executable, script, *radio], cwd=self.folder, env=self.env,
                              stdin=subprocess.PIPE) as receiver:
            wait_until(lambda: receiver.poll() is not None
                       or arrived.exists() and arrived.read_bytes() == self.read("in"))
        return arrived.read_bytes()

    def compile_pair(self, default_driver):
        self.env["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
        for name in ("soapy_transmitter.grc", "soapy_receiver.grc"):
            text = (self.examples / name).read_text().replace("hackrf", default_driver)
            yield self.compile(self.folder / self.write(name, text.encode()))

    def test_the_soapy_pair_works_with_its_default_radio(self):
        transmitter, receiver = self.compile_pair("file_radio")
        radio = ("--freq", "433M", "--device-args", "path=air,like=hackrf")
        self.write("in", random_bytes(3000))
        self.python(transmitter, *radio, "--in-file", "in")
        self.assertEqual(self.read("air.log"),
                         b"rate 8e+06\nfrequency 433000000\nbandwidth 8000000\ngain 0\n")
        self.assertEqual(self.receive(receiver, radio), self.read("in"))

        self.write("in", random_bytes(100000, 1))
        self.python(transmitter, *radio, "--in-file", "in", "--payload", "qam", "--gain", "7")
        self.assertIn(b"gain 7", self.read("air.log"))
        self.assertEqual(self.receive(receiver, radio), self.read("in"))

    def test_the_soapy_pair_works_with_other_radios(self):
        transmitter, receiver = self.compile_pair("hackrf")
        radio = ("--driver", "file_radio", "--freq", "433M", "--device-args")
        for seed, (sender, listener) in enumerate([("lime", "rtlsdr"), ("plutosdr", "lime")]):
            with self.subTest(sender=sender, listener=listener):
                self.write("in", random_bytes(3000, seed))
                self.python(transmitter, *radio, f"path=air,like={sender}", "--in-file", "in")
                self.assertEqual(self.receive(receiver, (*radio, f"path=air,like={listener}")),
                                 self.read("in"))

        for script in transmitter, receiver:
            busy = self.call(sys.executable, script, *radio, "path=air,setup=throw", env=self.env,
                             input=b"\n", status=2)
            self.assertIn(b"Unable to create buffer", busy.stdout + busy.stderr)

        unset = self.call(sys.executable, transmitter, "--driver", "file_radio", env=self.env,
                          status=1)
        self.assertIn(b"set it to one that you may use", unset.stderr)

    def test_a_feeder_drains_the_usrp(self):
        graph = yaml.safe_load((self.examples / "uhd_transmitter.grc").read_text())
        settings = {block["name"]: block["parameters"] for block in graph["blocks"]}
        self.assertEqual(settings["gain"]["value"], "0")
        kinds = {block["name"]: block["id"] for block in graph["blocks"]}
        self.assertIn(("shaping_radio_feeder", "uhd_usrp_sink"),
                      [(kinds[a], kinds[b]) for a, _, b, _ in graph["connections"]])


if __name__ == "__main__":
    gr_unittest.main()
