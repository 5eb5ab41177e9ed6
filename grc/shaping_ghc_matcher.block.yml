# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_ghc_matcher
label: GHC Matcher
category: '[Shaping]/Matching'
flags: [python, cpp]

parameters:
- id: matcher
  label: Matcher
  dtype: raw
  default: shaping.ghc_matcher(0.27, 4)
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('ghc_matcher', locals()) }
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
  Turns uniform bits into symbols with a chosen share of ones, by the paper's prefix-free code. Bits and symbols are one per byte, so a file needs Unpack K Bits first.

  Matcher: the ID of a GHC Matcher Definition. The default is the paper's, which sends 27 % ones.

  That share holds for random bits. Scramble other data first; the Bootstrap Framer does so itself.

  If the stream ends within a word, zeros complete it. The Dematcher removes them if an LDPC Encoder has padded the last frame, and otherwise puts them out. A tag goes to the first symbol of its bit's word.

file_format: 1
