# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_code
label: Polar Code
category: '[Fast Polar]'
flags: [python, cpp, show_id, not_dsp, disable_bypass]

parameters:
- id: source
  label: Source
  dtype: enum
  default: design
  options: [design, frozen, nr, file, configurator]
  option_labels: [Design, Frozen positions, 5G NR, Code file, POLAR Configurator]
  hide: ${ 'part' if source == 'design' else 'none' }
- id: n
  label: Sent Bits (n)
  dtype: raw
  default: '1024'
  hide: ${ 'all' if source in ('file', 'configurator') else 'none' }
- id: k
  label: Payload Bits (k)
  dtype: raw
  default: '512'
  hide: ${ 'all' if source in ('file', 'configurator') else 'none' }
- id: crc
  label: CRC
  dtype: raw
  default: "'crc16'"
  options: ['None', "'crc6'", "'crc8'", "'crc11'", "'crc16'", "'crc24c'", "'crc32'"]
  option_labels: ['None', CRC-6, CRC-8, CRC-11, CRC-16, CRC-24C, CRC-32]
  hide: ${ 'none' if source in ('design', 'frozen') else 'all' }
- id: design_ebn0
  label: Design Eb/N0 (dB)
  dtype: raw
  default: 'None'
  hide: ${ 'all' if source != 'design' else 'part' if design_ebn0 is None else 'none' }
- id: construction
  label: Construction
  dtype: raw
  default: "'ga'"
  options: ["'ga'", "'bhattacharyya'", "'pw'", "'nr'", "'subcode'", "'pac'", "'bec'"]
  option_labels: [Gaussian approximation, Bhattacharyya, Polarisation weight, 5G sequence, Polar subcode, PAC, Erasure channel]
  hide: ${ 'part' if source == 'design' else 'all' }
- id: design_erasure
  label: Design Erasure Probability
  dtype: raw
  default: 'None'
  hide: ${ 'part' if source == 'design' and str(construction) == 'bec' else 'all' }
- id: design_modulation
  label: Design for QAM
  dtype: raw
  default: 'None'
  options: ['None', "'16qam'", "'64qam'", "'256qam'"]
  option_labels: ['No', 16-QAM, 64-QAM, 256-QAM]
  hide: ${ 'part' if source == 'design' else 'all' }
- id: convolution
  label: Convolution
  dtype: raw
  default: 'None'
  hide: ${ 'part' if source == 'design' and str(construction) == 'pac' else 'all' }
- id: frozen
  label: Frozen Positions
  dtype: raw
  default: 'None'
  hide: ${ 'part' if source == 'frozen' else 'all' }
- id: frozen_values
  label: Frozen Values
  dtype: raw
  default: 'None'
  hide: ${ 'part' if source == 'frozen' else 'all' }
- id: systematic
  label: Systematic
  dtype: bool
  default: 'True'
  hide: ${ 'part' if source in ('design', 'frozen') else 'all' }
- id: bit_reversed
  label: Bit-Reversed
  dtype: bool
  default: 'False'
  hide: ${ 'part' if source in ('design', 'frozen') else 'all' }
- id: rate_matching
  label: Rate Matching
  dtype: enum
  default: auto
  options: [auto, shorten, puncture, repeat]
  option_labels: [Automatic, Shorten, Puncture, Repeat]
  hide: ${ 'part' if source in ('design', 'frozen') else 'all' }
- id: link
  label: Link
  dtype: enum
  default: uplink
  options: [uplink, downlink, broadcast]
  option_labels: [Uplink (UCI), Downlink (DCI), Broadcast (PBCH)]
  hide: ${ 'none' if source == 'nr' else 'all' }
- id: rnti
  label: RNTI
  dtype: raw
  default: '0'
  hide: ${ 'none' if source == 'nr' and link == 'downlink' else 'all' }
- id: file
  label: File
  dtype: file_open
  default: ''
  hide: ${ 'none' if source == 'file' else 'all' }
- id: file_arguments
  label: File Arguments
  dtype: raw
  default: '{}'
  hide: ${ 'part' if source == 'file' else 'all' }
- id: configurator
  label: Configurator
  dtype: raw
  default: 'None'
  hide: ${ 'part' if source == 'configurator' else 'all' }
- id: configurator_systematic
  label: Systematic
  dtype: bool
  default: 'False'
  hide: ${ 'none' if source == 'configurator' else 'all' }
- id: configurator_crc
  base_key: crc
  default: 'None'
  hide: ${ 'none' if source == 'configurator' else 'all' }
# GRC's C++ generator takes the type of a variable from this.
- id: value
  dtype: string
  default: ''
  hide: all

value: >-
  ${ fastpolar.PolarCode.load(file, **file_arguments) if source == 'file' else
  fastpolar.PolarCode.from_gnuradio(configurator, systematic=configurator_systematic, crc=configurator_crc) if source == 'configurator' else
  fastpolar.PolarCode.nr(n, k, link=link, rnti=rnti if link == 'downlink' else 0) if source == 'nr' else
  fastpolar.PolarCode(n, k, crc, frozen=frozen, frozen_values=frozen_values, systematic=systematic, bit_reversed=bit_reversed, rate_matching=rate_matching) if source == 'frozen' else
  fastpolar.PolarCode(n, k, crc, design_ebn0=design_ebn0, construction=construction, systematic=systematic, bit_reversed=bit_reversed, rate_matching=rate_matching, design_erasure=design_erasure if str(construction) == 'bec' else None, design_modulation=design_modulation, convolution=convolution if str(construction) == 'pac' else None) }

asserts:
- ${ 'Payload Bits must be from 1 to Sent Bits' and (source in ('file', 'configurator') or 1 <= k <= n) }
- ${ 'Frozen Positions must be given' and (source != 'frozen' or frozen is not None) }

templates:
  imports: from gnuradio import fastpolar
  var_make: |-
    % if source == 'file':
    self.${id} = ${id} = fastpolar.PolarCode.load(${file}, **${file_arguments})
    % elif source == 'configurator':
    self.${id} = ${id} = fastpolar.PolarCode.from_gnuradio(${configurator}, systematic=${configurator_systematic}, crc=${configurator_crc})
    % elif source == 'nr':
    self.${id} = ${id} = fastpolar.PolarCode.nr(${n}, ${k}, link='${link}', rnti=${rnti if link == 'downlink' else 0})
    % elif source == 'frozen':
    self.${id} = ${id} = fastpolar.PolarCode(${n}, ${k}, ${crc}, frozen=${frozen}, frozen_values=${frozen_values}, systematic=${systematic}, bit_reversed=${bit_reversed}, rate_matching='${rate_matching}')
    % else:
    self.${id} = ${id} = fastpolar.PolarCode(${n}, ${k}, ${crc}, design_ebn0=${design_ebn0}, construction=${construction}, systematic=${systematic}, bit_reversed=${bit_reversed}, rate_matching='${rate_matching}', design_erasure=${design_erasure if str(construction()) == 'bec' else None}, design_modulation=${design_modulation}, convolution=${convolution if str(construction()) == 'pac' else None})
    % endif

cpp_templates:
  includes: ['#include <gnuradio/fastpolar/grc_code.h>']
  var_make: |-
    <%! from gnuradio.fastpolar import cpp_output as cpp %>\
    ${cpp.code_variable(id)}
  packages:
  - <%! from gnuradio.fastpolar import cpp_output as cpp %>${cpp.package()}
  link: ['fastpolar::blocks']

documentation: |-
  A polar code. Put this block's ID in the Code field of the encoder and the decoder; other blocks can use ID.n, ID.k and ID.rate. The code is fixed while the flowgraph runs. To use ID.rate in one expression with a slider, give it a Variable of its own first: GRC's callbacks cannot reach attributes.

  Source: Design chooses the frozen bits for you. Frozen positions takes your own, 5G NR is the code of 3GPP TS 38.212, Code file loads what `fastpolar design` saved or a plain list, and POLAR Configurator gives the code of GNU Radio's own polar blocks.
  Sent Bits: any length from 8 to 131072.
  Payload Bits: the CRC comes on top of these.
  CRC: tells the decoder which path of its list is right, and you whether the frame is. A fastpolar.Crc(width, poly) works too.
  Design Eb/N0: where the code should be best. None picks a good point.
  Construction: how the frozen bits are chosen. Polar subcode and PAC are the best for short frames, need no CRC, and are never systematic. A list of positions, from the least reliable to the most, works too.
  Design Erasure Probability: for the erasure channel, in place of an Eb/N0.
  Design for QAM: builds for the unequal bits of Gray-mapped QAM. Map the codeword with no interleaver.
  Convolution: the taps of a PAC code, such as 0o133. None picks good ones.
  RNTI: a number. With a list of numbers, or 'any' in quotes, the decoder finds it.
  Frozen Positions, Frozen Values: a list of positions of u, and a bit for each or None for zeros.
  Systematic: whether the payload shows in the codeword.
  Bit-Reversed: the order of GNU Radio's own polar blocks.
  Rate Matching: how to reach an n that is no power of two.
  File Arguments: what a plain file lacks, as dict(n=1024, crc='crc16', holds='frozen').
  Configurator: the ID of a POLAR Code Configurator. A CRC takes the last of its information bits.

file_format: 1
