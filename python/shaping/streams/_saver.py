# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells streams apart, and gives each its target."""

import os
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable, Dict, Iterator, List, Optional, Union

from ._stream import END, NAMED, REPEATS, Part, Stream
from ._targets import FileInFolder, Target, open_target

MAX_STREAMS = 1 << 16  # that are remembered, besides the first


class stream_saver:
    """Writes what a deframer receives, and fills gaps from repeats.

    `output` is a file or a file descriptor, which gets the first stream that is heard, or a folder,
    which gets a file for each. A path is a folder if one exists there, or if it ends in a slash.
    """

    def __init__(self, output: Union[str, int, "os.PathLike[str]"],
                 warn: Callable[[str], None] = lambda problem: None) -> None:
        where: Union[str, int] = output if isinstance(output, int) else os.fspath(output)
        self._folder: Optional[Path] = None
        self._target = Target()
        if isinstance(where, str) and (where.endswith("/") or os.path.isdir(where)):
            self._folder = Path(where)
            self._folder.mkdir(parents=True, exist_ok=True)
            if not os.access(where, os.W_OK | os.X_OK):
                raise PermissionError(13, os.strerror(13), where)
        else:
            self._target = open_target(where)
        self._warn = warn
        self._streams: List[Stream] = []
        self._latest: Dict[int, List[Stream]] = {}  # by identity
        self._current: Optional[Stream] = None
        self._starts = self._saw_an_end = self._is_redundant = self._forgot_a_loss = False
        self._heard = self._unopened = 0
        self._error: Optional[OSError] = None
        self._watchers: List["Watcher"] = []

    def listen(self, deframer: Any, only_if: Callable[[], bool] = lambda: True) -> None:
        """Call it before the flowgraph starts, and keep the saver until that has ended."""
        self._watchers.append(Watcher(self, only_if))
        deframer._watch(self._watchers[-1])

    def is_done(self) -> bool:
        """Listening longer would add nothing to the file, or writing has failed."""
        if self._error or self._folder or not self._streams:
            return bool(self._error)
        first = self._streams[0]
        return self._saw_an_end and (not first.part.flags & REPEATS or not first.lost())

    def close(self) -> List[Dict[str, Any]]:
        """Fills what is missing with zeros, and describes each stream. Raises a failed write."""
        for stream in self._streams:
            with self._writing(stream):
                stream.close()
        if self._error:
            raise self._error
        return [stream.summary() for stream in self._streams]

    def _is_complete(self, unusable_bursts: int) -> bool:
        """What could not be opened matters, unless the streams show that they do not need it."""
        wanted = self._streams if self._folder else self._streams[:1]
        if not wanted or self._forgot_a_loss or any(stream.lost() for stream in wanted):
            return False
        return not (unusable_bursts or self._unopened) or all(
            stream.part.version > 1 and stream.has_ended() for stream in wanted) and (
                self._is_redundant or not self._folder)

    @contextmanager
    def _writing(self, stream: Optional[Stream]) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self._error = self._error or OSError(
                error.errno, error.strerror, error.filename or (stream and stream.target.path))

    def _stream_for(self, part: Part) -> Stream:
        if self._current and not self._starts and not part.flags & NAMED:
            return self._current
        alike = self._latest.setdefault(part.identity, [])
        for stream in reversed(alike) if part.version > 1 else ():
            if stream.takes(part):
                return stream
        target = (FileInFolder(self._folder, part.identity) if self._folder
                  else Target() if self._streams else self._target)
        self._streams.append(Stream(part, target, self._warn))
        self._heard += 1
        alike[:] = [*alike[-15:], self._streams[-1]]
        if len(self._streams) > MAX_STREAMS:
            oldest = self._streams.pop(1)
            oldest.close()
            self._latest.pop(oldest.part.identity, None)
            self._forgot_a_loss |= bool(self._folder and oldest.lost())
        return self._streams[-1]


class Watcher:
    """The deframer calls these, in its own thread."""

    def __init__(self, saver: stream_saver, only_if: Callable[[], bool]) -> None:
        self.saver, self.only_if = saver, only_if

    def __call__(self, event: str, *details: Any) -> None:
        if self.only_if() and not self.saver._error:
            with self.saver._writing(self.saver._current):
                getattr(self, event)(*details)

    @property
    def stream(self) -> Stream:
        assert self.saver._current
        return self.saver._current

    def start(self) -> None:
        self.saver._starts = True

    def part(self, *fields: Any) -> None:
        part, saver = Part(*fields), self.saver
        stream = saver._stream_for(part)
        if saver._current not in (None, stream):
            self.stream.target.rest(not self.stream.lost())
        saver._current, saver._starts = stream, False
        saver._is_redundant |= part.has_repair or bool(part.flags & REPEATS)
        stream.begin_part(part)

    def data(self, place: int, data: bytes) -> None:
        self.stream.add(place, data)

    def pdu(self, data: bytes) -> None:
        self.stream.add_pdu(data)

    def end(self) -> None:
        self.stream.end_part()
        self.saver._saw_an_end |= bool(self.stream.part.flags & END)
        if self.stream.has_ended():
            self.stream.target.rest(not self.stream.lost())

    def unexplained(self, problem: str, is_crc_failure: bool) -> None:
        self.saver._unopened += 1
        if problem:
            self.saver._warn(problem)
        if self.saver._current:
            self.stream.may_lack_more = True
            self.stream.wrong |= is_crc_failure
