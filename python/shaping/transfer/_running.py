# SPDX-License-Identifier: GPL-3.0-or-later
"""Running a flowgraph to its end, or until it is asked to stop."""

import threading
import time
from concurrent.futures import Future
from typing import Any, Callable, List, Optional

from gnuradio import gr

TICK_S = 0.1

Warn = Callable[[str], None]
Progress = Callable[[int, Optional[int]], None]  # bytes so far, and in all if that is known


def ignore(*_: object) -> None:
    """Stands in for a callback."""


class stop_request:
    """Ends the transfers that were given it. It may be used from any thread or signal handler.

    The first request ends their input, so that what is under way still arrives. A second one stops
    them at once. The reader of a pipe gets PATIENCE_S seconds after the first.
    """

    PATIENCE_S = 2

    def __init__(self) -> None:
        self._times: List[float] = []
        self._listeners: List[Callable[[], None]] = []

    def request(self) -> None:
        """Asks to stop, and does not wait for it."""
        self._times.append(time.monotonic())
        for listener in self._listeners.copy():
            listener()

    @property
    def count(self) -> int:
        """How many requests have come."""
        return len(self._times)


class Run:
    """A flowgraph for one transfer."""

    def __init__(self, stop: Optional[stop_request]) -> None:
        self.stop = stop or stop_request()
        self.graph = gr.top_block()
        self.handled = 0  # requests that were dealt with before the start
        self.is_abandoned = False

    def is_overdue(self) -> bool:
        """Nothing that has stalled should be waited for any longer."""
        times = self.stop._times
        return self.is_abandoned or len(times) > self.handled + 1 or bool(
            times and time.monotonic() > times[0] + self.stop.PATIENCE_S)

    def to_end(self, tick: Callable[[], None], wind_down: Callable[[], None],
               conclude: Callable[[], Any] = ignore, give_up: Callable[[], None] = ignore) -> Any:
        """Returns the result of `conclude`, which runs after the flowgraph, while the ticks go on.

        The first request calls `wind_down`, which ends the source. `give_up` is called when the run
        is overdue. An exception in this thread stops the flowgraph before it is passed on.
        """
        outcome: "Future[Any]" = Future()
        ended = threading.Event()

        def wait() -> None:
            try:
                self.graph.wait()
                outcome.set_result(conclude())
            except BaseException as error:
                outcome.set_exception(error)
            ended.set()

        def react() -> None:
            if self.stop.count > self.handled + 1:
                self.graph.stop()
            elif self.stop.count > self.handled:
                wind_down()

        self.graph.start()
        threading.Thread(target=wait, daemon=True).start()
        self.stop._listeners.append(react)
        try:
            react()
            while True:
                is_last = ended.wait(TICK_S)
                tick()
                if self.is_overdue():
                    give_up()
                if is_last:
                    break
        except BaseException:
            self.is_abandoned = True
            wind_down()
            give_up()
            self.graph.stop()
            ended.wait()
            raise
        finally:
            self.stop._listeners.remove(react)
        return outcome.result()


def raise_first(*errors: Optional[BaseException]) -> None:
    for error in errors:
        if error:
            raise error
