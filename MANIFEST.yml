title: gr-fastpolar
version: 1.1.0
brief: Polar codes with a fast CRC-aided list decoder
tags:
  - fec
  - polar codes
  - list decoding
  - packet radio
  - simd
author:
  - The gr-fastpolar project
copyright_owner:
  - The gr-fastpolar project
license: GPL-3.0-or-later
gr_supported_version:
  - "3.10"
description: |-
  Polar encoders and CRC-aided list decoders as stream blocks, PDU blocks and FEC API objects, with a
  packet modem, a NumPy interface and an error-rate simulator. The decoder keeps its paths in the
  lanes of a vector, on SSE4, AVX2, AVX-512 and NEON.
file_format: 1
