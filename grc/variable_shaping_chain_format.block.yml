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
  label: ${ __import__('gnuradio.shaping._grc', fromlist=['']).code_label(code, scheme) }
  dtype: raw
  default: '"default"'
  options: ['"default"']
  option_labels: [Default]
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

value: >-
  ${ shaping.chain_format(__import__('gnuradio.shaping._grc', fromlist=['']).code_of(code, scheme),
  matcher, scheme, blocks, ur_code, version) }

templates:
  imports: from gnuradio import shaping
  var_make: |-
    <% from gnuradio.shaping._grc import python_code %>\
    self.${id} = ${id} = shaping.chain_format(${python_code(code, scheme())}, ${matcher}, ${scheme}, ${blocks}, ${ur_code}, ${version})

cpp_templates:
  var_make: ${id} = 0; // the blocks that use it spell it out

documentation: |-
  What the two ends of a link agree on. Put this block's ID into the Format field of both. The sender cuts its bytes into chains: rows of coded blocks, of which the first is called the ur-block.

  Scheme: in the bootstrap, each block carries the check bits of the next, so that they are shaped too. Sparse-dense shapes the data bits and sends the check bits as they are. Uniform shapes nothing.

  Code: the ID of an LDPC Code Definition, or a name in quotes. Default is a code that works on a new Binary Channel: dvbs2-3/4 for the bootstrap, and dvbs2-3/5 for the other schemes. The bootstrap needs a rate of about 0.55 or more, to have room for the check bits.

  Matcher: the ID of a GHC or CCDM Matcher Definition.

  Blocks per Chain: longer chains spread the cost of the ur-block, but wait for more input and lose more when a block fails. The receiver learns the number from the sender.

  Ur-Block Code: None derives one that is strong enough.

  Link Version: 1 sends what older receivers read. This release reads both versions.

  In expressions, ID.p_one is the share of ones in a full chain.

file_format: 1
