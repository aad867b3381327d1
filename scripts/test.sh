#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Sets everything up and runs every check and test. One that fails does not stop the others.
set -uo pipefail
cd "$(dirname "$0")/.." || exit
scripts/setup.sh --tests || exit
export PATH=$PWD/.venv/bin:$PATH

failed=()
background=()

# These take the cores that the tests leave idle, and give way to them.
start_in_background() {
    nice -n 19 "scripts/$1.sh" >"build-venv/$1.log" 2>&1 </dev/null &
    background+=("$1:$!")
}

stop_background() {
    for job in "${background[@]}"; do
        kill -- "-${job#*:}" 2>/dev/null
    done
    exit 130
}

# Job control gives each its own process group, which can be stopped whole.
set -m
trap stop_background INT TERM
start_in_background lint
start_in_background check-portability
set +m

ctest --test-dir build-venv --output-on-failure --no-tests=error || failed+=(ctest)
python -m pytest -rfEs --durations=10 | tee build-venv/pytest.log || failed+=(pytest)

for job in "${background[@]}"; do
    wait "${job#*:}" || failed+=("${job%:*}")
    cat "build-venv/${job%:*}.log"
done

not_run=$(sed -n 's/^SKIPPED \[\([0-9]*\)\] \([^:]*\):[0-9:]* /  \1 in \2: /p; s/^Not run: /  /p' \
    build-venv/{pytest,check-portability}.log)
[ -z "$not_run" ] || printf '\nWhat could not run here:\n%s\n' "$not_run"

if [ ${#failed[@]} -gt 0 ]; then
    echo "Failed after $SECONDS s: ${failed[*]}" >&2
    exit 1
fi
echo "All ${not_run:+the other }checks and tests passed in $SECONDS s."
