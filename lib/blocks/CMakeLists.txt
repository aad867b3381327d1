# SPDX-License-Identifier: GPL-3.0-or-later
if(NOT Gnuradio_FOUND)
    return()
endif()

set(sources
    batch_buffers.cc
    counting_decoder.cc
    counting_encoder.cc
    fec_decoder.cc
    fec_encoder.cc
    gmsk_packet_rx.cc
    gmsk_packet_tx.cc
    list_crc_decoder.cc
    packet_outlet.cc
    packet_rx.cc
    packet_tx.cc
    pdu_decoder.cc
    pdu_encoder.cc
    pdu_inlet.cc
    pmt_time.cc
    polar_encoder.cc
    tag_history.cc)
add_library(gnuradio-fastpolar SHARED ${sources})
add_library(fastpolar::blocks ALIAS gnuradio-fastpolar)
# These files are small and GNU Radio's headers are not, so they are compiled as one.
set_target_properties(gnuradio-fastpolar PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(gnuradio-fastpolar PRIVATE $<BUILD_INTERFACE:fastpolar_modem>)
target_link_libraries(gnuradio-fastpolar PUBLIC fastpolar gnuradio::gnuradio-runtime
                                                gnuradio::gnuradio-fec Volk::volk)
set_target_properties(gnuradio-fastpolar PROPERTIES INSTALL_RPATH $ORIGIN EXPORT_NAME blocks)
if(NOT SKBUILD)
    set_target_properties(gnuradio-fastpolar PROPERTIES VERSION ${PROJECT_VERSION}
                                                        SOVERSION ${PROJECT_VERSION_MAJOR})
endif()
install(TARGETS gnuradio-fastpolar EXPORT fastpolar-blocks)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/gnuradio TYPE INCLUDE)

if(FASTPOLAR_PYTHON)
    foreach(name blocks radio)
        pybind11_add_module(_${name} NO_EXTRAS ${PROJECT_SOURCE_DIR}/python/bindings/${name}.cc)
        target_link_libraries(_${name} PRIVATE gnuradio-fastpolar)
        # Bindings only forward, and build in half the time at this level.
        target_compile_options(_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
        fastpolar_install_extension(_${name} gnuradio/fastpolar)
    endforeach()
    fastpolar_install_package(${PROJECT_SOURCE_DIR}/python/gnuradio/fastpolar gnuradio/fastpolar)

    # `fastpolar doctor --register` links the package's copy into GRC's path.
    fastpolar_install_package(${PROJECT_SOURCE_DIR}/grc gnuradio/fastpolar/grc)
    if(NOT SKBUILD)
        install(DIRECTORY ${PROJECT_SOURCE_DIR}/grc/
                DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks
                FILES_MATCHING PATTERN *.yml)
    endif()
endif()
