# SPDX-License-Identifier: GPL-3.0-or-later
"""Exit status 0 means that nothing is missing, and any other says why. Nothing hangs."""

import os
import signal
import subprocess
import sys
import textwrap

import air
import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, shaping
from gnuradio.shaping.streams import stream_saver
from support import (BUILD, PROGRAM, AirCase, Run, bursts_of, listen, random_bytes, soft, source_of,
                     stored, wait_until)

os.environ["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
QAM = ("--modulation", "qam64", "--rate", 3.7)
FORMAT = shaping.chain_format("dvbs2-short-3/4", blocks=2)
A, B = bytes(random_bytes(5000, 1)), bytes(random_bytes(5500, 2))


def slipped(burst):
    return np.delete(burst, slice(30000, 30100))


def has_bytes(path):
    """An empty file may be there for a moment only, while the command tests that it can write."""
    try:
        return path.stat().st_size > 0
    except FileNotFoundError:
        return False


class Processes(AirCase):
    def start(self, *args, **options):
        process = subprocess.Popen(list(map(str, (PROGRAM, *args))), cwd=self.folder,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def test_a_cut_stream_arrives_as_cut_and_a_resend_completes_it(self):
        data = bytes(random_bytes(900000))
        self.write("in", data)
        args = ("tx", "in", "--iq", "-", "--format", "cs8", "--samples-per-chip", 2, *QAM)
        whole = self.command(*args).stdout
        for fault, status in ((signal.SIGINT, 1), (signal.SIGTERM, 1), (signal.SIGHUP, 1),
                              (None, 2)):
            self.write("in", data)
            sender = self.start(*args)
            cut = sender.stdout.read(1000)
            if fault:
                sender.send_signal(fault)
            else:
                os.truncate(self.folder / "in", 700000)
            cut += sender.stdout.read()
            self.assertEqual(sender.wait(), status)
            report = self.receive(np.frombuffer(cut, np.int8), status=1)
            (size, length), = report["lost_ranges"]
            self.assertEqual((self.read("out") == data[:size], length), (True, -1))
        self.receive(np.frombuffer(cut + whole, np.int8))
        self.assertTrue(self.read("out") == data)
        self.assertTrue(self.command("rx", "--iq", "got.cs8", "-o", "-").stdout == data)

    def test_a_radio_is_interrupted_and_sends_again(self):
        data, on_air = bytes(random_bytes(700000)), self.folder / "air"
        radio = ("--device", "driver=file_radio,path=air", "--freq", 433e6)
        send = ("tx", self.write("in", data), *radio, *QAM)
        sender = self.start(*send)
        wait_until(lambda: on_air.exists() and np.fromfile(on_air, np.complex64, 1, offset=min(
            10**7, on_air.stat().st_size // 8 * 8)).any())
        sender.send_signal(signal.SIGINT)
        self.assertEqual(sender.wait(), 1)
        cut = np.fromfile(on_air, np.complex64)
        report = self.report("rx", *radio, "-o", "out", "--duration", len(cut) / 2e6, status=1)
        self.assertEqual(report["lost_ranges"][-1][1], -1)

        self.command(*send)
        both = np.concatenate([cut, np.fromfile(on_air, np.complex64)])
        air.add_noise(both, 20).tofile(on_air)
        self.command("rx", *radio, "-o", "out")
        self.assertTrue(self.read("out") == data)

    def test_ctrl_c_on_a_pipeline_is_no_end_of_the_input(self):
        sender = self.start("tx", "-", "--iq", "cut.cf32", *QAM, stdin=subprocess.PIPE)
        sender.stdin.write(A)
        sender.stdin.flush()
        wait_until(lambda: has_bytes(self.folder / "cut.cf32"))
        sender.send_signal(signal.SIGINT)
        sender.stdin.close()
        sender.stdin = None
        self.assertEqual(sender.wait(), 1)
        report = self.report("rx", "--iq", "cut.cf32", "-o", "out", status=1)
        self.assertEqual(report["lost_ranges"], [[len(A), -1]])

    def test_a_stalled_reader_does_not_keep_signals_out(self):
        self.transmit(random_bytes(300000), *QAM, "--samples-per-chip", 2)
        commands = (("rx", "--iq", "sent.cf32", "-o", "-"), ("loopback", "in", "-o", "-"),
                    ("tx", "in", "--iq", "-", "--format", "cs8"))
        processes = [self.start(*args) for args in commands]
        for process, number in zip(processes, (signal.SIGINT, signal.SIGTERM, signal.SIGTERM)):
            os.read(process.stdout.fileno(), 1)
            process.send_signal(number)
        for process in processes:
            self.assertEqual(process.wait(60), 1)
            self.assertIn(b"-: its reader has stalled", process.stderr.read())

    def test_a_script_may_drop_its_saver_or_its_flowgraph(self):
        script = """
            import gc, os, time
            from gnuradio import blocks, gr, shaping
            from gnuradio.shaping.streams import stream_saver
            link = shaping.qam_format("qam16", 2, blocks=2)
            def start(saver, only_if=None, repeat=True):
                graph, deframer = gr.top_block(), shaping.qam_deframer_cb(link)
                saver.listen(deframer, only_if)
                graph.connect(blocks.vector_source_b([7] * 50000, repeat),
                              shaping.qam_framer_bc(link), deframer)
                graph.start()
                while not deframer.blocks_decoded():
                    time.sleep(0.01)
                return graph
            graph = start(stream_saver("kept"), repeat=False)
            gc.collect()
            graph.wait()
            saver = stream_saver("raised")
            graph = start(saver, lambda: 1 / 0, False)
            graph.wait()
            try:
                saver.close()
            except ZeroDivisionError:
                print("raised")
            for output in (os.devnull, os.pipe()[1]):
                graph = start(stream_saver(output, print), lambda: True)
                time.sleep(0.2)
                del graph
                gc.collect()
            graph = start(stream_saver(os.devnull, print), lambda: True)
            """
        result = self.call(sys.executable, "-c", textwrap.dedent(script))
        self.assertIn(b"raised", result.stdout)
        self.assertEqual((self.read("kept"), self.read("raised")), (b"\7" * 50000,) * 2)


class Verdicts(AirCase):
    def complaint(self, samples, output="out"):
        samples.astype(np.complex64).tofile(self.folder / "got.cf32")
        return self.command("rx", "--iq", "got.cf32", "-o", output, status=1).stderr.decode()

    def test_only_its_own_stream_excuses_a_burst(self):
        first = self.transmit(A)
        repaired = bursts_of(self.transmit(B, "--repair", 0.25))
        repeated = bursts_of(self.transmit(B, "--repeat", 2))
        no_header = np.delete(first, slice(9000, 9100))
        for stray in (slipped(first), no_header):
            for bursts in ([stray, *repaired], [*repeated, stray]):
                for output in ("out", "all/"):
                    self.assertIn("1 burst could not be opened",
                                  self.complaint(np.concatenate(bursts), output))
        for bursts in (repaired, repeated):
            for hit in (0, len(bursts) - 1):
                self.receive(np.concatenate([np.delete(burst, slice(9000, 9100)) if i == hit
                                             else burst for i, burst in enumerate(bursts)]))
                self.assertEqual(self.read("out"), B)

    def test_a_burst_directly_behind_a_cut_one_is_found(self):
        sent = self.transmit(A * 12, *QAM)
        for snr_db in (13, 20, 40):
            self.receive(air.add_noise(np.concatenate([sent[:300001], sent]), snr_db))
            self.assertEqual(self.read("out"), A * 12)

    def test_a_loss_has_a_cause(self):
        sent = self.transmit(A)
        tone = np.zeros_like(sent)
        tenth = len(sent) // 10
        tone[4 * tenth:5 * tenth] = 3 * np.std(sent) * np.exp(0.1j * np.arange(tenth))
        self.assertIn("interference", self.complaint(air.add_noise(sent, 10) + tone))
        for samples, snr_db in ((self.transmit(A * 5), -4), (self.transmit(A * 5, *QAM), 9)):
            text = self.complaint(air.add_noise(samples, snr_db))
            self.assertAlmostEqual(float(text.split("N0 was ")[1].split()[0]), snr_db, delta=1)
            needed_db = float(text.split("needs about ")[1].split()[0])
            self.complaint(air.add_noise(samples, needed_db - 1))
            self.receive(air.add_noise(samples, needed_db + 1))

    def test_an_output_is_touched_only_for_something_to_write(self):
        weak = air.add_noise(self.transmit(A), -4)
        for name in ("out", "out.cf32"):
            self.write(name, b"precious")
        self.complaint(air.noise(50000, 1, np.random.default_rng(0)))
        self.complaint(weak)
        self.complaint(weak, "new/")
        self.assertRefused("samples_per_chip", "rx", "--iq", "got.cf32", "-o", "out",
                           "--samples-per-chip", 1)
        self.command("loopback", "in", "-o", "out", "--epsilon", 0.2, status=1)
        self.assertRefused("repair", "tx", "in", "--iq", "out.cf32", "--repair", 9)
        self.assertEqual((self.read("out"), self.read("out.cf32")), (b"precious",) * 2)
        self.assertFalse((self.folder / "new").exists())
        self.assertRefused("none/out: No such file", "rx", "--iq", "got.cf32", "-o", "none/out")
        self.receive(self.transmit(b""))
        self.assertEqual(self.read("out"), b"")


class Pdus(AirCase):
    def chains(self, messages, repair=0):
        """One sender's, with a part for each message."""
        graph, framer = gr.top_block(), shaping.bootstrap_framer_bb(FORMAT, repair=repair)
        sink = blocks.vector_sink_b()
        graph.connect(framer, sink)
        graph.start()
        for message in messages:
            sent = framer.blocks_sent()
            framer._post(pmt.intern("pdus"),
                         pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(message), list(message))))
            wait_until(lambda: framer.blocks_sent() > sent)
        framer._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
        graph.wait()
        return np.split(np.array(sink.data(), np.uint8), [tag.offset for tag in sink.tags()[1:]])

    def heard(self, chains):
        graph, deframer = gr.top_block(), shaping.bootstrap_deframer_fb(FORMAT)
        saver = stream_saver(f"{self.folder}/all/")
        saver.listen(deframer)
        graph.connect(source_of(soft(np.concatenate(chains))), deframer)
        store = listen(graph, deframer, "pdus")
        graph.run()
        self.assertEqual(deframer.lost_ranges(), [])
        self.assertEqual({stream["complete"] for stream in saver.close()}, {True})
        return [bytes(pmt.u8vector_elements(pmt.cdr(pdu))) for pdu in stored(store)]

    def test_senders_in_turns_and_bursts_heard_twice(self):
        messages = [[b"hello", A[:3000], b"a"], [b"hello", b"b", B[:2000]], [A[:700], b"c"]]
        senders = [self.chains(some, repair) for some, repair in zip(messages, (0, 0, 0.5))]
        file = Run(np.frombuffer(A, np.uint8), shaping.bootstrap_framer_bb(FORMAT, 0))
        senders.append(np.split(file.data, [offset for offset, _ in file.tags[1:]]))
        for seed in range(10):
            random = np.random.default_rng(seed)
            queues, chains = [list(chains) for chains in senders], []
            while queues := [queue for queue in queues if queue]:
                chains += [queues[random.integers(len(queues))].pop(0)] * random.integers(1, 3)
            self.assertCountEqual(self.heard(chains), sum(messages, []))
        self.assertEqual(self.heard(senders[0] * 2), messages[0])


if __name__ == "__main__":
    gr_unittest.main()
