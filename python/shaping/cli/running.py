# SPDX-License-Identifier: GPL-3.0-or-later
"""Signals and progress bars around a long call."""

import signal
from contextlib import ExitStack
from typing import Any, Optional

from tqdm import tqdm

from ..transfer import stop_request
from .console import Console, progress_bar


class Interruption:
    """Turns Ctrl-C, SIGTERM and SIGHUP into `stop`. Calling it tells whether one has come."""

    def __init__(self, console: Console) -> None:
        self.stop = stop_request()
        console.interrupted = self

    def __call__(self) -> bool:
        return self.stop.count > 0

    def __enter__(self) -> "Interruption":
        hangs_up = signal.getsignal(signal.SIGHUP) != signal.SIG_IGN  # not under nohup
        self.earlier = {number: signal.signal(number, lambda *_: self.stop.request())
                        for number in (signal.SIGINT, signal.SIGTERM, *[signal.SIGHUP] * hangs_up)}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self.earlier.items():
            signal.signal(number, handler)


class Watch(ExitStack):
    """Shows a transfer's progress, and catches signals from its first report on. Until then it may
    be blocked on opening a pipe or a radio, which only an uncaught signal ends."""

    def __init__(self, console: Console) -> None:
        super().__init__()
        self.interruption = Interruption(console)
        self.stop = self.interruption.stop
        self.shown: Optional[tqdm] = None

    def bar(self, total: Optional[int], **options: Any) -> tqdm:
        if self.shown is None:
            self.enter_context(self.interruption)
            self.shown = self.enter_context(progress_bar(total, "B", **options))
        return self.shown

    def show_bytes(self, done: int, total: Optional[int]) -> None:
        bar = self.bar(total)
        bar.update(done - bar.n)

    def show_line(self, text: str) -> None:
        self.bar(None, bar_format="{desc}").set_description_str(text)
