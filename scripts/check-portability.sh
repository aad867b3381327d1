#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Runs the C++ tests where this machine's own build cannot: on other CPUs, and under sanitizers.
# Usage: check-portability.sh [old_x86|neon|arm32|sanitizers|memory|thread|vbmi]...
# CI runs the first four, which are the default; the others take longer than it has.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

# Builds the core's tests into build-$1, with the CMake options that follow.
build() {
    local folder=build-$1
    shift
    cmake -B "$folder" -G Ninja --log-level=WARNING -DFASTPOLAR_PYTHON=OFF -DFASTPOLAR_BUILT_IN=OFF \
        -DFASTPOLAR_TESTS=ON -DFASTPOLAR_GTEST_SOURCE=/usr/src/googletest/googletest \
        -DCMAKE_BUILD_TYPE=None "$@" >/dev/null
    cmake --build "$folder" --target core_tests --parallel "$(nproc)" -- --quiet
}

run() {
    SCENARIOS=${SCENARIOS:-200} "$@" --gtest_brief=1
}

not_run() {
    echo "Not run: $*"
}

is_x86() { [ "$(target_cpu)" = x86_64 ]; }

native_isa() {
    case $(target_cpu) in
    x86_64) if grep -qw avx2 /proc/cpuinfo; then echo avx2; else echo sse4; fi ;;
    aarch64) echo neon ;;
    esac
}

check_neon() {
    is_x86 || return 0 # On 64-bit ARM, the ordinary tests run on NEON.
    build neon -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
        -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_CXX_FLAGS=-O1
    EXPECTED_ISA=neon run qemu-aarch64 -L /usr/aarch64-linux-gnu build-neon/tests/core/core_tests
}

# As on a Raspberry Pi with a 32-bit system, whose 64-bit kernel tells CMake that it is aarch64.
check_arm32() {
    is_x86 || { not_run "32-bit ARM, which is emulated only on x86-64"; return; }
    build arm32 -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
        -DCMAKE_CXX_COMPILER=arm-linux-gnueabihf-g++ -DCMAKE_CXX_FLAGS="-O1 -Wno-psabi"
    EXPECTED_ISA=generic SCENARIOS=50 run qemu-arm -L /usr/arm-linux-gnueabihf \
        build-arm32/tests/core/core_tests
}

# The ordinary build, with every back end in it, on CPUs that lack them.
check_old_x86() {
    is_x86 || { not_run "old x86 CPUs, which are emulated only on x86-64"; return; }
    local tests=${BUILD:-build-venv}/tests/core/core_tests
    EXPECTED_ISA=generic SCENARIOS=20 run qemu-x86_64 -cpu qemu64,-pni "$tests"
    SCENARIOS=20 run qemu-x86_64 -cpu qemu64,-pni "${tests/%core_tests/modem_tests}"
    EXPECTED_ISA=sse4 SCENARIOS=20 run qemu-x86_64 -cpu Nehalem "$tests"
    # Zen 2 takes the kernels that avoid pext and pdep.
    EXPECTED_ISA=avx2 SCENARIOS=50 run qemu-x86_64 -cpu EPYC-Rome,check=off "$tests"
}

# The core and the modem, under the address and undefined-behaviour sanitizers.
check_sanitizers() {
    build sanitizers -DFASTPOLAR_ISAS="$(native_isa)" -DFASTPOLAR_GNURADIO=OFF \
        -DCMAKE_CXX_FLAGS="-O0 -w -fsanitize=address,undefined -fno-sanitize-recover=all"
    cmake --build build-sanitizers --target modem_tests -- --quiet
    SCENARIOS=100 run setarch -R build-sanitizers/tests/core/core_tests
    SCENARIOS=100 run setarch -R build-sanitizers/tests/core/modem_tests
}

check_thread() {
    build thread -DFASTPOLAR_ISAS= -DCMAKE_CXX_FLAGS=-fsanitize=thread
    # Older sanitizers cannot start under the address randomisation of newer kernels.
    run setarch -R build-thread/tests/core/core_tests --gtest_filter='Threads.*'
}

# Needs libsimde-dev, and a CPU with AVX-512BW.
check_vbmi() {
    build vbmi -DFASTPOLAR_ISAS="avx2;avx512;avx512vbmi" -DFASTPOLAR_VBMI_FLAG= \
        -DCMAKE_CXX_FLAGS="-O1 -w -include $PWD/tests/core/emulated_vbmi.h"
    EXPECTED_ISA=avx512 run build-vbmi/tests/core/core_tests
}

# The tests and then libFuzzer, both under the address and undefined-behaviour sanitizers.
# Needs clang and its sanitizer libraries.
check_memory() {
    build memory -DFASTPOLAR_ISAS="$(native_isa)" -DCMAKE_CXX_COMPILER=clang++ \
        -DCMAKE_CXX_FLAGS="-O1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
    run setarch -R build-memory/tests/core/core_tests
    cmake --build build-memory --target fuzz_decoder -- --quiet
    setarch -R build-memory/tests/core/fuzz_decoder -max_len=96 -len_control=0 -verbosity=0 \
        -artifact_prefix=build-memory/ -max_total_time="${FUZZ_SECONDS:-300}" -print_final_stats=1
}

checks=("$@")
[ $# -gt 0 ] || checks=(old_x86 neon arm32 sanitizers)
for check in "${checks[@]}"; do
    start=$SECONDS
    "check_$check"
    echo "$check: done in $((SECONDS - start)) s"
done
