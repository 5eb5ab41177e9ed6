# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_nr_encoder
label: 5G Encoder
category: '[Shaping]/Coding'
flags: [python, cpp]

parameters:
- {id: block, label: Transport Block, dtype: raw, default: 'shaping.nr_transport_block(1032, 0.5, 2)'}
- {id: length, label: Length (bits), dtype: int, default: '0'}
- {id: rvs, label: Redundancy Versions, dtype: int_vector, default: '[0]'}
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('nr_encoder', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: message, id: pdus, optional: true}

outputs:
- {domain: message, id: pdus, optional: true}

templates:
  imports: from gnuradio import shaping
  make: shaping.nr_encoder_pdu(${block}, ${length}, ${rvs})

cpp_templates:
  includes: ['#include <gnuradio/shaping/nr_pdu_blocks.h>']
  declarations: shaping::nr_encoder_pdu::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::nr_encoder_pdu::make(${cpp(block, length, rvs)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Encodes each PDU as a 5G transport block: CRCs, segmentation, LDPC code, rate matching and bit interleaving, without scrambling. A payload is packed bytes, and one of another size than the definition's is logged and dropped. Each transmission leaves as a PDU of one bit per byte.

  Transport Block: the ID of a 5G Transport Block Definition.

  Length: the bits of each transmission. 0 takes the size divided by the target rate.

  Redundancy Versions: one transmission leaves for each, such as [0, 2, 3, 1].

  The metadata is passed on, with rv, transport_block and new_data for the 5G Decoder. A PDU that brings rv, length or transport_block sets that for itself, which is how to ask for a retransmission.

file_format: 1
