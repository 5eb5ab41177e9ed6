# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_nr_decoder
label: 5G Decoder
category: '[Shaping]/Coding'
flags: [python, cpp]

parameters:
- {id: block, label: Transport Block, dtype: raw, default: 'shaping.nr_transport_block(1032, 0.5, 2)'}
- {id: max_iterations, label: Max Iterations, dtype: int, default: '200', hide: part}
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('nr_decoder', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: message, id: pdus, optional: true}

outputs:
- {domain: message, id: pdus, optional: true}
- {domain: message, id: stats, optional: true}

templates:
  imports: from gnuradio import shaping
  make: shaping.nr_decoder_pdu(${block}, ${max_iterations})

cpp_templates:
  includes: ['#include <gnuradio/shaping/nr_pdu_blocks.h>']
  declarations: shaping::nr_decoder_pdu::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::nr_decoder_pdu::make(${cpp(block, max_iterations)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Decodes 5G transport blocks. Each PDU is one transmission of any length: floats that are positive for 1, or bytes of 0 and 1. A payload whose CRCs hold leaves once, as packed bytes.

  Transport Block: the ID of a 5G Transport Block Definition, as in the encoder.

  In the metadata, rv is the redundancy version, or 0 if it is absent. PDUs are combined only if they have the same number in transport_block, and new_data true starts that number anew. The last 32 numbers are remembered.

  stats: for each PDU, its metadata with success, transmissions, code_blocks_missing and iterations.

file_format: 1
