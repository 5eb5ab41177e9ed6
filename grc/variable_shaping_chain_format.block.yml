# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_shaping_chain_format
label: Chain Format Definition
category: '[Shaping]/Definitions'
flags: [show_id, python, cpp]

parameters:
- id: scheme
  label: Scheme
  dtype: string
  default: bootstrap
  options: [bootstrap, sparse-dense, uniform]
- id: code
  label: Code
  dtype: raw
  default: shaping.ldpc_code("dvbs2-3/4")
- id: matcher
  label: Matcher
  dtype: raw
  default: shaping.ghc_matcher(0.27, 4)
  hide: ${ 'all' if scheme == 'uniform' else 'none' }
- id: blocks
  label: Blocks per Chain
  dtype: int
  default: '32'
- id: ur_code
  label: Ur-Block Code
  dtype: raw
  default: None
  hide: part
- id: version
  label: Link Version
  dtype: int
  default: '2'
  options: ['2', '1']
  hide: part
- {id: value, dtype: raw, default: '0', hide: all}  # C++ output takes a variable's type from this

value: ${ shaping.chain_format(code, matcher, scheme, blocks, ur_code, version) }

asserts:
- ${ 1 <= blocks <= 4096 }

templates:
  imports: from gnuradio import shaping
  var_make: self.${id} = ${id} = shaping.chain_format(${code}, ${matcher}, ${scheme}, ${blocks}, ${ur_code}, ${version})

cpp_templates:
  var_make: ${id} = 0; // the blocks that use it spell it out

documentation: |-
  What the two ends of a link agree on. Put this block's ID into the Format field of both.

  Scheme: bootstrap shapes all symbols but the ur-block's check bits, sparse-dense shapes the data bits of every block, and uniform shapes nothing.

  Code, Matcher: the IDs of their definition blocks. A code may also be a name in quotes.

  Blocks per Chain: longer chains spread the cost of the ur-block, but wait for more input and lose more when a block fails. The receiver learns the number from the sender.

  Ur-Block Code: None derives one that is strong enough.

  Link Version: 1 sends what older receivers read. Ours read both.

  In expressions, ID.p_one is the share of ones in a full chain.

file_format: 1
