# SPDX-License-Identifier: GPL-3.0-or-later
# The package file for find_package, and what pip does not see to: uninstall and the .deb.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/fastpolar)
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/fastpolarConfig.cmake.in
                              fastpolarConfig.cmake INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(fastpolarConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/fastpolarConfig.cmake
              ${PROJECT_BINARY_DIR}/fastpolarConfigVersion.cmake DESTINATION ${package_dir})
install(EXPORT fastpolar FILE core.cmake NAMESPACE fastpolar:: DESTINATION ${package_dir})
if(Gnuradio_FOUND)
    install(EXPORT fastpolar-blocks FILE blocks.cmake NAMESPACE fastpolar::
            DESTINATION ${package_dir})
endif()

if(SKBUILD)
    return()
endif()

install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/${PROJECT_NAME}
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md LICENSE TYPE DOC)

add_custom_target(uninstall COMMAND ${CMAKE_COMMAND} -DPREFIX=${CMAKE_INSTALL_PREFIX}
                                    -P ${CMAKE_CURRENT_LIST_DIR}/uninstall.cmake VERBATIM)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The gr-fastpolar project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
math(EXPR next_minor "0${Python_VERSION_MINOR} + 1")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuradio, python3-matplotlib, python3-numpy, python3-scipy, \
python3 (>= 3.${Python_VERSION_MINOR}), python3 (<< 3.${next_minor})")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gir1.2-gtk-3.0)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "g++, gnuradio-dev, uhd-soapysdr")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/deb/postinst
                                       ${CMAKE_CURRENT_LIST_DIR}/deb/prerm)
include(CPack)
