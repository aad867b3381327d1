# SPDX-License-Identifier: GPL-3.0-or-later
# It stays inside the Python package, where `fastpolar.virtual_radio()` shows it to SoapySDR.
if(NOT Gnuradio_FOUND OR NOT FASTPOLAR_PYTHON)
    return()
endif()
find_package(SoapySDR CONFIG QUIET)
if(NOT SoapySDR_FOUND)
    message(STATUS "No SoapySDR headers (libsoapysdr-dev): the virtual radio is left out")
    return()
endif()
find_package(Threads REQUIRED)

add_library(virtual_radio MODULE arguments.cc cable.cc driver.cc)
target_link_libraries(virtual_radio PRIVATE fastpolar_internal SoapySDR Threads::Threads)
fastpolar_install_extension(virtual_radio gnuradio/fastpolar/soapy)
