# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_shaping_auto_link
label: Automatic Link Definition
category: '[Shaping]/Definitions'
flags: [show_id, python, cpp]

parameters:
- id: kind
  label: Channel
  dtype: enum
  default: symmetric
  options: [symmetric, asymmetric, on_off]
  option_labels: [Symmetric, Asymmetric, On-off in Gaussian noise]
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
- id: w0
  label: Duration of 0
  dtype: real
  default: '1'
- id: w1
  label: Duration of 1
  dtype: real
  default: '5'
- id: payload_bytes
  label: File Size (bytes)
  dtype: int
  default: '0'
  hide: part
- id: max_chain
  label: Longest Chain (symbols)
  dtype: int
  default: '0'
  hide: part
- {id: value, dtype: raw, default: '0', hide: all}  # C++ output takes a variable's type from this

value: >-
  ${ __import__('gnuradio.shaping._grc', fromlist=['']).automatic_link(
  kind, epsilon, epsilon_zero, snr_db, w0, w1, payload_bytes, max_chain) }

templates:
  imports: from gnuradio import shaping
  var_make: |-
    <% from gnuradio.shaping._grc import python_channel %>\
    self.${id} = ${id} = shaping.choose_link(${python_channel(kind, epsilon, epsilon_zero, snr_db, '0.5', w0, w1)}, payload_bytes=(${payload_bytes}) or None, max_chain=(${max_chain}) or None).format

cpp_templates:
  var_make: ${id} = 0; // the blocks that use it spell it out

documentation: |-
  The chain format that delivers most on a channel: scheme, matcher, codes and chain length. Put this block's ID into the Format field of both ends. Describe the worst channel that you expect: the choice has no margin.

  File Size: 0 for an endless stream.

  Longest Chain: the sender holds a whole chain before it starts, so this limits delay and memory. 0 allows 2^27 symbols.

  In expressions, ID.p_one is the share of ones in a full chain, and ID.code the chosen code. A later release may choose better; for symbols that you store, use a Chain Format Definition.

file_format: 1
