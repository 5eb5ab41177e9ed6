# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_qam_modulator
label: QAM Modulator
category: '[Shaping]/Radio'
flags: [python, cpp]

parameters:
- id: format
  label: Format
  dtype: raw
  default: shaping.qam_format("qam64")
- {id: samples_per_chip, label: Samples per Symbol, dtype: real, default: '4'}
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('qam_modulator', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: stream, dtype: complex}

templates:
  imports: from gnuradio import shaping
  make: shaping.qam_modulator_cc(${format}, ${samples_per_chip})

cpp_templates:
  includes: ['#include <gnuradio/shaping/qam_modulator_cc.h>']
  declarations: shaping::qam_modulator_cc::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::qam_modulator_cc::make(${cpp(format, samples_per_chip)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Turns each chain from a QAM Framer into a burst of samples, with preamble, header and pilots. A QAM Demodulator with a QAM Deframer takes them without further settings, and so does the Receiver.

  Format: that of the framer. If the framer's changes, the modulator follows by the tags on each chain.

  Bursts are tagged as the Duration Modulator's are. Their peaks are reduced to the format's Peak Limit, and no magnitude exceeds 0.95.

file_format: 1
