# SPDX-License-Identifier: GPL-3.0-or-later
# Where things are installed. A wheel keeps everything inside the `fastpolar` package.
if(SKBUILD)
    set(CMAKE_INSTALL_LIBDIR fastpolar/lib)
    set(CMAKE_INSTALL_INCLUDEDIR fastpolar/include)
    set(FASTPOLAR_PYTHON_DIR .)
elseif(FASTPOLAR_PYTHON AND NOT FASTPOLAR_PYTHON_DIR)
    execute_process(
        COMMAND ${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/tools/for_build/site_dir.py
                ${CMAKE_INSTALL_PREFIX}
        OUTPUT_VARIABLE FASTPOLAR_PYTHON_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
include(GNUInstallDirs)

# Installs a Python extension into a package, from where it finds our libraries by a relative path.
# The build tree gets the same packages, so that PYTHONPATH=build/python runs without installing.
function(fastpolar_install_extension target package)
    get_filename_component(home ${FASTPOLAR_PYTHON_DIR}/${package} ABSOLUTE
                           BASE_DIR ${CMAKE_INSTALL_PREFIX})
    file(RELATIVE_PATH libraries ${home} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_target_properties(${target} PROPERTIES
        INSTALL_RPATH "$ORIGIN/${libraries}"
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python/${package})
    install(TARGETS ${target} LIBRARY DESTINATION ${FASTPOLAR_PYTHON_DIR}/${package})
endfunction()

# Installs a folder as a part of a Python package, and links its entries into the build tree.
function(fastpolar_install_package source package)
    install(DIRECTORY ${source}/ DESTINATION ${FASTPOLAR_PYTHON_DIR}/${package}
            PATTERN __pycache__ EXCLUDE ${ARGN})
    set(stage ${PROJECT_BINARY_DIR}/python/${package})
    file(MAKE_DIRECTORY ${stage})
    file(GLOB staged ${stage}/*)
    foreach(entry IN LISTS staged)
        if(NOT EXISTS ${entry}) # A link to what has since moved.
            file(REMOVE ${entry})
        endif()
    endforeach()
    file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${source} ${source}/*)
    list(REMOVE_ITEM entries __pycache__)
    foreach(entry IN LISTS entries)
        file(CREATE_LINK ${source}/${entry} ${stage}/${entry} SYMBOLIC)
    endforeach()
endfunction()
