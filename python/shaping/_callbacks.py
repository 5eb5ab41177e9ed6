# SPDX-License-Identifier: GPL-3.0-or-later
"""Python functions for a flowgraph's threads, which must not take the GIL themselves."""

import socket
import threading
from typing import Callable, List

WORK_DONE = -1  # from work(), ends a block


def serve(function: Callable[[str], object], errors: List[BaseException]) -> int:
    """Returns a socket that its taker must close. Each line on it is answered with a byte that
    tells whether function(line) is true. If that raises, the answer is yes, and `errors` keeps the
    first exception."""
    ours, theirs = socket.socketpair()

    def answer(line: bytes) -> bool:
        try:
            return bool(function(line[:-1].decode(errors="replace")))
        except BaseException as error:
            errors[:] = errors or [error]
            return True

    def run() -> None:
        with ours, ours.makefile("rb") as lines:
            try:
                for line in lines:
                    ours.send(bytes([answer(line)]), socket.MSG_NOSIGNAL)
            except ConnectionError:
                pass  # the flowgraph has gone

    threading.Thread(target=run, daemon=True).start()
    return theirs.detach()
