# One algorithm, compiled once for each instruction set. Only these objects get the set's flags.
# The compiler is asked, since CMAKE_SYSTEM_PROCESSOR names the kernel's CPU, and a 64-bit kernel
# often runs a 32-bit system.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" FASTPOLAR_TARGETS_X86_64)
check_cxx_symbol_exists(__aarch64__ "" FASTPOLAR_TARGETS_AARCH64)
if(FASTPOLAR_TARGETS_X86_64)
    set(default_isas sse4 avx2 avx512 avx512vbmi)
elseif(FASTPOLAR_TARGETS_AARCH64)
    set(default_isas neon)
endif()
set(FASTPOLAR_ISAS "${default_isas}" CACHE STRING "Instruction sets to build beside generic")

if(avx512 IN_LIST FASTPOLAR_ISAS AND NOT avx2 IN_LIST FASTPOLAR_ISAS)
    message(FATAL_ERROR "FASTPOLAR_ISAS: avx512 needs avx2, which runs its smallest lists")
endif()

set(sse4_flags -msse4.2 -DFASTPOLAR_WIDTH=16)
set(avx2_flags -mavx2 -mbmi2 -mpclmul -DFASTPOLAR_WIDTH=32)
set(avx512_flags -mavx512bw -mavx512vl -mavx512dq -mbmi2 -mpclmul -DFASTPOLAR_WIDTH=64)
set(FASTPOLAR_VBMI_FLAG -mavx512vbmi CACHE STRING "Empty where tests emulate these instructions")
set(avx512vbmi_flags ${avx512_flags} ${FASTPOLAR_VBMI_FLAG} -DFASTPOLAR_VBMI)
set(neon_flags -DFASTPOLAR_WIDTH=16)

if(FASTPOLAR_BUILT_IN)
    add_executable(fastpolar_plan ${PROJECT_SOURCE_DIR}/cmake/plan_tool.cc ../core/plan.cc)
    target_include_directories(fastpolar_plan PRIVATE ${PROJECT_SOURCE_DIR}/include ..)
    set(built_in ${CMAKE_CURRENT_BINARY_DIR}/built_in.h)
    file(GLOB_RECURSE generator CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/fastpolar/*.py)
    add_custom_command(
        OUTPUT ${built_in}.stamp
        BYPRODUCTS ${built_in}
        COMMAND ${Python_EXECUTABLE} -B ${PROJECT_SOURCE_DIR}/cmake/write_built_in.py ${built_in}
                ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:fastpolar_plan>
        COMMAND ${CMAKE_COMMAND} -E touch ${built_in}.stamp
        DEPENDS fastpolar_plan ${PROJECT_SOURCE_DIR}/cmake/write_built_in.py ${generator}
        COMMENT "Unrolling the built-in codes")
    add_custom_target(fastpolar_built_in DEPENDS ${built_in}.stamp)
    set_source_files_properties(vector/int8_decoders.cc PROPERTIES
        COMPILE_DEFINITIONS FASTPOLAR_BUILT_IN INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR})
endif()

add_library(fastpolar_generic OBJECT generic/backend.cc generic/bit_kernels.cc generic/fast_ssc.cc
            generic/list_decoder.cc generic/soft_kernels.cc)
target_include_directories(fastpolar_generic PRIVATE ..)
set(objects $<TARGET_OBJECTS:fastpolar_generic>)

foreach(isa IN LISTS FASTPOLAR_ISAS)
    set(flags ${${isa}_flags} -DFASTPOLAR_TARGET=${isa})
    if(isa MATCHES avx)
        # The compiler would clear the upper halves around every call. The kernels do it on leaving.
        list(APPEND flags -mno-vzeroupper)
        if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
            # GCC would build each constant from an integer register, on the port that shuffles need.
            list(APPEND flags -mtune-ctrl=^inter_unit_moves_to_vec)
        endif()
    endif()
    if(FASTPOLAR_PYTHON)
        # For `fastpolar generate`.
        set(flags_file ${PROJECT_BINARY_DIR}/python/fastpolar/include/${isa}.flags)
        file(GENERATE OUTPUT ${flags_file} CONTENT "$<JOIN:${flags},\n>\n")
        install(FILES ${flags_file} DESTINATION ${FASTPOLAR_PYTHON_DIR}/fastpolar/include)
    endif()
    add_library(fastpolar_${isa} OBJECT vector/int8_decoders.cc vector/float32_decoders.cc
                vector/bit_kernels.cc vector/soft_kernels.cc)
    target_include_directories(fastpolar_${isa} PRIVATE ..)
    # -O3 gains nothing on code that is already vectors, and takes longer.
    target_compile_options(fastpolar_${isa} PRIVATE ${flags} $<$<CONFIG:Release>:-O2>)
    if(FASTPOLAR_BUILT_IN)
        add_dependencies(fastpolar_${isa} fastpolar_built_in)
    endif()
    list(APPEND objects $<TARGET_OBJECTS:fastpolar_${isa}>)
endforeach()
set(FASTPOLAR_KERNEL_OBJECTS ${objects} PARENT_SCOPE)
