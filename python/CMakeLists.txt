# SPDX-License-Identifier: GPL-3.0-or-later
pybind11_add_module(_core NO_EXTRAS bindings/core.cc)
target_link_libraries(_core PRIVATE fastpolar)
target_compile_definitions(_core PRIVATE FASTPOLAR_VERSION="${PROJECT_VERSION}")
fastpolar_install_extension(_core fastpolar)
fastpolar_install_package(${CMAKE_CURRENT_SOURCE_DIR}/fastpolar fastpolar)
# `fastpolar generate` compiles against the kernels.
fastpolar_install_package(${PROJECT_SOURCE_DIR}/lib/kernels fastpolar/include/kernels
                          PATTERN generic EXCLUDE PATTERN *.cc EXCLUDE PATTERN *.txt EXCLUDE
                          PATTERN wide EXCLUDE PATTERN *.md EXCLUDE PATTERN dispatch.h EXCLUDE
                          PATTERN self_check.h EXCLUDE)
