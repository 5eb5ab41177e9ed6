# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_ldpc_encoder
label: LDPC Encoder
category: '[Shaping]/Coding'
flags: [python, cpp]

parameters:
- id: code
  label: ${ __import__('gnuradio.shaping._grc', fromlist=['']).code_label(code, split) }
  dtype: raw
  default: '"default"'
  options: ['"default"']
  option_labels: [Default]
- id: split
  label: Check Bits
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [In the codeword, On their own port]
- id: pad
  label: Last Frame
  dtype: enum
  default: None
  options: [None, 'True', 'False']
  option_labels: [Pad for a BP Decoder, Always pad, Drop]
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('ldpc_encoder', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: byte}
- label: checks
  domain: stream
  dtype: byte
  hide: ${ split == 'False' }

templates:
  imports: from gnuradio import shaping
  make: |-
    <% from gnuradio.shaping._grc import python_code %>\
    shaping.ldpc_encoder_bb(${python_code(code, split)}, ${split}, ${pad})

cpp_templates:
  includes: ['#include <gnuradio/shaping/ldpc_encoder_bb.h>']
  declarations: shaping::ldpc_encoder_bb::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp, cpp_code, cpp_optional %>\
    this->${id} = shaping::ldpc_encoder_bb::make(${cpp_code(code, split)}, ${cpp(split)}, ${cpp_optional(pad)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Encodes each frame of k data bits into a codeword of n bits. Bits are one per byte, so a file needs Unpack K Bits first.

  Code: the ID of an LDPC Code Definition, or a name in quotes, such as "dvbs2-3/4". Default is the paper's dvbs2-3/4 if the check bits have their own port, and otherwise dvbs2-3/5. Both work on a new Binary Channel.

  Check Bits: on their own port, they can go round the channel to a BP Decoder, as in the paper's building block.

  Last Frame: what happens if the input ends within a frame. Padding completes the frame with zeros, and a tag tells our BP Decoder to remove them, so that a file arrives exactly. The first choice pads only if the codewords go to a BP Decoder in this flowgraph. A frame that is dropped is logged.

  The first bit of each codeword is tagged frame_start. Other tags keep their place within their frame.

file_format: 1
