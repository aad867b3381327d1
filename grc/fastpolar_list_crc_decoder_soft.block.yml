# SPDX-License-Identifier: GPL-3.0-or-later
# Written by tools/write_grc.py from fastpolar_list_crc_decoder.block.yml. Do not edit.
id: fastpolar_list_crc_decoder_soft
label: Polar List Decoder (Soft Output)
category: '[Fast Polar]'
flags: [python, cpp]

parameters:
- id: code
  label: Code
  dtype: raw
  default: fastpolar.PolarCode(1024, 512)
- id: list_size
  label: List Size
  dtype: int
  default: '8'
- id: packed
  label: Payload
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [A bit a byte, Packed bytes]
- id: options
  label: Decoder Options
  dtype: raw
  default: '{}'
  hide: part

inputs:
- label: in
  domain: stream
  dtype: float
  vlen: ${ code.n }

outputs:
- label: out
  domain: stream
  dtype: byte
  vlen: ${ (code.k + 7) // 8 if packed else code.k }
- label: crc_ok
  domain: stream
  dtype: byte
  optional: true
- label: probability
  domain: stream
  dtype: float
  optional: true
- label: llr
  domain: stream
  dtype: float
  vlen: ${ code.n }
  optional: true

asserts:
- ${ 'Code must be the ID of a Polar Code block' and isinstance(code, fastpolar.PolarCode) }
- ${ 'List Size must be a power of two up to 1024' and list_size in [1 << i for i in range(11)] }
- ${ 'Decoder Options must be the ID of a Polar Decoder Options block' and isinstance(options, dict) }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.list_crc_decoder(${code}, ${list_size}, packed=${packed}, soft=True, **${options})

cpp_templates:
  includes: ['#include <gnuradio/fastpolar/list_crc_decoder.h>']
  declarations: gr::fastpolar::list_crc_decoder::sptr ${id};
  make: |-
    <%! from gnuradio.fastpolar import cpp_output as cpp %>\
    this->${id} = gr::fastpolar::list_crc_decoder::make(
        ${cpp.code(code)}, ${cpp.decoder_options(list_size, options)}, ${cpp.payload(packed)},
        gr::fastpolar::input_type::float32, true);
  packages:
  - <%! from gnuradio.fastpolar import cpp_output as cpp %>${cpp.package()}
  link: ['fastpolar::blocks']

documentation: |-
  Decodes vectors of n true LLRs. A positive value stands for 1, and NaN is an erasure. Tags are kept.

  Every frame comes out, right or wrong. The optional output crc_ok has a byte a frame, 1 if the CRC passed. If the code has several RNTIs, each payload that passes gets the tag rnti. The next output is the probability that the payload is right, and the last has the a-posteriori LLRs. They take much longer than decoding alone. To use an output, connect all those above it. A Function Probe can read frames, crc_failures and frames_by_list_size.

  Code: the ID of a Polar Code block. Both ends of a link need the same.
  List Size: a power of two from 1 to 1024. Larger lists correct more errors; 1 is Fast-SSC.
  Payload: k bytes of one bit each, or ceil(k / 8) packed bytes, MSB first.
  Decoder Options: the ID of a Polar Decoder Options block, or {} for the defaults.

file_format: 1
