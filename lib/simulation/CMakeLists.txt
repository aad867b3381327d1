# The simulator's per-frame loop and the LDPC baselines. Only Python uses them.
if(NOT FASTPOLAR_PYTHON)
    return()
endif()

add_subdirectory(../ldpc ldpc)
pybind11_add_module(_simulation NO_EXTRAS ${PROJECT_SOURCE_DIR}/python/bindings/simulation.cc
                    backends.cc chain.cc channel.cc codecs.cc)
target_link_libraries(_simulation PRIVATE fastpolar fastpolar_ldpc)
fastpolar_install_extension(_simulation fastpolar)

# The kernels, compiled once for each instruction set of the core.
set(sse4_flags -msse4.2)
set(avx2_flags -mavx2)
set(avx512_flags -mavx512bw -mavx512vl -mavx512dq)
foreach(isa generic ${FASTPOLAR_ISAS})
    set(target fastpolar_simulation_${isa})
    add_library(${target} OBJECT channel_kernels.cc ../ldpc/min_sum.cc)
    target_include_directories(${target} PRIVATE ..)
    target_compile_definitions(${target} PRIVATE FASTPOLAR_TARGET=${isa})
    # Their plain loops become vector code only with these. None of them changes a result.
    target_compile_options(${target} PRIVATE ${${isa}_flags} -fno-math-errno -fno-trapping-math
                                             -fopenmp-simd $<$<NOT:$<CONFIG:Debug>>:-O3>)
    target_link_libraries(_simulation PRIVATE ${target})
    string(APPEND each_isa "EACH(${isa})")
endforeach()
set_property(SOURCE backends.cc PROPERTY COMPILE_DEFINITIONS FASTPOLAR_EACH_ISA=${each_isa})
