# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_duration_modulator
label: Duration Modulator
category: '[Shaping]/Radio'
flags: [python, cpp]

parameters:
- id: format
  label: Format
  dtype: raw
  default: shaping.chain_format()
- id: w0
  label: Chips of 0
  dtype: int
  default: '1'
- id: w1
  label: Chips of 1
  dtype: int
  default: '5'
- id: samples_per_chip
  label: Samples per Chip
  dtype: real
  default: '4'
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('duration_modulator', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: complex}

templates:
  imports: from gnuradio import shaping
  make: shaping.duration_modulator_bc(${format}, (${w0}, ${w1}), ${samples_per_chip})

cpp_templates:
  includes: ['#include <gnuradio/shaping/duration_modulator_bc.h>']
  declarations: shaping::duration_modulator_bc::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::duration_modulator_bc::make(${cpp(format)}, { ${cpp(w0, w1)} }, ${cpp(samples_per_chip)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Turns each chain from a Bootstrap Framer into a burst of samples, in which a symbol holds one carrier phase for its number of chips.

  Format: that of the framer.

  Bursts are tagged tx_sob, packet_len and tx_eob for UHD and Soapy sinks. Magnitudes stay below 1.

file_format: 1
