# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_bootstrap_framer
label: Bootstrap Framer
category: '[Shaping]/Framing'
flags: [python, cpp]

parameters:
- id: format
  label: Format
  dtype: raw
  default: shaping.chain_format()
- id: flush_timeout_s
  label: Flush Timeout (s)
  dtype: real
  default: '0.5'
  hide: part
- id: max_delay_s
  label: Max Delay (s)
  dtype: real
  default: '2'
  hide: part
- id: repair
  label: Repair Share
  dtype: real
  default: '0'
  hide: part
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('bootstrap_framer', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: byte, optional: true}
- {domain: message, id: pdus, optional: true}

outputs:
- {domain: stream, dtype: byte}

templates:
  imports: from gnuradio import shaping
  make: shaping.bootstrap_framer_bb(${format}, ${flush_timeout_s}, ${max_delay_s}, ${repair})

cpp_templates:
  includes: ['#include <gnuradio/shaping/bootstrap_framer_bb.h>']
  declarations: shaping::bootstrap_framer_bb::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::bootstrap_framer_bb::make(${cpp(format, flush_timeout_s, max_delay_s, repair)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Scrambles, matches and encodes packed bytes or PDUs into chains of symbols, one symbol per byte. A chain is a row of coded blocks in which each block carries the check bits of the next; the example chain_at_work.grc shows one. Connect either input.

  Format: the ID of a Chain Format Definition. The default is the bootstrap with dvbs2-3/4 and the paper's matcher, 32 blocks per chain.

  Flush Timeout: after this long without input, waiting bytes leave in a shorter chain. With 0 they wait for the end of the stream.

  Max Delay: bytes that trickle in leave once the oldest has waited this long. It is off if either field is 0.

  Repair Share: adds this share of erasure-coded payload, from which the receiver rebuilds lost chains.

  PDUs leave at once, with their metadata, and together if several are waiting. The first symbol of each chain is tagged chain_length.

file_format: 1
