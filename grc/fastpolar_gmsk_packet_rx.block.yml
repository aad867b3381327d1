# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_gmsk_packet_rx
label: Polar GMSK Receiver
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
- id: list_size
  label: List Size
  dtype: int
  default: '32'
- id: max_offset
  label: Max Carrier Offset
  dtype: real
  default: '0'
  hide: ${ 'none' if max_offset else 'part' }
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
- ${ 'Sample Rate must be from 2 to 32768 times the Bit Rate' and bit_rate > 0 and 2 <= sample_rate / bit_rate <= 32768 }
- ${ 'List Size must be a power of two up to 1024' and list_size in [1 << i for i in range(11)] }
- ${ 'Max Carrier Offset must be from 0 to half the Sample Rate' and 0 <= max_offset <= sample_rate / 2 }
- ${ 'Decoder Options must be the ID of a Polar Decoder Options block' and isinstance(options, dict) }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.gmsk_packet_rx(${bit_rate}, ${sample_rate}, ${list_size}, max_offset=${max_offset}, **${options})

cpp_templates:
  includes: ['#include <gnuradio/fastpolar/gmsk_packet_rx.h>']
  declarations: gr::fastpolar::gmsk_packet_rx::sptr ${id};
  make: |-
    <%! from gnuradio.fastpolar import cpp_output as cpp %>\
    this->${id} = gr::fastpolar::gmsk_packet_rx::make(
        ${cpp.number(bit_rate)}, ${cpp.number(sample_rate)},
        ${cpp.decoder_options(list_size, options)}, ${cpp.number(max_offset)});
  packages:
  - <%! from gnuradio.fastpolar import cpp_output as cpp %>${cpp.package()}
  link: ['fastpolar::blocks']

documentation: |-
  Receives sensor nodes that have an FSK radio chip and run the code of "fastpolar generate --node", and the Polar GMSK Transmitter. It finds bursts anywhere in the band, several at once, and needs no tuning, AGC, DC blocker or threshold.

  Each PDU's metadata has snr_db (Es/N0), frequency_offset, list_size, time and sample_offset. Connect symbols to a QT GUI Constellation Sink of type Complex Message to see each burst.

  Bit Rate: the nodes'.
  Sample Rate: any rate from twice the bit rate up.
  List Size: a power of two from 1 to 1024. Larger lists correct more errors.
  Max Carrier Offset: how far to search, in Hz. With 0 it searches the middle 80% of the band, but at most 2 MHz to each side.
  Decoder Options: the ID of a Polar Decoder Options block, or {} for the defaults.

file_format: 1
