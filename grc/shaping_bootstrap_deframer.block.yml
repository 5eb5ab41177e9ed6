# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_bootstrap_deframer
label: Bootstrap Deframer
category: '[Shaping]/Framing'
flags: [python, cpp]

parameters:
- id: format
  label: Format
  dtype: raw
  default: shaping.chain_format()
- id: zero_fill
  label: Lost Bytes
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Leave out, Fill with zeros]
- id: max_iterations
  label: Max Iterations
  dtype: int
  default: '200'
  hide: part
- id: save_to
  label: Save Streams To
  dtype: file_save
  default: ''
  hide: ${ 'none' if save_to else 'part' }
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('bootstrap_deframer', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: float}

outputs:
- {domain: stream, dtype: byte, optional: true}
- {domain: message, id: pdus, optional: true}
- {domain: message, id: stats, optional: true}

templates:
  imports: |-
    from gnuradio import shaping
    from gnuradio.shaping.streams import stream_saver
  make: |-
    shaping.bootstrap_deframer_fb(${format}, ${zero_fill}, ${max_iterations})
    % if save_to():
    stream_saver(${save_to}).listen(self.${id})
    % endif

cpp_templates:
  includes: ['#include <gnuradio/shaping/bootstrap_deframer_fb.h>', '#include <gnuradio/shaping/stream_saver.h>']
  declarations: shaping::bootstrap_deframer_fb::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::bootstrap_deframer_fb::make(${cpp(format, zero_fill, max_iterations)});
    % if save_to():
    shaping::stream_saver::make(${cpp(save_to)})->listen(*this->${id});
    % endif
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Finds, decodes and dematches chains, and puts out the bytes and PDUs that pass their CRC. The input is one soft bit per symbol, positive for 1, of any scale and without the prior.

  Format: the same as the framer's.

  Lost Bytes: zeros keep the other bytes at their offsets. Either way, the loss is logged with its cause, and its place is tagged lost.

  stats: a dict for each block of a chain, with success, iterations, corrected_bits, chain, block, offset and length. Without success, offset and length name the lost bytes.

  Save Streams To: a file for the first stream, or a folder that ends in / for all. Repeats fill the gaps there, which the byte output cannot do.

file_format: 1
