# SPDX-License-Identifier: GPL-3.0-or-later
"""Running to the end or until Ctrl-C, and accounting for what was lost."""

import signal
import threading
from typing import Callable, List, Optional, Sequence, Tuple

from gnuradio import gr

from .console import Console

ByteRange = Tuple[int, int]  # offset and length; a length of -1 is unknown


class Interruption:
    """Catches Ctrl-C and SIGTERM. Calling it tells whether one has come."""

    def __init__(self, on_signal: Callable[[int], None] = lambda count: None) -> None:
        self.on_signal = on_signal
        self.count = 0

    def __call__(self) -> bool:
        return self.count > 0

    def __enter__(self) -> "Interruption":
        self.earlier = {number: signal.signal(number, self.handle)
                        for number in (signal.SIGINT, signal.SIGTERM)}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self.earlier.items():
            signal.signal(number, handler)

    def handle(self, *_: object) -> None:
        self.count += 1
        self.on_signal(self.count)


def run_graph(graph: gr.top_block, tick: Callable[[], None], wind_down: Callable[[], None]) -> bool:
    """Returns whether Ctrl-C or SIGTERM cut it short.

    The first signal calls wind_down, which ends the source so that what is under way still
    arrives. A second one stops the flowgraph at once.
    """
    with Interruption(lambda count: wind_down() if count == 1 else graph.stop()) as interrupted:
        graph.start()
        waiter = threading.Thread(target=graph.wait, daemon=True)
        waiter.start()
        while waiter.is_alive():
            waiter.join(0.1)
            tick()
    return interrupted()


def raise_first(*errors: Optional[Exception]) -> None:
    for error in errors:
        if error:
            raise error


def close_ranges(ranges: Sequence[ByteRange], total: int) -> List[ByteRange]:
    """Gives an open-ended last range its length, for those who know the total."""
    closed: List[ByteRange] = []
    for offset, length in ranges:
        end = total if length < 0 else offset + length
        if closed and sum(closed[-1]) == offset:
            offset = closed.pop()[0]
        if end > offset:
            closed.append((offset, end - offset))
    return closed


def name_losses(ranges: Sequence[ByteRange], console: Console, prefix: str = "") -> None:
    for offset, length in ranges:
        what = (f"an unknown number of bytes from byte {offset} on" if length < 0
                else f"bytes {offset} to {offset + length - 1} ({length} bytes)")
        console.warn(f"{prefix}lost {what}")
