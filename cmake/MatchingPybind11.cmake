# SPDX-License-Identifier: GPL-3.0-or-later
# Finds pybind11. A block can derive from GNU Radio's classes only if both sides agree on the id of
# pybind11's internals, so the copy beside GNU Radio goes before any that pip installed.
include(CheckCXXSourceCompiles)

function(fastpolar_check_bindings_id result definitions)
    set(CMAKE_REQUIRED_INCLUDES ${pybind11_INCLUDE_DIRS} ${Python_INCLUDE_DIRS})
    set(CMAKE_REQUIRED_DEFINITIONS ${definitions})
    set(CMAKE_REQUIRED_QUIET ON)
    set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
    string(MD5 key "${GNURADIO_BINDINGS_ID} ${pybind11_DIR} ${pybind11_VERSION} ${definitions}")
    check_cxx_source_compiles("
        #include <pybind11/detail/internals.h>
        #include <string_view>
        static_assert(std::string_view(PYBIND11_INTERNALS_ID) == \"${GNURADIO_BINDINGS_ID}\");"
        FASTPOLAR_BINDINGS_MATCH_${key})
    set(${result} ${FASTPOLAR_BINDINGS_MATCH_${key}} PARENT_SCOPE)
endfunction()

if(Gnuradio_FOUND)
    get_target_property(headers gnuradio::gnuradio-runtime INTERFACE_INCLUDE_DIRECTORIES)
    list(GET headers 0 headers)
    find_package(pybind11 2.9 CONFIG QUIET NO_DEFAULT_PATH PATHS ${headers}/..)
endif()
if(NOT pybind11_FOUND)
    # pip keeps the copy that it fetches for the build outside any conda environment.
    find_package(pybind11 2.9 CONFIG REQUIRED CMAKE_FIND_ROOT_PATH_BOTH)
endif()

if(Gnuradio_FOUND)
    fastpolar_check_bindings_id(matches "")
    if(NOT matches)
        # The id may name another compiler, though GCC and Clang share one ABI on the same C++
        # library. conda-forge's names none, and then both definitions are empty.
        string(REGEX MATCH "(_gcc|_clang)_[a-z]+(_cxxabi[0-9]+)__" _ ${GNURADIO_BINDINGS_ID})
        set(as_gnuradio -DPYBIND11_COMPILER_TYPE="${CMAKE_MATCH_1}"
                        -DPYBIND11_BUILD_ABI="${CMAKE_MATCH_2}")
        fastpolar_check_bindings_id(matches "${as_gnuradio}")
        target_compile_definitions(pybind11::module INTERFACE ${as_gnuradio})
    endif()
    if(NOT matches)
        message(FATAL_ERROR
            "GNU Radio's bindings use ${GNURADIO_BINDINGS_ID}, which pybind11 ${pybind11_VERSION} "
            "in ${pybind11_DIR} does not give. Install the pybind11 that GNU Radio was built with "
            "(pybind11-dev on Debian, pybind11 in conda), or name its folder in -Dpybind11_DIR.")
    endif()
endif()
