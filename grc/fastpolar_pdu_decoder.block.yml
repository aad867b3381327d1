# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_pdu_decoder
label: Polar PDU Decoder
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
- id: max_queue_bytes
  label: Queue Limit (bytes)
  dtype: int
  default: 256 * 2**20
  hide: part
- id: soft
  label: Soft Output
  dtype: bool
  default: 'False'
  hide: ${ 'none' if soft else 'part' }

inputs:
- id: in
  domain: message

outputs:
- id: out
  domain: message
- id: fail
  domain: message
  optional: true

asserts:
- ${ 'Code must be the ID of a Polar Code block' and isinstance(code, fastpolar.PolarCode) }
- ${ 'List Size must be a power of two up to 1024' and list_size in [1 << i for i in range(11)] }
- ${ 'Decoder Options must be the ID of a Polar Decoder Options block' and isinstance(options, dict) }
- ${ 'Queue Limit must not be negative' and max_queue_bytes >= 0 }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.pdu_decoder(${code}, ${list_size}, packed=${packed}, max_queue_bytes=${max_queue_bytes}, soft=${soft}, **${options})

cpp_templates:
  includes: ['#include <gnuradio/fastpolar/pdu_decoder.h>']
  declarations: gr::fastpolar::pdu_decoder::sptr ${id};
  make: |-
    <%! from gnuradio.fastpolar import cpp_output as cpp %>\
    this->${id} = gr::fastpolar::pdu_decoder::make(
        ${cpp.code(code)}, ${cpp.decoder_options(list_size, options)},
        ${cpp.payload(packed)}, ${cpp.number(max_queue_bytes)}, ${'true' if soft() else 'false'});
  packages:
  - <%! from gnuradio.fastpolar import cpp_output as cpp %>${cpp.package()}
  link: ['fastpolar::blocks']

documentation: |-
  Decodes PDUs of one or more whole frames of soft values: float32, float64 or int8, at any scale. A positive value stands for 1. Any other message is logged and counted.

  The payloads go to out if every frame passed its CRC, and else to fail. Metadata is kept, and gains crc_ok and list_size, and rnti if the code has several.

  Code: the ID of a Polar Code block. Both ends of a link need the same.
  List Size: a power of two from 1 to 1024. Larger lists correct more errors; 1 is Fast-SSC.
  Payload: k bytes of one bit each, or ceil(k / 8) packed bytes, MSB first.
  Decoder Options: the ID of a Polar Decoder Options block, or {} for the defaults.
  Queue Limit: the oldest PDUs are dropped once about this much waits; 0 never drops.
  Soft Output: adds probability, that every frame is right, and the a-posteriori llr to the metadata. It needs true LLRs, and is much slower.

file_format: 1
