# SPDX-License-Identifier: GPL-3.0-or-later
id: shaping_receiver
label: Receiver
category: '[Shaping]/Radio'
flags: [python, cpp]

parameters:
- id: format
  label: Format
  dtype: raw
  default: shaping.chain_format()
  hide: part
- id: w0
  label: Chips of 0
  dtype: int
  default: '1'
  hide: part
- id: w1
  label: Chips of 1
  dtype: int
  default: '5'
  hide: part
- id: samples_per_chip
  label: Samples per Chip
  dtype: real
  default: '4'
- id: pdus_only
  label: Output
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Bytes and PDUs, PDUs only]
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: 2e6
- id: zero_fill
  label: Lost Bytes
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Leave out, Fill with zeros]
- id: save_to
  label: Save Streams To
  dtype: file_save
  default: ''
  hide: ${ 'none' if save_to else 'part' }
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('receiver', locals()) }
  default: '0'
  hide: all

inputs:
- {domain: stream, dtype: complex}

outputs:
- domain: stream
  dtype: byte
  hide: ${ pdus_only == 'True' }
- {domain: message, id: pdus, optional: true}
- {domain: message, id: stats, optional: true}
- {domain: message, id: status, optional: true}

templates:
  imports: |-
    from gnuradio import shaping
    from gnuradio.shaping.streams import stream_saver
  make: |-
    shaping.receiver_cb(${format}, (${w0}, ${w1}), ${samples_per_chip}, ${pdus_only}, ${sample_rate}, ${zero_fill})
    % if save_to():
    stream_saver(${save_to}).listen(self.${id}.deframer())
    % endif

cpp_templates:
  includes: ['#include <gnuradio/shaping/receiver_cb.h>', '#include <gnuradio/shaping/stream_saver.h>']
  declarations: shaping::receiver_cb::sptr ${id};
  make: |-
    <% from gnuradio.shaping._grc import cpp %>\
    this->${id} = shaping::receiver_cb::make(${cpp(format)}, { ${cpp(w0, w1)} }, ${cpp(samples_per_chip, pdus_only, sample_rate, zero_fill)});
    % if save_to():
    shaping::stream_saver::make(${cpp(save_to)})->listen(*this->${id}->deframer());
    % endif
  packages: [gnuradio-shaping]
  link: ['gnuradio::gnuradio-shaping']

documentation: |-
  Turns samples from a radio into the bytes and PDUs that pass their CRC. It does the work of a demodulator and a deframer, for both QAM and durations. It needs no gain control, synchronisation or SNR from you.

  Samples per Chip: the same as at the sender. For QAM, a chip is a symbol.

  Format, Chips: each burst tells its own. These are only for a code from your own file, and for senders of version 1.

  stats has a dict for each block of a chain, and status has one with the lock, the SNR and the frequency offset. Lost bytes are logged.

  Save Streams To: a file for the first stream, or a folder that ends in / for all. Repeats fill the gaps there, which the byte output cannot do.

file_format: 1
