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
  hide: ${ 'all' if hasattr(format, 'modulation') else 'none' }
- id: w1
  label: Chips of 1
  dtype: int
  default: '5'
  hide: ${ 'all' if hasattr(format, 'modulation') else 'none' }
- id: samples_per_chip
  label: ${ 'Samples per Symbol' if hasattr(format, 'modulation') else 'Samples per Chip' }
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
  hide: ${ 'part' if hasattr(format, 'modulation') else 'all' }
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('transmitter', locals()) }
  default: '0'
  hide: all

inputs:
- domain: stream
  dtype: byte
  hide: ${ pdus_only == 'True' }
- {domain: message, id: pdus, optional: true}

outputs:
- {domain: stream, dtype: complex}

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
  Turns bytes or PDUs into bursts of samples for a radio. It does the work of a framer and a modulator, and the Receiver undoes it.

  Format: the ID of a QAM Format Definition to send QAM, or of a Chain Format Definition to send binary symbols of two durations. It may change while the flowgraph runs, but not between QAM and durations, and not in link version 1.

  Chips of 0, Chips of 1: the two durations. A chip is the modem's unit of time, and a QAM symbol lasts one chip.

  Flush Timeout: after this long without input, the waiting bytes leave in a shorter burst.

  Max Delay: bytes that trickle in leave once the oldest has waited this long. This is off if either time is 0.

  Repair Share: adds this share of erasure-coded payload, from which the receiver rebuilds lost bursts.

  Packets: where QAM has little to send, it leaves in a packet, which is a short kind of burst. Receivers that read only link version 2 miss packets.

  Bursts are tagged tx_sob, packet_len and tx_eob for UHD and Soapy sinks. No magnitude exceeds 0.95. For QAM, the format's definition sets how far peaks are reduced.

file_format: 1
