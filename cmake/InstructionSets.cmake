# SPDX-License-Identifier: GPL-3.0-or-later
# Kernels are one source, compiled once for each target. Only they get a target's flags, and
# lib/kernels/dispatch.cc picks among them at run time.

# The compiler is asked, since CMAKE_SYSTEM_PROCESSOR names the kernel's CPU, and a 64-bit kernel
# often runs a 32-bit system.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" FASTPOLAR_TARGETS_X86_64)
check_cxx_symbol_exists(__aarch64__ "" FASTPOLAR_TARGETS_AARCH64)
if(FASTPOLAR_TARGETS_X86_64)
    set(possible_isas sse4 avx2 avx512 avx512vbmi)
elseif(FASTPOLAR_TARGETS_AARCH64)
    set(possible_isas neon)
endif()

set(generic_flags -DFASTPOLAR_WIDTH=16)
set(sse4_flags -msse4.2 -DFASTPOLAR_WIDTH=16)
set(avx2_flags -mavx2 -mbmi2 -mpclmul -DFASTPOLAR_WIDTH=32)
set(avx512_flags -mavx512bw -mavx512vl -mavx512dq -mbmi2 -mpclmul -DFASTPOLAR_WIDTH=64)
set(FASTPOLAR_VBMI_FLAG -mavx512vbmi CACHE STRING "Empty where tests emulate these instructions")
set(avx512vbmi_flags ${avx512_flags} ${FASTPOLAR_VBMI_FLAG} -DFASTPOLAR_VBMI)
set(neon_flags -DFASTPOLAR_WIDTH=16)

# The widest set that this CPU has, and those that it leaves its short rows to.
function(fastpolar_native_isas result)
    # This only asks the compiler about the CPU. Nothing is built with the flag.
    set(CMAKE_REQUIRED_FLAGS -march=native)
    foreach(feature AVX2 BMI2 AVX512BW AVX512VBMI)
        check_cxx_symbol_exists(__${feature}__ "" FASTPOLAR_CPU_HAS_${feature})
    endforeach()
    if(FASTPOLAR_CPU_HAS_AVX512VBMI)
        set(${result} avx2 avx512 avx512vbmi PARENT_SCOPE)
    elseif(FASTPOLAR_CPU_HAS_AVX512BW)
        set(${result} avx2 avx512 PARENT_SCOPE)
    elseif(FASTPOLAR_CPU_HAS_AVX2 AND FASTPOLAR_CPU_HAS_BMI2)
        set(${result} avx2 PARENT_SCOPE)
    else()
        set(${result} sse4 PARENT_SCOPE)
    endif()
endfunction()

if(FASTPOLAR_ISAS STREQUAL native AND FASTPOLAR_TARGETS_X86_64 AND NOT CMAKE_CROSSCOMPILING)
    fastpolar_native_isas(wanted_isas)
elseif(FASTPOLAR_ISAS MATCHES "^(all|native)$")
    set(wanted_isas ${possible_isas})
else()
    set(wanted_isas ${FASTPOLAR_ISAS})
endif()
foreach(isa IN LISTS wanted_isas)
    if(NOT isa IN_LIST possible_isas)
        message(FATAL_ERROR "FASTPOLAR_ISAS: this compiler builds '${possible_isas}', not ${isa}")
    endif()
endforeach()

# The vector targets, from the narrowest to the widest.
set(vector_targets "")
foreach(isa IN LISTS possible_isas)
    if(isa IN_LIST wanted_isas)
        list(APPEND vector_targets ${isa})
    endif()
endforeach()
if(avx512 IN_LIST vector_targets AND NOT avx2 IN_LIST vector_targets)
    message(FATAL_ERROR "FASTPOLAR_ISAS: avx512 needs avx2, which runs its smallest lists")
elseif(avx512vbmi IN_LIST vector_targets AND NOT avx512 IN_LIST vector_targets)
    message(FATAL_ERROR "FASTPOLAR_ISAS: avx512vbmi needs avx512, which runs its smaller lists")
endif()

string(JOIN ", " target_names generic ${vector_targets})
message(STATUS "Building the kernels for ${target_names}")

set(each_target "")
foreach(target generic ${vector_targets})
    string(APPEND each_target " APPLY(${target}, __VA_ARGS__)")
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/kernels/targets.h CONTENT
     "#pragma once\n#define FASTPOLAR_EACH_TARGET(APPLY, ...)${each_target}\n")

# The headers that our own sources see.
add_library(fastpolar_internal INTERFACE)
target_include_directories(fastpolar_internal INTERFACE ${PROJECT_SOURCE_DIR}/include
                           ${PROJECT_SOURCE_DIR}/lib ${PROJECT_BINARY_DIR}/generated)

# Makes the object library NAME_TARGET for each of the TARGETS, and adds its objects to OWNER.
function(fastpolar_add_kernels name owner)
    cmake_parse_arguments(arg "" "" "TARGETS;SOURCES;OPTIONS" ${ARGN})
    foreach(target IN LISTS arg_TARGETS)
        add_library(${name}_${target} OBJECT ${arg_SOURCES})
        target_link_libraries(${name}_${target} PRIVATE fastpolar_internal)
        target_compile_options(${name}_${target} PRIVATE
                               ${${target}_flags} -DFASTPOLAR_TARGET=${target} ${arg_OPTIONS})
        target_sources(${owner} PRIVATE $<TARGET_OBJECTS:${name}_${target}>)
    endforeach()
endfunction()
