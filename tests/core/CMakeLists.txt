# SPDX-License-Identifier: GPL-3.0-or-later
# Builds for another CPU, or with sanitizers, cannot use the system's compiled GoogleTest.
set(FASTPOLAR_GTEST_SOURCE "" CACHE PATH "GoogleTest's source, to build it with the tests")
if(FASTPOLAR_GTEST_SOURCE)
    add_library(gtest_from_source STATIC ${FASTPOLAR_GTEST_SOURCE}/src/gtest-all.cc
                                         ${FASTPOLAR_GTEST_SOURCE}/src/gtest_main.cc)
    target_include_directories(gtest_from_source SYSTEM PUBLIC ${FASTPOLAR_GTEST_SOURCE}/include
                                                               ${FASTPOLAR_GTEST_SOURCE})
    target_compile_options(gtest_from_source PRIVATE -O0)
    add_library(GTest::gtest_main ALIAS gtest_from_source)
else()
    find_package(GTest REQUIRED)
endif()

add_library(core_test_tools OBJECT frames.cc kernel_cases.cc scenario.cc)
target_link_libraries(core_test_tools PUBLIC fastpolar_core)
target_compile_options(core_test_tools PRIVATE -O1)

set(code_file ${PROJECT_SOURCE_DIR}/lib/core/code_file)
add_executable(core_tests core_tests.cc code_file_tests.cc early_finish_tests.cc
                          soft_input_tests.cc
                          ${code_file}/load.cc ${code_file}/without_json.cc)
target_link_libraries(core_tests PRIVATE core_test_tools fastpolar_core GTest::gtest_main)
target_compile_options(core_tests PRIVATE -O0)
add_test(NAME core COMMAND core_tests)

if(TARGET fastpolar_modem)
    add_executable(modem_tests modem_tests.cc gmsk_tests.cc)
    target_link_libraries(modem_tests PRIVATE core_test_tools fastpolar_modem fastpolar_core
                                              GTest::gtest_main)
    target_compile_options(modem_tests PRIVATE -O1)
    add_test(NAME modem COMMAND modem_tests)
endif()

if(NOT FASTPOLAR_GTEST_SOURCE)
    find_package(benchmark REQUIRED)
    add_executable(kernel_harness kernel_harness.cc)
    target_link_libraries(kernel_harness PRIVATE core_test_tools fastpolar_core benchmark::benchmark)
    add_test(NAME kernel_harness COMMAND kernel_harness --benchmark_min_time=0.001)
endif()

if(CMAKE_CXX_FLAGS MATCHES fuzzer-no-link)
    add_executable(fuzz_decoder fuzz_decoder.cc)
    target_link_libraries(fuzz_decoder PRIVATE core_test_tools fastpolar_core -fsanitize=fuzzer)
else()
    add_library(fuzz_decoder OBJECT fuzz_decoder.cc)
endif()
