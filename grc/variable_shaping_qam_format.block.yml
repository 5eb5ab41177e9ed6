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
- id: power_limit
  label: Power Limit
  dtype: string
  default: none
  options: [peak, mean, none]
  option_labels: [Peak (a radio at a fixed gain), Mean, Mean (your own modem)]
  hide: ${ 'none' if modulation == 'auto' else 'all' }
- id: snr_db
  label: SNR (dB)
  dtype: real
  default: '12'
  hide: ${ 'none' if modulation == 'auto' else 'all' }
- id: rate
  label: Bits per Symbol
  dtype: real
  default: '0'
  options: ['0']
  option_labels: [Default]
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
- id: peak_limit_db
  label: Peak Limit (dB)
  dtype: real
  default: '0'
  hide: ${ 'all' if modulation == 'auto' else 'part' }
- {id: blocks, label: Blocks per Chain, dtype: int, default: '0', hide: part}
- {id: value, dtype: raw, default: '0', hide: all}  # C++ output takes a variable's type from this

value: >-
  ${ shaping.qam_format(modulation, rate, code, scheme, matcher, block_length, blocks, peak_limit_db)
  if modulation != 'auto' else shaping.choose_qam_format(snr_db, scheme, blocks) if power_limit == 'none'
  else shaping.choose_air_qam_format(snr_db, power_limit, scheme, blocks) }

templates:
  imports: from gnuradio import shaping
  var_make: self.${id} = ${id} = shaping.qam_format(${modulation}, ${rate}, ${code}, ${scheme}, ${matcher}, ${block_length}, ${blocks}, ${peak_limit_db}) if (${modulation}) != 'auto' else shaping.choose_qam_format(${snr_db}, ${scheme}, ${blocks}) if (${power_limit}) == 'none' else shaping.choose_air_qam_format(${snr_db}, ${power_limit}, ${scheme}, ${blocks})
  callbacks:
  - self.set_${id}(shaping.qam_format(${modulation}, ${rate}, ${code}, ${scheme}, ${matcher}, ${block_length}, ${blocks}, ${peak_limit_db}) if (${modulation}) != 'auto' else shaping.choose_qam_format(${snr_db}, ${scheme}, ${blocks}) if (${power_limit}) == 'none' else shaping.choose_air_qam_format(${snr_db}, ${power_limit}, ${scheme}, ${blocks}))

cpp_templates:
  var_make: ${id} = 0; // the blocks that use it spell it out

documentation: |-
  Shaped or uniform QAM. Put this block's ID into the Format field of the QAM blocks, or of a Transmitter.

  Scheme: pas is probabilistic amplitude shaping, which sends the inner points more often. QPSK has nothing to shape, and is always uniform.

  Modulation: auto takes the constellation, code and rate that carry most at that SNR.

  Power Limit: with Peak, the SNR is the one in the Receiver's advice, which is that of the default signal at the same gain. With Mean, it is the Es/N0 of the signal as sent, and shaping has its full gain. Both allow for the losses of the Transmitter and the Receiver; the third choice does not.

  Peak Limit: how far the modulator lets the largest sample be above the mean power, 2.5 to 20. Less is stronger, and more distorted. 0 takes the least that costs at most 0.1 dB.

  Bits per Symbol: the rate before framing. Default, which is 0, takes a usual rate for the scheme and modulation. With pas, one code gives a range of rates, and with uniform only one.

  Code: None takes a DVB-S2 code that suits the modulation.

  Matcher: ccdm for long codes, ess for short ones. A Block Length of 0 is 96.

  Blocks per Chain: with the header; 0 takes about 220,000 symbols.

file_format: 1
