# SPDX-License-Identifier: GPL-3.0-or-later
"""SoapySDR radios as the sources and sinks of a flowgraph.

If a radio fails while it runs, it logs the cause and ends its stream within 10 s. A supervisor
hands that cause to the program.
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
    """Opens a radio for receiving.

    Args:
        device: SoapySDR's device arguments, which must name a driver, as in 'driver=hackrf'.
        frequency: The centre frequency in Hz.
        sample_rate: The sample rate in Hz.
        gain_db: The gain in dB. None uses the radio's AGC, or else its driver's default gain.
        antenna: The name of the antenna port. None keeps the radio's own choice.
        ppm: How fast the radio's crystal runs, in parts per million. It corrects the frequency.
        bandwidth: The bandwidth of the analogue filter in Hz. None follows the sample rate.

    Returns:
        A source of complex samples for a flowgraph. It has the methods and the port "cmd" of
        gr-soapy's source, and set_gain_db(gain_db) to change the gain.

    Raises:
        ValueError: The radio cannot be opened, or it lacks one of the settings.
    """
    return _Source(_settings.open_radio(True, device, frequency, sample_rate, gain_db, antenna,
                                        ppm, bandwidth))


def open_sink(device: str, frequency: float, sample_rate: float = 2e6, *,
              gain_db: Optional[float] = None, antenna: Optional[str] = None,
              ppm: float = 0, bandwidth: Optional[float] = None) -> Any:
    """Opens a radio for sending.

    The arguments `device`, `frequency`, `sample_rate`, `antenna`, `ppm` and `bandwidth`, and
    the errors, are those of open_source(). `gain_db` is the gain in dB, and None sends with the
    lowest gain.

    Returns:
        A GNU Radio block that sends bursts whole, and ends when they have left the radio. Its
        `feeder` is a radio_feeder_cc, its `radio` is gr-soapy's sink, and set_gain_db(gain_db)
        changes the gain.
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
