# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_qam_framer
label: QAM Framer
category: '[Shaping]/QAM'
flags: [python, cpp]

parameters:
- id: format
  label: Format
  dtype: raw
  default: shaping.qam_format("qam64")
- {id: flush_timeout_s, label: Flush Timeout (s), dtype: real, default: '0.5', hide: part}
- {id: max_delay_s, label: Max Delay (s), dtype: real, default: '2', hide: part}
- {id: repair, label: Repair Share, dtype: real, default: '0', hide: part}
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('qam_framer', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: byte, optional: true}
- {domain: message, id: pdus, optional: true}

outputs:
- {domain: stream, dtype: complex}

templates:
  imports: from gnuradio import shaping
  make: shaping.qam_framer_bc(${format}, ${flush_timeout_s}, ${max_delay_s}, ${repair})
  callbacks:
  - set_format(${format})

cpp_templates:
  includes: ['#include <gnuradio/shaping/qam_framer_bc.h>']
  declarations: shaping::qam_framer_bc::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::qam_framer_bc::make(${cpp(format, flush_timeout_s, max_delay_s, repair)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Turns packed bytes or PDUs into chains of QAM symbols with a mean power of 1, for a modem or an OFDM flowgraph of your own. Connect either input.

  Format: the ID of a QAM Format Definition. It may change while the flowgraph runs; the tag link on each chain tells the QAM Deframer.

  The other fields are those of the Bootstrap Framer. The first symbol of each chain is tagged chain_length.

file_format: 1
