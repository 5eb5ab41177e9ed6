# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_dematcher
label: Dematcher
category: '[Shaping]/Matching'
flags: [python, cpp]

parameters:
- id: matcher
  label: Matcher
  dtype: raw
  default: None
  options: [None]
  option_labels: [Automatic]
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('dematcher', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: byte}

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
  Turns matched symbols back into bits. Both are one per byte, so Pack K Bits makes a file of the output.

  Matcher: the ID of the GHC, CCDM or Symbol Matcher Definition that made the symbols. Automatic takes the matcher of the block from which the symbols come in this flowgraph, or without one the paper's matcher.

  One wrong symbol can shift all later bits, so decode first. A block of symbols that the matcher never makes becomes a word of zeros, tagged invalid_block. A tag goes to the first bit of the word that its symbol belongs to.

file_format: 1
