# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_packet_rx
label: Polar Packet Receiver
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
  dtype: real
  default: '4'
- id: list_size
  label: List Size
  dtype: int
  default: '8'
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: max_offset
  label: Max Carrier Offset
  dtype: real
  default: '0'
- id: options
  label: Decoder Options
  dtype: raw
  default: '{}'
  hide: part

inputs:
- domain: stream
  dtype: complex

outputs:
- id: out
  domain: message
- id: symbols
  domain: message
  optional: true

asserts:
- ${ 'Code must be the ID of a Polar Code block' and isinstance(code, fastpolar.PolarCode) }
- ${ 'Modulation must be bpsk or qpsk' and modulation.lower() in ('bpsk', 'qpsk') }
- ${ 'Samples/Symbol must be from 2 to 4096' and 2 <= sps <= 4096 }
- ${ 'List Size must be a power of two up to 1024' and list_size in [1 << i for i in range(11)] }
- ${ 'Sample Rate must be above 0' and sample_rate > 0 }
- ${ 'Max Carrier Offset must be from 0 to half the Sample Rate' and 0 <= max_offset <= sample_rate / 2 }
- ${ 'Decoder Options must be the ID of a Polar Decoder Options block' and isinstance(options, dict) }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.packet_rx(${code}, ${modulation}, ${sps}, ${list_size}, sample_rate=${sample_rate}, max_offset=${max_offset}, **${options})

cpp_templates:
  includes: ['#include <gnuradio/fastpolar/packet_rx.h>']
  declarations: gr::fastpolar::packet_rx::sptr ${id};
  make: |-
    <%! from gnuradio.fastpolar import cpp_output as cpp %>\
    this->${id} = gr::fastpolar::packet_rx::make(
        ${cpp.code(code)}, ${cpp.modulation(modulation)}, ${cpp.number(sps)},
        ${cpp.decoder_options(list_size, options)}, ${cpp.number(sample_rate)}, ${cpp.number(max_offset)});
  packages:
  - <%! from gnuradio.fastpolar import cpp_output as cpp %>${cpp.package()}
  link: ['fastpolar::blocks']

documentation: |-
  Finds the bursts of a Polar Packet Transmitter, and puts out the packets that pass every CRC. It needs no AGC, DC blocker or threshold, and deals with spurs, impulses, echoes and fading by itself.

  Each PDU's metadata has snr_db (Es/N0), frequency_offset, list_size, time and sample_offset. Connect symbols to a QT GUI Constellation Sink of type Complex Message to see each burst.

  Code: the ID of a Polar Code block. Both ends of a link need the same code and modulation.
  Samples/Symbol: the sample rate over the symbol rate. It need not be whole.
  List Size: a power of two from 1 to 1024. Larger lists correct more errors; 1 is Fast-SSC.
  Sample Rate: puts time in seconds and frequency_offset in Hz. An rx_rate tag overrides it.
  Max Carrier Offset: how far to search, in Hz. The search always reaches 4% of the symbol rate. A cheap dongle needs 120e-6 times its frequency.
  Decoder Options: the ID of a Polar Decoder Options block, or {} for the defaults.

file_format: 1
