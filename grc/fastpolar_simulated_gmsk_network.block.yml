# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_simulated_gmsk_network
label: Simulated GMSK Network
category: '[Fast Polar]'
flags: [python, throttle]

parameters:
- id: bit_rate
  label: Bit Rate
  dtype: real
  default: '15625'
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: samp_rate
- id: sensors
  label: Sensors
  dtype: int
  default: '8'
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part

outputs:
- domain: stream
  dtype: complex

asserts:
- ${ 'Sample Rate must be from 2 to 32768 times the Bit Rate' and bit_rate > 0 and 2 <= sample_rate / bit_rate <= 32768 }
- ${ 'Sensors must be from 1 to 65535' and 1 <= sensors <= 65535 }

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.simulated_network(None, "gmsk", bit_rate=${bit_rate}, sensors=${sensors}, sample_rate=${sample_rate}, seed=${seed})

documentation: |-
  What a base station's antenna would hear, in real time: noise, and nodes with cheap FSK radio chips on up to five channels. Use it in place of a radio, in front of a Polar GMSK Receiver.

  Node 1 is near, and the last is barely in reach. A payload is the node's number and a sequence number, two bytes each, then 16 random bytes.

file_format: 1
