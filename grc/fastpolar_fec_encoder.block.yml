# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_fec_encoder
label: Polar FEC Encoder Definition
category: '[Fast Polar]'
flags: [python, show_id, not_dsp, disable_bypass]

parameters:
- id: code
  label: Code
  dtype: raw
  default: fastpolar.PolarCode(1024, 512)
- id: ndim
  label: Parallelism
  dtype: enum
  default: '0'
  options: ['0', '1', '2']
  hide: part
- id: dim1
  label: Dimension 1
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 1 else 'all' }
- id: dim2
  label: Dimension 2
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 2 else 'all' }

value: ${ fastpolar.fec_encoder(code) }

asserts:
- ${ 'Code must be the ID of a Polar Code block' and isinstance(code, fastpolar.PolarCode) }
- ${ 'Each dimension must be at least 1' and dim1 >= 1 and dim2 >= 1 }

templates:
  imports: from gnuradio import fastpolar
  var_make: |-
    % if int(ndim) == 0:
    self.${id} = ${id} = fastpolar.fec_encoder(${code})
    % elif int(ndim) == 1:
    self.${id} = ${id} = [fastpolar.fec_encoder(${code}) for _ in range(${dim1})]
    % else:
    self.${id} = ${id} = [[fastpolar.fec_encoder(${code}) for _ in range(${dim2})] for _ in range(${dim1})]
    % endif

documentation: |-
  An encoder for GNU Radio's stream, tagged and async FEC blocks and its BER Curve Gen. Give each of them a definition of its own, and the puncture pattern '11'.

  A packet is one or more whole frames of k bits; bits past the last whole frame are dropped, with a warning.

  Code: the ID of a Polar Code block. Both ends of a link need the same.
  Parallelism: 0 makes one object, 1 a list for the threaded FEC Extended blocks, and 2 a list of lists. The BER Curve Gen. takes 1 or 2, with Dimension 1 the number of points.

file_format: 1
