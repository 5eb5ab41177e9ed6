# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading a recording of any format."""

import os
import time
from contextlib import ExitStack
from typing import List, Optional, Tuple, Union

import numpy as np

from . import _sigmf, _wav
from ._encoding import RAW_FORMATS, Encoding, Layout
from ._names import is_archive, named_format, named_rate, unknown_format, without_compression
from ._stream import Stream


def open_streams(path: str, given_format: Optional[str],
                 closing: ExitStack) -> Tuple[Layout, List[Stream]]:
    """The first stream is that of the samples, and stands at the first of them."""
    plain = without_compression(path)
    name = named_format(plain, given_format)
    if name == "sigmf" and not (is_archive(plain) and os.path.exists(path)):
        layout, data, meta = _sigmf.open_pair(path, closing)
        return layout, [data, meta]
    stream = Stream(path, closing)
    if name == "sigmf" or not name and plain.lower().endswith(".tar"):
        return _sigmf.open_archive(stream), [stream]
    stream.choose_only()
    if name in RAW_FORMATS:
        return Layout(Encoding(RAW_FORMATS[name]), named_rate(plain)), [stream]
    start = b"" if stream.file.isatty() else stream.read(12)
    if not name and not _wav.is_wav(start):
        raise unknown_format(path)
    return _wav.read_header(stream, start), [stream]


class recording_reader:
    """The samples of a file, or of stdin for '-'.

    `format` is cf32, cs16, cs8, cu8, sigmf or wav; the default goes by name and content.
    `sample_rate` is None if the recording does not tell it. `position` counts the samples before
    the next one, and `ended` says that there is none.
    """

    def __init__(self, path: Union[str, os.PathLike], format: Optional[str] = None) -> None:
        with ExitStack() as closing:
            self._layout, self._streams = open_streams(os.fspath(path), format, closing)
            self._closing = closing.pop_all()
        self._data = self._streams[0]
        self._start = self._data.file.tell() if self._data.is_regular else None
        self.sample_rate = self._layout.sample_rate
        self._begin()

    def _begin(self) -> None:
        self.position = 0
        self._left = 2**63 if self._layout.size is None else self._layout.size
        self._partial: np.ndarray = np.empty(0, np.uint8)  # a read can end inside a sample
        self._again: np.ndarray = np.empty(0, np.complex64)
        self._error: Optional[Exception] = None

    @property
    def ended(self) -> bool:
        return not (self._left or len(self._again) or self._error)

    def read(self, count: int, timeout_s: Optional[float] = None) -> np.ndarray:
        """Up to `count` samples. It waits for a pipe no longer than `timeout_s`.

        Damage raises a ValueError, once the samples before it have been returned.
        """
        if count < 0:
            raise ValueError(f"count is {count}; it must not be negative")
        if len(self._again) or count == 0:
            samples, self._again = self._again[:count], self._again[count:]
        else:
            samples = self._read_stored(count, timeout_s)
            if self._error and not len(samples):
                error, self._error = self._error, None
                raise error
        self.position += len(samples)
        return samples

    def _read_stored(self, count: int, timeout_s: Optional[float]) -> np.ndarray:
        encoding, size = self._layout.encoding, len(self._partial)
        stored = np.empty(count * encoding.size, np.uint8)
        stored[:size] = self._partial
        deadline = time.monotonic() + (timeout_s or 0)
        try:
            while size < len(stored) and self._left and self._data.is_ready(
                    None if timeout_s is None else max(deadline - time.monotonic(), 0)):
                got = self._data.read_some(stored.data[size:min(len(stored), size + self._left)])
                self._left = self._left - got if got else 0
                size += got
        except (OSError, ValueError) as error:
            self._error, self._left = error, 0
        whole = size - size % encoding.size
        self._partial = stored[whole:size].copy()
        return encoding.decode(stored[:whole])

    def _go_back(self, latest: np.ndarray) -> None:
        """To the start of a file. A pipe can only give the latest samples again."""
        if self._start is None:
            self._again = np.concatenate([latest, self._again])
            self.position -= len(latest)
        else:
            self._data.seek(self._start)
            self._begin()

    def _stop(self) -> None:
        """Ends it behind the samples that have been taken from the file or pipe."""
        self._left = 0

    def close(self) -> None:
        self._closing.close()

    def __enter__(self) -> "recording_reader":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
