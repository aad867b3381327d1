# min_sum.cc is compiled for each instruction set by lib/simulation.
add_library(fastpolar_ldpc OBJECT code.cc decoder.cc)
target_include_directories(fastpolar_ldpc PUBLIC ..)
