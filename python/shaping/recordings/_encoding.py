# SPDX-License-Identifier: GPL-3.0-or-later
"""Complex samples as they are stored, to and from complex64."""

import re
from dataclasses import dataclass
from typing import Callable, Optional

import numpy as np

# Our names for raw recordings, and SigMF's for their samples.
RAW_FORMATS = {"cf32": "cf32_le", "cs16": "ci16_le", "cs8": "ci8", "cu8": "cu8", "cu16": "cu16_le"}


class Encoding:
    """One of SigMF's complex datatypes, or WAV's ci24_le, which is only read.

    `used_bits` is for integers that do not fill their words.
    """

    def __init__(self, datatype: str, used_bits: Optional[int] = None) -> None:
        match = re.fullmatch(r"c(f32|f64|[iu]32|i24(?=_le)|[iu]16|[iu]8)(?:_([lb])e)?", datatype)
        if not match:
            raise ValueError(f"its datatype is '{datatype}'; it must be complex, such as cf32_le")
        self.datatype = datatype
        kind, bits = match[1][0], int(match[1][1:])
        self.size = bits // 4
        bits = 32 if bits == 24 else bits
        self.part = np.dtype(f"{'>' if match[2] == 'b' else '<'}{kind}{bits // 8}")
        self.scale = 1 if kind == "f" else 2**((used_bits or bits) - 1) - 1
        self.zero = self.scale + 0.5 if kind == "u" else 0

    def other_signedness(self) -> "Encoding":
        return Encoding("c" + ("u" if self.part.kind == "i" else "i") + self.datatype[2:])

    def decode(self, stored: np.ndarray) -> np.ndarray:
        """`stored` holds the bytes of whole samples."""
        if self.size == 6:
            wide = np.zeros((len(stored) // 3, 4), np.uint8)
            for byte in range(3):
                wide[:, byte + 1] = stored[byte::3]
            stored = wide.ravel()
        with np.errstate(all="ignore"):  # the demodulator ignores what is not finite
            parts = stored.view(self.part).astype(np.float32, copy=False)
        if self.part.kind != "f":
            parts -= np.float32(self.zero)
            parts /= np.float32(self.scale)
        return parts.view(np.complex64)

    def encode(self, samples: np.ndarray) -> memoryview:
        parts = samples.view(np.float32)
        if self.part.kind != "f":
            parts = np.rint(np.clip(parts, -1, 1) * self.scale + self.zero)
        return parts.astype(self.part, copy=False).data


@dataclass
class Layout:
    """What a recording's name, header or metadata says."""

    encoding: Encoding
    sample_rate: Optional[float] = None
    size: Optional[int] = None  # of the samples, in bytes; None is all that follows
    # Where headers stand between the samples: passes the next one, and gives the new size.
    next_segment: Optional[Callable[[], Optional[int]]] = None
