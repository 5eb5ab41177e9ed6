# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_shaping link on pipes, with real clients on the loopback address and in namespaces."""

import hashlib
import json
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import threading

from gnuradio import gr_unittest
from stations import LinkCase, kiss
from support import PROGRAM, random_bytes

PIPES = ("--iq-in", "-", "--iq-out", "-")
SERVER = """import hashlib, socket
server = socket.create_server(("192.0.2.2", 5000))
print(flush=True)
print(hashlib.sha256(server.accept()[0].makefile("rb").read()).hexdigest())"""
CLIENT = """import socket, sys
socket.create_connection(("192.0.2.2", 5000)).sendall(sys.stdin.buffer.read())"""


class Alone(LinkCase):
    def test_each_sample_is_answered_at_once(self):
        for name, size in [("cf32", 8), ("cs8", 2)]:
            with subprocess.Popen([PROGRAM, "link", *PIPES, "--format", name, "--kiss", "0",
                                   "--json"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                  stderr=subprocess.PIPE, bufsize=0) as station:
                watchdog = threading.Timer(30, station.kill)
                watchdog.start()
                self.addCleanup(watchdog.cancel)
                # The last piece is more than the pipes hold, and nothing is read meanwhile.
                for written, answered in [(size + 1, 1), (size - 1, 1), (size * 199_998, 199_998)]:
                    station.stdin.write(bytes(written))
                    left = answered * size
                    while left and (piece := station.stdout.read(left)):
                        left -= len(piece)
                    self.assertEqual(left, 0)
                rest, lines = station.communicate()
            self.assertEqual((station.returncode, rest), (0, b""), lines)
            self.assertEqual(json.loads(lines.splitlines()[-1])["seconds"], 0.1)

    def test_a_frame_that_was_not_acknowledged_is_a_loss(self):
        os.mkfifo(self.folder / "in")
        os.mkfifo(self.folder / "out")
        station = self.start("--iq-in", "in", "--iq-out", "out", "--kiss", 0)
        self.client(station).send(b"hello", bytes(8193))
        station.until(lambda now: now["sending"]["dropped"])
        self.assertEqual(station.end(signal.SIGINT), 1)
        self.assertEqual(station.status["sending"]["dropped"], 2)
        self.assertIn("over 8192 bytes", station.errors)

    def test_refusals_leave_the_output_alone(self):
        files = ("--iq-in", self.write("in", bytes(80)), "--iq-out", self.write("out", b"keep"))
        with socket.create_server(("127.0.0.1", 0)) as taken:
            for naming, *args in [
                    ("in use", *files, "--kiss", taken.getsockname()[1]),
                    ("HOST:PORT", *files, "--kiss", 65536),
                    ("15 letters", *files, "--tun", "a/b"),
                    ("call", *files, "--kiss", 0, "--call", "x" * 33),
                    ("--tx-gain", *files, "--kiss", 0, "--tx-gain", 0),
                    ("is the input", *files, "--kiss", 0, "--iq-in", "out"),
                    ("--rx-freq", "--device", "driver=file_radio", "--tx-freq", 1e8, "--kiss", 0)]:
                self.assertRefused(naming, "link", *args)
        self.assertEqual(self.read("out"), b"keep")


class Kiss(LinkCase):
    def test_a_flood_arrives_whole_beside_garbage(self):
        a, b = self.pair("--kiss", 0)
        frames = [bytes(random_bytes(size, seed))
                  for seed, size in enumerate([1, 8192, 40, 1400] * 32)]  # more than the queue
        sender, reader, vandal = self.client(a), self.client(b), self.client(a)
        vandal.socket.sendall(b"GET / HTTP/1.1\r\n" + kiss(b"\x32", b"\1") + b"\xc0\xff\xc0\0half")
        vandal.close()
        flood = threading.Thread(target=sender.send, args=frames)
        flood.start()
        reader.send(b"against the flood")
        reader.expect(*frames)
        flood.join()
        sender.expect(b"against the flood")

        reader.close()
        b.until(lambda now: now["clients"] == 0)
        sender.send(b"for the next client")
        sender.close()
        b.until(lambda now: now["receiving"]["frames"] == len(frames) + 1)
        reader = self.client(b)
        reader.expect(b"for the next client")
        last = self.client(a)
        reader.send(b"acknowledged after the signal")
        last.expect(b"acknowledged after the signal")
        self.assertEqual((a.end(), b.end(None)), (0, 0), a.errors)
        self.assertEqual((a.status["peer_call"], b.status["peer_call"]), ("b", "a"))

    def test_kissutil(self):
        if not shutil.which("kissutil"):
            self.skipTest("kissutil is not installed")
        programs = []
        for station in self.pair("--kiss", "127.0.0.1:0"):
            port = station.status["kiss_port"]
            programs.append(subprocess.Popen(
                ["stdbuf", "-oL", "kissutil", "-h", "127.0.0.1", "-p", str(port)], bufsize=0,
                stdin=subprocess.PIPE, stdout=subprocess.PIPE))
            self.addCleanup(programs[-1].communicate)
            self.addCleanup(programs[-1].kill)
            station.until(lambda now: now["clients"])
        for sender, reader in (programs, programs[::-1]):
            sender.stdin.write(b"d 30\np 63\nN0CALL>APRS,WIDE1-1:hello\n")
            self.assertTrue(select.select([reader.stdout], [], [], 20)[0])
            self.assertEqual(reader.stdout.readline(), b"[0] N0CALL>APRS,WIDE1-1:hello\n")


class Tun(LinkCase):
    def setUp(self):
        super().setUp()
        os.environ["PATH"] += ":/usr/sbin"
        probe = "ping -V && unshare -rn ip tuntap add dev probe mode tun"
        if subprocess.run(probe, shell=True, capture_output=True).returncode:
            self.skipTest("there is no ping, or no right to a TUN interface in a namespace")

    def test_ping_and_tcp(self):
        stations = self.pair("--tun", "air0", prefix=("unshare", "-rn"))
        a, b = (("nsenter", "-t", str(station.process.pid), "-U", "-n", "--preserve-credentials")
                for station in stations)
        for inside, address in [(a, "192.0.2.1/30"), (b, "192.0.2.2/30")]:
            self.call(*inside, "ip", "address", "add", address, "dev", "air0")
            self.call(*inside, "ip", "link", "set", "air0", "up")
        self.call(*a, "ping", "-n", "-c", 3, "-i", 0.2, "-w", 20, "192.0.2.2")
        data = bytes(random_bytes(100_000))
        with subprocess.Popen([*b, "timeout", "40", sys.executable, "-c", SERVER],
                              stdout=subprocess.PIPE, text=True) as server:
            server.stdout.readline()
            self.call(*a, sys.executable, "-c", CLIENT, input=data)
            self.assertEqual(server.stdout.read().strip(), hashlib.sha256(data).hexdigest())
        self.assertEqual(stations[0].end(), 0)

    def test_missing_rights_are_explained(self):
        result = self.call("unshare", "-Un", PROGRAM, "link", *PIPES, "--tun", "air0", status=2,
                           input=b"")
        self.assertIn(b"sudo ip tuntap add dev air0 mode tun user", result.stderr)


if __name__ == "__main__":
    gr_unittest.main()
