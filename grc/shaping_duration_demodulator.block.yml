# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_duration_demodulator
label: Duration Demodulator
category: '[Shaping]/Radio'
flags: [python, cpp]

parameters:
- id: format
  label: Format
  dtype: raw
  default: shaping.chain_format()
  hide: part
- id: w0
  label: Chips of 0
  dtype: int
  default: '1'
  hide: part
- id: w1
  label: Chips of 1
  dtype: int
  default: '5'
  hide: part
- id: samples_per_chip
  label: Samples per Chip
  dtype: real
  default: '4'
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: 2e6
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('duration_demodulator', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: stream, dtype: float}
- {domain: message, id: status, optional: true}

templates:
  imports: from gnuradio import shaping
  make: shaping.duration_demodulator_cf(${format}, (${w0}, ${w1}), ${samples_per_chip}, ${sample_rate})

cpp_templates:
  includes: ['#include <gnuradio/shaping/duration_demodulator_cf.h>']
  declarations: shaping::duration_demodulator_cf::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::duration_demodulator_cf::make(${cpp(format)}, { ${cpp(w0, w1)} }, ${cpp(samples_per_chip, sample_rate)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Finds bursts, recovers carrier, clock, level and noise, and puts out one channel LLR per symbol for a Bootstrap Deframer. Swapped I and Q, or an inverted spectrum, are undone for each burst.

  Samples per Chip: as at the sender.

  Format, Chips: each burst tells its own. These are only for a code from your own file, and for senders of version 1.

  Sample Rate: only converts the reported frequency offset to Hz.

  status: a dict with lock, snr_db, frequency_offset_hz, clock_offset_ppm, inverted, bursts, bursts_rejected, link and problem.

file_format: 1
