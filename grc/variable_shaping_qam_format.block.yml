# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_shaping_qam_format
label: QAM Format Definition
category: '[Shaping]/Definitions'
flags: [show_id, python, cpp]

parameters:
- id: scheme
  label: Scheme
  dtype: string
  default: pas
  options: [pas, uniform]
- id: modulation
  label: Modulation
  dtype: string
  default: qam64
  options: [qpsk, qam16, qam64, qam256, qam1024, auto]
- id: snr_db
  label: Es/N0 (dB)
  dtype: real
  default: '12'
  hide: ${ 'none' if modulation == 'auto' else 'all' }
- id: rate
  label: Bits per Symbol
  dtype: real
  default: '3.7'
  hide: ${ 'all' if modulation == 'auto' else 'none' }
- id: code
  label: Code
  dtype: raw
  default: None
  hide: ${ 'all' if modulation == 'auto' else 'part' }
- id: matcher
  label: Matcher
  dtype: string
  default: ccdm
  options: [ccdm, ess]
  hide: ${ 'all' if modulation == 'auto' or scheme == 'uniform' else 'part' }
- id: block_length
  label: Block Length
  dtype: int
  default: '0'
  hide: ${ 'part' if matcher == 'ess' and modulation != 'auto' else 'all' }
- {id: blocks, label: Blocks per Chain, dtype: int, default: '0', hide: part}
- {id: value, dtype: raw, default: '0', hide: all}  # C++ output takes a variable's type from this

value: >-
  ${ shaping.choose_qam_format(snr_db, scheme, blocks) if modulation == 'auto'
  else shaping.qam_format(modulation, rate, code, scheme, matcher, block_length, blocks) }

templates:
  imports: from gnuradio import shaping
  var_make: self.${id} = ${id} = shaping.choose_qam_format(${snr_db}, ${scheme}, ${blocks}) if (${modulation}) == 'auto' else shaping.qam_format(${modulation}, ${rate}, ${code}, ${scheme}, ${matcher}, ${block_length}, ${blocks})
  callbacks:
  - self.set_${id}(shaping.choose_qam_format(${snr_db}, ${scheme}, ${blocks}) if (${modulation}) == 'auto' else shaping.qam_format(${modulation}, ${rate}, ${code}, ${scheme}, ${matcher}, ${block_length}, ${blocks}))

cpp_templates:
  var_make: ${id} = 0; // the blocks that use it spell it out

documentation: |-
  Shaped or uniform QAM. Put this block's ID into the Format field of the QAM blocks, or of a Transmitter.

  Modulation: auto takes the constellation, code and rate that carry most at that Es/N0. For the Transmitter, give 0.6 dB less than you expect.

  Bits per Symbol: before framing. With pas, a code gives a range of rates. With uniform it gives one, which 0 takes.

  Code: None takes a DVB-S2 code that suits the modulation.

  Matcher: ccdm for long codes, ess for short ones. A Block Length of 0 is 96.

  Blocks per Chain: with the header; 0 takes about 220,000 symbols.

file_format: 1
