#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# With arguments, runs videodac-check on them, through report.py:
# report.sh capture.wav. Without, shows a board that passes and one that fails.

set -euo pipefail
. "$(dirname "$0")/env.sh"

if [ $# -gt 0 ]; then
  exec "$PYTHON" "$EXAMPLES/report.py" "$@"
fi

# check NAME R_FS STATUS: records a board, and expects that exit status.
check() {
  local status=0
  gst-launch-1.0 -q videotestsrc num-buffers=3 ! \
    videodac variant=ths8133b standard=720p60 model=typical r-fs="$2" ! \
    wavenc ! filesink location="$1.wav"
  echo "== $1.wav: a THS8133B with R_FS = $2 ohms"
  "$PYTHON" "$EXAMPLES/report.py" --standard 720p60 "$1.wav" || status=$?
  echo "Exit status $status"
  [ "$status" -eq "$3" ]
}

check good 430 0
echo
check weak 473 1
