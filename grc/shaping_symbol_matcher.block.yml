# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_symbol_matcher
label: Symbol Matcher
category: '[Shaping]/Matching'
flags: [python, cpp]

parameters:
- id: matcher
  label: Matcher
  dtype: raw
  default: shaping.symbol_matcher.ess(4, 96, 1120)
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('symbol_matcher', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: byte}

templates:
  imports: from gnuradio import shaping
  make: shaping.matcher_bb(${matcher})

cpp_templates:
  includes: ['#include <gnuradio/shaping/matcher_bb.h>']
  declarations: shaping::matcher_bb::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::matcher_bb::make(${cpp(matcher)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Turns uniform bits into symbols that count from 0. Both are one per byte. The Dematcher undoes it.

  Matcher: the ID of a Symbol Matcher Definition.

  Scramble data that is not random first. If the stream ends within a word, zeros complete it, and the Dematcher puts them out too.

file_format: 1
