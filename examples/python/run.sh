#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Runs linearity.py. On Debian it needs python3-gi, python3-numpy and
# gir1.2-gstreamer-1.0.

set -euo pipefail
. "$(dirname "$0")/../env.sh"

"$PYTHON" "$EXAMPLES/python/linearity.py"
