# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_shaping_ghc_matcher
label: GHC Matcher Definition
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
  default: '4'
- {id: value, dtype: raw, default: '0', hide: all}  # C++ output takes a variable's type from this

value: ${ shaping.ghc_matcher(p_one, block_length) }

templates:
  imports: from gnuradio import shaping
  var_make: self.${id} = ${id} = shaping.ghc_matcher(${p_one}, ${block_length})

cpp_templates:
  var_make: ${id} = 0; // the blocks that use it spell it out

documentation: |-
  A prefix-free matcher found by Geometric Huffman Coding. Put this block's ID into the Matcher field of the blocks that use it. The defaults give the paper's matcher.

  Target P(1): the share of ones to aim for. 'gr_shaping design' prints the best one for a channel, and so does the expression shaping.channel_model.binary_symmetric(0.05, (1, 5)).p_one.

  Block Length: symbols per word, 1 to 16. Longer blocks come closer to the target.

  In expressions, ID.p_one is the share of ones that is really sent.

file_format: 1
