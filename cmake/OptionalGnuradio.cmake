# Sets Gnuradio_FOUND. Without GNU Radio, the core and the NumPy interface still build.
if(FASTPOLAR_GNURADIO)
    if(NOT FASTPOLAR_GNURADIO STREQUAL AUTO)
        set(required REQUIRED)
    endif()
    # GNU Radio's package file would look for an interpreter of its own.
    set(ENABLE_PYTHON OFF CACHE INTERNAL "")
    find_package(Gnuradio 3.10 CONFIG ${required} COMPONENTS blocks fec fft filter analog digital)
endif()
if(NOT Gnuradio_FOUND)
    message(STATUS "Building without the GNU Radio blocks, which need gnuradio-dev 3.10")
endif()
