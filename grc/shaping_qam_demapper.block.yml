# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_qam_demapper
label: QAM Demapper
category: '[Shaping]/QAM'
flags: [python, cpp]

parameters:
- id: modulation
  label: Modulation
  dtype: string
  default: qam64
  options: [qpsk, qam16, qam64, qam256, qam1024]
- {id: snr_db, label: Es/N0 (dB), dtype: real, default: '12'}
- {id: amplitude_pmf, label: Amplitude PMF, dtype: raw, default: '[]'}
- id: weighted
  label: Weights
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [All alike, From an input]
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('qam_demapper', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: complex}
- {label: weight, domain: stream, dtype: float, hide: '${ not weighted }'}

outputs:
- {domain: stream, dtype: float}

templates:
  imports: from gnuradio import shaping
  make: shaping.qam_demapper_cf(${modulation}, ${snr_db}, ${amplitude_pmf}, ${weighted})
  callbacks:
  - set_snr_db(${snr_db})

cpp_templates:
  includes: ['#include <gnuradio/shaping/qam_demapper_cf.h>']
  declarations: shaping::qam_demapper_cf::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::qam_demapper_cf::make(${cpp(modulation, snr_db, amplitude_pmf, weighted)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  The soft bits of QAM symbols with a mean power of 1, positive for 1 and with the prior of the amplitudes.

  Each symbol gives those of I and then those of Q: the sign, 1 for positive, and the Gray code of the amplitude's number from its highest bit on.

  Amplitude PMF: the shares of 1, 3, 5, ..., such as ID.amplitude_pmf of a QAM Format Definition. An empty list is uniform.

  Weights: a float for each symbol that is proportional to its SNR. Es/N0 is then that of a symbol of weight 1, and 0 erases the symbol.

file_format: 1
