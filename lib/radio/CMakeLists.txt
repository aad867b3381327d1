if(NOT TARGET gnuradio-fastpolar)
    return()
endif()

set(modem
    baseband.cc
    burst.cc
    detector.cc
    format.cc
    pulse.cc
    receiver.cc
    screen.cc
    section.cc
    tracker.cc
    transmitter.cc
    weighted_sum.cc)
set(adapters packet_rx.cc packet_tx.cc tag_history.cc)
target_sources(gnuradio-fastpolar PRIVATE ${modem} ${adapters})
foreach(group modem adapters)
    set_source_files_properties(${${group}} TARGET_DIRECTORY gnuradio-fastpolar
                                PROPERTIES UNITY_GROUP ${group})
endforeach()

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
