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
  dtype: raw
  default: None
  options: [None]
  option_labels: [Automatic]
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('llr_prior', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: '${ kind.item }'}

outputs:
- {domain: stream, dtype: float}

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
    <% from gnuradio.shaping._grc import cpp_channel, cpp_optional %>\
    this->${id} = shaping::llr_prior_${kind.letter}f::make(${cpp_channel(kind, epsilon, epsilon_zero, snr_db, ones)}, ${cpp_optional(p_one)});
  callbacks:
  - |-
    <% from gnuradio.shaping._grc import cpp_channel %>\
    set_channel(${cpp_channel(kind, epsilon, epsilon_zero, snr_db, ones)})
  - |-
    <% from gnuradio.shaping._grc import cpp_optional %>\
    set_p_one(${cpp_optional(p_one)})
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Turns each channel output y into a soft bit that is positive for 1: the log-likelihood ratio (LLR) ln P(y|1)/P(y|0), plus the prior ln P(1)/P(0). The prior tells the decoder that a matcher sends fewer ones than zeros, or more.

  Channel and its fields: the same as in the Binary Channel.

  Prior P(1): Automatic looks at the flowgraph when it starts. Before a BP Decoder, the data bits get the P(1) of the Dematcher after that decoder, or else of the matcher before the encoder. In all other cases it is 0.5, which is right before a Bootstrap Deframer, because that adds the prior itself. You can also type a number, or a matcher's ID.p_one, which then holds for every symbol.

file_format: 1
