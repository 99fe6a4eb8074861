#!/bin/sh
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Draws the pictures of boards.md again, by running its launch lines. The plugin
# is the checkout's build/, unless GST_PLUGIN_PATH names another.

set -eu
cd "$(dirname "$0")"

GST_PLUGIN_PATH=${GST_PLUGIN_PATH:-$PWD/../../build/gst/elements}
export GST_PLUGIN_PATH

# shellcheck disable=SC2016 # the backticks are Markdown's
sed -n '/^```sh$/,/^```$/{/^```/!p;}' ../boards.md | sh -e
ls -- *.png
