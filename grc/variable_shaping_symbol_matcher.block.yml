# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_shaping_symbol_matcher
label: Symbol Matcher Definition
category: '[Shaping]/Definitions'
flags: [show_id, python, cpp]

parameters:
- id: kind
  label: Kind
  dtype: enum
  default: ccdm
  options: [ghc, ccdm, ess]
  option_labels: [Prefix-free (GHC), Constant composition (CCDM), Sphere shaping (ESS)]
- id: pmf
  label: Target PMF
  dtype: real_vector
  default: '[0.5, 0.3, 0.15, 0.05]'
  hide: ${ 'all' if kind == 'ess' else 'none' }
- id: amplitudes
  label: Amplitudes
  dtype: int
  default: '4'
  hide: ${ 'none' if kind == 'ess' else 'all' }
- id: block_length
  label: Block Length
  dtype: int
  default: '0'
  options: ['0']
  option_labels: [Default]
- id: max_energy
  label: Largest Energy
  dtype: int
  default: '1120'
  hide: ${ 'none' if kind == 'ess' else 'all' }
- {id: value, dtype: raw, default: '0', hide: all}  # C++ output takes a variable's type from this

value: >-
  ${ shaping.symbol_matcher.ess(amplitudes, block_length or 96, max_energy) if kind == 'ess'
  else getattr(shaping.symbol_matcher, kind)(pmf, block_length or (4 if kind == 'ghc' else 96)) }

templates:
  imports: from gnuradio import shaping
  var_make: |-
    <% length = (4 if kind == 'ghc' else 96) if block_length() == 0 else block_length %>\
    % if kind == 'ess':
    self.${id} = ${id} = shaping.symbol_matcher.ess(${amplitudes}, ${length}, ${max_energy})
    % else:
    self.${id} = ${id} = shaping.symbol_matcher.${kind}(${pmf}, ${length})
    % endif

cpp_templates:
  var_make: ${id} = 0; // the blocks that use it spell it out

documentation: |-
  A matcher for 2 to 32 symbols. Put this block's ID into a Symbol Matcher and a Dematcher.

  GHC has a word for each of up to 65536 blocks, so its blocks are short. CCDM loses least on long blocks, and ESS on short ones.

  Block Length: Default is 4 symbols for GHC, and 96 for the others.

  For ESS, symbol i stands for the amplitude 2 i + 1, and the squares in a block add up to at most the Largest Energy.

  In expressions, ID.pmf is what is really sent, and ID.rate the bits per symbol.

file_format: 1
