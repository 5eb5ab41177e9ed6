# SPDX-License-Identifier: GPL-3.0-or-later
"""Where results and messages go."""

import json
import os
import sys
from typing import Any, Iterable, List, Optional, Sequence

from tqdm import tqdm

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

    def stdout_for_data(self) -> int:
        if self.as_json:
            raise ValueError("--json and the output '-' both need stdout; write to a file")
        self._result_fd = 2
        return self.stdout

    def warn(self, message: str) -> None:
        tqdm.write(f"{self.name}: {message}", file=sys.stderr)

    def result(self, values: Any, lines: Iterable[str]) -> None:
        text = json.dumps(values, indent=2, allow_nan=False) if self.as_json else "\n".join(lines)
        with open(self._result_fd, "w", closefd=False, errors="backslashreplace") as out:
            print(text, file=out)


def progress_bar(total: Optional[int], unit: str, hidden: bool = False, **options: Any) -> tqdm:
    """Shows only on a terminal."""
    return tqdm(total=total, unit=unit, unit_scale=True, leave=False, disable=hidden or None,
                file=sys.stderr, **options)


def table(rows: Sequence[Sequence[Any]]) -> List[str]:
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
