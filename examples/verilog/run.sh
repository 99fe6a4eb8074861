#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Simulates a Verilog sync generator under Icarus Verilog, and plays its dump
# into a THS8135. Leaves the dump, 480p.vcd, the pins taken from it, 480p.pins,
# what a waveform monitor shows, scope.png, and what a receiver shows,
# picture.png.

set -euo pipefail
. "$(dirname "$0")/../env.sh"
need iverilog iverilog

iverilog -g2012 -o testbench.vvp "$EXAMPLES"/verilog/*.v
vvp -n testbench.vvp >/dev/null

gst-launch-1.0 --quiet videodacfilesrc location=480p.vcd ! tee name=pins \
  pins. ! queue ! filesink location=480p.pins async=false \
  pins. ! videodacchip variant=ths8135 model=typical ! tee name=cables \
  cables. ! queue ! videodacscope ! videoconvert ! pngenc ! \
  multifilesink location=scope.png async=false \
  cables. ! queue ! videoadc ! videoconvert ! pngenc ! \
  multifilesink location=picture.png async=false

test -s scope.png
test -s picture.png
echo "The pictures are $PWD/scope.png and $PWD/picture.png."
