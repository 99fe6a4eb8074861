#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Uses two of a THS8135's DACs for the I and Q of a 10.7 MHz tone at 80 MSPS.
# Leaves the outputs, iq.wav (I, Q and the unused third), and their spectrum,
# spectrum.png, with the harmonics and the hold's images round 80 MHz.

set -euo pipefail
. "$(dirname "$0")/../env.sh"
need sox sox

# A cosine and a sine at -1 dBFS, for 20 ms.
sox --no-dither --rate 80000000 --channels 2 --null \
  --type s16 --endian little iq.s16 \
  synth 0.02 sine 10700000 0 25 sine 10700000 gain -1

gst-launch-1.0 --quiet filesrc location=iq.s16 ! \
  audio/x-raw,format=S16LE,layout=interleaved,channels=2,rate=80000000 ! \
  videodacchip variant=ths8135 model=typical oversample=3 ! tee name=outputs \
  outputs. ! queue ! wavenc ! filesink location=iq.wav async=false \
  outputs. ! queue ! videodacscope mode=spectrum channels=gy+bpb ! \
  videoconvert ! pngenc ! multifilesink location=spectrum.png async=false

test -s spectrum.png
echo "The outputs are in $PWD/iq.wav, and the plot is $PWD/spectrum.png."
