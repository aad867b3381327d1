# The modem needs VOLK, FFTW and Boost's headers, and nothing else of GNU Radio, so tests can run
# it alone.
if(NOT TARGET Volk::volk)
    return()
endif()
find_path(FFTW_INCLUDE_DIR fftw3.h)
find_library(FFTW_LIBRARY fftw3f)
# Some builds of FFTW have their threads' functions in the main library.
find_library(FFTW_THREADS_LIBRARY NAMES fftw3f_threads fftw3f)
if(NOT FFTW_INCLUDE_DIR OR NOT FFTW_LIBRARY)
    message(FATAL_ERROR "FFTW in single precision was not found: install libfftw3-dev")
endif()

add_library(fastpolar_modem OBJECT EXCLUDE_FROM_ALL
    baseband.cc
    burst.cc
    carriers.cc
    detector.cc
    excerpt.cc
    fft.cc
    format.cc
    pulse.cc
    receiver.cc
    screen.cc
    search.cc
    section.cc
    spectrum.cc
    tracker.cc
    transmitter.cc
    weighted_sum.cc
    whitener.cc)
set_target_properties(fastpolar_modem PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(fastpolar_modem PUBLIC ${PROJECT_SOURCE_DIR}/include ..)
target_include_directories(fastpolar_modem SYSTEM PRIVATE ${FFTW_INCLUDE_DIR})
target_link_libraries(fastpolar_modem PUBLIC Volk::volk ${FFTW_THREADS_LIBRARY} ${FFTW_LIBRARY})

if(NOT TARGET gnuradio-fastpolar)
    return()
endif()

set(adapters packet_rx.cc packet_tx.cc pmt_time.cc tag_history.cc)
target_link_libraries(fastpolar_modem PRIVATE gnuradio::gnuradio-runtime) # For Boost's folder.
target_sources(gnuradio-fastpolar PRIVATE ${adapters})
target_link_libraries(gnuradio-fastpolar PRIVATE $<BUILD_INTERFACE:fastpolar_modem>)
set_source_files_properties(${adapters} TARGET_DIRECTORY gnuradio-fastpolar
                            PROPERTIES UNITY_GROUP adapters)

if(FASTPOLAR_PYTHON)
    pybind11_add_module(_radio NO_EXTRAS ${PROJECT_SOURCE_DIR}/python/bindings/radio.cc)
    target_link_libraries(_radio PRIVATE gnuradio-fastpolar)
    target_compile_options(_radio PRIVATE $<$<CONFIG:Release>:-O1>)
    fastpolar_install_extension(_radio gnuradio/fastpolar)

    # It stays inside the package, where `fastpolar.virtual_radio()` shows it to SoapySDR.
    find_package(SoapySDR CONFIG QUIET)
    if(SoapySDR_FOUND)
        add_library(virtual_radio MODULE virtual_radio/cable.cc virtual_radio/driver.cc)
        target_include_directories(virtual_radio PRIVATE ..)
        target_link_libraries(virtual_radio PRIVATE SoapySDR Threads::Threads)
        fastpolar_install_extension(virtual_radio gnuradio/fastpolar/soapy)
    else()
        message(STATUS "No SoapySDR headers (libsoapysdr-dev): the virtual radio is left out")
    endif()
endif()
