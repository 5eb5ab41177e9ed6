# SPDX-License-Identifier: GPL-3.0-or-later
"""What a station reports."""

from dataclasses import dataclass
from typing import Optional


@dataclass(frozen=True)
class direction_status:
    """The state of one direction of a link. Counts are totals since this station started.

    Attributes:
        snr_db: The full-scale SNR at the receiving end in dB, or None until it is measured.
            That is the SNR which a signal of mean power 1 would have.
        mode: The number of the packet mode, a constellation and a code rate, that carries data.
        rate: The rate of that mode, in bits per symbol.
        goodput_bps: The payload that arrived in the latest second, in bits per second.
        frames: The number of frames that crossed the air. The sender counts a frame when it is
            acknowledged.
        bytes: The number of bytes in those frames.
        retransmissions: The number of codewords that were sent again.
        dropped: The number of frames that this station gave up.
    """

    snr_db: Optional[float]
    mode: int
    rate: float
    goodput_bps: float
    frames: int
    bytes: int
    retransmissions: int
    dropped: int


@dataclass(frozen=True)
class station_status:
    """What one station knows of its link.

    Attributes:
        seconds: The duration of the samples received so far.
        connected: Whether the other station answers.
        peer_call: The other station's call sign, or an empty string.
        sending: The state of the direction from this station to the other.
        receiving: The state of the direction from the other station to this one.
        round_trip_s: The round-trip time in seconds, or None until it is measured.
        queued_bytes: The number of bytes that wait to be sent for the first time.
        foreign_packets: The number of packets heard from this station itself, from a third
            station, or in another version of the protocol.
        kiss_port: The port on which the KISS server listens, or None if there is no server.
        clients: The number of clients of the KISS server.
        lead_s: How far the samples sent run ahead of those received, in seconds. It is 0
            without radios.
        overflows: How often the radio has dropped received samples.
    """

    seconds: float
    connected: bool
    peer_call: str
    sending: direction_status
    receiving: direction_status
    round_trip_s: Optional[float]
    queued_bytes: int
    foreign_packets: int
    kiss_port: Optional[int]
    clients: int
    lead_s: float
    overflows: int
