# SPDX-License-Identifier: GPL-3.0-or-later
add_library(fastpolar_kernels STATIC dispatch.cc self_check.cc generic/backend.cc
            generic/bit_kernels.cc generic/fast_ssc.cc
            generic/list_decoder.cc generic/soft_kernels.cc)
target_link_libraries(fastpolar_kernels PUBLIC fastpolar_internal)

# -O3 gains nothing on code that is already vectors, and takes longer.
fastpolar_add_kernels(fastpolar fastpolar_kernels TARGETS ${vector_targets}
    SOURCES vector/int8_decoders.cc vector/int16_decoders.cc vector/float32_decoders.cc
            vector/lone_paths.cc vector/bit_kernels.cc vector/soft_kernels.cc wide/decoders.cc
    OPTIONS $<$<CONFIG:Release>:-O2>)

if(FASTPOLAR_BUILT_IN)
    set(tools ${PROJECT_SOURCE_DIR}/tools/for_build)
    add_executable(fastpolar_plan ${tools}/plan_tool.cc ../core/plan.cc)
    target_link_libraries(fastpolar_plan PRIVATE fastpolar_internal)
    set(built_in ${PROJECT_BINARY_DIR}/generated/built_in.h)
    file(GLOB_RECURSE generator CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/fastpolar/*.py)
    add_custom_command(
        OUTPUT ${built_in}.stamp
        BYPRODUCTS ${built_in}
        COMMAND ${Python_EXECUTABLE} -B ${tools}/write_built_in.py ${built_in}
                ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:fastpolar_plan>
        COMMAND ${CMAKE_COMMAND} -E touch ${built_in}.stamp
        DEPENDS fastpolar_plan ${tools}/write_built_in.py ${generator}
        COMMENT "Unrolling the built-in codes")
    add_custom_target(fastpolar_built_in DEPENDS ${built_in}.stamp)
    set_source_files_properties(vector/int8_decoders.cc PROPERTIES
                                COMPILE_DEFINITIONS FASTPOLAR_BUILT_IN)
endif()

foreach(target IN LISTS vector_targets)
    set(tuning "")
    if(target MATCHES avx)
        # The compiler would clear the upper halves around every call. The kernels do it on leaving.
        list(APPEND tuning -mno-vzeroupper)
        if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
            # GCC would build each constant from an integer register, on the port that shuffles need.
            list(APPEND tuning -mtune-ctrl=^inter_unit_moves_to_vec)
        endif()
    endif()
    target_compile_options(fastpolar_${target} PRIVATE ${tuning})
    if(FASTPOLAR_BUILT_IN)
        add_dependencies(fastpolar_${target} fastpolar_built_in)
    endif()
    if(FASTPOLAR_PYTHON)
        # For `fastpolar generate`.
        set(flags ${${target}_flags} -DFASTPOLAR_TARGET=${target} ${tuning})
        set(flags_file ${PROJECT_BINARY_DIR}/python/fastpolar/include/${target}.flags)
        file(GENERATE OUTPUT ${flags_file} CONTENT "$<JOIN:${flags},\n>\n")
        install(FILES ${flags_file} DESTINATION ${FASTPOLAR_PYTHON_DIR}/fastpolar/include)
    endif()
endforeach()
