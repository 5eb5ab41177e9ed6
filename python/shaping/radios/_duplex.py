# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether a radio can send while it receives. gr-soapy does not tell, so this asks SoapySDR."""

import ctypes

_TX = 0


def check_full_duplex(rx_device: str, tx_device: str) -> None:
    """Both must be open: SoapySDR then hands out the devices that it has, and opens none."""
    from gnuradio.soapy import soapy_python
    library = ctypes.CDLL(soapy_python.__file__)  # finds the symbols of what it is linked with
    library.SoapySDRDevice_makeStrArgs.restype = ctypes.c_void_p
    library.SoapySDRDevice_getFullDuplex.restype = ctypes.c_bool
    rx, tx = (ctypes.c_void_p(library.SoapySDRDevice_makeStrArgs(device.encode()))
              for device in (rx_device, tx_device))
    try:
        if tx and tx.value == rx.value and not library.SoapySDRDevice_getFullDuplex(
                tx, _TX, ctypes.c_size_t(0)):
            raise ValueError(f"the radio '{tx_device}' is half duplex: it cannot send and receive "
                             "at once; use two radios, with --tx-device and --rx-device")
    finally:
        for device in filter(None, (rx, tx)):
            library.SoapySDRDevice_unmake(device)
