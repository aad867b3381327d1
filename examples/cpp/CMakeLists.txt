# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(fastpolar-examples CXX)

find_package(fastpolar 1.0 REQUIRED OPTIONAL_COMPONENTS blocks)

# Saved in Python by fastpolar.PolarCode(64, 16).save("example_code.json").
add_compile_definitions(CODE_FILE="${PROJECT_SOURCE_DIR}/example_code.json")

add_executable(round_trip round_trip.cc)
target_link_libraries(round_trip fastpolar::fastpolar)

if(fastpolar_blocks_FOUND)
    add_executable(flowgraph flowgraph.cc)
    target_link_libraries(flowgraph fastpolar::blocks gnuradio::gnuradio-blocks)
endif()
