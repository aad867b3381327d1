# SPDX-License-Identifier: GPL-3.0-or-later
find_package(Threads REQUIRED)

# As objects, so that tests can reach what the library hides.
add_library(fastpolar_core OBJECT
    bit_selection.cc
    byte_scales.cc
    check_trellis.cc
    code.cc
    convolution.cc
    crc.cc
    decoder.cc
    early_finish.cc
    encoder.cc
    frame_decoder.cc
    ladder.cc
    masked_crc.cc
    mother_code.cc
    plan.cc
    rate_recovery.cc
    resolution.cc
    sha256.cc
    soft_input.cc
    soft_output/exact_list.cc
    soft_output/posterior.cc
    unrolled_library.cc
    worker_pool.cc)
target_link_libraries(fastpolar_core PUBLIC fastpolar_kernels Threads::Threads ${CMAKE_DL_LIBS})

add_library(fastpolar SHARED code_file/load.cc)
add_library(fastpolar::fastpolar ALIAS fastpolar)
target_link_libraries(fastpolar PRIVATE fastpolar_core)
target_compile_features(fastpolar PUBLIC cxx_std_17)
target_include_directories(fastpolar PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

# It is slow to compile, so it stays out of the objects that every test build needs.
find_package(nlohmann_json 3.7 QUIET)
if(nlohmann_json_FOUND)
    target_sources(fastpolar PRIVATE code_file/from_json.cc code_file/text.cc)
    target_link_libraries(fastpolar PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
else()
    message(STATUS "Building without Code::load, which reads code files in C++. nlohmann-json was "
                   "not found: install nlohmann-json3-dev, or add its prefix to CMAKE_PREFIX_PATH")
    target_sources(fastpolar PRIVATE code_file/without_json.cc)
endif()

# A wheel cannot hold the links to a versioned library.
if(NOT SKBUILD)
    set_target_properties(fastpolar PROPERTIES VERSION ${PROJECT_VERSION}
                                               SOVERSION ${PROJECT_VERSION_MAJOR})
endif()
install(TARGETS fastpolar EXPORT fastpolar)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/fastpolar TYPE INCLUDE)
