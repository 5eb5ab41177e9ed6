# SPDX-License-Identifier: GPL-3.0-or-later
"""One thread serves all of a station's files, so none of them may block it."""

import os
import select
from collections import deque
from typing import Deque, Dict

Events = Dict[int, int]  # poll()'s flags, by descriptor

READABLE = select.POLLIN | select.POLLHUP | select.POLLERR


def wait(wanted: Events, seconds: float) -> Events:
    poller = select.poll()
    for descriptor, events in wanted.items():
        if events:
            poller.register(descriptor, events)
    return dict(poller.poll(1000 * seconds))


class Backlog:
    """Pieces that wait for a descriptor which does not block."""

    def __init__(self) -> None:
        self.pieces: Deque[memoryview] = deque()
        self.size = 0

    def add(self, piece: memoryview) -> None:
        if piece.nbytes:
            self.pieces.append(piece.cast("B"))
            self.size += piece.nbytes

    def clear(self) -> None:
        self.pieces.clear()
        self.size = 0

    def write_to(self, descriptor: int) -> None:
        """Writes as much as is taken."""
        while self.pieces:
            try:
                count = os.write(descriptor, self.pieces[0])
            except BlockingIOError:
                return
            self.size -= count
            if count < len(self.pieces[0]):
                self.pieces[0] = self.pieces[0][count:]
                return
            self.pieces.popleft()
