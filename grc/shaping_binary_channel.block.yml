# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_binary_channel
label: Binary Channel
category: '[Shaping]/Channels'
flags: [python, cpp]

parameters:
- id: epsilon
  label: Flip Probability
  dtype: real
  default: '0.05'
- id: w0
  label: Duration of 0
  dtype: real
  default: '1'
- id: w1
  label: Duration of 1
  dtype: real
  default: '5'
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: byte}

asserts:
- ${ 0 <= epsilon <= 0.5 }
- ${ w0 > 0 and w1 > 0 }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import shaping
  make: shaping.binary_channel_bb(shaping.channel_model.binary_symmetric(${epsilon}, (${w0}, ${w1})), ${seed})
  callbacks:
  - set_channel(shaping.channel_model.binary_symmetric(${epsilon}, (${w0}, ${w1})))

cpp_templates:
  includes: ['#include <gnuradio/shaping/binary_channel.h>']
  declarations: shaping::binary_channel_bb::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::binary_channel_bb::make(shaping::channel_model::binary_symmetric(${cpp(epsilon)}, { ${cpp(w0, w1)} }), ${cpp(seed)});
  callbacks:
  - |-
    <% from gnuradio.shaping._grc import cpp %>\
    set_channel(shaping::channel_model::binary_symmetric(${cpp(epsilon)}, { ${cpp(w0, w1)} }))
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Flips symbols, one per byte, at random. One seed always gives the same flips.

  The durations only count towards air_time(), the total for all symbols so far, which a Function Probe can read.

file_format: 1
