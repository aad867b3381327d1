# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_packet_tx
label: Polar Packet Transmitter
category: '[Fast Polar]'
flags: [python, cpp]

parameters:
- id: code
  label: Code
  dtype: raw
  default: fastpolar.PolarCode(1024, 512)
- id: modulation
  label: Modulation
  dtype: string
  default: bpsk
  options: [bpsk, qpsk]
  option_labels: [BPSK, QPSK]
- id: sps
  label: Samples/Symbol
  dtype: int
  default: '4'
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
- ${ 'Code must be the ID of a Polar Code block' and isinstance(code, fastpolar.PolarCode) }
- ${ 'Modulation must be bpsk or qpsk' and modulation.lower() in ('bpsk', 'qpsk') }
- ${ 'Samples/Symbol must be from 2 to 256' and 2 <= sps <= 256 }
- ${ 'Queue Limit must not be negative' and max_queue_bytes >= 0 }
- ${ 'Pad To must be from 0 to 16777216' and 0 <= pad_to <= 2**24 }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.packet_tx(${code}, ${modulation}, ${sps}, max_queue_bytes=${max_queue_bytes}, pad_to=${pad_to})

cpp_templates:
  includes: ['#include <gnuradio/fastpolar/packet_tx.h>']
  declarations: gr::fastpolar::packet_tx::sptr ${id};
  make: |-
    <%! from gnuradio.fastpolar import cpp_output as cpp %>\
    this->${id} = gr::fastpolar::packet_tx::make(
        ${cpp.code(code)}, ${cpp.modulation(modulation)}, ${cpp.number(sps)},
        ${cpp.number(max_queue_bytes)}, ${cpp.number(pad_to)});
  packages:
  - <%! from gnuradio.fastpolar import cpp_output as cpp %>${cpp.package()}
  link: ['fastpolar::blocks']

documentation: |-
  Sends each PDU of 1 to 1500 bytes as a burst of complex samples, with a preamble, a header and root-raised-cosine pulses. Any other message is logged and counted.

  Nothing comes out between bursts. The first sample has the tags tx_sob, packet_len and one for each entry of the metadata; the last has tx_eob. It can feed a USRP Sink directly: leave that block's TSB tag name empty, or a tx_time stays in force for later bursts.

  Code: the ID of a Polar Code block. Both ends of a link need the same code and modulation.
  Samples/Symbol: the symbol rate is the sample rate over this, and the signal is 1.35 times as wide.
  Queue Limit: the oldest PDUs are dropped once about this much waits; 0 never drops.
  Pad To: silence fills each burst up to a multiple of this, for a radio that sends only whole buffers: 131072 for a HackRF, the buffer size for a Pluto.

file_format: 1
