# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the samples go, or come from."""

from dataclasses import dataclass
from typing import Any, Optional, Union

from .. import radios
from ..recordings._tuner import DEFAULT_SAMPLES_PER_CHIP
from ._files import Target

DEFAULT_SAMPLE_RATE = 2e6


@dataclass(frozen=True)
class recording:
    """A file of samples, in place of a radio.

    Attributes:
        path: The file, or '-' for stdin or stdout. A sender also takes a file descriptor.
        format: One of recordings.FORMATS; by default it follows from the name and the content.
        sample_rate: In Hz, for a recording that does not tell it; the default is 2e6.
        frequency: The carrier in Hz, for the metadata that a sender writes.
    """

    path: Target
    format: Optional[str] = None
    sample_rate: Optional[float] = None
    frequency: Optional[float] = None


@dataclass(frozen=True)
class radio:
    """A SoapySDR radio, with the settings of radios.open_source() and radios.open_sink().

    Attributes:
        device: SoapySDR's device arguments, such as "driver=hackrf".
        frequency: The carrier in Hz.
        sample_rate: In Hz.
        gain_db: By default a sender takes the lowest gain, and a receiver the AGC if there is one.
        antenna: The name of the antenna port; by default the radio's own choice.
        ppm: How fast the radio's crystal runs, to correct the carrier and the chip rate.
        bandwidth: That of the analogue filter in Hz; by default about the sample rate.
    """

    device: str
    frequency: float
    sample_rate: float = DEFAULT_SAMPLE_RATE
    gain_db: Optional[float] = None
    antenna: Optional[str] = None
    ppm: float = 0
    bandwidth: Optional[float] = None


End = Union[recording, radio]


def check_end(end: End) -> None:
    if not isinstance(end, (recording, radio)):
        raise TypeError(f"{end!r} is neither a recording nor a radio; a path goes in "
                        "transfer.recording(path)")


def chip_samples(end: End, given: Optional[float]) -> float:
    """A fast crystal puts more samples into a chip of the right length."""
    nominal = DEFAULT_SAMPLES_PER_CHIP if given is None else given
    corrected = nominal * (1 + end.ppm * 1e-6) if isinstance(end, radio) else nominal
    return corrected if 2 <= min(nominal, corrected) and max(nominal, corrected) <= 128 else nominal


def open_radio(end: radio, receiving: bool, samples_per_chip: Optional[float],
               shift_hz: float = 0) -> Any:
    """`samples_per_chip` is None while it is still to be found."""
    if end.bandwidth and samples_per_chip and end.bandwidth < end.sample_rate / samples_per_chip:
        raise ValueError(f"--bandwidth is {end.bandwidth:g}, which would cut into the signal; it "
                         f"must be at least the chip rate, {end.sample_rate / samples_per_chip:g}")
    return (radios.open_source if receiving else radios.open_sink)(
        end.device, end.frequency - shift_hz, end.sample_rate, gain_db=end.gain_db,
        antenna=end.antenna, ppm=end.ppm, bandwidth=end.bandwidth)
