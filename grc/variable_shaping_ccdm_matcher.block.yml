# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_shaping_ccdm_matcher
label: CCDM Matcher Definition
category: '[Shaping]/Definitions'
flags: [show_id, python, cpp]

parameters:
- id: p_one
  label: Target P(1)
  dtype: real
  default: '0.27'
- id: block_length
  label: Block Length
  dtype: int
  default: '48600'
- {id: value, dtype: raw, default: '0', hide: all}  # C++ output takes a variable's type from this

value: ${ shaping.ccdm_matcher(p_one, block_length) }

templates:
  imports: from gnuradio import shaping
  var_make: self.${id} = ${id} = shaping.ccdm_matcher(${p_one}, ${block_length})

cpp_templates:
  var_make: ${id} = 0; // the blocks that use it spell it out

documentation: |-
  A constant-composition matcher: every block has the same number of ones, and so the same air time and energy. Put this block's ID into the Matcher field of the blocks that use it.

  Target P(1): the share of ones. 'gr_shaping design --matcher ccdm' prints the best one for a channel. Both ends need the very same number.

  Block Length: for single blocks, the code's ID.k. A Chain Format Definition takes that of its code by itself.

  In expressions, ID.word_length is the number of bits per block, ID.ones that of ones, and ID.p_one their share.

file_format: 1
