# SPDX-License-Identifier: GPL-3.0-or-later
"""Which bytes of a stream have arrived."""

from bisect import bisect_left, bisect_right
from typing import List, Tuple

MAX_RANGES = 1 << 20


class Ranges:
    def __init__(self) -> None:
        self.edges: List[int] = []  # starts and ends, in turns

    def add(self, start: int, end: int) -> None:
        first, last = bisect_left(self.edges, start), bisect_right(self.edges, end)
        self.edges[first:last] = [start] * (first % 2 == 0) + [end] * (last % 2 == 0)
        if len(self.edges) > 2 * MAX_RANGES:  # too much is then called lost, never too little
            del self.edges[-4:-2]

    def gaps(self, start: int, end: int) -> List[Tuple[int, int]]:
        """Offset and length of what is missing between the two."""
        first, last = bisect_right(self.edges, start), bisect_left(self.edges, end)
        edges = [start] * (first % 2 == 0) + self.edges[first:last] + [end]
        return [(a, b - a) for a, b in zip(edges[::2], edges[1::2]) if b > a]

    def whole_up_to(self) -> int:
        return self.edges[1] if self.edges and self.edges[0] == 0 else 0
