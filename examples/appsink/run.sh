#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Builds variants.c in the current folder, and runs it. A program links only
# GStreamer, which loads the plugin.

set -euo pipefail
. "$(dirname "$0")/../env.sh"
need cc gcc
need pkg-config pkgconf

read -ra options < <(pkg-config --cflags --libs gstreamer-app-1.0)
cc -o variants "$EXAMPLES/appsink/variants.c" "${options[@]}"
./variants
