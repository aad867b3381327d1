#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Sets everything up and runs `fastpolar demo`, to which the arguments go.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/setup.sh" --native
"$root/.venv/bin/fastpolar" demo "$@"
echo
echo "Next: 'source $root/.venv/bin/activate' puts the fastpolar command on your PATH,"
echo "and 'fastpolar doctor --register' adds the blocks to GNU Radio Companion."
