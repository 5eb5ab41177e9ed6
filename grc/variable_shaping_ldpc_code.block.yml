# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_shaping_ldpc_code
label: LDPC Code Definition
category: '[Shaping]/Definitions'
flags: [show_id, python, cpp]

parameters:
- id: name
  label: Code
  dtype: string
  default: dvbs2-3/4
  options: [file, syndrome, nr,
    dvbs2-1/4, dvbs2-1/3, dvbs2-2/5, dvbs2-1/2, dvbs2-3/5, dvbs2-2/3, dvbs2-3/4, dvbs2-4/5,
    dvbs2-5/6, dvbs2-8/9, dvbs2-9/10, dvbs2-short-1/4, dvbs2-short-1/3, dvbs2-short-2/5,
    dvbs2-short-1/2, dvbs2-short-3/5, dvbs2-short-2/3, dvbs2-short-3/4, dvbs2-short-4/5,
    dvbs2-short-5/6, dvbs2-short-8/9, dvbs2x-2/9, dvbs2x-13/45, dvbs2x-9/20, dvbs2x-90/180,
    dvbs2x-96/180, dvbs2x-11/20, dvbs2x-100/180, dvbs2x-104/180, dvbs2x-26/45, dvbs2x-18/30,
    dvbs2x-28/45, dvbs2x-23/36, dvbs2x-116/180, dvbs2x-20/30, dvbs2x-124/180, dvbs2x-25/36,
    dvbs2x-128/180, dvbs2x-13/18, dvbs2x-132/180, dvbs2x-22/30, dvbs2x-135/180, dvbs2x-140/180,
    dvbs2x-7/9, dvbs2x-154/180, dvbs2x-medium-1/5, dvbs2x-medium-11/45, dvbs2x-medium-1/3,
    dvbs2x-short-11/45, dvbs2x-short-4/15, dvbs2x-short-14/45, dvbs2x-short-7/15,
    dvbs2x-short-8/15, dvbs2x-short-26/45, dvbs2x-short-32/45,
    ccsds-ar4ja-1024-1/2, ccsds-ar4ja-1024-2/3, ccsds-ar4ja-1024-4/5, ccsds-ar4ja-4096-1/2,
    ccsds-ar4ja-4096-2/3, ccsds-ar4ja-4096-4/5, ccsds-ar4ja-16384-1/2, ccsds-ar4ja-16384-2/3,
    ccsds-ar4ja-16384-4/5, ccsds-c2, ccsds-tc-128, ccsds-tc-256, ccsds-tc-512, wifi-648-1/2,
    wifi-648-2/3, wifi-648-3/4, wifi-648-5/6, wifi-1296-1/2, wifi-1296-2/3, wifi-1296-3/4,
    wifi-1296-5/6, wifi-1944-1/2, wifi-1944-2/3, wifi-1944-3/4, wifi-1944-5/6]
- id: path
  label: File
  dtype: file_open
  default: ''
  hide: ${ 'none' if name == 'file' else 'all' }
- id: length
  label: Data Bits
  dtype: string
  default: 64k
  options: [16k, 64k, 256k, 1m]
  hide: ${ 'none' if name == 'syndrome' else 'all' }
- id: rows
  label: Check Bits per 256
  dtype: int
  default: '76'
  hide: ${ 'none' if name == 'syndrome' else 'all' }
- id: k
  label: Data Bits
  dtype: int
  default: '8448'
  hide: ${ 'none' if name == 'nr' else 'all' }
- id: n
  label: Sent Bits
  dtype: int
  default: '12672'
  hide: ${ 'none' if name == 'nr' else 'all' }
- id: graph
  label: Base Graph
  dtype: string
  default: auto
  options: [auto, bg1, bg2]
  option_labels: [From the two sizes, '1', '2']
  hide: ${ 'none' if name == 'nr' else 'all' }
- {id: value, dtype: raw, default: '0', hide: all}  # C++ output takes a variable's type from this
- id: check
  dtype: ${ __import__('gnuradio.shaping._grc_checks', fromlist=['']).check('ldpc_code', locals()) }
  default: '0'
  hide: all

value: >-
  ${ shaping.ldpc_code({'file': path, 'syndrome': 'syndrome-%s-%d' % (length, rows),
  'nr': 'nr-%s%d-%d' % ('' if graph == 'auto' else graph + '-', k, n)}.get(name, name)) }

templates:
  imports: from gnuradio import shaping
  var_make: |-
    <% spelled = {'file': path, 'syndrome': "'syndrome-%%s-%%d' %% (%s, %s)" % (length, rows),
                  'nr': "'nr-%s%%d-%%d' %% (%s, %s)" % ('' if graph() == 'auto' else '%s-' % graph(), k, n)} %>\
    self.${id} = ${id} = shaping.ldpc_code(${spelled.get(name(), name)})

cpp_templates:
  var_make: ${id} = 0; // the blocks that use it spell it out

documentation: |-
  An LDPC code. Put this block's ID into the Code field of the blocks that use it; they share it.

  Code: a built-in one, 'syndrome' for the family that is made for the bootstrap, 'nr' for 5G, or 'file' for an alist or a quasi-cyclic base matrix (.qc).

  Base Graph: for a code block of a 5G transport block, name it. The standard chooses it from the payload without its CRC, and from the target rate.

  In expressions, ID.n is the length of a codeword and ID.k the number of its data bits.

file_format: 1
