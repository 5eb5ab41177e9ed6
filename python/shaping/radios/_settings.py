# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens a gr-soapy block, and checks and writes each setting."""

import math
from typing import Any, Optional, Sequence

_MAX_PPM = 1000  # ten times what the worst crystals are off by
_MAX_TUNING_ERROR_HZ = 5e3  # above any synthesiser's step, and a fifth of what a receiver follows
_LEAST_BANDWIDTH = 0.75  # of the sample rate; the widest signal, at 2 samples a chip, takes 0.675
_AIRSPY_VGA = 8  # the middle of its range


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


def _set_bandwidth(radio: Any, bandwidth: Optional[float], sample_rate: float) -> None:
    ranges = radio.get_bandwidth_range(0)
    if bandwidth is not None:
        if not ranges:
            raise ValueError(f"the bandwidth is {bandwidth:g}, but this radio has no filter to "
                             "set; leave the bandwidth out")
        _check_range("bandwidth", bandwidth, ranges)
        radio.set_bandwidth(0, bandwidth)
    elif ranges:
        offers = sorted(min(max(sample_rate, r.minimum()), r.maximum()) for r in ranges)
        # If none is wide enough, the driver does its best: a Pluto has wider ones than it lists.
        radio.set_bandwidth(0, min((hz for hz in offers if hz >= _LEAST_BANDWIDTH * sample_rate),
                                   key=lambda hz: abs(hz - sample_rate), default=sample_rate))


def set_gain(radio: Any, receiving: bool, gain_db: Optional[float]) -> None:
    """Always writes a gain, or a radio would keep that of its last user, whatever its driver says.

    Raises ValueError for a gain that the radio lacks.
    """
    limits = radio.get_gain_range(0)
    if gain_db is not None:
        _check_range("gain", gain_db, [limits])
    has_agc = receiving and radio.has_gain_mode(0)
    if has_agc:
        radio.set_gain_mode(0, gain_db is None)
    if gain_db is not None:
        radio.set_gain(0, gain_db)
    elif not receiving:
        # SoapyBladeRF would round its lowest gain, -23.75 dB, to one outside its range.
        radio.set_gain(0, min(math.ceil(limits.minimum()), limits.maximum()))
    elif not has_agc:
        for stage in radio.list_gains(0):
            limits = radio.get_gain_range(0, stage)
            radio.set_gain(0, stage, min(max(radio.get_gain(0, stage), limits.minimum()),
                                         limits.maximum()))
    elif radio.list_gains(0) == ["LNA", "MIX", "VGA"]:  # an Airspy, whose AGC leaves the VGA out
        radio.set_gain(0, "VGA", _AIRSPY_VGA)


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


def open_radio(receiving: bool, device: str, frequency: float, sample_rate: float,
               gain_db: Optional[float], antenna: Optional[str], ppm: float,
               bandwidth: Optional[float]) -> Any:
    _check_device(device)
    if not 0 < frequency < float("inf"):
        raise ValueError(f"the frequency is {frequency:g}; set it to one that you may use, in Hz")
    if not 0 < sample_rate < float("inf"):
        raise ValueError(f"the sample rate is {sample_rate:g}; it must be above 0")
    if bandwidth is not None and not 0 < bandwidth < float("inf"):
        raise ValueError(f"the bandwidth is {bandwidth:g}; it must be above 0")
    if not abs(ppm) <= _MAX_PPM:
        raise ValueError(f"ppm is {ppm:g}; it must be from -{_MAX_PPM} to {_MAX_PPM}")
    radio = _connect(receiving, device)
    try:
        _set_sample_rate(radio, sample_rate)
        _tune(radio, frequency, ppm)
        if antenna:
            _set_antenna(radio, antenna)
        _set_bandwidth(radio, bandwidth, sample_rate)
        set_gain(radio, receiving, gain_db)
        if receiving and radio.has_dc_offset_mode(0):
            radio.set_dc_offset_mode(0, True)
    except RuntimeError as error:
        raise ValueError(f"the radio '{device}' refuses a setting: {error}") from None
    return radio
