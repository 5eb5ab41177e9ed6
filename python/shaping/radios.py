# SPDX-License-Identifier: GPL-3.0-or-later
"""SoapySDR radios as the ends of a flowgraph. A setting that the radio lacks is a ValueError."""

from typing import Any, Optional, Sequence

from gnuradio import gr

from .shaping_python import radio_feeder_cc

__all__ = ["open_sink", "open_source"]

_MAX_PPM = 1000  # ten times what the worst crystals are off by
_MAX_TUNING_ERROR_HZ = 5e3  # above any synthesiser's step, and a fifth of what a receiver follows


def open_source(device: str, frequency: float, sample_rate: float = 2e6, *,
                gain_db: Optional[float] = None, antenna: Optional[str] = None,
                ppm: float = 0) -> Any:
    """A gr-soapy source of complex samples.

    device is SoapySDR's arguments, and must name a driver. Frequency and sample rate are in Hz.
    Without gain_db, the radio uses its AGC if it has one; without antenna, it keeps its own.
    ppm is how fast the radio's crystal runs, and corrects the frequency.
    """
    return _open(True, device, frequency, sample_rate, gain_db, antenna, ppm)


def open_sink(device: str, frequency: float, sample_rate: float = 2e6, *,
              gain_db: Optional[float] = None, antenna: Optional[str] = None,
              ppm: float = 0) -> Any:
    """A block that sends bursts whole, and ends when they have left the radio.

    The arguments are those of open_source(). It holds a `feeder` and gr-soapy's sink, `radio`.
    """
    return _Sink(_open(False, device, frequency, sample_rate, gain_db, antenna, ppm), sample_rate)


class _Sink(gr.hier_block2):
    """The sink gets no length tag: with one, gr-soapy 3.10.5 to 3.10.12 discards a burst whose
    first write times out, and counts from a variable that it never initialises."""

    def __init__(self, radio: Any, sample_rate: float) -> None:
        super().__init__("radio_sink", gr.io_signature(1, 1, gr.sizeof_gr_complex),
                         gr.io_signature(0, 0, 0))
        self.radio = radio
        self.feeder = radio_feeder_cc(sample_rate)
        self.connect(self, self.feeder, radio)


def _check_range(name: str, value: float, ranges: Sequence[Any]) -> None:
    limits = sorted((r.minimum(), r.maximum()) for r in ranges)
    if limits and not any(low <= value <= high for low, high in limits):
        # A USRP lists each of its hundreds of rates.
        nearest = sorted(limits, key=lambda ends: min(abs(end - value) for end in ends))[:4]
        allowed = ", ".join(f"{low:.9g}" if low == high else f"{low:g} to {high:g}"
                            for low, high in sorted(nearest))
        raise ValueError(f"the {name} is {value:g}; this radio takes {allowed}"
                         + " and others further off" * (len(nearest) < len(limits)))


def _set_sample_rate(radio: Any, rate: float) -> None:
    _check_range("sample rate", rate, radio.get_sample_rate_range(0))
    radio.set_sample_rate(0, rate)
    if abs(radio.get_sample_rate(0) - rate) > 1e-4 * rate:
        raise ValueError(f"the sample rate is {rate:g}, but the radio runs at "
                         f"{radio.get_sample_rate(0):g}; choose a rate that it has")


def _tune(radio: Any, frequency: float, ppm: float) -> None:
    """Few drivers have a correction of their own, and SoapyRTLSDR's takes only whole ppm."""
    _check_range("frequency", frequency, radio.get_frequency_range(0))
    asked = round(frequency / (1 + ppm * 1e-6))
    radio.set_frequency(0, asked)
    # SoapyPlutoSDR claims a wider range than its chip has, and ignores the chip's refusal.
    tuned = radio.get_frequency(0)  # 0 if the driver does not tell
    if tuned and abs(tuned - asked) > _MAX_TUNING_ERROR_HZ:
        raise ValueError(f"the frequency is {frequency:g}, but the radio is tuned to {tuned:g}; "
                         "choose one that it has")


def _set_antenna(radio: Any, antenna: str) -> None:
    if antenna not in radio.list_antennas(0):
        raise ValueError(f"the antenna is '{antenna}'; this radio has "
                         f"{', '.join(radio.list_antennas(0)) or 'no choice'}")
    radio.set_antenna(0, antenna)


def _connect(receiving: bool, device: str) -> Any:
    try:
        from gnuradio import soapy
    except ImportError as error:
        raise ValueError(f"radios need gr-soapy: {error}") from None
    try:
        return (soapy.source if receiving else soapy.sink)(device, "fc32", 1, "", "", [""], [""])
    except (RuntimeError, ValueError) as error:
        if "Unsupported number of channels" in str(error):
            raise ValueError(f"the radio '{device}' cannot "
                             f"{'receive' if receiving else 'transmit'}") from None
        raise ValueError(f"cannot open the radio '{device}' ({error}); check the driver's name, "
                         "that its soapysdr-module package is installed, and the cable") from None


def _check_device(device: str) -> None:
    """Without a driver, SoapySDR would search everywhere and take the first radio that answers."""
    pairs = (part.partition("=") for part in device.split(","))
    if not {key.strip(): value.strip() for key, _, value in pairs}.get("driver"):
        raise ValueError(f"the device is '{device}'; it must name a driver, as in driver=hackrf")


def _open(receiving: bool, device: str, frequency: float, sample_rate: float,
          gain_db: Optional[float], antenna: Optional[str], ppm: float) -> Any:
    _check_device(device)
    if not 0 < frequency < float("inf"):
        raise ValueError(f"the frequency is {frequency:g}; set it to one that you may use, in Hz")
    if not 0 < sample_rate < float("inf"):
        raise ValueError(f"the sample rate is {sample_rate:g}; it must be above 0")
    if not abs(ppm) <= _MAX_PPM:
        raise ValueError(f"ppm is {ppm:g}; it must be from -{_MAX_PPM} to {_MAX_PPM}")
    radio = _connect(receiving, device)
    try:
        _set_sample_rate(radio, sample_rate)
        _tune(radio, frequency, ppm)
        if antenna:
            _set_antenna(radio, antenna)
        if receiving and radio.has_gain_mode(0):
            radio.set_gain_mode(0, gain_db is None)
        if gain_db is not None:
            _check_range("gain", gain_db, [radio.get_gain_range(0)])
            radio.set_gain(0, gain_db)
        if receiving and radio.has_dc_offset_mode(0):
            radio.set_dc_offset_mode(0, True)
    except RuntimeError as error:
        raise ValueError(f"the radio '{device}' refuses a setting: {error}") from None
    return radio
