# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_binary_channel
label: Binary Channel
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
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('binary_channel', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: '${ kind.item }'}

templates:
  imports: from gnuradio import shaping
  make: |-
    <% from gnuradio.shaping._grc import python_channel %>\
    shaping.binary_channel_b${kind.letter}(${python_channel(kind, epsilon, epsilon_zero, snr_db, ones, w0, w1)}, ${seed})
  callbacks:
  - |-
    <% from gnuradio.shaping._grc import python_channel %>\
    set_channel(${python_channel(kind, epsilon, epsilon_zero, snr_db, ones, w0, w1)})

cpp_templates:
  includes: ['#include <gnuradio/shaping/binary_channel.h>']
  declarations: shaping::binary_channel_b${kind.letter}::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp, cpp_channel %>\
    this->${id} = shaping::binary_channel_b${kind.letter}::make(${cpp_channel(kind, epsilon, epsilon_zero, snr_db, ones, w0, w1)}, ${cpp(seed)});
  callbacks:
  - |-
    <% from gnuradio.shaping._grc import cpp, cpp_channel %>\
    set_channel(${cpp_channel(kind, epsilon, epsilon_zero, snr_db, ones, w0, w1)})
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Sends symbols, one per byte, through a noisy channel. One seed always gives the same noise.

  Symmetric, Asymmetric: flips symbols. The Z channel never flips a 0.

  On-off: puts out floats, 0 or a level plus noise of variance 1. The level gives the Mean SNR to symbols with that Share of Ones: after a framer, use its format's ID.p_one.

  The durations only count towards air_time(), the total for all symbols so far, which a Function Probe can read.

file_format: 1
