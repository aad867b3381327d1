id: fastpolar_list_crc_decoder
label: Polar List Decoder
category: '[Fast Polar]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: fastpolar.PolarCode(1024, 512)
- id: list_size
  label: List Size
  dtype: int
  default: '8'
  options: [1, 2, 4, 8, 16, 32, 64, 128, 256]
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
  hide: ${ 'none' if options else 'part' }

inputs:
- label: soft
  domain: stream
  dtype: float
  vlen: ${ code.n }

outputs:
- label: out
  domain: stream
  dtype: byte
  vlen: ${ (code.k + 7) // 8 if packed else code.k }
- label: crc_ok
  domain: stream
  dtype: byte
  optional: true

templates:
  imports: from gnuradio import fastpolar
  make: fastpolar.list_crc_decoder(${code}, ${list_size}, packed=${packed}, **${options})

file_format: 1
