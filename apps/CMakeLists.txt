# SPDX-License-Identifier: GPL-3.0-or-later
# The `fastpolar` command for `make install` and the .deb. pip writes its own.
set(packages_tool ${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/tools/for_build/command_packages.py)
execute_process(COMMAND ${packages_tool} missing
                OUTPUT_VARIABLE missing OUTPUT_STRIP_TRAILING_WHITESPACE)

if(FASTPOLAR_BUNDLE AND (missing OR NOT FASTPOLAR_BUNDLE STREQUAL AUTO))
    set(bundle ${CMAKE_CURRENT_BINARY_DIR}/python)
    execute_process(COMMAND ${packages_tool} fetch ${bundle} RESULT_VARIABLE has_failed)
    set(advice "pip could not fetch what the fastpolar command needs. Install python3-pip, or "
               "pass -DFASTPOLAR_BUNDLE=OFF: the blocks and the NumPy interface do without.")
    if(NOT has_failed)
        install(DIRECTORY ${bundle} DESTINATION ${CMAKE_INSTALL_LIBDIR}/${PROJECT_NAME})
        execute_process(COMMAND ${packages_tool} missing ${bundle}
                        OUTPUT_VARIABLE missing OUTPUT_STRIP_TRAILING_WHITESPACE)
    elseif(FASTPOLAR_BUNDLE STREQUAL AUTO)
        message(WARNING ${advice})
    else()
        message(FATAL_ERROR ${advice})
    endif()
endif()
if(missing)
    message(WARNING
        "The fastpolar command needs Python packages that ${Python_EXECUTABLE} lacks: ${missing}. "
        "The blocks and GRC work without the command. Install the packages, or pass "
        "-DFASTPOLAR_BUNDLE=ON to let pip download those that do not come with GNU Radio.")
endif()

get_filename_component(packages ${FASTPOLAR_PYTHON_DIR} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH bin_to_packages ${CMAKE_INSTALL_FULL_BINDIR} ${packages})
file(RELATIVE_PATH bin_to_bundle ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_LIBDIR}/${PROJECT_NAME}/python)
configure_file(fastpolar.in fastpolar @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/fastpolar fastpolar-decode fastpolar-demo
                 fastpolar-encode TYPE BIN)
