# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames of QAM in Gaussian noise, for the simulator."""

from typing import Any

from .. import qam_format, rates
from .. import shaping_python as native
from .._qam_design import peak_db
from ..rates import capacity, shannon_snr_db
from ._montecarlo import Point, Tally


class QamLink:
    def __init__(self, format: qam_format, snr_db: float) -> None:
        self.format, self.snr_db = format, snr_db
        self.scheme, self.code = format.scheme, format.code

    def frames_per_trial(self) -> int:
        return 1

    def engine(self, iterations: int, threads: int) -> Any:
        return native._simulation(self.format, self.snr_db, iterations, threads)

    def setting(self) -> Point:
        return {"channel": "awgn", "snr": self.snr_db}

    def figures(self, tally: Tally) -> Point:
        rate, pmf = self.format.rate, self.format.amplitude_pmf
        bound = capacity(self.snr_db)
        carried = max(float(rates.bit_metric_rate(self.format, self.snr_db)), 1e-9)
        return {"shaping_gain": carried / max(bound, 1e-9), "coding_gain": rate / carried,
                "goodput": tally["delivered_bits"] / tally["symbols"], "capacity": bound,
                "modulation": self.format.modulation, "rate": rate,
                "matcher": self.format.amplitude_matcher or None,
                "gap_db": self.snr_db - shannon_snr_db(rate), "peak_db": peak_db(pmf)}


class AirQamLink(QamLink):
    """Whole bursts through the modem. At a fixed gain, the SNR is that of the default signal."""

    def __init__(self, format: qam_format, snr_db: float, at_fixed_gain: bool) -> None:
        super().__init__(format, snr_db)
        self.at_fixed_gain = at_fixed_gain

    def frames_per_trial(self) -> int:
        return self.format.blocks - 1

    def engine(self, iterations: int, threads: int) -> Any:
        return native._simulation(self.format, self.snr_db, self.at_fixed_gain, iterations, threads)
