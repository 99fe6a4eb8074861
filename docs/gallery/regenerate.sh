#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Draws the gallery again, by running the launch lines on its page. The plugin
# is the checkout's build/, unless GST_PLUGIN_PATH names another.

set -eu
cd "$(dirname "$0")"

GST_PLUGIN_PATH=${GST_PLUGIN_PATH:-$PWD/../../build/gst/elements}
export GST_PLUGIN_PATH

# shellcheck disable=SC2016 # the backticks are Markdown's
sed -n '/^```sh$/,/^```$/{/^```/!p;}' ../gallery.md | sh -e >/dev/null
ls -- *.png
