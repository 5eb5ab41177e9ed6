# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_radio_feeder
label: Radio Feeder
category: '[Shaping]/Radio'
flags: [python, cpp]

parameters:
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: '2e6'
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('radio_feeder', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: stream, dtype: complex}

templates:
  imports: from gnuradio import shaping
  make: shaping.radio_feeder_cc(${sample_rate})

cpp_templates:
  includes: ['#include <gnuradio/shaping/radio_feeder_cc.h>']
  declarations: shaping::radio_feeder_cc::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::radio_feeder_cc::make(${cpp(sample_rate)});
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Goes directly before a UHD or Soapy sink, so that bursts leave the radio whole. Radio Sink has one built in.

  Drivers send only full buffers, and discard their queue when they are closed. So silence follows a burst that has nothing behind it, and the flowgraph ends only after the radio has had the time to send everything.

  Sample Rate: that of the radio. Leave the sink's length tag empty.

file_format: 1
