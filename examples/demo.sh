#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Installs what is missing, builds the plugin, and runs videodacsink on video or
# videodac-check on a signal.

set -euo pipefail
. "$(dirname "$0")/setup.sh"

FRAMES=5
OUTPUT=demo-output
USAGE="Usage: $0 [FILE]
Turns colour bars, or the first $FRAMES frames of a video, into a DAC's analog signal,
and leaves the waveform (WAV) and a picture of the scope (PNG) in $OUTPUT/.
For a simulation (VCD) or a recorded signal (CSV, SigMF, WAV), prints a verdict
and leaves its pictures there."
CHECK=$ROOT/build/gst/tools/videodac-check

# file_uri PATH: unlike a name, a URI needs no quoting in a launch line.
file_uri() {
  local LC_ALL=C path=$1 i
  [[ $path == /* ]] || path=$PWD/$path
  printf 'file://'
  for ((i = 0; i < ${#path}; i++)); do
    case ${path:i:1} in
      [A-Za-z0-9/._-]) printf '%s' "${path:i:1}" ;;
      *) printf '%%%02X' "'${path:i:1}" ;;
    esac
  done
}

# choose_source [VIDEO]: sets `source`, the start of the launch line, and
# `limit`, which ends each output of a file after the first frames. Fails if the
# file holds no video.
choose_source() {
  local found uri
  if (($# == 0)); then
    source="videotestsrc pattern=smpte100 num-buffers=$FRAMES ! video/x-raw,format=Y444,width=1280,height=720,framerate=60/1"
    limit=
    return
  fi

  uri=$(file_uri "$1")
  found=$(LC_ALL=C gst-discoverer-1.0 --timeout=60 "$uri" 2>&1) || true
  grep -Eq '^ *video(\(image\))?( #[0-9]+)?: ' <<<"$found" || return
  source="uridecodebin uri=$uri ! video/x-raw"
  limit="identity eos-after=$((FRAMES + 1)) ! "
}

check_signal() {
  local status=0
  "$CHECK" --out "$work/$OUTPUT" -- "$1" || status=$?
  ((status < 2)) ||
    die "GStreamer finds no video or picture in '$1', and it cannot be read as" \
      "a signal either. Try another file, or none for colour bars."
  rm -f "$OUTPUT"/{waveform.wav,scope.png,picture-*.png}
  find "$work/$OUTPUT" -type f -exec mv -t "$OUTPUT" {} +
  cat <<END

The scope's overview, and a picture of each whole frame:
  $PWD/$OUTPUT/scope.png

To do the same yourself:
  $(printf '%q --out %q -- %q' "$CHECK" "$OUTPUT" "$1")
END
}

case ${1-} in
  -h | --help)
    echo "$USAGE"
    exit
    ;;
esac
(($# <= 1)) || die "$USAGE"
(($# == 0)) || [[ -f $1 && -r $1 ]] || die "Cannot read the file '$1'."$'\n'"$USAGE"

install_packages "${DEMO_PACKAGES[@]}"
build gst/elements/libgstvideodac.so gst/tools/videodac-check
. "$ROOT/examples/env.sh"

# The results of an earlier run stay until there are new ones.
work=$(mkdir -p "$OUTPUT" && mktemp -d -p "$PWD/$OUTPUT" .XXXXXX) ||
  die "Cannot write to $PWD/$OUTPUT. Run the demo from another folder."
trap 'rm -rf "$work"' EXIT
mkdir "$work/$OUTPUT"

if ! choose_source "$@"; then
  check_signal "$1"
  exit
fi

pipeline=("$source !"
  "videodacsink name=dac"
  "dac.waveform ! ${limit}wavenc ! filesink location=$OUTPUT/waveform.wav"
  "dac.scope ! ${limit}videoconvert ! pngenc ! multifilesink location=$OUTPUT/scope.png")
read -ra words <<<"${pipeline[*]}"

(cd "$work" && gst-launch-1.0 --quiet --no-position "${words[@]}" &&
  [[ -s $OUTPUT/scope.png ]]) ||
  die "This pipeline failed: gst-launch-1.0 ${pipeline[*]}"
mv "$work/$OUTPUT"/* "$OUTPUT"

cat <<END

The waveform (G/Y, B/Pb and R/Pr, in volts):
  $PWD/$OUTPUT/waveform.wav
The scope:
  $PWD/$OUTPUT/scope.png

To do the same yourself:
  export GST_PLUGIN_PATH=$(printf '%q' "$ROOT/build/gst/elements")
  gst-launch-1.0 $(printf '%s \\\n    ' "${pipeline[@]:0:3}")${pipeline[3]}
END
