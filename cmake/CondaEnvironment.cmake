# SPDX-License-Identifier: GPL-3.0-or-later
# Keeps a build for a conda environment away from the host's libraries. The environment's GNU Radio
# needs the environment's Boost, VOLK and SoapySDR, and its compiler cannot read the host's headers.
set(conda_prefix "$ENV{CONDA_PREFIX}")
if(Python_EXECUTABLE)
    # The environment need not be active, and the Python may be a virtual environment made from it.
    execute_process(COMMAND ${Python_EXECUTABLE} -c "import sys; print(sys.base_prefix)"
                    OUTPUT_VARIABLE conda_prefix OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
if(NOT conda_prefix OR NOT IS_DIRECTORY "${conda_prefix}/conda-meta")
    return()
endif()

# With neither of the two, the environment only lends its Python, and the host's libraries suit.
string(FIND "${CMAKE_CXX_COMPILER}" "${conda_prefix}/" compiler_match)
if(IS_DIRECTORY "${conda_prefix}/lib/cmake/gnuradio" OR compiler_match EQUAL 0)
    message(STATUS "Taking libraries only from the conda environment ${conda_prefix}")
    list(PREPEND CMAKE_PREFIX_PATH "${conda_prefix}")
    list(PREPEND CMAKE_FIND_ROOT_PATH "${conda_prefix}")
    foreach(kind PACKAGE INCLUDE LIBRARY)
        set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
    endforeach()
    # The dynamic loader does not search the environment by itself.
    set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
endif()
