# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that turn bytes into samples."""

from typing import Any, List, NamedTuple

from .. import (bootstrap_framer_bb, chain_format, duration_modulator_bc, qam_format, qam_framer_bc,
                qam_modulator_cc, transmitter_bc)
from ._link import air_durations, link_settings


class Counts(NamedTuple):
    blocks: int  # with the words of packets
    packets: int
    samples: int


class Sender:
    """Only the Transmitter sends packets. Framer and modulator each have a thread of their own."""

    def __init__(self, format: chain_format, link: link_settings, samples_per_chip: float,
                 flush_timeout_s: float = 0, max_delay_s: float = 2, repair: float = 0) -> None:
        timing = flush_timeout_s, max_delay_s, repair
        self.row: List[Any]
        if not isinstance(format, qam_format):
            modulator = duration_modulator_bc(format, air_durations(link), samples_per_chip)
            self.row = [bootstrap_framer_bb(format, *timing), modulator]
        elif link.link_version == 2:
            self.row = [qam_framer_bc(format, *timing), qam_modulator_cc(format, samples_per_chip)]
        else:
            self.row = [transmitter_bc._fitted(format, samples_per_chip, *timing)]

    def cut_stream(self) -> None:
        self.row[0].cut_stream()

    def blocks_sent(self) -> int:
        first = self.row[0]
        return int(first._sent()[0] if isinstance(first, transmitter_bc) else first.blocks_sent())

    def counts(self) -> Counts:
        """Once the flowgraph has run."""
        if isinstance(self.row[0], transmitter_bc):
            return Counts(*self.row[0]._sent())
        return Counts(self.blocks_sent(), 0, self.row[1].nitems_written(0))
