# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_qam_demodulator
label: QAM Demodulator
category: '[Shaping]/Radio'
flags: [python, cpp]

parameters:
- id: format
  label: Format
  dtype: raw
  default: None
  options: [None]
  option_labels: [From each burst]
  hide: part
- {id: samples_per_chip, label: Samples per Symbol, dtype: real, default: '4'}
- {id: sample_rate, label: Sample Rate, dtype: real, default: '2e6'}
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('qam_demodulator', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: stream, dtype: complex}
- {domain: message, id: status, optional: true}

templates:
  imports: from gnuradio import shaping
  make: shaping.qam_demodulator_cc(${format}, ${samples_per_chip}, ${sample_rate})

cpp_templates:
  includes: ['#include <gnuradio/shaping/qam_demodulator_cc.h>']
  declarations: shaping::qam_demodulator_cc::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::qam_demodulator_cc::make(${cpp(format, samples_per_chip, sample_rate)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Finds the bursts of a QAM Modulator or a Transmitter, recovers their carrier, clock and level, and puts out the equalised symbols. Connect it to a QAM Deframer, and to a Constellation Sink to see them.

  Format: each burst tells its own, and tags tell the QAM Deframer. Only a code from your own file needs the ID of the sender's QAM Format Definition, here and in the deframer.

  Samples per Symbol: the same as at the sender.

  Sample Rate: only serves to report the frequency offset in Hz.

  status: the same dict as the Duration Demodulator's.

file_format: 1
