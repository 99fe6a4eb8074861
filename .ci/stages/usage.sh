# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# What users read and copy: gst-inspect's pages, launch lines and examples.

# as_user COMMAND...: with the plugin of build/, a time limit, and no tolerance
# for GLib's criticals.
as_user() {
  GST_PLUGIN_PATH_1_0=$ROOT/build/gst/elements G_DEBUG=fatal-criticals \
    timeout --verbose --kill-after=10 300 "$@"
}

check_links() {
  local file target
  for file; do
    while read -r target; do
      [[ -e $(dirname "$file")/$target ]] || die "$file links to $target."
    done < <(grep -oP '\]\(\K[^):#]+(?=[)#])' "$file")
  done
}

stage_manual() {
  check "the manual's links" with_files '\.md$' check_links
  main_build
  went_well || return
  check "gst-inspect describes everything" as_user python3 .ci/manual.py
  check "the manual's properties and values exist" with_files '\.md$' as_user \
    python3 .ci/names.py
}

# extract_blocks FILE FOLDER: saves each of FILE's blocks that has a launch line
# as FOLDER/LINE-NUMBER. In Markdown they are fenced as sh; in C they stand
# between |[ and ]|.
extract_blocks() {
  awk -v folder="$2" '
    FILENAME ~ /\.c$/ { sub(/^ *\* ?/, "") }
    start && /^ *(```|\]\|)/ {
      if (block ~ /gst-launch-1\.0/)
        printf "%s", block > sprintf("%s/%05d", folder, start)
      start = 0
      next
    }
    start { block = block substr($0, indent) "\n" }
    /^ *```sh *$/ || FILENAME ~ /\.c$/ && /^\|\[/ {
      start = FNR
      indent = match($0, /[^ ]/)
      block = ""
    }' "$1"
}

run_block() {
  cd "$1" || exit
  as_user bash -eo pipefail "$2"
}

# The blocks of one file share a folder, and run in order.
check_launch_lines() {
  local file blocks folder block
  for file; do
    blocks=$(mktemp -d -p "$SCRATCH")
    folder=$(mktemp -d -p "$SCRATCH")
    extract_blocks "$file" "$blocks"
    for block in "$blocks"/*; do
      if [[ -f $block ]]; then
        check "$file:$((10#${block##*/}))" run_block "$folder" "$block"
      elif grep -q '^GST_ELEMENT_REGISTER_DEFINE' "$file"; then
        record_failure "$file has no launch line"
      fi
    done
    rm -rf "$folder"
  done
}

stage_docs() {
  main_build
  went_well || return
  with_files '^README\.md$|^docs/.*\.md$|^gst/.*\.c$' check_launch_lines
}

run_example() {
  enter_empty_folder
  as_user xvfb-run --auto-servernum "$ROOT/$1"
  rm -rf "$PWD"
}

stage_examples() {
  local example
  main_build
  went_well || return
  for example in examples/*.sh examples/*/run.sh; do
    if [[ -x $example || $example == */run.sh ]]; then
      check "$example" run_example "$example"
    fi
  done
}
