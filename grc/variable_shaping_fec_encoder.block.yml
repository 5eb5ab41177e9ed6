# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_shaping_fec_encoder
label: FEC Encoder Definition
category: '[Shaping]/Definitions'
flags: [show_id, python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: shaping.ldpc_code("dvbs2-3/5")
- id: copies
  label: Copies
  dtype: int
  default: '1'
  hide: part
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('fec_definition', locals()) }
  default: '0'
  hide: all

value: ${ shaping.fec_encoder(code) }

templates:
  imports: from gnuradio import shaping
  var_make: |-
    % if copies() == 1:
    self.${id} = ${id} = shaping.fec_encoder(${code})
    % else:
    self.${id} = ${id} = [shaping.fec_encoder(${code}) for _ in range(${copies})]
    % endif

documentation: |-
  Our encoder for one of GNU Radio's FEC Extended, Tagged or Async Encoder blocks. Put this block's ID into its Encoder Object field.

  Code: the ID of an LDPC Code Definition, or a name in quotes, such as "dvbs2-3/4".

  Copies: more than one gives a list, for the threading of the Extended block.

  A packet or PDU must hold a whole number of frames, and the block's MTU must be above k / 8 bytes.

file_format: 1
