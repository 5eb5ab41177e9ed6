# SPDX-License-Identifier: GPL-3.0-or-later
"""Complex samples as they are stored, to and from complex64."""

import re
from typing import List

import numpy as np

from .files import FileSink, FileSource, Input, Output

# Our names for raw recordings, and SigMF's for their samples.
RAW_FORMATS = {"cf32": "cf32_le", "cs16": "ci16_le", "cs8": "ci8", "cu8": "cu8"}


class Encoding:
    """Integers span -1 to 1."""

    def __init__(self, datatype: str) -> None:
        match = re.fullmatch(r"c(f32|f64|[iu]32|[iu]16|[iu]8)(?:_([lb])e)?", datatype)
        if not match:
            raise ValueError(f"its datatype is '{datatype}'; it must be complex, such as cf32_le")
        self.datatype = datatype
        kind, bits = match[1][0], int(match[1][1:])
        self.part = np.dtype(f"{'>' if match[2] == 'b' else '<'}{kind}{bits // 8}")
        self.size = 2 * self.part.itemsize
        self.scale = 1 if kind == "f" else 2**(bits - 1) - 1
        self.zero = self.scale + 0.5 if kind == "u" else 0

    def decode(self, stored: memoryview, out: np.ndarray) -> None:
        parts = out.view(np.float32)
        with np.errstate(all="ignore"):  # the demodulator ignores what is not finite
            parts[:] = np.frombuffer(stored, self.part)
        if self.part.kind != "f":
            parts -= self.zero
            parts /= self.scale

    def encode(self, samples: np.ndarray) -> memoryview:
        parts = samples.view(np.float32)
        if self.part.kind != "f":
            parts = np.rint(parts * self.scale + self.zero)
        return parts.astype(self.part, copy=False).data


class SampleSource(FileSource):
    item = np.complex64

    def __init__(self, source: Input, encoding: Encoding) -> None:
        super().__init__(source)
        self.encoding = encoding
        self.partial = b""  # a pipe can end a read inside a sample
        self.set_min_output_buffer(0, 1 << 17)

    def fill(self, out: np.ndarray) -> int:
        stored = memoryview(np.empty(len(out) * self.encoding.size, np.uint8).data)
        stored[:len(self.partial)] = self.partial
        size = len(self.partial) + self.read(stored[len(self.partial):])
        count = size // self.encoding.size
        self.partial = bytes(stored[count * self.encoding.size:size])
        self.encoding.decode(stored[:count * self.encoding.size], out[:count])
        return count


class SampleSink(FileSink):
    item = np.complex64

    def __init__(self, output: Output, encoding: Encoding) -> None:
        super().__init__(output)
        self.encoding = encoding

    def stored(self, items: np.ndarray) -> memoryview:
        return self.encoding.encode(items)


def format_names() -> List[str]:
    return [*RAW_FORMATS, "sigmf"]
