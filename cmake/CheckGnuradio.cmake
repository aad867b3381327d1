# SPDX-License-Identifier: GPL-3.0-or-later
# Clears Gnuradio_FOUND if the GNU Radio that was found cannot serve, and says why. Without it, the
# core and the NumPy interface still build.
set(lack "GNU Radio 3.10 was not found: install gnuradio-dev and pkg-config, or add its prefix "
         "to CMAKE_PREFIX_PATH")
if(Gnuradio_FOUND AND FASTPOLAR_PYTHON)
    execute_process(
        COMMAND ${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/tools/for_build/gnuradio_bindings_id.py
        OUTPUT_VARIABLE GNURADIO_BINDINGS_ID OUTPUT_STRIP_TRAILING_WHITESPACE)
    if(NOT GNURADIO_BINDINGS_ID)
        set(Gnuradio_FOUND FALSE)
        set(lack "${Python_EXECUTABLE} is not the Python that GNU Radio was built for: use "
                 "that one, through -DPython_EXECUTABLE or a virtual environment made from it")
    endif()
endif()
if(Gnuradio_FOUND)
    message(STATUS "Building the blocks for GNU Radio ${Gnuradio_VERSION}")
elseif(FASTPOLAR_GNURADIO STREQUAL AUTO)
    message(STATUS "Building without the blocks. " ${lack})
else()
    message(FATAL_ERROR ${lack})
endif()
