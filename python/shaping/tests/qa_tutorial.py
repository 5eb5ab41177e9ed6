# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands of docs/tutorial.md, as they stand. Only radios and ports are replaced."""

import os
import re
import shlex
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress

import air
import flowgraphs
import numpy as np
from gnuradio import gr_unittest
from scipy.signal import resample_poly
from stations import LinkCase
from support import BUILD, PROGRAM, ROOT, logged, wait_until

os.environ["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
os.environ["PATH"] = f"{PROGRAM.parent}:{os.environ['PATH']}"
TUTORIAL = (ROOT / "docs/tutorial.md").read_text()


def listings(heading):
    """The language and the text of each listing in that part."""
    part, = (part for part in re.split("^#{1,2} ", TUTORIAL, flags=re.M)
             if part.startswith(heading))
    return re.findall(r"```(\w+)\n(.*?)```", part, re.S)


def simulated(command, path):
    command, count = re.subn(r"driver=(\w+)", rf"driver=file_radio,like=\1,path={path}", command)
    assert count == 1, command
    return command


def free_ports(count):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
                for _ in range(count)]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Tutorial(LinkCase):
    def setUp(self):
        super().setUp()
        self.follow("Tutorial")

    def shell(self, commands):
        return self.call("bash", "-e", "-c", "exec 2>&1\n" + commands).stdout.decode()

    def follow(self, heading):
        """A listing of text has lines that the commands before it print."""
        steps = listings(heading)
        self.assertTrue(steps)
        for language, text in steps:
            if language == "sh":
                printed = self.shell(text).splitlines()
                continue
            for line in text.splitlines():
                self.assertIn(line, printed)

    def test_what_shaping_is(self):
        self.follow("What shaping is")

    def run_flowgraph(self, graph):
        """Returns whether the file arrived, and the log."""
        graph.set("source", file=str(self.folder / "numbers.txt"))
        graph.set("sink", file=str(self.folder / "arrived.txt"))
        self.assertEqual(graph.errors(), {})
        top_block = graph.generate(self.folder)
        with logged() as log:
            top_block.run()
            top_block.sink.close()
            top_block.sink.do_update()
        return self.read("arrived.txt") == self.read("numbers.txt"), log.text

    def test_the_pictured_flowgraphs(self):
        for graph in (flowgraphs.building_block(), flowgraphs.chain()):
            self.assertEqual(self.run_flowgraph(graph), (True, ""))
        noisy = flowgraphs.building_block().set("channel", "llrs", epsilon="0.08")
        arrived, log = self.run_flowgraph(noisy)
        self.assertFalse(arrived)
        self.assertIn("uncertainty", log)

    def test_the_modem_without_radios(self):
        self.follow("A file through the modem")

    def test_two_radios(self):
        receive, send, send_faster = (text for _, text in listings("Two radios"))
        noise = np.random.default_rng(0)

        def cross(command):
            self.shell(simulated(command, "sent"))
            samples = resample_poly(np.fromfile(self.folder / "sent", np.complex64), 1, 4)
            samples = np.pad(air.shift(samples, 9e3 / 2e6), 50000)
            # The noise is the same for both signals, and 18 dB below full scale in a chip.
            samples += noise.normal(0, 0.178, 2 * len(samples)).view(complex)
            self.write("heard", samples.astype(np.complex64).tobytes())
            return self.shell(simulated(receive, "heard"))

        advice = re.search(r"at this gain, send with (--modulation auto --snr) (.*)", cross(send))
        self.assertEqual(self.read("arrived.txt"), self.read("short.txt"))
        self.assertAlmostEqual(float(advice[2]), 13.3, delta=0.5)
        self.assertIn(f"{advice[1]} 13.3", send_faster)
        cross(send_faster.replace("13.3", advice[2]))
        self.assertEqual(self.read("arrived.txt"), self.read("numbers.txt"))

    def test_the_link_on_pipes(self):
        ports = free_ports(2)
        start, program, printed, stop = (
            text.replace("8001", str(ports[0])).replace("8002", str(ports[1]))
            for _, text in listings("A two-way link")[:4])
        shell = subprocess.Popen(["bash", "-c", f"{start}read\n{stop}wait"], cwd=self.folder,
                                 stdin=subprocess.PIPE, start_new_session=True)

        @self.addCleanup
        def end():
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)

        wait_until(lambda: all(map(is_listening, ports)))
        self.assertEqual(self.call(sys.executable, "-c", program).stdout.decode(), printed)
        shell.communicate(b"\n", timeout=30)
        self.assertFalse(any(map(is_listening, ports)))

    def test_the_link_on_radios(self):
        commands = listings("A two-way link")[4][1].replace("8001", "0").splitlines()
        # A low rate spares the machine.
        near, far = (self.client(self.start(*shlex.split(simulated(command, f"{name},air=."))[2:],
                                            "--sample-rate", 5e5, "--samples-per-chip", 8))
                     for command, name in zip(commands, "ab"))
        near.send(b"hello")
        far.expect(b"hello")

    def test_the_manuals_links_lead_somewhere(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
            links = re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text())
            for file, anchor in links:
                target = page.parent / file if file else page
                with self.subTest(page=page.name, file=file, anchor=anchor):
                    self.assertTrue(target.exists())
                    if anchor:
                        headings = re.findall("^#+ (.*)", target.read_text().lower(), re.M)
                        self.assertIn(anchor, [re.sub(r"[^\w -]", "", heading).replace(" ", "-")
                                               for heading in headings])


if __name__ == "__main__":
    gr_unittest.run(Tutorial)
