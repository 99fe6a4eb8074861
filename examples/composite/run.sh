#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Converts ready-made PAL composite video with one DAC of a THS8135 in generic
# mode, with 1.3 V of full scale. Leaves the samples, pal.s16, and one line on a
# waveform monitor, composite.png.

set -euo pipefail
. "$(dirname "$0")/../env.sh"
need hacktv hacktv
need sox sox

rate=27000000
bytes=$((2 * rate * 3 / 25)) # three frames

# hacktv is a transmitter unless it is given a file to write. It runs until the
# pipe closes.
head -c "$bytes" >hacktv.s16 < <(hacktv -o file:/dev/stdout -m pal -s "$rate" \
  test:colourbars 2>hacktv.log)

# Its samples are in volts, and PAL reaches from -0.3 at the sync tip to 0.934
# on 100 % yellow. Centre that, and make -1 to 1 stand for 1.3 V.
sox --no-dither --type s16 --rate "$rate" --channels 1 hacktv.s16 \
  --type s16 --endian little pal.s16 dcshift -0.317 vol 1.538

# Full scale is 700 mV at 3.8 kohms, and goes as 1 / R_FS.
gst-launch-1.0 --quiet filesrc location=pal.s16 ! \
  "audio/x-raw,format=S16LE,layout=interleaved,channels=1,rate=$rate" ! \
  videodacchip variant=ths8135 r-fs=2047 model=typical oversample=3 \
  lowpass=8e6 ! videodacscope channels=gy line=100 ! \
  videoconvert ! pngenc ! multifilesink location=composite.png

test -s composite.png
echo "The plot is $PWD/composite.png."
