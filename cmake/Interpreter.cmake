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
if(FASTPOLAR_BUILT_IN)
    execute_process(COMMAND ${Python_EXECUTABLE} -c "import numpy"
                    RESULT_VARIABLE lacks_numpy ERROR_QUIET)
    if(lacks_numpy)
        message(FATAL_ERROR "${Python_EXECUTABLE} needs NumPy to construct the built-in codes: "
                            "install python3-numpy, or pass -DFASTPOLAR_BUILT_IN=OFF")
    endif()
endif()
