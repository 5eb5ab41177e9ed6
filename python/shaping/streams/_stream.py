# SPDX-License-Identifier: GPL-3.0-or-later
"""One stream, put together from its parts and their repeats."""

from typing import Any, Callable, Dict, List, NamedTuple, Tuple

from ._ranges import Ranges
from ._targets import Target

# The flags of docs/chain-format.md.
END, PDU, PDU_END, NAMED, REPEATS = 1, 2, 8, 16, 32
# A header can name any offset. Zeros may exceed the bytes that arrived by this much.
MAX_ZEROS = 1 << 28


class Part(NamedTuple):
    identity: int
    version: int
    flags: int
    offset: int
    length: int
    crc_before: int
    crc_after: int
    has_repair: bool

    @property
    def end(self) -> int:
        return self.offset + self.length


class Stream:
    def __init__(self, part: Part, target: Target, warn: Callable[[str], None]) -> None:
        self.part = self.furthest = part
        self.target, self.warn = target, warn
        self.arrived = Ranges()
        self.received = 0
        self.shift = 0  # from a place in the stream to its place in the target
        self.skips = self.merged = self.wrong = self.may_lack_more = False

    def takes(self, part: Part) -> bool:
        """Without a name, streams that start alike have one identity, but not the same CRCs."""
        last = self.furthest
        if (part.identity, part.flags & NAMED) != (last.identity, last.flags & NAMED):
            return False
        if part.offset == last.end and part.crc_before != last.crc_after:
            return False
        if part.flags & NAMED:
            return (part.end != last.end or part.crc_after == last.crc_after) and not (
                last.flags & END and part.end > last.end)
        return not last.flags & END and part.offset >= last.end

    def begin_part(self, part: Part) -> None:
        self.merged |= part is not self.part and part.offset < self.furthest.end
        if part.end >= self.furthest.end:
            self.furthest, self.may_lack_more = part, False
        self.part, self.skips = part, False
        if part.flags & PDU:
            return
        if part.offset + self.shift > 2 * self.received + MAX_ZEROS:
            self.warn(f"the gap before byte {part.offset} is past the limit of {MAX_ZEROS >> 20} "
                      "MiB for filling with zeros, so later bytes do not keep their offsets")
            self.skips = bool(part.flags & REPEATS)
            self.shift = self.shift if self.skips else self.target.size - part.offset
        self.settle(part.offset)

    def settle(self, place: int) -> None:
        if not self.part.flags & PDU:
            self.target.settle(self.shift + (self.arrived.whole_up_to() if self.part.flags & REPEATS
                                             else max(place, self.arrived.whole_up_to())))

    def add(self, place: int, data: bytes) -> None:
        if self.part.flags & PDU:
            self.arrived.add(place, place + len(data))
            return
        self.settle(place)
        first = max(place, self.target.first_open_place() - self.shift)
        for offset, length in [] if self.skips else self.arrived.gaps(first, place + len(data)):
            self.target.put(offset + self.shift, data[offset - place:offset - place + length])
            self.arrived.add(offset, offset + length)
            self.received += length

    def add_pdu(self, data: bytes) -> None:
        self.target.put(self.target.size, data)
        self.received += len(data)

    def end_part(self) -> None:
        if self.part.flags & PDU:
            self.shift = self.target.size - self.part.end
        self.settle(self.part.end)
        if self.merged and self.has_ended() and not self.lost():
            self.merged = False
            if self.shift == 0 and self.target.crc() not in (None, self.furthest.crc_after):
                self.warn("the repeats of a stream differ from each other")
                self.wrong = True

    def close(self) -> None:
        if (not self.furthest.flags & PDU
                and self.furthest.offset + self.shift <= 2 * self.received + MAX_ZEROS):
            self.target.settle(self.furthest.end + self.shift)
        self.target.settle(self.target.size)
        self.target.rest(not self.lost())

    def has_ended(self) -> bool:
        return bool(self.furthest.flags & END)

    def lost(self) -> List[Tuple[int, int]]:
        end = self.furthest.end
        is_open = not self.has_ended() and (self.may_lack_more or not self.furthest.flags & PDU_END)
        return ([(0, end)] if self.wrong else self.arrived.gaps(0, end)) + [(end, -1)] * is_open

    def summary(self) -> Dict[str, Any]:
        return {"id": f"{self.part.identity:016x}", "path": self.target.path,
                "bytes": self.received, "size": self.target.size, "complete": not self.lost(),
                "lost_ranges": self.lost()}
