# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_pdu_encoder
label: Polar PDU Encoder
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
- id: max_queue_bytes
  label: Queue Limit (bytes)
  dtype: int
  default: 256 * 2**20
  hide: part

inputs:
- id: in
  domain: message

outputs:
- id: out
  domain: message

asserts:
- ${ 'Code must be the ID of a Polar Code block' and isinstance(code, fastpolar.PolarCode) }
- ${ 'Queue Limit must not be negative' and max_queue_bytes >= 0 }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.pdu_encoder(${code}, packed=${packed}, max_queue_bytes=${max_queue_bytes})

cpp_templates:
  includes: ['#include <gnuradio/fastpolar/pdu_encoder.h>']
  declarations: gr::fastpolar::pdu_encoder::sptr ${id};
  make: |-
    <%! from gnuradio.fastpolar import cpp_output as cpp %>\
    this->${id} = gr::fastpolar::pdu_encoder::make(
        ${cpp.code(code)}, ${cpp.payload(packed)}, ${cpp.number(max_queue_bytes)});
  packages:
  - <%! from gnuradio.fastpolar import cpp_output as cpp %>${cpp.package()}
  link: ['fastpolar::blocks']

documentation: |-
  Encodes byte PDUs of one or more whole payloads into PDUs of codewords, a bit a byte. Metadata is kept. Any other message is logged and counted.

  For packets of any length, and a modem with them, use the packet transmitter.

  Code: the ID of a Polar Code block. Both ends of a link need the same.
  Payload: k bytes of one bit each, or ceil(k / 8) packed bytes, MSB first.
  Queue Limit: the oldest PDUs are dropped once about this much waits; 0 never drops.

file_format: 1
