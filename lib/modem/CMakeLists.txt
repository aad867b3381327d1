# SPDX-License-Identifier: GPL-3.0-or-later
# Samples to packets and back. It needs nothing of GNU Radio but three libraries that come with it.
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_FIND_ROOT_PATH OR CMAKE_SYSROOT) # Else it would be the host's.
    find_package(Volk CONFIG QUIET)
endif()
find_path(BOOST_CRC_INCLUDE_DIR boost/crc.hpp)
find_path(FFTW_INCLUDE_DIR fftw3.h)
find_library(FFTW_LIBRARY fftw3f)
# Some builds of FFTW have their threads' functions in the main library.
find_library(FFTW_THREADS_LIBRARY NAMES fftw3f_threads fftw3f)
if(NOT (TARGET Volk::volk AND BOOST_CRC_INCLUDE_DIR AND FFTW_INCLUDE_DIR AND FFTW_LIBRARY))
    set(lack "The modem needs VOLK, FFTW and Boost's headers: install libvolk-dev (or libvolk2-dev), "
             "libfftw3-dev and libboost-dev")
    if(Gnuradio_FOUND)
        message(FATAL_ERROR ${lack})
    endif()
    message(STATUS "Building without the modem. " ${lack})
    return()
endif()

add_library(fastpolar_modem STATIC
    fft.cc
    kernel_table.cc
    powers.cc
    spectrum.cc
    front_end/blanker.cc
    front_end/carriers.cc
    front_end/front_end.cc
    front_end/fsk_canceller.cc
    front_end/resampler.cc
    front_end/whitener.cc
    gmsk/alias.cc
    gmsk/burst.cc
    gmsk/correlator.cc
    gmsk/demodulator.cc
    gmsk/excerpt.cc
    gmsk/footprint.cc
    gmsk/format.cc
    gmsk/humps.cc
    gmsk/likeness.cc
    gmsk/markers.cc
    gmsk/pulse.cc
    gmsk/receiver.cc
    gmsk/search.cc
    gmsk/spectrogram.cc
    gmsk/tracker.cc
    gmsk/traffic.cc
    gmsk/transmitter.cc
    psk/baseband.cc
    psk/burst.cc
    psk/decisions.cc
    psk/demodulator.cc
    psk/detector.cc
    psk/equaliser.cc
    psk/excerpt.cc
    psk/fading.cc
    psk/format.cc
    psk/mmse.cc
    psk/moving_echoes.cc
    psk/pulse.cc
    psk/receiver.cc
    psk/repeats.cc
    psk/sampling.cc
    psk/screen.cc
    psk/search.cc
    psk/section.cc
    psk/tracker.cc
    psk/transmitter.cc)
set_target_properties(fastpolar_modem PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(fastpolar_modem SYSTEM PRIVATE ${BOOST_CRC_INCLUDE_DIR}
                                                          ${FFTW_INCLUDE_DIR})
target_link_libraries(fastpolar_modem PUBLIC fastpolar_internal
                                      PRIVATE Volk::volk ${FFTW_THREADS_LIBRARY} ${FFTW_LIBRARY})
# Without the option, GCC puts off the screen's products, and runs out of registers.
fastpolar_add_kernels(fastpolar_modem fastpolar_modem TARGETS generic ${vector_targets}
                      SOURCES kernels.cc OPTIONS $<$<CXX_COMPILER_ID:GNU>:-fno-tree-ter>)

if(FASTPOLAR_PYTHON)
    pybind11_add_module(_modem NO_EXTRAS ${PROJECT_SOURCE_DIR}/python/bindings/modem.cc)
    target_link_libraries(_modem PRIVATE fastpolar_modem fastpolar)
    target_compile_options(_modem PRIVATE $<$<CONFIG:Release>:-O1>)
    fastpolar_install_extension(_modem fastpolar)
endif()
