# SPDX-License-Identifier: GPL-3.0-or-later
"""Helpers for the tests."""

import ctypes
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest

TESTS = Path(__file__).resolve().parent
ROOT = TESTS.parents[2]
BUILD = Path(os.environ.get("SHAPING_BUILD_DIR", ROOT / "build"))
PROGRAM = BUILD / "bin" / "gr_shaping"
IN_CONDA = Path(sys.prefix, "conda-meta").is_dir()
os.environ.pop("PYTHONUNBUFFERED", None)  # it would hide what happens to buffered output

SOURCES = {"u": blocks.vector_source_b, "f": blocks.vector_source_f, "c": blocks.vector_source_c}
SINKS = {1: (blocks.vector_sink_b, np.uint8), 4: (blocks.vector_sink_f, np.float32),
         8: (blocks.vector_sink_c, np.complex64)}


def random_bytes(count, seed=0, below=256):
    return np.random.default_rng(seed).integers(0, below, count, dtype=np.uint8)


def random_bits(count, seed=0):
    return random_bytes(count, seed, 2)


def splitmix(key, count):
    """The generator of docs/chain-format.md."""
    def mix(x):
        x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9 % 2**64
        x = (x ^ x >> 27) * 0x94d049bb133111eb % 2**64
        return x ^ x >> 31
    return [mix((mix(key) + i * 0x9e3779b97f4a7c15) % 2**64) for i in range(1, count + 1)]


def soft(bits, size=4.0):
    return (size * (2.0 * bits - 1)).astype(np.float32)


def source_of(data, tags=(), repeat=False):
    """tags are (offset, key) or (offset, key, value)."""
    tags = [gr.tag_utils.python_to_tag((offset, pmt.intern(key), pmt.to_pmt([*value, True][0]),
                                        pmt.PMT_F)) for offset, key, *value in tags]
    return SOURCES[data.dtype.kind](data.tolist(), repeat, 1, tags)


class Run:
    """Sends data through a row of blocks and keeps what comes out of the last one."""

    def __init__(self, data, *row, tags=(), cut=10**7, ports=()):
        make_sink, dtype = SINKS[row[-1].output_signature().sizeof_stream_item(0)]
        sink = make_sink()
        graph = gr.top_block()
        graph.connect(source_of(data, tags), *row, sink)
        self.stores = {port: listen(graph, row[-1], port) for port in ports}
        graph.run(cut)
        self.data = np.array(sink.data(), dtype)
        self.tags = [(tag.offset, str(tag.key)) for tag in sink.tags()]
        self.tag_values = [pmt.to_python(tag.value) for tag in sink.tags()]

    def messages(self, port="stats"):
        return [pmt.to_python(message) for message in stored(self.stores[port])]


def listen(graph, block, port):
    store = blocks.message_debug()
    graph.msg_connect(block, port, store, "store")
    return store


def stored(store):
    """With what the store had not got round to when the flowgraph ended."""
    port = pmt.intern("store")
    late = [store.delete_head_nowait(port) for _ in range(store.nmsgs(port))]
    return [store.get_message(i) for i in range(store.num_messages())] + late


@contextmanager
def logged():
    """Afterwards, `text` and `lines` are what GNU Radio has logged."""
    log = SimpleNamespace()
    with tempfile.TemporaryFile() as file:
        earlier = {number: os.dup(number) for number in (1, 2)}
        try:
            for number in earlier:
                os.dup2(file.fileno(), number)
            yield log
        finally:
            ctypes.CDLL(None).fflush(None)
            for number, copy in earlier.items():
                os.dup2(copy, number)
                os.close(copy)
        file.seek(0)
        log.text = file.read().decode()
        log.lines = log.text.splitlines()


def wait_until(condition, seconds=60):
    """Returns the condition's first true value, or raises TimeoutError."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"the condition is still false after {seconds} s")
        time.sleep(0.01)
    return value


class Case(gr_unittest.TestCase):
    """Has a scratch folder, in which it runs the command."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def assertSame(self, got, expected):
        np.testing.assert_array_equal(got, expected)

    def write(self, name, data):
        (self.folder / name).write_bytes(bytes(data))
        return name

    def read(self, name):
        return (self.folder / name).read_bytes()

    def call(self, *command, status=0, **options):
        result = subprocess.run(list(map(str, command)), cwd=self.folder, capture_output=True,
                                timeout=300, **options)
        self.assertEqual(result.returncode, status, (result.stdout[-3000:], result.stderr[-3000:]))
        return result

    def command(self, *args, **options):
        return self.call(PROGRAM, *args, **options)

    def report(self, *args, **options):
        return json.loads(self.command(*args, "--json", **options).stdout)

    def assertRefused(self, naming, *args, **options):
        result = self.command(*args, status=2, **options)
        self.assertEqual(result.stdout, b"")
        self.assertEqual(len(result.stderr.splitlines()), 1, result.stderr)
        self.assertIn(naming, result.stderr.decode())


class AirCase(Case):
    def transmit(self, data, *args):
        self.sent = self.report("tx", self.write("in", data), "--iq", "sent.cf32", *args)
        return np.fromfile(self.folder / "sent.cf32", np.complex64)

    def receive(self, samples, *args, status=0, output="out"):
        name = "got.cs8" if samples.dtype == np.int8 else "got.cf32"
        samples.tofile(self.folder / name)
        return self.report("rx", "--iq", name, "-o", output, *args, status=status)


def bursts_of(samples):
    """Cuts a clean recording where it is silent."""
    silent = np.flatnonzero(np.diff((samples == 0).astype(int)))
    starts = [end for start, end in zip(silent[1::2], silent[2::2]) if end - start > 300]
    return np.split(samples, [start - 200 for start in starts])
