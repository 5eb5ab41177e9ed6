# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading a recording of any format."""

import os
import time
from contextlib import ExitStack
from typing import List, Optional, Sequence, Tuple, Union

import numpy as np

from . import _file_meta, _portapack, _sdriq, _sigmf, _wav
from ._encoding import RAW_FORMATS, Encoding, Layout
from ._names import is_archive, named_format, named_rate, unknown_format, without_compression
from ._signedness import JUDGED_SAMPLES, is_misread
from ._stream import Stream

UNLIMITED = 2**63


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
    return single_layout(stream, plain, name), [stream]


def single_layout(stream: Stream, plain: str, name: Optional[str]) -> Layout:
    """Of a recording whose samples are in `stream`. A header counts for more than a name."""
    is_silent = stream.file.isatty() or name in RAW_FORMATS and not stream.is_regular
    start = b"" if is_silent else stream.peek(_file_meta.HEADER_BYTES)
    if _file_meta.is_header(start):
        return _file_meta.open_inline(stream)
    if _sdriq.is_sdriq(start) or not name and plain.lower().endswith(".sdriq"):
        return _sdriq.read_header(stream)
    if name == "wav" or _wav.is_wav(start):
        return _wav.read_header(stream, stream.read(min(len(start), 12)))
    if detached := _file_meta.detached_layout(plain):
        return detached
    if not name:
        raise unknown_format(stream.path)
    return Layout(Encoding(RAW_FORMATS[name]), named_rate(plain) or _portapack.capture_rate(plain))


class recording_reader:
    """Reads the samples of an IQ recording. Use it in a `with` statement, or call close().

    Args:
        path: The file to read, or '-' for standard input.
        format: One of FORMATS: cf32, cs16, cs8, cu8, cu16, sigmf or wav. By default, the file's
            name and content decide.

    Attributes:
        sample_rate: The sample rate in Hz, or None if the recording does not state it.
        position: The number of samples before the next one to be read.

    Raises:
        ValueError: The format is unknown, or the header is damaged.
        OSError: The file cannot be read.
    """

    def __init__(self, path: Union[str, os.PathLike], format: Optional[str] = None) -> None:
        with ExitStack() as closing:
            self._layout, self._streams = open_streams(os.fspath(path), format, closing)
            self._closing = closing.pop_all()
        self._data = self._streams[0]
        self._start = self._data.tell() if self._data.is_regular else None
        self.sample_rate = self._layout.sample_rate
        self._notes: List[str] = []
        encoding = self._layout.encoding
        self._is_sign_open = encoding.part.kind != "f" and encoding.size <= 4
        self._begin()

    def _begin(self) -> None:
        self.position = 0
        self._left = UNLIMITED if self._layout.size is None else self._layout.size
        self._next_segment = self._layout.next_segment
        self._partial: np.ndarray = np.empty(0, np.uint8)  # a read can end inside a sample
        self._again: np.ndarray = np.empty(0, np.complex64)
        self._error: Optional[Exception] = None

    @property
    def ended(self) -> bool:
        """Whether there are no more samples to read."""
        return not (self._left or self._next_segment or len(self._again) or self._error)

    def read(self, count: int, timeout_s: Optional[float] = None) -> np.ndarray:
        """Returns the next samples, as an array of complex64.

        Args:
            count: The largest number of samples to return. There may be fewer, so use `ended`
                to find the end of the recording.
            timeout_s: The longest time to wait for a pipe, in seconds. None sets no limit.

        Raises:
            ValueError: The recording is damaged. The samples before the damage are returned
                first.
        """
        if count < 0:
            raise ValueError(f"count is {count}; it must not be negative")
        samples = self._again
        if len(samples) < count and (self._data.is_regular or not len(samples)):
            least = JUDGED_SAMPLES if self._is_sign_open and self._data.is_regular else 0
            fresh = self._read_stored(max(count - len(samples), least), timeout_s)
            samples = np.concatenate([samples, fresh]) if len(samples) else fresh
            if self._error and not len(samples):
                error, self._error = self._error, None
                raise error
        samples, self._again = samples[:count], samples[count:]
        self.position += len(samples)
        return samples

    def _read_stored(self, count: int, timeout_s: Optional[float]) -> np.ndarray:
        encoding, size = self._layout.encoding, len(self._partial)
        stored = np.empty(count * encoding.size, np.uint8)
        stored[:size] = self._partial
        deadline = time.monotonic() + (timeout_s or 0)
        try:
            while size < len(stored) and (self._left or self._next_segment) and self._data.is_ready(
                    None if timeout_s is None else max(deadline - time.monotonic(), 0)):
                size += self._read_some(stored.data[size:])
        except (OSError, ValueError) as error:
            self._error = error
            self._stop()
        whole = size - size % encoding.size
        self._partial = stored[whole:size].copy()
        return self._decode(stored[:whole])

    def _read_some(self, into: memoryview) -> int:
        if not self._left and self._next_segment:
            size = self._next_segment()
            self._left = UNLIMITED if size is None else size
            return 0
        got = self._data.read_some(into[:min(len(into), self._left)])
        self._left -= got
        if not got:
            self._stop()
        return got

    def _decode(self, stored: np.ndarray) -> np.ndarray:
        named = self._layout.encoding
        samples = named.decode(stored)
        verdict = is_misread(samples, named.size == 2) if self._is_sign_open else False
        self._is_sign_open = verdict is None
        if not verdict:
            return samples
        self._layout.encoding = named.other_signedness()
        said, found = ("signed", "unsigned")[::1 if named.part.kind == "i" else -1]
        self._notes.append(f"{self._data.path} is labelled as {said}, but its samples are {found}; "
                           f"they are read as {found}")
        return self._layout.encoding.decode(stored)

    def _go_back(self, latest: Sequence[np.ndarray]) -> None:
        """To the start of a file. A pipe can only give the latest samples again."""
        if self._start is None:
            self._again = np.concatenate([*latest, self._again])
            self.position -= sum(map(len, latest))
        else:
            self._data.seek(self._start)
            self._begin()

    def _stop(self) -> None:
        """Ends it behind the samples that have been taken from the file or pipe."""
        self._left, self._next_segment = 0, None

    def close(self) -> None:
        """Closes the recording's files."""
        self._closing.close()

    def __enter__(self) -> "recording_reader":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
