# SPDX-License-Identifier: GPL-3.0-or-later
"""Running a flowgraph to its end, and accounting for what it lost."""

import signal
import threading
from typing import Callable, List, Optional, Sequence, Tuple

from gnuradio import gr

from .console import Console

ByteRange = Tuple[int, int]  # offset and length; a length of -1 is unknown


def run_graph(graph: gr.top_block, tick: Callable[[], None], wind_down: Callable[[], None]) -> bool:
    """Returns whether Ctrl-C or SIGTERM cut it short.

    The first signal calls wind_down, which ends the source so that what is under way still
    arrives. A second one stops the flowgraph at once.
    """
    signals: List[int] = []

    def on_signal(number: int, _: object) -> None:
        (graph.stop if signals else wind_down)()
        signals.append(number)

    earlier = {number: signal.signal(number, on_signal)
               for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        graph.start()
        waiter = threading.Thread(target=graph.wait, daemon=True)
        waiter.start()
        while waiter.is_alive():
            waiter.join(0.1)
            tick()
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
    return bool(signals)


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


def name_losses(ranges: Sequence[ByteRange], console: Console) -> None:
    for offset, length in ranges:
        console.warn(f"lost an unknown number of bytes from byte {offset} on" if length < 0 else
                     f"lost bytes {offset} to {offset + length - 1} ({length} bytes, zero-filled)")
