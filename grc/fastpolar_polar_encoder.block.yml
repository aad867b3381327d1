# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_polar_encoder
label: Polar Encoder
category: '[Fast Polar]'
flags: [python, cpp]

parameters:
- id: code
  label: Code
  dtype: raw
  default: fastpolar.PolarCode(1024, 512)
- id: packed
  label: Payload
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [A bit a byte, Packed bytes]

inputs:
- label: in
  domain: stream
  dtype: byte
  vlen: ${ (code.k + 7) // 8 if packed else code.k }

outputs:
- label: out
  domain: stream
  dtype: byte
  vlen: ${ code.n }

asserts:
- ${ 'Code must be the ID of a Polar Code block' and isinstance(code, fastpolar.PolarCode) }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.polar_encoder(${code}, packed=${packed})

cpp_templates:
  includes: ['#include <gnuradio/fastpolar/polar_encoder.h>']
  declarations: gr::fastpolar::polar_encoder::sptr ${id};
  make: |-
    <%! from gnuradio.fastpolar import cpp_output as cpp %>\
    this->${id} = gr::fastpolar::polar_encoder::make(
        ${cpp.code(code)}, ${cpp.payload(packed)});
  packages:
  - <%! from gnuradio.fastpolar import cpp_output as cpp %>${cpp.package()}
  link: ['fastpolar::blocks']

documentation: |-
  Adds the CRC to each payload and encodes it into a vector of n bytes, a bit each. Tags are kept.

  Put a Stream to Vector before it and a Vector to Stream after it. Send 1 as the positive symbol.

  Code: the ID of a Polar Code block. Both ends of a link need the same.
  Payload: k bytes of one bit each, or ceil(k / 8) packed bytes, MSB first.

file_format: 1
