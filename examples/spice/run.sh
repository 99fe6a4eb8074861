#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Sends a THS8135's luma current, for one line of colour bars, through a
# reconstruction filter and a 75-ohm cable in ngspice. Leaves a plot, line.svg,
# and its numbers, line.txt.

set -euo pipefail
. "$(dirname "$0")/../env.sh"
need ngspice ngspice

gst-launch-1.0 --quiet videotestsrc pattern=smpte100 ! \
  video/x-raw,format=Y444 ! \
  videodac variant=ths8135 standard=576i unit=milliamps ! \
  videodacfilesink location=luma.pwl channel=gy first-line=100 lines=2

ngspice -n -b "$EXAMPLES/spice/line.cir" >ngspice.log 2>&1 ||
  { cat ngspice.log && exit 1; }

# ngspice succeeds even if a measurement fails.
for name in sync_mv white_mv sync_rise_ns delay_ns; do
  grep "^$name = " ngspice.log || { cat ngspice.log && exit 1; }
done
echo "The plot is $PWD/line.svg."
