#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Installs what is missing, builds the plugin, and runs videodacsink.

set -euo pipefail
. "$(dirname "$0")/setup.sh"

FRAMES=5
OUTPUT=demo-output
USAGE="Usage: $0 [VIDEO]
Turns colour bars, or the first $FRAMES frames of VIDEO, into a DAC's analog signal.
Leaves the waveform (WAV) and a picture of the scope (PNG) in $OUTPUT/."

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
# `limit`, which ends each output of a file after the first frames.
choose_source() {
  local found uri
  if (($# == 0)); then
    source="videotestsrc pattern=smpte100 num-buffers=$FRAMES ! video/x-raw,format=Y444,width=1280,height=720,framerate=60/1"
    limit=
    return
  fi

  uri=$(file_uri "$1")
  found=$(LC_ALL=C gst-discoverer-1.0 --timeout=60 "$uri" 2>&1) || true
  grep -Eq '^ *video(\(image\))?( #[0-9]+)?: ' <<<"$found" ||
    die "$found"$'\n'"GStreamer finds no video or picture in '$1'. Try" \
      "another file, or none for colour bars."
  source="uridecodebin uri=$uri ! video/x-raw"
  limit="identity eos-after=$((FRAMES + 1)) ! "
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
build gst/elements/libgstvideodac.so
. "$ROOT/examples/env.sh"
choose_source "$@"

pipeline=("$source !"
  "videodacsink name=dac"
  "dac.waveform ! ${limit}wavenc ! filesink location=$OUTPUT/waveform.wav"
  "dac.scope ! ${limit}videoconvert ! pngenc ! multifilesink location=$OUTPUT/scope.png")
read -ra words <<<"${pipeline[*]}"

# The results of an earlier run stay until there are new ones.
work=$(mkdir -p "$OUTPUT" && mktemp -d -p "$PWD/$OUTPUT" .XXXXXX) ||
  die "Cannot write to $PWD/$OUTPUT. Run the demo from another folder."
trap 'rm -rf "$work"' EXIT
mkdir "$work/$OUTPUT"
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
