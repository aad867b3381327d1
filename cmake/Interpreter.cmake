# SPDX-License-Identifier: GPL-3.0-or-later
# GNU Radio's modules load only in the Python they were built for, which is the system's, whatever
# comes first on the PATH. pip, or -DPython_EXECUTABLE, may name another.
if(NOT Python_EXECUTABLE AND NOT DEFINED ENV{CONDA_PREFIX} AND EXISTS /usr/bin/python3)
    set(Python_EXECUTABLE /usr/bin/python3)
endif()
if(FASTPOLAR_PYTHON)
    find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
elseif(FASTPOLAR_BUILT_IN)
    find_package(Python 3.10 REQUIRED COMPONENTS Interpreter)
endif()
