# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_fec_decoder
label: Polar FEC Decoder Definition
category: '[Fast Polar]'
flags: [python, show_id, not_dsp, disable_bypass]

parameters:
- id: code
  label: Code
  dtype: raw
  default: fastpolar.PolarCode(1024, 512)
- id: list_size
  label: List Size
  dtype: int
  default: '8'
- id: options
  label: Decoder Options
  dtype: raw
  default: '{}'
  hide: part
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

# The editor checks the options here, and must not wait for a compiler.
value: ${ fastpolar.fec_decoder(code, list_size, **dict(options, unroll=False)) }

asserts:
- ${ 'Code must be the ID of a Polar Code block' and isinstance(code, fastpolar.PolarCode) }
- ${ 'List Size must be a power of two up to 1024' and list_size in [1 << i for i in range(11)] }
- ${ 'Decoder Options must be the ID of a Polar Decoder Options block' and isinstance(options, dict) }
- ${ 'Each dimension must be at least 1' and dim1 >= 1 and dim2 >= 1 }

templates:
  imports: from gnuradio import fastpolar
  var_make: |-
    % if int(ndim) == 0:
    self.${id} = ${id} = fastpolar.fec_decoder(${code}, ${list_size}, **${options})
    % elif int(ndim) == 1:
    self.${id} = ${id} = [fastpolar.fec_decoder(${code}, ${list_size}, **${options}) for _ in range(${dim1})]
    % else:
    self.${id} = ${id} = [[fastpolar.fec_decoder(${code}, ${list_size}, **${options}) for _ in range(${dim2})] for _ in range(${dim1})]
    % endif

documentation: |-
  A decoder for GNU Radio's stream, tagged and async FEC blocks and its BER Curve Gen. Give each of them a definition of its own, and the puncture pattern '11'.

  Those blocks pass on wrong frames like right ones. For the CRC's result, use Polar List Decoder or Polar PDU Decoder.

  Code: the ID of a Polar Code block. Both ends of a link need the same.
  List Size: a power of two from 1 to 1024. Larger lists correct more errors; 1 is Fast-SSC.
  Decoder Options: the ID of a Polar Decoder Options block, or {} for the defaults.
  Parallelism: 0 makes one object, 1 a list for the threaded FEC Extended blocks, and 2 a list of lists. The BER Curve Gen. takes 1 or 2, with Dimension 1 the number of points.

file_format: 1
