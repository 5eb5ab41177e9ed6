# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing a recording of any format."""

import math
import os
import stat
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Callable, List, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from .._writing import check_writable, naming_errors, write_all
from . import _sigmf, _wav
from ._encoding import RAW_FORMATS, Encoding
from ._names import format_of, is_archive, sigmf_pair

DATATYPES = {**RAW_FORMATS, "sigmf": RAW_FORMATS["cf32"], "wav": _wav.WRITTEN_DATATYPE}


def written_paths(path: str, given_format: Optional[str]) -> List[str]:
    is_pair = format_of(path, given_format) == "sigmf" and not is_archive(path)
    return list(sigmf_pair(path)) if is_pair else [path]


class recording_writer:
    """Writes an IQ recording. Use it in a `with` statement, or call close().

    The file is created when the first sample is written, and is complete once it is closed.

    Args:
        path: The file to write, or a file descriptor, which stays open.
        sample_rate: The sample rate in Hz. Only WAV and SigMF store it.
        format: One of FORMATS. By default, the file's extension decides. SigMF is written with
            floats, and WAV with 16 bits.
        frequency: The centre frequency in Hz. Only SigMF stores it.

    Raises:
        ValueError: The format is unknown, or the sample rate is not positive.
        OSError: The file cannot be written.
    """

    def __init__(self, path: Union[str, os.PathLike, int], sample_rate: float,
                 format: Optional[str] = None, frequency: Optional[float] = None) -> None:
        if not 0 < sample_rate < math.inf:
            raise ValueError(f"sample_rate is {sample_rate}; it must be positive")
        self._path = "-" if isinstance(path, int) else os.fspath(path)
        name = format_of(self._path, format)
        self._encoding = Encoding(DATATYPES[name])
        self._sample_rate = sample_rate
        self._header = _wav.header(sample_rate) if name == "wav" else b""
        self._metadata = (_sigmf.sigmf_metadata(self._encoding, sample_rate, frequency)
                          if name == "sigmf" else None)
        self._descriptor = path if isinstance(path, int) else None
        self._paths = written_paths(self._path, format)
        for written in self._paths if self._descriptor is None else ():
            check_writable(written)
        self._size = 0
        self._gives_up: Optional[Callable[[], bool]] = None  # see write_all()
        self._file: Optional[IO[bytes]] = None
        self._is_closed = False
        self._closing = ExitStack()

    def _open(self) -> IO[bytes]:
        paths = self._paths
        with ExitStack() as closing:
            if self._metadata and is_archive(self._path):
                scratch = closing.enter_context(
                    tempfile.TemporaryDirectory(dir=Path(self._path).parent))
                paths = list(sigmf_pair(f"{scratch}/recording"))
                closing.callback(_sigmf.pack_archive, self._path, *paths)
            file = closing.enter_context(
                open(paths[-1] if self._descriptor is None else self._descriptor, "wb",
                     buffering=0, closefd=self._descriptor is None))
            write_all(file, self._header, self._paths[-1])
            if (self._header and self._descriptor is None
                    and stat.S_ISREG(os.fstat(file.fileno()).st_mode)):
                closing.callback(lambda: os.pwrite(
                    file.fileno(), _wav.header(self._sample_rate, self._size), 0))
            self._meta_path = paths[0]
            self._closing = closing.pop_all()
        return file

    def write(self, samples: ArrayLike) -> None:
        """Appends `samples`, a one-dimensional array of complex numbers.

        Formats that store integers clip I and Q to the range from -1 to 1.
        """
        row = np.ascontiguousarray(samples, np.complex64)
        if row.ndim != 1:
            raise ValueError(f"samples has the shape {row.shape}; it must be one row")
        if self._is_closed:
            raise ValueError(f"{self._path} is closed")
        if not len(row):
            return
        if not self._file:
            with naming_errors(self._paths[-1]):
                self._file = self._open()
            if self._metadata:
                with naming_errors(self._paths[0]):
                    Path(self._meta_path).write_text(self._metadata)
        self._size += write_all(self._file, self._encoding.encode(row).cast("B"), self._paths[-1],
                                self._gives_up)

    def close(self) -> None:
        """Completes the recording's header or archive, and closes its files."""
        self._is_closed = True
        with naming_errors(self._paths[-1]):
            self._closing.close()

    def __enter__(self) -> "recording_writer":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
