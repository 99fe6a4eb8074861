#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Shows the scope in a window, live.

set -euo pipefail

USAGE="Usage: $0 [VIDEO] [PROPERTY=VALUE]...
Shows the analog signal of VIDEO, or of moving colour bars, in a window that can
be resized. The properties are those of videodacsink, such as standard=576i,
scope-mode=vector or scope-layout=parade. Close the window or press Ctrl+C to
stop. With CI=true the colour bars end after one second."

source=(videotestsrc is-live=true pattern=smpte-rp-219 horizontal-speed=2)
[[ ${CI-} != true ]] || source+=(num-buffers=30)
source+=('!' 'video/x-raw,format=Y444_10LE,width=1280,height=720,framerate=30/1')
properties=()

for argument; do
  if [[ -f $argument ]]; then
    source=(filesrc "location=$argument" '!' decodebin)
  elif [[ $argument == [a-z]*=* ]]; then
    properties+=("$argument")
  elif [[ $argument == -h || $argument == --help ]]; then
    echo "$USAGE"
    exit
  else
    printf '%s\n' "'$argument' is neither a file nor a property." "$USAGE" >&2
    exit 2
  fi
done

. "$(dirname "$0")/env.sh"

# Without a display, autovideosink would run on and show nothing.
if [[ $(uname) != Darwin && -z ${DISPLAY-}${WAYLAND_DISPLAY-} ]]; then
  echo "There is no display for a window. Run this on a desktop or under" \
    "xvfb-run, or run $EXAMPLES/demo.sh for a picture in a file." >&2
  exit 1
fi

exec gst-launch-1.0 "${source[@]}" ! \
  videodacsink scope-persistence=0.05 ${properties[@]+"${properties[@]}"} ! \
  videoconvert ! autovideosink
