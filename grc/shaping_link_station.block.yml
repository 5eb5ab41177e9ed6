# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_link_station
label: Link Station
category: '[Shaping]/Radio'
flags: [python, cpp]

parameters:
- {id: sample_rate, label: Sample Rate (Hz), dtype: real, default: '2e6'}
- {id: samples_per_chip, label: Samples per Chip, dtype: real, default: '4'}
- {id: call, label: Call, dtype: string, default: ''}
- {id: lead_s, label: Lead (s), dtype: real, default: '0.02', hide: part}
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('link_station', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: complex}
- {domain: message, id: pdus, optional: true}

outputs:
- {domain: stream, dtype: complex}
- {domain: message, id: pdus, optional: true}
- {domain: message, id: status, optional: true}
- {domain: message, id: symbols, optional: true}

templates:
  imports: from gnuradio import shaping
  make: shaping.link_station_cc(${sample_rate}, ${samples_per_chip}, ${call}, ${lead_s})

cpp_templates:
  includes: ['#include <gnuradio/shaping/link_station_cc.h>']
  declarations: shaping::link_station_cc::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::link_station_cc::make(${cpp(sample_rate, samples_per_chip, call, lead_s)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  One end of a two-way link that adapts its rate. Put it between a radio's source and its sink, which must work at once and on two frequencies. It puts out one sample for each that comes in. Nothing is encrypted or authenticated.

  pdus: frames of up to 8192 bytes arrive at the other station once, whole and in order, or are counted as dropped. Metadata does not cross the link.

  Call: identifies the station at the start and every ten minutes.

  Lead: this much silence comes first, so that the sink never runs dry. It adds to the round trip.

  status has both directions' SNR, mode, goodput and retransmissions. symbols can feed a QT GUI Constellation Sink.

file_format: 1
