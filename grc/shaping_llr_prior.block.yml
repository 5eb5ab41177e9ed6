# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_llr_prior
label: LLR with Prior
category: '[Shaping]/Channels'
flags: [python, cpp]

parameters:
- id: epsilon
  label: Flip Probability
  dtype: real
  default: '0.05'
- id: p_one
  label: Prior P(1)
  dtype: real
  default: '0.5'

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: float}

asserts:
- ${ 0 <= epsilon <= 0.5 }
- ${ 0 < p_one < 1 }

templates:
  imports: from gnuradio import shaping
  make: shaping.llr_prior_bf(shaping.channel_model.binary_symmetric(${epsilon}), ${p_one})
  callbacks:
  - set_channel(shaping.channel_model.binary_symmetric(${epsilon}))
  - set_p_one(${p_one})

cpp_templates:
  includes: ['#include <gnuradio/shaping/llr_prior.h>']
  declarations: shaping::llr_prior_bf::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::llr_prior_bf::make(shaping::channel_model::binary_symmetric(${cpp(epsilon)}), ${cpp(p_one)});
  callbacks:
  - |-
    <% from gnuradio.shaping._grc import cpp %>\
    set_channel(shaping::channel_model::binary_symmetric(${cpp(epsilon)}))
  - |-
    <% from gnuradio.shaping._grc import cpp %>\
    set_p_one(${cpp(p_one)})
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Turns received symbols into soft bits, positive for 1: the channel's log-likelihood ratio plus ln P(1)/P(0).

  Prior P(1): before a BP Decoder, the matcher's ID.p_one. Before a Bootstrap Deframer leave it at 0.5, because the deframer adds the prior itself.

file_format: 1
