# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_shaping_nr_transport_block
label: 5G Transport Block Definition
category: '[Shaping]/Definitions'
flags: [show_id, python, cpp]

parameters:
- {id: size, label: Size (bits), dtype: int, default: '1032'}
- {id: rate, label: Target Rate, dtype: real, default: '0.5'}
- {id: bits_per_symbol, label: Bits per Symbol, dtype: int, default: '2'}
- {id: layers, label: Layers, dtype: int, default: '1', hide: part}
- {id: buffer_bits, label: Buffer Limit (bits), dtype: int, default: '0', hide: part}
- {id: value, dtype: raw, default: '0', hide: all}  # C++ output takes a variable's type from this

value: ${ shaping.nr_transport_block(size, rate, bits_per_symbol, layers, buffer_bits) }

templates:
  imports: from gnuradio import shaping
  var_make: self.${id} = ${id} = shaping.nr_transport_block(${size}, ${rate}, ${bits_per_symbol}, ${layers}, ${buffer_bits})

cpp_templates:
  var_make: ${id} = 0; // the blocks that use it spell it out

documentation: |-
  The coding of a 5G transport block by TS 38.212. Put this block's ID into the Transport Block field of a 5G Encoder and a 5G Decoder.

  Size: the payload without a CRC. The PDU blocks need a multiple of 8.

  Target Rate: between 0 and 1, such as 490/1024. With the size it chooses the base graph.

  Bits per Symbol: 1, 2, 4, 6, 8 or 10. Layers: 1 to 4.

  Buffer Limit: N_ref of limited-buffer rate matching, for each code block; 0 is no limit.

  In expressions, ID.size // 8 is the bytes of a payload, and ID.nominal_length the bits of a transmission at the target rate.

file_format: 1
