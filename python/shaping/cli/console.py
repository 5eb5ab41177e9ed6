# SPDX-License-Identifier: GPL-3.0-or-later
"""Where results and messages go."""

import errno
import json
import locale
import os
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, Callable, Iterable, List, Optional, Sequence, Union

from tqdm import tqdm

from ..transfer import stop_request

SUCCESS = 0
DATA_LOST = 1
BAD_INPUT = 2


class Console:
    """Owns the real stdout. GNU Radio and radio drivers log there, so they get stderr instead."""

    def __init__(self, name: str, as_json: bool) -> None:
        self.name = name
        self.as_json = as_json
        self.stdout = os.dup(1)
        self._result_fd = self.stdout
        os.dup2(2, 1)
        self.interrupted: Callable[[], bool] = lambda: False  # for commands that catch signals

    def stdout_for_data(self) -> int:
        if self.as_json:
            raise ValueError("--json and the output '-' both need stdout; write to a file")
        self._result_fd = 2
        return self.stdout

    def output(self, path: str) -> Union[int, str]:
        return self.stdout_for_data() if path == "-" else path

    def write(self, target: Union[int, str, Path], data: bytes, name: str = "") -> None:
        """Writes to a descriptor, or replaces what a file holds. Errors name the target.

        A pipe can block for ever, even on opening, so another thread does the waiting.
        """
        name = name or str(target)
        errors: List[OSError] = []

        def send() -> None:
            try:
                with open(target, "wb", closefd=not isinstance(target, int)) as file:
                    file.write(data)
            except OSError as error:
                errors.append(OSError(error.errno, error.strerror, name))

        sender = threading.Thread(target=send, daemon=True)
        sender.start()
        deadline = time.monotonic() + stop_request.PATIENCE_S
        while sender.is_alive():
            sender.join(0.1)
            ending = self.interrupted() or isinstance(sys.exc_info()[1], KeyboardInterrupt)
            if (ending and sender.is_alive() and time.monotonic() > deadline
                    and not os.path.isfile(target)):
                raise OSError(errno.ETIMEDOUT, "its reader has stalled", name)
        if errors:
            raise errors[0]

    def warn(self, message: str) -> None:
        """Never fails: the terminal may be gone while there is still work to save."""
        with suppress(OSError), tqdm.external_write_mode(sys.stderr):
            self.write(2, as_line(f"{self.name}: {message}"))

    def result(self, values: Any, lines: Iterable[str]) -> None:
        text = json.dumps(values, indent=2, allow_nan=False) if self.as_json else "\n".join(lines)
        self.write(self._result_fd, as_line(text), "stderr" if self._result_fd == 2 else "stdout")

    def close(self) -> None:
        """Drops what a closed terminal did not take, or Python would exit with status 120."""
        for stream in filter(None, (sys.stdout, sys.stderr)):
            try:
                stream.flush()
            except OSError:
                with open(os.devnull, "wb") as nowhere:
                    os.dup2(nowhere.fileno(), stream.fileno())

    def deliver(self, *steps: Callable[[], None]) -> None:
        """Tries every step, so that one bad output does not cost the others."""
        errors: List[OSError] = []
        for step in steps:
            try:
                step()
            except OSError as error:
                errors.append(error)
        last = errors.pop() if errors and not self.interrupted() else None
        for failure in errors:
            self.warn(f"{failure.filename}: {failure.strerror}")
        if last:
            raise last


def as_line(text: str) -> bytes:
    return f"{text}\n".encode(locale.getpreferredencoding(False), "backslashreplace")


def progress_bar(total: Optional[int], unit: str, hidden: bool = False, **options: Any) -> tqdm:
    """Shows only on a terminal."""
    return tqdm(total=total, unit=unit, unit_scale=True, leave=False, disable=hidden or None,
                file=sys.stderr, **options)


def table(rows: Sequence[Sequence[Any]]) -> List[str]:
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
