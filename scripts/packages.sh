# Debian and Ubuntu packages. Sourced by setup.sh.

# gnuradio-dev brings the VOLK headers, whose package is named differently in each release.
build_packages=(
    ca-certificates cmake g++ gnuradio gnuradio-dev ninja-build pkg-config pybind11-dev
    python3-dev python3-matplotlib python3-numpy python3-venv
    # For the radio that `fastpolar loopback` can simulate.
    libsoapysdr-dev uhd-soapysdr
)

test_packages=(
    clang-format clang-tidy git googletest iproute2 libbenchmark-dev libgtest-dev qemu-user
)
if [ "$(uname -m)" = x86_64 ]; then
    test_packages+=(g++-aarch64-linux-gnu)
fi
