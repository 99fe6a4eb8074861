# shellcheck shell=sh
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Sourced by the scripts in examples/ and in its folders. Makes the plugin known
# to GStreamer, from the first of: GST_PLUGIN_PATH, the checkout's build/, an
# installation. Sets:
#   EXAMPLES  the absolute path of examples/
#   PYTHON    the interpreter, unless it is set: Debian's packages are only for
#             /usr/bin/python3, which another python3 on PATH may hide

EXAMPLES=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
[ -f "$EXAMPLES/env.sh" ] || EXAMPLES=$(dirname -- "$EXAMPLES")

if [ -z "${PYTHON-}" ]; then
  PYTHON=/usr/bin/python3
  [ -x "$PYTHON" ] || PYTHON=python3
fi

# need PROGRAM PACKAGE: ends the example, with advice, if PROGRAM is missing.
need() {
  command -v "$1" >/dev/null && return
  echo "This example needs $1 (on Debian, in the package $2)." >&2
  exit 1
}

need gst-launch-1.0 gstreamer1.0-tools

# The first plugin of a name wins, so the build goes last on the path. The
# system's folders come after it. GST_PLUGIN_PATH_1_0 hides GST_PLUGIN_PATH.
videodac_build=$(dirname -- "$EXAMPLES")/build/gst/elements
if [ -f "$videodac_build/libgstvideodac.so" ]; then
  if [ -n "${GST_PLUGIN_PATH_1_0+set}" ]; then
    export GST_PLUGIN_PATH_1_0="${GST_PLUGIN_PATH_1_0:+$GST_PLUGIN_PATH_1_0:}$videodac_build"
  else
    export GST_PLUGIN_PATH="${GST_PLUGIN_PATH:+$GST_PLUGIN_PATH:}$videodac_build"
  fi
fi
unset videodac_build

if ! gst-inspect-1.0 --plugin videodac >/dev/null 2>&1; then
  echo "GStreamer cannot find the videodac plugin. Build it with" \
    "$EXAMPLES/demo.sh, or name its folder in GST_PLUGIN_PATH." >&2
  exit 1
fi
