# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_llr_prior
label: LLR with Prior
category: '[Shaping]/Channels'
flags: [python, cpp]

parameters:
- id: kind
  label: Channel
  dtype: enum
  default: symmetric
  options: [symmetric, asymmetric, on_off]
  option_labels: [Symmetric, Asymmetric, On-off in Gaussian noise]
  option_attributes:
    item: [byte, byte, float]
    letter: [b, b, f]
- id: epsilon
  label: ${ 'Flip Probability' + (' of 1' if kind == 'asymmetric' else '') }
  dtype: real
  default: '0.05'
  hide: ${ 'all' if kind == 'on_off' else 'none' }
- id: epsilon_zero
  label: Flip Probability of 0
  dtype: real
  default: '0'
  hide: ${ 'none' if kind == 'asymmetric' else 'all' }
- id: snr_db
  label: Mean SNR (dB)
  dtype: real
  default: '10'
  hide: ${ 'none' if kind == 'on_off' else 'all' }
- id: ones
  label: Share of Ones
  dtype: real
  default: '0.27'
  hide: ${ 'none' if kind == 'on_off' else 'all' }
- id: p_one
  label: Prior P(1)
  dtype: real
  default: '0.5'

inputs:
- {domain: stream, dtype: '${ kind.item }'}

outputs:
- {domain: stream, dtype: float}

asserts:
- ${ kind != 'symmetric' or 0 <= epsilon <= 0.5 }
- ${ kind != 'asymmetric' or (min(epsilon, epsilon_zero) >= 0 and epsilon + epsilon_zero < 1) }
- ${ kind != 'on_off' or (-40 <= snr_db <= 100 and 0 < ones < 1) }
- ${ 0 < p_one < 1 }

templates:
  imports: from gnuradio import shaping
  make: |-
    <% from gnuradio.shaping._grc import python_channel %>\
    shaping.llr_prior_${kind.letter}f(${python_channel(kind, epsilon, epsilon_zero, snr_db, ones)}, ${p_one})
  callbacks:
  - |-
    <% from gnuradio.shaping._grc import python_channel %>\
    set_channel(${python_channel(kind, epsilon, epsilon_zero, snr_db, ones)})
  - set_p_one(${p_one})

cpp_templates:
  includes: ['#include <gnuradio/shaping/llr_prior.h>']
  declarations: shaping::llr_prior_${kind.letter}f::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp, cpp_channel %>\
    this->${id} = shaping::llr_prior_${kind.letter}f::make(${cpp_channel(kind, epsilon, epsilon_zero, snr_db, ones)}, ${cpp(p_one)});
  callbacks:
  - |-
    <% from gnuradio.shaping._grc import cpp, cpp_channel %>\
    set_channel(${cpp_channel(kind, epsilon, epsilon_zero, snr_db, ones)})
  - |-
    <% from gnuradio.shaping._grc import cpp, cpp_channel %>\
    set_p_one(${cpp(p_one)})
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Turns channel outputs into soft bits, positive for 1: the channel's log-likelihood ratio plus ln P(1)/P(0).

  Channel and its fields: as in the Binary Channel.

  Prior P(1): before a BP Decoder, the matcher's ID.p_one. Before a Bootstrap Deframer leave it at 0.5, because the deframer adds the prior itself.

file_format: 1
