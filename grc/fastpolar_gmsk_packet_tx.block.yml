# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_gmsk_packet_tx
label: Polar GMSK Transmitter
category: '[Fast Polar]'
flags: [python, cpp]

parameters:
- id: bit_rate
  label: Bit Rate
  dtype: real
  default: '15625'
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: max_queue_bytes
  label: Queue Limit (bytes)
  dtype: int
  default: 256 * 2**20
  hide: part
- id: pad_to
  label: Pad To (samples)
  dtype: int
  default: '0'
  hide: ${ 'none' if pad_to else 'part' }

inputs:
- id: in
  domain: message

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ 'Sample Rate must be from 2 to 32768 times the Bit Rate' and bit_rate > 0 and 2 <= sample_rate / bit_rate <= 32768 }
- ${ 'Queue Limit must not be negative' and max_queue_bytes >= 0 }
- ${ 'Pad To must be from 0 to 16777216' and 0 <= pad_to <= 2**24 }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.gmsk_packet_tx(${bit_rate}, ${sample_rate}, max_queue_bytes=${max_queue_bytes}, pad_to=${pad_to})

cpp_templates:
  includes: ['#include <gnuradio/fastpolar/gmsk_packet_tx.h>']
  declarations: gr::fastpolar::gmsk_packet_tx::sptr ${id};
  make: |-
    <%! from gnuradio.fastpolar import cpp_output as cpp %>\
    this->${id} = gr::fastpolar::gmsk_packet_tx::make(
        ${cpp.number(bit_rate)}, ${cpp.number(sample_rate)}, ${cpp.number(max_queue_bytes)}, ${cpp.number(pad_to)});
  packages:
  - <%! from gnuradio.fastpolar import cpp_output as cpp %>${cpp.package()}
  link: ['fastpolar::blocks']

documentation: |-
  Sends each PDU of 1 to 112 bytes as a sensor node with an FSK radio chip would: as GMSK, with the format's own polar code. Any other message is logged and counted.

  Nothing comes out between bursts. They have the tags of a Polar Packet Transmitter, and can feed a USRP Sink directly.

  Bit Rate: bits a second on the air. The signal is about as wide.
  Sample Rate: any rate from twice the bit rate up.
  Queue Limit: the oldest PDUs are dropped once about this much waits; 0 never drops.
  Pad To: silence fills each burst up to a multiple of this, for a radio that sends only whole buffers.

file_format: 1
