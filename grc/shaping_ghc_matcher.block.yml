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
  Turns uniform bits into symbols with the matcher's share of ones. Both are one per byte.

  Matcher: the ID of a GHC Matcher Definition.

  Scramble data that is not random first; the Bootstrap Framer does so itself. A word that the end of the stream leaves open is completed with zeros. A tag goes to the first symbol of the block that its bit ends up in.

file_format: 1
