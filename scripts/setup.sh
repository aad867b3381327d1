#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Installs what is missing, then builds gr-fastpolar into the virtual environment .venv.
# With --native, only the kernels that this CPU runs, in half the time. With --tests, the test tools
# and the C++ tests too. CMAKE_ARGS passes options to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

# GNU Radio loads only in the Python it was built for, whatever comes first on the PATH.
python=${FASTPOLAR_SYSTEM_PYTHON:-/usr/bin/python3}
build=build-venv
log=$build/setup.log

make_environment() {
    "$python" -c 'import gnuradio.gr' ||
        fail "$python cannot import GNU Radio; set FASTPOLAR_SYSTEM_PYTHON to the one that can"
    if ! .venv/bin/python -c 'import gnuradio.gr, pip' 2>/dev/null; then
        [ ! -e .venv ] || fail ".venv cannot import GNU Radio or pip; remove it and run this again"
        "$python" -m venv --system-site-packages .venv
    fi
}

# A compiler takes up to a gigabyte, which a small board has not for each of its cores.
parallel_jobs() {
    local gigabytes cores
    gigabytes=$(awk '/MemTotal/ { print int($2 / 1000000) }' /proc/meminfo)
    cores=$(nproc)
    echo $((gigabytes < 1 ? 1 : gigabytes < cores ? gigabytes : cores))
}

# Names each file once it is compiled, and breaks the silence during the long ones.
show_progress() {
    local line status compiled='(\[[0-9]+/[0-9]+\]) Building .*/([^/]+)\.dir/(.*/)?(.*)\.o$'
    while true; do
        read -r -t 15 line && status=0 || status=$?
        if [ $status -gt 128 ]; then
            echo "  still working after $SECONDS s; each file of decoders takes up to a minute or two"
        elif [ $status -ne 0 ]; then
            return
        elif [[ $line =~ $compiled ]]; then
            echo "  ${BASH_REMATCH[1]} ${BASH_REMATCH[2]}: ${BASH_REMATCH[4]}"
        elif [[ $line =~ ^(--\ )?(Building\ (the|without)\ .*|Installing\ collected.*) ]]; then
            echo "  ${BASH_REMATCH[2]%%:*}"
        fi
    done
}

build_and_install() {
    local extras=$1 tests=$2 isas=$3 numpy
    # GNU Radio was compiled against this NumPy, so no dependency may bring another.
    numpy=$("$python" -c 'import numpy; print(numpy.__version__)')
    echo "Building into .venv. The first time takes a few minutes; the log is $log."
    .venv/bin/python -m pip install --quiet 'scikit-build-core>=0.10'
    CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(parallel_jobs)} \
        CMAKE_ARGS="-DFASTPOLAR_ISAS=$isas ${CMAKE_ARGS:-}" \
        .venv/bin/python -m pip install --verbose --no-build-isolation ".$extras" "numpy==$numpy" \
        --config-settings build-dir=$build \
        --config-settings cmake.define.FASTPOLAR_GNURADIO=ON \
        --config-settings cmake.define.FASTPOLAR_TESTS="$tests" 2>&1 |
        tee -a "$log" | show_progress || {
        tail -n 60 "$log" >&2
        fail "the build failed; see $log"
    }
}

mkdir -p $build
: >"$log"
case "${1:-}" in
"" | --native)
    install_packages "${build_packages[@]}"
    make_environment
    isas=${1:---all}
    build_and_install "" OFF "${isas#--}"
    ;;
--tests)
    install_packages "${build_packages[@]}" "${test_packages[@]}"
    make_environment
    build_and_install "[test]" ON all
    ;;
*) fail "usage: scripts/setup.sh [--native | --tests]" ;;
esac
