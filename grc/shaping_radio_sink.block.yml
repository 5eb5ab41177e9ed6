# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_radio_sink
label: Radio Sink
category: '[Shaping]/Radio'
flags: [python, throttle]

parameters:
- id: device
  label: Device
  dtype: string
  default: driver=hackrf
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: ''
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: '2e6'
- id: gain_db
  label: Gain (dB)
  dtype: raw
  default: None
- id: bandwidth
  label: Bandwidth (Hz)
  dtype: raw
  default: None
  hide: part
- id: antenna
  label: Antenna
  dtype: string
  default: ''
  hide: part
- id: ppm
  label: Crystal Error (ppm)
  dtype: real
  default: '0'
  hide: part
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('radio', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: complex}

templates:
  imports: from gnuradio.shaping import radios
  make: radios.open_sink(${device}, ${frequency}, ${sample_rate}, gain_db=${gain_db}, antenna=${antenna}, ppm=${ppm}, bandwidth=${bandwidth})
  callbacks:
  - radio.set_frequency(0, round((${frequency}) / (1 + (${ppm}) * 1e-6)))
  - set_gain_db(${gain_db})

documentation: |-
  Any SoapySDR radio behind a Radio Feeder: bursts leave whole, and the flowgraph ends when they have left. A setting that the radio lacks is refused at the start, with those that it has. A radio that fails later logs the cause and ends its stream.

  Device: SoapySDR's arguments, which must name a driver.

  Gain: None is the lowest. Antenna: empty keeps the radio's own.

  Bandwidth: that of the analogue filter. None follows the sample rate.

  Crystal Error: how fast the radio's crystal runs. It corrects the frequency.

file_format: 1
