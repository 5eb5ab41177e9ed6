# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_bp_decoder
label: BP Decoder
category: '[Shaping]/Coding'
flags: [python, cpp]

parameters:
- id: code
  label: ${ __import__('gnuradio.shaping._grc', fromlist=['']).code_label(code, known_checks) }
  dtype: raw
  default: '"default"'
  options: ['"default"']
  option_labels: [Default]
- id: known_checks
  label: Check Bits
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [In the codeword, 'Known, on their own port']
- id: soft
  label: Soft Bits
  dtype: enum
  default: float
  options: [float, byte]
  option_labels: [Float, Signed byte]
  option_attributes:
    letter: [f, b]
  hide: part
- id: scale
  label: LLR per Step
  dtype: real
  default: '0.125'
  hide: ${ 'part' if soft == 'byte' else 'all' }
- id: packed
  label: Output
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Bits, Packed bytes]
  hide: ${ 'part' if packed == 'False' else 'none' }
- id: max_iterations
  label: Max Iterations
  dtype: int
  default: '200'
  hide: part
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part
- id: frame_tag
  label: Frame Tag
  dtype: string
  default: ''
  hide: part
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('bp_decoder', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: '${ soft }'}
- label: checks
  domain: stream
  dtype: byte
  hide: ${ known_checks == 'False' }

outputs:
- {domain: stream, dtype: byte}
- {domain: message, id: stats, optional: true}

templates:
  imports: from gnuradio import shaping
  make: |-
    <% from gnuradio.shaping._grc import python_code %>\
    shaping.bp_decoder_${soft.letter}b(${python_code(code, known_checks)}, ${known_checks}, ${max_iterations}, ${threads}, ${frame_tag}, ${packed}${', ' + scale if soft == 'byte' else ''})

cpp_templates:
  includes: ['#include <gnuradio/shaping/bp_decoder_bb.h>', '#include <gnuradio/shaping/bp_decoder_fb.h>']
  declarations: shaping::bp_decoder_${soft.letter}b::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp, cpp_code %>\
    this->${id} = shaping::bp_decoder_${soft.letter}b::make(${cpp_code(code, known_checks)}, ${cpp(known_checks, max_iterations, threads, frame_tag, packed, *[scale] * (soft == 'byte'))});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Decodes each frame of n soft bits into k data bits by belief propagation. Soft bits are positive for 1 and may have any scale. Infinity is a known bit, and NaN is no information.

  Code: the ID of an LDPC Code Definition, or a name in quotes, such as "dvbs2-3/4". Default is the paper's dvbs2-3/4 if the check bits have their own port, and otherwise dvbs2-3/5. Both work on a new Binary Channel.

  Check Bits: if they are known, connect them from the LDPC Encoder. The first port then takes only the soft bits of the k data bits.

  LLR per Step: the LLR that a signed byte of 1 stands for. A wrong value only costs time.

  Output: a Dematcher needs bits. Packed bytes have the first bit highest, and zeros fill the last byte of a frame.

  Max Iterations: the limit for each pass. A frame that fails may get several passes.

  Threads: how many frames may be decoded at once. They leave in order, and none waits for a later one.

  Frame Tag: the key of the tags that your synchroniser puts on the first soft bit of each frame. Without one, the input must start with a frame.

  stats: a dict for each frame, with frame, success, iterations and corrected_bits. A frame that fails is logged, and its best guess is put out with the tag decode_failed.

file_format: 1
