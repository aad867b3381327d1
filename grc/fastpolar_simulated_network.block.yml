# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_simulated_network
label: Simulated Sensor Network
category: '[Fast Polar]'
flags: [python, throttle]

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
- id: sensors
  label: Sensors
  dtype: int
  default: '8'
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ 'Code must be the ID of a Polar Code block' and isinstance(code, fastpolar.PolarCode) }
- ${ 'Modulation must be bpsk or qpsk' and modulation.lower() in ('bpsk', 'qpsk') }
- ${ 'Samples/Symbol must be from 2 to 256' and 2 <= sps <= 256 }
- ${ 'Sensors must be from 1 to 65535' and 1 <= sensors <= 65535 }
- ${ 'Sample Rate must be above 0' and sample_rate > 0 }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.simulated_network(${code}, ${modulation}, ${sps}, sensors=${sensors}, sample_rate=${sample_rate}, seed=${seed})

documentation: |-
  What a base station's antenna would hear, in real time: noise, and nodes that take turns to send a packet. Use it in place of a radio, in front of a Polar Packet Receiver.

  Node 1 is near, and the last is barely in reach. Each has its own carrier and clock offset. A payload is the node's number and a sequence number, two bytes each, then 16 random bytes.

file_format: 1
