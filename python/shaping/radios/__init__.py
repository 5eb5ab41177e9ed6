# SPDX-License-Identifier: GPL-3.0-or-later
"""SoapySDR radios as the ends of a flowgraph. A setting that the radio lacks is a ValueError.

A radio that fails later logs the cause and ends its stream within 10 s. A supervisor hands that
cause to the program.
"""

from typing import Any, Optional

from gnuradio import gr

from ..shaping_python import _radio_guard, radio_feeder_cc
from . import _settings
from ._supervisor import supervisor

__all__ = ["open_sink", "open_source", "supervisor"]


def open_source(device: str, frequency: float, sample_rate: float = 2e6, *,
                gain_db: Optional[float] = None, antenna: Optional[str] = None,
                ppm: float = 0, bandwidth: Optional[float] = None) -> Any:
    """A source of complex samples, with the methods and the port "cmd" of gr-soapy's.

    device is SoapySDR's arguments, and must name a driver. Frequency, sample rate and the analogue
    filter's bandwidth are in Hz; without a bandwidth, it follows the sample rate.
    Without gain_db, the radio uses its AGC, or else its driver's default gain; without antenna,
    it keeps its own. ppm is how fast the radio's crystal runs, and corrects the frequency.
    """
    return _Source(_settings.open_radio(True, device, frequency, sample_rate, gain_db, antenna,
                                        ppm, bandwidth))


def open_sink(device: str, frequency: float, sample_rate: float = 2e6, *,
              gain_db: Optional[float] = None, antenna: Optional[str] = None,
              ppm: float = 0, bandwidth: Optional[float] = None) -> Any:
    """A block that sends bursts whole, and ends when they have left the radio.

    The arguments are those of open_source(), but without gain_db it sends with the lowest gain.
    It holds a `feeder` and gr-soapy's sink, `radio`.
    """
    return _Sink(_settings.open_radio(False, device, frequency, sample_rate, gain_db, antenna,
                                      ppm, bandwidth), sample_rate)


class _Source:
    """To a flowgraph it is the guard, and to whoever tunes it, gr-soapy's source."""

    def __init__(self, radio: Any) -> None:
        self._radio = radio
        self._guard = _radio_guard(radio)

    def __getattr__(self, name: str) -> Any:
        if name in ("_radio", "_guard"):
            raise AttributeError(name)
        return getattr(self._guard if hasattr(_radio_guard, name) else self._radio, name)

    def set_gain_db(self, gain_db: Optional[float]) -> None:
        """Changes the gain_db of open_source(), and with it the AGC."""
        _settings.set_gain(self._radio, True, gain_db)


class _Sink(gr.hier_block2):
    """The sink gets no length tag: with one, gr-soapy 3.10.5 to 3.10.12 discards a burst whose
    first write times out, and counts from a variable that it never initialises."""

    def __init__(self, radio: Any, sample_rate: float) -> None:
        super().__init__("radio_sink", gr.io_signature(1, 1, gr.sizeof_gr_complex),
                         gr.io_signature(0, 0, 0))
        self.radio = radio
        self.feeder = radio_feeder_cc(sample_rate)
        self.feeder._feed_while_draining()
        self._guard = _radio_guard(radio)
        self.connect(self, self.feeder, self._guard)

    def set_gain_db(self, gain_db: Optional[float]) -> None:
        """Changes the gain_db of open_sink()."""
        _settings.set_gain(self.radio, False, gain_db)
