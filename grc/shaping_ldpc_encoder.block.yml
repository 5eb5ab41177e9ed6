# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_ldpc_encoder
label: LDPC Encoder
category: '[Shaping]/Coding'
flags: [python, cpp]

parameters:
- id: code
  label: Code
  dtype: raw
  default: shaping.ldpc_code("dvbs2-3/4")
- id: split
  label: Check Bits
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [In the codeword, On their own port]

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: byte}
- label: checks
  domain: stream
  dtype: byte
  hide: ${ split == 'False' }

asserts:
- ${ isinstance(code, (shaping.ldpc_code, str)) and shaping.ldpc_code(code) }

templates:
  imports: from gnuradio import shaping
  make: shaping.ldpc_encoder_bb(${code}, ${split})

cpp_templates:
  includes: ['#include <gnuradio/shaping/ldpc_encoder_bb.h>']
  declarations: shaping::ldpc_encoder_bb::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp, cpp_code %>\
    this->${id} = shaping::ldpc_encoder_bb::make(${cpp_code(code)}, ${cpp(split)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Encodes k data bits into a codeword of n, one bit per byte.

  Code: the ID of an LDPC Code Definition, or a name in quotes, such as "dvbs2-3/4".

  Check Bits: on their own port, they can go round the channel to a BP Decoder, as in the paper's building block.

  The first bit of each codeword is tagged frame_start. A tag keeps its place within its frame. An incomplete last frame is not encoded, and logged.

file_format: 1
