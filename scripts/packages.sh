# SPDX-License-Identifier: GPL-3.0-or-later
# The Debian packages that the other scripts need, and the function that installs them.

# gnuradio-dev brings the VOLK headers, whose package is named differently in each release.
build_packages=(
    ca-certificates cmake g++ gnuradio gnuradio-dev libfftw3-dev ninja-build pkg-config pybind11-dev
    python3-dev python3-matplotlib python3-numpy python3-scipy python3-venv nlohmann-json3-dev
    # GNU Radio Companion needs it, though Debian's package does not say so.
    gir1.2-gtk-3.0
    # For the radio that `fastpolar loopback` can simulate.
    libsoapysdr-dev uhd-soapysdr
)

test_packages=(
    clang-format clang-tidy doxygen git googletest iproute2 libbenchmark-dev libgtest-dev
    libsimde-dev make mosquitto openssl qemu-user
    # For the sensor node's code.
    avr-libc gcc-avr simavr
)

# That of the system, since uname names the kernel's.
target_cpu() {
    case $(uname -m)-$(getconf LONG_BIT) in
    x86_64-64 | aarch64-64) uname -m ;;
    *) echo other ;;
    esac
}

if [ "$(target_cpu)" = x86_64 ]; then
    test_packages+=(g++-aarch64-linux-gnu g++-arm-linux-gnueabihf)
fi

fail() {
    echo "$0: $*" >&2
    exit 1
}

install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "No apt here, so taking it that these, or their like, are installed: $*"
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        if ! dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed'; then
            missing+=("$package")
        fi
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    # Any terminal satisfies GNU Radio, and its first choice brings much of GNOME.
    if [[ " ${missing[*]} " = *" gnuradio "* ]] && ! command -v x-terminal-emulator >/dev/null; then
        missing+=(xterm)
    fi
    echo "Installing with apt: ${missing[*]}"
    if [ "$(id -u)" != 0 ]; then
        command -v sudo >/dev/null || fail "ask root to run: apt-get install ${missing[*]}"
        as_root=(sudo)
    fi
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive
        apt-get -qq -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3)
    # One unreachable source fails the update, though the others will do.
    "${apt[@]}" update || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null ||
        fail "apt could not install them"
}
