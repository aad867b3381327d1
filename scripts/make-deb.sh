#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Builds dist/gr-fastpolar_<version>_<architecture>.deb. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh
install_packages "${build_packages[@]}" dpkg-dev file python3-pip
cmake -B build-deb -G Ninja -DCMAKE_INSTALL_PREFIX=/usr -DPython_EXECUTABLE=/usr/bin/python3 \
    -DFASTPOLAR_GNURADIO=ON -DFASTPOLAR_BUNDLE=ON "$@"
cmake --build build-deb
cpack --config build-deb/CPackConfig.cmake -B dist
rm -r dist/_CPack_Packages
