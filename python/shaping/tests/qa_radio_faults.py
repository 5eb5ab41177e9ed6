# SPDX-License-Identifier: GPL-3.0-or-later
"""What reaches a radio's hardware, and radios that fail, on the driver in file_radio.cc."""

import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest
from gnuradio.shaping import radios
from support import BUILD, PROGRAM, Case, logged, random_bytes, wait_until

os.environ["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
LINK = ("--code", "dvbs2-short-3/4", "--blocks", "4")
RAMP = np.arange(1, 400001, dtype=np.complex64)


class RadioCase(Case):
    def device(self, habits, path="air"):
        return f"driver=file_radio,path={self.folder / path},{habits}"

    def log(self, kinds="", path="air"):
        file = self.folder / f"{path}.log"
        lines = file.read_text().splitlines() if file.exists() else []
        return [line for line in lines if line.startswith(kinds)]


class Settings(RadioCase):
    def test_a_sender_gets_the_lowest_gain(self):
        for like, lowest in [("hackrf", 0), ("bladerf", -23), ("lime", -12), ("plutosdr", 0)]:
            radios.open_sink(self.device(f"like={like}", like), 433e6)
            self.assertEqual(self.log("gain", like), [f"gain {lowest}"])

    def test_a_receiver_gets_its_agc_or_its_drivers_default(self):
        for like, rate, written in [("hackrf", 8e6, ["gain LNA 16", "gain AMP 0", "gain VGA 16"]),
                                    ("airspy", 2.5e6, ["agc on", "gain VGA 8"]),
                                    ("sdrplay", 2e6, ["agc on"]), ("rtlsdr", 2e6, ["agc on"])]:
            radios.open_source(self.device(f"like={like}", like), 433e6, rate)
            self.assertEqual(self.log(("gain", "agc"), like), written)

    def test_the_gain_can_be_changed(self):
        """An SDRplay's is a reduction, as the manual says."""
        source = radios.open_source(self.device("like=sdrplay"), 433e6)
        source.set_gain_db(42)
        source.set_gain_db(None)
        self.assertRaisesRegex(ValueError, "0 to 48", source.set_gain_db, 49)
        self.assertEqual(self.log(("gain", "agc")),
                         ["agc on", "agc off", "gain IFGR 59", "gain RFGR 3", "agc on"])
        sink = radios.open_sink(self.device("like=lime", "other"), 433e6, gain_db=30)
        sink.set_gain_db(None)
        self.assertEqual(self.log("gain", "other"), ["gain 30", "gain -12"])

    def test_the_bandwidth_follows_the_sample_rate(self):
        for like, rate, hz in [("bladerf", 2e6, 2e6), ("bladerf", 61.44e6, 56e6),
                               ("hackrf", 1e6, 1.75e6), ("hackrf", 8e6, 8e6), ("lime", 2e6, 5e6),
                               ("plutosdr", 2.4e6, 2e6), ("plutosdr", 5e5, 1e6),
                               ("plutosdr", 2e7, 2e7), ("rtlsdr", 2.4e6, 2.4e6),
                               ("sdrplay", 2e6, 1.536e6), ("sdrplay", 3e6, 5e6),
                               ("airspy", 2.5e6, None)]:
            with self.subTest(like=like, rate=rate):
                radios.open_source(self.device(f"like={like}"), 433e6, rate)
                self.assertEqual(self.log("bandwidth"), [f"bandwidth {hz:.0f}"] if hz else [])

    def test_bad_arguments(self):
        for bandwidth in (0, -1, float("nan"), float("inf")):
            self.assertRaisesRegex(ValueError, "bandwidth is", radios.open_source,
                                   self.device("like=rtlsdr"), 433e6, bandwidth=bandwidth)
        self.assertRaisesRegex(ValueError, "open_source", radios.supervisor, blocks.null_sink(8))


class Flowgraphs(RadioCase):
    def listen(self, habits, path="air"):
        self.write(path, RAMP.tobytes())
        graph, sink = gr.top_block(), blocks.vector_sink_c()
        source = radios.open_source(self.device(habits, path), 433e6)
        graph.connect(source, sink)
        self.addCleanup(graph.wait)
        self.addCleanup(graph.stop)
        return graph, source, sink

    def test_overflows_are_the_gaps_in_the_samples(self):
        """Neither tuning nor a restart counts as one."""
        def wait_for_samples():
            count = source.nitems_written(0)
            self.assertTrue(wait_until(lambda: source.nitems_written(0) > count + 2000))

        graph, source, sink = self.listen("overflow_at=20000,overflow_every=30000")
        graph.start()
        self.assertTrue(wait_until(lambda: "silent" in self.log()))
        wait_for_samples()
        source.set_frequency(0, 434e6)
        graph.lock()
        graph.unlock()
        source.to_basic_block()._post(pmt.intern("cmd"), pmt.to_pmt({"freq": 435e6}))
        self.assertTrue(wait_until(lambda: "frequency 435000000" in self.log()))
        wait_for_samples()
        graph.stop()
        graph.wait()
        steps = np.diff(np.real(sink.data()))
        self.assertGreaterEqual(np.sum(steps == 50001), 4)
        # The last overflow may have run into the end of the file.
        cut_off = int(max(np.real(sink.data())) < len(RAMP))
        self.assertEqual(radios.supervisor(source).overflows, np.sum(steps == 50001) + cut_off)

    def test_a_flowgraph_ends_with_its_radio_and_keeps_what_came(self):
        graph, source, sink = self.listen("unplugged_at=100000,fault=throw")
        with logged() as log:
            graph.run()
        self.assertGreaterEqual(len(sink.data()), 100000)
        self.assertSame(sink.data(), RAMP[:len(sink.data())])
        supervisor = radios.supervisor(source)
        self.assertFalse(supervisor.poll())
        self.assertIn("delivers no more samples (Unable to create buffer!)", str(supervisor.error))
        self.assertEqual(log.text.count(str(supervisor.error)), 1)

    def test_errors_that_pass_cost_one_warning_and_no_samples(self):
        graph = gr.top_block()
        sink = radios.open_sink(self.device("unplugged_at=9999,fault=error,errors=6"), 433e6, 8e6)
        graph.connect(blocks.vector_source_c(RAMP), sink)
        with logged() as log:
            graph.run()
        self.assertEqual(len(log.lines), 1, log.lines)
        self.assertIn("STREAM_ERROR on a write", log.text)
        self.assertIsNone(radios.supervisor(sink).error)
        self.assertSame(np.frombuffer(self.read("air"), np.complex64)[:len(RAMP)], RAMP)


class Commands(RadioCase):
    """Most of the time is spent waiting, so the commands run side by side."""

    def start(self, command, habits, stack):
        path = f"{command[0]}-{len(list(self.folder.glob('*x-*')))}"
        self.write(path, bytes(8 * 200000))
        process = stack.enter_context(subprocess.Popen(
            [PROGRAM, *command, "--device", self.device(habits, path), "--freq", "433e6", *LINK],
            cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE, text=True))
        stack.callback(process.kill)
        self.assertTrue(wait_until(lambda: self.log("frequency", path)))
        return process

    def check(self, cases):
        def end_of(process):
            return process.wait(60), process.stderr.read().splitlines()

        with ExitStack() as stack, ThreadPoolExecutor(len(cases)) as pool:
            ends = [pool.submit(end_of, self.start(command, habits, stack))
                    for command, habits, *_ in cases]
            for (command, habits, status, *causes), end in zip(cases, ends):
                with self.subTest(command=command, habits=habits):
                    got, lines = end.result()
                    self.assertEqual((got, len(lines)), (status, len(causes)), lines)
                    for cause, line in zip(causes, lines):
                        self.assertIn(cause, line)

    def test_tx_ends_with_the_cause(self):
        """A dead HackRF still queues 1966080 samples, which is more than the short file."""
        tx, unplugged = ("tx", self.write("in", random_bytes(8000))), "unplugged_at=100000,fault="
        self.check([
            (tx, "setup=hang", 2, "does not start (its driver does not answer)"),
            (tx, unplugged + "timeout", 2, "the radio takes no more samples; check its cable"),
            (tx, unplugged + "error", 2, "STREAM_ERROR on a write", "samples (STREAM_ERROR)"),
            (tx, unplugged + "hang", 2, "takes no more samples (its driver does not answer)"),
            (("tx", self.write("short", b"x")), "like=hackrf,unplugged_at=1966080", 2,
             "takes no more samples"),
            (tx, "close=hang", 0, "does not stop"),
            (tx, "setup=throw", 2, "does not start (Unable to create buffer!)"),
            (("tx", "-"), "setup=throw", 2, "does not start (Unable to create buffer!)")])

    def test_rx_ends_with_the_cause(self):
        rx, unplugged = ("rx", "-o", "out", "--duration", "100"), "unplugged_at=100000,fault="
        self.check([
            (rx, unplugged + "timeout,close=hang", 2, "does not stop", "delivers no more samples"),
            (rx, unplugged + "error", 2, "STREAM_ERROR on a read", "samples (STREAM_ERROR)"),
            (rx, unplugged + "hang", 2, "delivers no more samples (its driver does not answer)"),
            (rx, "setup=throw", 2, "does not start (Unable to create buffer!)")])

    def test_a_suspended_process_is_no_stalled_radio(self):
        with ExitStack() as stack:
            tx = self.start(("tx", self.write("in", random_bytes(8000))),
                            "unplugged_at=100000,errors=15", stack)
            self.assertTrue(wait_until(lambda: 0 < len(self.read("tx-0")) < 8 * 200000))
            tx.send_signal(signal.SIGSTOP)
            time.sleep(5.5)
            tx.send_signal(signal.SIGCONT)
            self.assertEqual((tx.wait(60), tx.stderr.read()), (0, ""))


if __name__ == "__main__":
    gr_unittest.main()
