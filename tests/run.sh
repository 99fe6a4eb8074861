#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Usage: tests/run.sh [MESON-TEST-ARGUMENT...]
#
# Installs what is missing, builds, and runs the test suites: all of them, or
# those that the arguments pick, as in `tests/run.sh --suite dac`.

set -euo pipefail
. "$(dirname "$0")/../examples/setup.sh"

install_packages "${TEST_PACKAGES[@]}"
build all
meson test -C "$ROOT/build" --print-errorlogs "$@"
