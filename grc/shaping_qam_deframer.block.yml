# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_qam_deframer
label: QAM Deframer
category: '[Shaping]/QAM'
flags: [python, cpp]

parameters:
- id: format
  label: Format
  dtype: raw
  default: shaping.qam_format("qam64")
- id: noise
  label: Noise
  dtype: enum
  default: measured
  options: [measured, given]
  option_labels: [Measure, Given]
- id: snr_db
  label: Es/N0 (dB)
  dtype: real
  default: '12'
  hide: ${ 'none' if noise == 'given' else 'all' }
- id: weighted
  label: Weights
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [All alike, From an input]
- id: zero_fill
  label: Lost Bytes
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Leave out, Fill with zeros]
- {id: max_iterations, label: Max Iterations, dtype: int, default: '200', hide: part}
- id: save_to
  label: Save Streams To
  dtype: file_save
  default: ''
  hide: ${ 'none' if save_to else 'part' }
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('qam_deframer', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: complex}
- {label: weight, domain: stream, dtype: float, hide: '${ not weighted }'}

outputs:
- {domain: stream, dtype: byte, optional: true}
- {domain: message, id: pdus, optional: true}
- {domain: message, id: stats, optional: true}

templates:
  imports: |-
    from gnuradio import shaping
    from gnuradio.shaping.streams import stream_saver
  make: |-
    shaping.qam_deframer_cb(${format}, ${snr_db if noise == 'given' else None}, ${zero_fill}, ${max_iterations}, ${weighted})
    % if save_to():
    stream_saver(${save_to}).listen(self.${id})
    % endif

cpp_templates:
  includes: ['#include <gnuradio/shaping/qam_deframer_cb.h>', '#include <gnuradio/shaping/stream_saver.h>']
  declarations: shaping::qam_deframer_cb::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::qam_deframer_cb::make(${cpp(format)}, ${cpp(snr_db) if noise == 'given' else 'std::nullopt'}, ${cpp(zero_fill, max_iterations, weighted)});
    % if save_to():
    shaping::stream_saver::make(${cpp(save_to)})->listen(*this->${id});
    % endif
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Finds and decodes the chains of a QAM Framer, and puts out the bytes and PDUs that pass their CRC. The input is one equalised sample per symbol, of any level and any constant phase. A slip by quarter turns costs only the frame that it hits.

  Format: the same as the framer's at the start. Behind a QAM Demodulator, each burst tells its own.

  Noise: measured on the frames that were decoded, unless it is given. A Function Probe on snr_db reads the measurement.

  Weights: a float for each symbol that is proportional to its SNR, on any scale, such as |H|^2 of its OFDM carrier. 0 erases the symbol. A given Es/N0 is then the mean over a frame.

  Lost Bytes and stats are as in the Bootstrap Deframer. A frame that fails loses only itself.

  Save Streams To: a file for the first stream, or a folder that ends in / for all. Repeats fill the gaps there, which the byte output cannot do.

file_format: 1
