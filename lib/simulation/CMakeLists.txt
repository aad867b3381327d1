# SPDX-License-Identifier: GPL-3.0-or-later
# The simulator's per-frame loop and the LDPC baselines. Only Python uses them.
if(NOT FASTPOLAR_PYTHON)
    return()
endif()

pybind11_add_module(_simulation NO_EXTRAS ${PROJECT_SOURCE_DIR}/python/bindings/simulation.cc
                    chain.cc channel.cc codecs.cc qam.cc ldpc/code.cc ldpc/decoder.cc)
target_link_libraries(_simulation PRIVATE fastpolar fastpolar_internal)
fastpolar_install_extension(_simulation fastpolar)

# Their plain loops become vector code only with these options. None of them changes a result.
fastpolar_add_kernels(fastpolar_simulation _simulation TARGETS generic ${vector_targets}
    SOURCES channel_kernels.cc ldpc/min_sum.cc
    OPTIONS -fno-math-errno -fno-trapping-math -fopenmp-simd $<$<NOT:$<CONFIG:Debug>>:-O3>)
