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

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: byte}

asserts:
- ${ isinstance(matcher, shaping.matcher) }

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
  Turns each word of bits into a block with a fixed number of ones. Both are one per byte.

  Matcher: the ID of a CCDM Matcher Definition.

  The Dematcher undoes it, given the same ID. A word that the end of the stream leaves open is completed with zeros. A tag goes to the first symbol of the block that its bit ends up in.

file_format: 1
