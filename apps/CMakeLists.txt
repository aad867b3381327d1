# SPDX-License-Identifier: GPL-3.0-or-later
# The `fastpolar` command for `make install` and the .deb. pip writes its own.
set(bundle ${CMAKE_CURRENT_BINARY_DIR}/python)
set(bundle_dir ${CMAKE_INSTALL_LIBDIR}/${PROJECT_NAME})
if(FASTPOLAR_BUNDLE)
    execute_process(COMMAND ${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/tools/for_build/bundle.py
                            ${bundle} ${FASTPOLAR_BUNDLE} RESULT_VARIABLE has_failed)
    set(advice "pip could not fetch what the fastpolar command needs. Install python3-pip, or "
               "pass -DFASTPOLAR_BUNDLE=OFF: the blocks and the NumPy interface do without.")
    if(has_failed AND FASTPOLAR_BUNDLE STREQUAL AUTO)
        message(WARNING ${advice})
    elseif(has_failed)
        message(FATAL_ERROR ${advice})
    elseif(EXISTS ${bundle})
        install(DIRECTORY ${bundle} DESTINATION ${bundle_dir})
    endif()
endif()

get_filename_component(packages ${FASTPOLAR_PYTHON_DIR} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH bin_to_packages ${CMAKE_INSTALL_FULL_BINDIR} ${packages})
file(RELATIVE_PATH bin_to_bundle ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_LIBDIR}/${PROJECT_NAME}/python)
configure_file(fastpolar.in fastpolar @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/fastpolar fastpolar-decode fastpolar-demo
                 fastpolar-encode TYPE BIN)
