# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_dematcher
label: Dematcher
category: '[Shaping]/Matching'
flags: [python, cpp]

parameters:
- id: matcher
  label: Matcher
  dtype: raw
  default: shaping.ghc_matcher(0.27, 4)

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: byte}

asserts:
- ${ isinstance(matcher, shaping.matcher) }

templates:
  imports: from gnuradio import shaping
  make: shaping.dematcher_bb(${matcher})

cpp_templates:
  includes: ['#include <gnuradio/shaping/dematcher_bb.h>']
  declarations: shaping::dematcher_bb::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::dematcher_bb::make(${cpp(matcher)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Turns matched symbols back into bits. Both are one per byte.

  Matcher: the GHC, CCDM or Symbol Matcher Definition that made the symbols.

  One wrong symbol can shift all later bits, so decode first. A block that the matcher never makes becomes a word of zeros, tagged invalid_block. A tag goes to the first bit of the word of its block.

file_format: 1
