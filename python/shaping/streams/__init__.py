# SPDX-License-Identifier: GPL-3.0-or-later
"""Received streams into files, as `gr_shaping rx` writes them."""

import os
from typing import Any, Callable, Dict, List, Optional, Union

from gnuradio import gr

from .._callbacks import serve
from ..shaping_python import _stream_saver

__all__ = ["stream_saver"]


class stream_saver:
    """Writes what a deframer receives, and fills gaps from repeats.

    Nothing is touched until there are bytes to write.

    Args:
        output: A file or a file descriptor, which gets the first stream that is heard, or a folder,
            which gets a file for each. A path is a folder if one exists there, or if it ends in a
            slash.
        warn: Is called with each problem, as a sentence.
        keep_names: Gives the files in a folder the names that were sent with them. A name is first
            made safe, and gets a number if the folder has that name already.
    """

    def __init__(self, output: Union[str, int, "os.PathLike[str]"],
                 warn: Optional[Callable[[str], None]] = None, *, keep_names: bool = False) -> None:
        self._errors: List[BaseException] = []
        self._saver = _stream_saver(output if isinstance(output, int) else os.fsencode(output),
                                    serve(warn, self._errors) if warn else None)
        if keep_names:
            self._saver.keep_names()

    def listen(self, deframer: gr.basic_block,
               only_if: Optional[Callable[[], bool]] = None) -> None:
        """Saves what `deframer` receives. Call it before the flowgraph starts.

        What comes while `only_if()` is false is ignored.
        """
        ask = only_if or bool
        self._saver.listen(deframer, serve(lambda _: ask(), self._errors) if only_if else None)

    def is_done(self) -> bool:
        """Whether listening longer would add nothing to the file, or something has failed."""
        return bool(self._errors) or self._saver.is_done()

    def close(self) -> List[Dict[str, Any]]:
        """Fills what is missing with zeros, and describes each stream.

        A stream's dict has its `id`, the safe `name` that was sent with it or None, the `path` that
        was written or None, the `bytes` that arrived, the file's `size`, `complete`, and the offset
        and length of each gap in `lost_ranges`.

        Raises a failed write, or the first exception of `warn` or `only_if`.
        """
        streams = self._saver.close()
        if self._errors:
            raise self._errors[0]
        return [{"id": f"{stream.identity:016x}", "name": stream.name or None,
                 "path": stream.path or None, "bytes": stream.bytes, "size": stream.size,
                 "complete": not stream.lost_ranges, "lost_ranges": stream.lost_ranges}
                for stream in streams]

    def is_complete(self) -> bool:
        """Whether something was heard, nothing is missing from the files, and no other file or
        stream is known to be lost."""
        return self._saver.is_complete()
