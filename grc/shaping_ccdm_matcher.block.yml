# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_ccdm_matcher
label: CCDM Matcher
category: '[Shaping]/Matching'
flags: [python, cpp]

parameters:
- id: matcher
  label: Matcher
  dtype: raw
  default: shaping.ccdm_matcher(0.27, 48600)
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('ccdm_matcher', locals()) }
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
  Turns each word of bits into a block of symbols with a fixed number of ones. Bits and symbols are one per byte, so a file needs Unpack K Bits first.

  Matcher: the ID of a CCDM Matcher Definition.

  If the stream ends within a word, zeros complete it. The Dematcher removes them if an LDPC Encoder has padded the last frame, and otherwise puts them out. A tag goes to the first symbol of its bit's word.

file_format: 1
