# SPDX-License-Identifier: GPL-3.0-or-later
"""What a station reports."""

from dataclasses import dataclass
from typing import Optional


@dataclass(frozen=True)
class direction_status:
    """One direction of a link. Counts are totals since this station started."""

    snr_db: Optional[float]  #: the full-scale SNR at the receiving end, once it is measured
    mode: int  #: the number of the packet mode that carries data
    rate: float  #: of that mode, in bits per symbol
    goodput_bps: float  #: over the latest second
    frames: int  #: that crossed the air; the sender counts them when they are acknowledged
    bytes: int  #: of those frames
    retransmissions: int  #: of codewords
    dropped: int  #: frames that were given up at this station


@dataclass(frozen=True)
class station_status:
    """What one station knows of its link."""

    seconds: float  #: of samples received
    connected: bool  #: whether the other station answers
    peer_call: str  #: its call sign, or empty
    sending: direction_status
    receiving: direction_status
    round_trip_s: Optional[float]  #: once it is measured
    queued_bytes: int  #: that wait to be sent for the first time
    foreign_packets: int  #: heard from this station itself, a third one or another version
    kiss_port: Optional[int]  #: on which the KISS server listens
    clients: int  #: of the KISS server
    lead_s: float  #: how far the samples sent run ahead of those received; 0 without radios
    overflows: int  #: how often the radio has dropped received samples
