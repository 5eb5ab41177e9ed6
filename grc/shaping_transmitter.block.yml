# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_transmitter
label: Transmitter
category: '[Shaping]/Radio'
flags: [python, cpp]

parameters:
- id: format
  label: Format
  dtype: raw
  default: shaping.chain_format()
- id: w0
  label: Chips of 0
  dtype: int
  default: '1'
- id: w1
  label: Chips of 1
  dtype: int
  default: '5'
- id: samples_per_chip
  label: Samples per Chip
  dtype: real
  default: '4'
- id: pdus_only
  label: Input
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Bytes and PDUs, PDUs only]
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
- id: packets
  label: Packets
  dtype: enum
  default: 'True'
  options: ['True', 'False']
  option_labels: [Where they are shorter, Never (link version 2)]
  hide: part

inputs:
- domain: stream
  dtype: byte
  hide: ${ pdus_only == 'True' }
- {domain: message, id: pdus, optional: true}

outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ isinstance(format, shaping.chain_format) }
- ${ 1 <= w0 <= 16 and 1 <= w1 <= 16 and w0 != w1 }
- ${ 2 <= samples_per_chip <= 128 }
- ${ flush_timeout_s >= 0 }
- ${ max_delay_s >= 0 }
- ${ repair == 0 or 0.01 <= repair <= 2 }

templates:
  imports: from gnuradio import shaping
  make: shaping.transmitter_bc(${format}, (${w0}, ${w1}), ${samples_per_chip}, ${pdus_only}, ${flush_timeout_s}, ${max_delay_s}, ${repair}, ${packets})
  callbacks:
  - set_format(${format})

cpp_templates:
  includes: ['#include <gnuradio/shaping/transmitter_bc.h>']
  declarations: shaping::transmitter_bc::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::transmitter_bc::make(${cpp(format)}, { ${cpp(w0, w1)} }, ${cpp(samples_per_chip, pdus_only, flush_timeout_s, max_delay_s, repair, packets)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Bytes or PDUs to bursts of samples for a radio: a Bootstrap Framer and a Duration Modulator.

  Format: the ID of a Chain Format Definition. It may change while the flowgraph runs, but not between QAM and durations, and not in link version 1.

  Flush Timeout: after this long without input, waiting bytes leave in a shorter burst.

  Max Delay: bytes that trickle in leave once the oldest has waited this long. It is off if either field is 0.

  Repair Share: adds this share of erasure-coded payload, from which the receiver rebuilds lost chains.

  Packets: where QAM has little to send, it leaves in a packet, which is a short kind of burst. Receivers that read only link version 2 miss those.

  Bursts are tagged tx_sob, packet_len and tx_eob for UHD and Soapy sinks. No magnitude exceeds 0.95.

  With a QAM Format Definition it sends QAM, one symbol per chip, and ignores the chips of 0 and 1. That definition also sets the power limit, and how far peaks are reduced.

file_format: 1
