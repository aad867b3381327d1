# SPDX-License-Identifier: GPL-3.0-or-later
# Written by tools/write_grc.py from fastpolar/options/table.py. Do not edit.
id: fastpolar_decoder_options
label: Polar Decoder Options
category: '[Fast Polar]'
flags: [python, cpp, show_id, not_dsp, disable_bypass]

parameters:
- id: adaptive
  label: Adaptive
  dtype: raw
  default: 'True'
  options: ['True', 'False', '[1]']
  option_labels: ['Yes', 'No', Two stages]
- id: positive
  label: Positive Means
  dtype: raw
  default: '1'
  options: ['1', '0', "'auto'"]
  option_labels: [Bit 1, Bit 0, Either]
- id: threads
  label: Threads
  dtype: int
  default: '1'
- id: unroll
  label: Unroll
  dtype: raw
  default: "'auto'"
  options: ["'auto'", 'True', 'False']
  option_labels: [If ready, Compile, Never]
- id: nodes
  label: Nodes
  dtype: raw
  default: "'exact'"
  options: ["'exact'", "'spc4'", "'spc4+'", "'none'"]
  option_labels: [Exact, SPC-4, SPC-4+, A bit at a time]
  hide: part
- id: precision
  label: Precision
  dtype: raw
  default: "'int8'"
  options: ["'int8'", "'float32'"]
  option_labels: [8-bit integers, 32-bit floats]
  hide: part
- id: isa
  label: Instruction Set
  dtype: raw
  default: "'auto'"
  options: ["'auto'", "'generic'", "'sse4'", "'avx2'", "'avx512'", "'neon'"]
  option_labels: [The best, Generic, SSE4, AVX2, AVX-512, NEON]
  hide: part
- id: max_risk
  label: Max Risk
  dtype: raw
  default: '1.0'
  hide: part
- id: value
  dtype: string
  default: ''
  hide: all

value: ${ dict(adaptive=adaptive, positive=positive, threads=threads, unroll=unroll, nodes=nodes, precision=precision, isa=isa, max_risk=max_risk) }

asserts:
- ${ 'Adaptive must be Yes, No or a list of list sizes' and isinstance(adaptive, (bool, list, tuple)) }
- ${ 'Positive Means must be 1, 0 or auto' and positive in (1, 0, 'auto') }
- ${ 'Threads must be from 1 to 256' and 1 <= threads <= 256 }
- ${ 'This CPU must have the Instruction Set' and isa in ['auto', *fastpolar.available_isas()] }
- ${ 'Max Risk must be above 0 and at most 1' and 0 < max_risk <= 1 }

templates:
  imports: from gnuradio import fastpolar
  var_make: self.${id} = ${id} = dict(adaptive=${adaptive}, positive=${positive}, threads=${threads}, unroll=${unroll}, nodes=${nodes}, precision=${precision}, isa=${isa}, max_risk=${max_risk})

cpp_templates:
  includes: ['#include <string>']
  var_make: |-
    <%! from gnuradio.fastpolar import cpp_output as cpp %>\
    ${cpp.options_variable(id)}

documentation: |-
  Options for any of the polar decoding blocks: put this block's ID in their Decoder Options field. Without it they take the defaults shown here.

  Adaptive: "Yes" tries smaller lists first, and stops at the first whose CRC passes. "No" runs the full list on every frame, in a steadier time. A list such as [1, 4] gives the stages before the full list; [1] is the paper's decoder.
  Positive Means: The bit that a positive soft value stands for: 1 or 0. "Either" also takes inverted frames, as after a BPSK phase slip, and needs a CRC.
  Threads: Threads that share the frames of a batch.
  Unroll: "If ready" uses a decoder generated for this code if one is built in or cached. "Compile" builds one otherwise, which needs a C++ compiler. "Never" keeps to the run-time engine. All give the same bits.
  Nodes: "Exact" gives the result of plain SC-list decoding, faster. "SPC-4" and "SPC-4+" are the approximations of Sarkis et al. "A bit at a time" takes no shortcuts, and is the slowest.
  Precision: The decoder computes in "8-bit integers" or "32-bit floats". The input is the same. Codes of low rate, and the longest codes, get 16 bits in place of 8, as they need the range. Frames that fade too deeply for integers are always decoded in floats.
  Instruction Set: "The best", or one of available_isas(). All give the same bits.
  Max Risk: A frame fails, as if by its CRC, if it is wrong with a higher probability than this. It lets a code without a CRC reject frames. Below 1 it needs true LLRs, and is much slower.

file_format: 1
