# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_link_monitor
label: Polar Link Monitor
category: '[Fast Polar]'
flags: [python]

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
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: max_offset
  label: Max Carrier Offset
  dtype: real
  default: '0'

inputs:
- domain: stream
  dtype: complex
- id: sent
  domain: message
- id: received
  domain: message

asserts:
- ${ 'Code must be the ID of a Polar Code block' and isinstance(code, fastpolar.PolarCode) }
- ${ 'Modulation must be bpsk or qpsk' and modulation.lower() in ('bpsk', 'qpsk') }
- ${ 'Samples/Symbol must be from 2 to 4096' and 2 <= sps <= 4096 }
- ${ 'Sample Rate must be above 0' and sample_rate > 0 }
- ${ 'Max Carrier Offset must be from 0 to half the Sample Rate' and 0 <= max_offset <= sample_rate / 2 }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.link_monitor(${code}, ${modulation}, ${sps}, sample_rate=${sample_rate}, max_offset=${max_offset})

documentation: |-
  Counts the packets that a link loses, when both of its ends are in one flowgraph. If none comes back, it says what the samples hold instead.

  Connect the transmitter's PDUs to sent, the receiver's to received, and the receiver's samples to the stream input. Give it the receiver's settings. To show its line of text, call summary from a Function Probe, and give that to a QT GUI Label.

file_format: 1
