# SPDX-License-Identifier: GPL-3.0-or-later
"""Helpers for the tests of gr_shaping link."""

import json
import os
import signal
import socket
import subprocess
import threading
import time
from contextlib import suppress

import numpy as np
from support import PROGRAM, Case, wait_until

RATE = 4e5  # low, to spare the machine


def kiss(frame, kind=b"\0"):
    return b"\xc0" + kind + frame.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") \
        + b"\xc0"


class Client:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=30)
        self.file = self.socket.makefile("rb")

    def send(self, *frames):
        self.socket.sendall(b"".join(map(kiss, frames)))

    def expect(self, *frames):
        for number, frame in enumerate(frames):
            if self.file.read(len(kiss(frame))) != kiss(frame):
                raise AssertionError(f"frame {number} differs")

    def close(self):
        self.file.close()
        self.socket.close()


class Station:
    """A running command. `status` is its latest JSON line."""

    def __init__(self, folder, args, prefix):
        self.process = subprocess.Popen([*prefix, PROGRAM, "link", "--json", *map(str, args)],
                                        cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.status = None
        self.reader = threading.Thread(target=self.read, daemon=True)
        self.reader.start()

    def read(self):
        for line in self.process.stdout:
            self.status = json.loads(line)

    def until(self, condition=bool):
        def holds():
            if self.process.poll() is not None:
                raise AssertionError(self.process.stderr.read().decode())
            return self.status and condition(self.status)
        return wait_until(holds, 30)

    def end(self, number=signal.SIGTERM):
        """Returns the exit status."""
        if number:
            self.process.send_signal(number)
        self.process.wait(20)
        self.reader.join()
        if not self.process.stderr.closed:
            with self.process:
                self.errors = self.process.stderr.read().decode()
        return self.process.returncode


def delay_line(source, sink, seed):
    """10 ms and noise 30 dB below full scale, in real time. It opens its pipes one by one."""
    noise = np.random.default_rng(seed).normal(0, 0.03, 200_006).astype(np.float32).view("c8")
    with suppress(BrokenPipeError), open(source, "rb") as heard, open(sink, "wb") as sent:
        samples, count, start = np.zeros(int(RATE / 100), np.complex64), 0, time.monotonic()
        while len(samples):
            sent.write(samples + noise.take(range(count, count + len(samples)), mode="wrap"))
            sent.flush()
            count += len(samples)
            time.sleep(max(0, start + count / RATE - time.monotonic()))
            samples = np.frombuffer(heard.read(8 * 2000), np.complex64)


class LinkCase(Case):
    def start(self, *args, prefix=()):
        station = Station(self.folder, args, prefix)
        self.addCleanup(station.end, signal.SIGKILL)
        return station

    def client(self, station):
        client = Client(station.until(lambda now: now["kiss_port"]))
        self.addCleanup(client.close)
        return client

    def pair(self, *args, prefix=()):
        """Two connected stations on named pipes."""
        for name in ("a.in", "a.out", "b.in", "b.out"):
            os.mkfifo(self.folder / name)
        for seed, (source, sink) in enumerate(["ab", "ba"]):
            threading.Thread(target=delay_line, daemon=True, args=(
                self.folder / f"{source}.out", self.folder / f"{sink}.in", seed)).start()
        stations = [self.start("--iq-in", f"{name}.in", "--iq-out", f"{name}.out", "--call", name,
                               "--sample-rate", RATE, *args, prefix=prefix) for name in "ab"]
        for station in stations:
            station.until(lambda now: now["connected"])
        return stations
