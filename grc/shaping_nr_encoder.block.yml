# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_nr_encoder
label: 5G Encoder
category: '[Shaping]/Coding'
flags: [python, cpp]

parameters:
- {id: block, label: Transport Block, dtype: raw, default: 'shaping.nr_transport_block(1032, 0.5, 2)'}
- {id: length, label: Length (bits), dtype: int, default: '0'}
- {id: rvs, label: Redundancy Versions, dtype: int_vector, default: '[0]'}

inputs:
- {domain: message, id: pdus, optional: true}

outputs:
- {domain: message, id: pdus, optional: true}

# GRC shows the text of an assertion that fails.
asserts:
- ${ 'Transport Block must be the ID of a 5G Transport Block Definition' and isinstance(block, shaping.nr_transport_block) }
- ${ 'Make the Size of the transport block a multiple of 8' and getattr(block, 'size', 0) % 8 == 0 }
- ${ 'Length must be 0 to 2^25' and 0 <= length <= 2**25 }
- ${ 'Make Length a multiple of Bits per Symbol times Layers' and (not hasattr(block, 'layers') or length % (block.bits_per_symbol * block.layers) == 0) }
- ${ 'Give 1 to 32 Redundancy Versions, each 0 to 3' and 1 <= len(rvs) <= 32 and set(rvs) <= set(range(4)) }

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
