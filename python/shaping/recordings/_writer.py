# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing a recording of any format."""

import math
import os
import stat
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import List, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from .._writing import write_all
from . import _sigmf, _wav
from ._encoding import RAW_FORMATS, Encoding
from ._names import format_of, is_archive, sigmf_pair

DATATYPES = {**RAW_FORMATS, "sigmf": RAW_FORMATS["cf32"], "wav": _wav.WRITTEN_DATATYPE}


def written_paths(path: str, given_format: Optional[str]) -> List[str]:
    is_pair = format_of(path, given_format) == "sigmf" and not is_archive(path)
    return list(sigmf_pair(path)) if is_pair else [path]


class recording_writer:
    """A new recording, which is complete once it is closed.

    `path` may be a file descriptor, which stays open. `format` is as for recording_reader. SigMF
    gets floats and keeps `frequency`; WAV gets 16 bits. Integers are clipped to -1 and 1.
    """

    def __init__(self, path: Union[str, os.PathLike, int], sample_rate: float,
                 format: Optional[str] = None, frequency: Optional[float] = None) -> None:
        if not 0 < sample_rate < math.inf:
            raise ValueError(f"sample_rate is {sample_rate}; it must be positive")
        self._path = "-" if isinstance(path, int) else os.fspath(path)
        name = format_of(self._path, format)
        self._encoding = Encoding(DATATYPES[name])
        self._size = 0
        header = _wav.header(sample_rate) if name == "wav" else b""
        with ExitStack() as closing:
            if name == "sigmf":
                meta, path = self._place_sigmf(closing)
                Path(meta).write_text(_sigmf.sigmf_metadata(self._encoding, sample_rate, frequency))
            self._file = closing.enter_context(
                open(path, "wb", buffering=0, closefd=not isinstance(path, int)))
            self._store(memoryview(header))
            if (header and not isinstance(path, int)
                    and stat.S_ISREG(os.fstat(self._file.fileno()).st_mode)):
                closing.callback(lambda: os.pwrite(
                    self._file.fileno(), _wav.header(sample_rate, self._size - len(header)), 0))
            self._closing = closing.pop_all()

    def _place_sigmf(self, closing: ExitStack) -> List[str]:
        paths = written_paths(self._path, "sigmf")
        for path in reversed(paths):  # fails before anything is replaced
            open(path, "a").close()
        if is_archive(self._path):
            scratch = closing.enter_context(
                tempfile.TemporaryDirectory(dir=Path(self._path).parent))
            paths = list(sigmf_pair(f"{scratch}/recording"))
            closing.callback(_sigmf.pack_archive, self._path, *paths)
        return paths

    def _store(self, data: memoryview) -> None:
        self._size += write_all(self._file, data, self._path)

    def write(self, samples: ArrayLike) -> None:
        row = np.ascontiguousarray(samples, np.complex64)
        if row.ndim != 1:
            raise ValueError(f"samples has the shape {row.shape}; it must be one row")
        if len(row):
            self._store(self._encoding.encode(row).cast("B"))

    def close(self) -> None:
        self._closing.close()

    def __enter__(self) -> "recording_writer":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
