# SPDX-License-Identifier: GPL-3.0-or-later
"""Running to the end or until Ctrl-C, and accounting for what was lost."""

import signal
import threading
import time
from concurrent.futures import Future
from typing import Any, Callable, List, Optional, Sequence, Tuple

from gnuradio import gr

from .console import Console

ByteRange = Tuple[int, int]  # offset and length; a length of -1 is unknown

PATIENCE_S = 2  # with the reader of a pipe, once a signal has come


class Interruption:
    """Catches Ctrl-C, SIGTERM and SIGHUP. Calling it tells whether one has come."""

    def __init__(self, on_signal: Callable[[int], None] = lambda count: None) -> None:
        self.on_signal = on_signal
        self.count = 0
        self.time = 0.0

    def __call__(self) -> bool:
        return self.count > 0

    def is_overdue(self) -> bool:
        """Nothing that has stalled should be waited for any longer."""
        return self.count > 1 or self.count == 1 and time.monotonic() > self.time + PATIENCE_S

    def __enter__(self) -> "Interruption":
        hangs_up = signal.getsignal(signal.SIGHUP) != signal.SIG_IGN  # not under nohup
        self.earlier = {number: signal.signal(number, self.handle)
                        for number in (signal.SIGINT, signal.SIGTERM, *[signal.SIGHUP] * hangs_up)}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self.earlier.items():
            signal.signal(number, handler)

    def handle(self, *_: object) -> None:
        self.time = time.monotonic()
        self.count += 1
        self.on_signal(self.count)


def run_graph(graph: gr.top_block, interruption: Interruption, tick: Callable[[], None],
              wind_down: Callable[[], None], conclude: Callable[[], Any] = lambda: None) -> Any:
    """Returns the result of `conclude`, which runs after the flowgraph, while the ticks go on.

    The first signal calls wind_down, which ends the source so that what is under way still
    arrives. A second one stops the flowgraph at once.
    """
    outcome: "Future[Any]" = Future()

    def wait() -> None:
        try:
            graph.wait()
            outcome.set_result(conclude())
        except Exception as error:
            outcome.set_exception(error)

    interruption.on_signal = lambda count: wind_down() if count == 1 else graph.stop()
    with interruption:
        graph.start()
        waiter = threading.Thread(target=wait, daemon=True)
        waiter.start()
        while waiter.is_alive():
            waiter.join(0.1)
            tick()
    return outcome.result()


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
