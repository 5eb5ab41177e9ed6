# SPDX-License-Identifier: GPL-3.0-or-later
"""Why bytes are missing, and what to try."""

import math
from typing import Any, Callable, Dict, List, Optional, Sequence, Tuple

ByteRange = Tuple[int, int]  # offset and length; a length of -1 is unknown

MARGIN_DB = 0.7  # what the estimate of a link's need may be short by
LOWEST_SNR_DB = -4  # for the header of a burst
HEAL = "send it again, or with --repair 0.25 or --repeat 2"


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def name_losses(ranges: Sequence[ByteRange], warn: Callable[[str], None], prefix: str = "") -> None:
    for offset, length in ranges:
        what = (f"an unknown number of bytes from byte {offset} on" if length < 0
                else f"bytes {offset} to {offset + length - 1} ({length} bytes)")
        warn(f"{prefix}lost {what}")


def ratio_name(link: Optional[Dict[str, Any]]) -> str:
    return "Es/N0" if "modulation" in (link or ()) else "Ec/N0"


class SnrRange:
    """Of the link that was last heard."""

    def __init__(self) -> None:
        self.link: Optional[Dict[str, Any]] = None
        self.lowest, self.highest = math.inf, -math.inf

    def note(self, status: Dict[str, Any]) -> None:
        if status["link"] != self.link:
            self.link, self.lowest, self.highest = status["link"], math.inf, -math.inf
        if math.isfinite(status["snr_db"]):
            self.lowest = min(self.lowest, status["snr_db"])
            self.highest = max(self.highest, status["snr_db"])


def cause_of_failures(snr: SnrRange, needed_db: float) -> str:
    name = ratio_name(snr.link)
    if math.isnan(needed_db):
        if snr.highest >= LOWEST_SNR_DB + MARGIN_DB:
            return f"no burst could be used at {name} {snr.highest:.1f} dB; {HEAL}"
        needed_db = LOWEST_SNR_DB
    need = f"this link needs about {needed_db:.1f} dB"
    if snr.highest < needed_db + MARGIN_DB:
        slower = "--modulation" if name == "Es/N0" else "--code"
        return (f"{name} was {snr.highest:.1f} dB at best, and {need}; raise the gain"
                + (f", or send with {slower} auto" if snr.lowest > -2 else ""))
    return (f"{name} was {snr.highest:.1f} dB at best, and {need}, so interference, a fade or "
            f"dropped samples are the likely cause; change the frequency, or {HEAL}")


def causes(lost: List[ByteRange], strays: int, failures: int, snr: SnrRange,
           needed_db: Callable[[], float]) -> List[str]:
    """`lost` are ranges of bytes, `strays` bursts of no stream that was heard, and `failures` all
    blocks and bursts that failed."""
    found = []
    if strays:
        found.append(f"{plural(strays, 'burst')} could not be opened, and may have held a stream "
                     "that is missing altogether")
    if failures and (lost or strays):
        found.append(cause_of_failures(snr, needed_db()))
    elif any(length >= 0 for _, length in lost):
        found.append(f"some bursts were not heard; start the receiver first, and {HEAL}")
    if any(length < 0 for _, length in lost) and not failures:
        found.append("the end of the stream was not heard: the sender was interrupted, or the "
                     "receiver stopped too early; send it again")
    return found
