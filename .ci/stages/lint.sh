# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Formatting and static checks. Generated code is in the build folder, and so
# exempt.

# with_files PATTERN COMMAND...: adds to COMMAND the project's files that match
# the extended regular expression.
with_files() {
  local files
  mapfile -t files < <(git ls-files -co --exclude-standard | grep -E "$1")
  "${@:2}" "${files[@]}"
}

# A file that this build leaves out gets the options of its nearest neighbour.
# clang refuses one of gcc's, and its va_list check goes wrong from the second
# file of a run on.
tidy() {
  sed 's/ -fvect-cost-model=[a-z]*//' build/compile_commands.json \
    >"$SCRATCH/compile_commands.json"
  printf '%s\0' "$@" |
    xargs -0 -n 1 -P "$(nproc)" clang-tidy -p "$SCRATCH" --quiet 2>&1 |
    sed -n '/error/Ip'
}

# One by one, since scripts in different folders may share a name.
check_types() {
  local file
  for file; do
    mypy --strict --config-file .ci/mypy.ini "$file"
  done
}

name_their_licence() {
  local without
  without=$(grep -L 'SPDX-License-Identifier: LGPL-2.1-or-later' "$@" || true)
  [[ -z $without ]] || die "No licence line in: $without"
}

stage_lint() {
  check "clang-format" with_files '\.[ch]$' clang-format --dry-run --Werror \
    --ferror-limit=1
  check "licence lines" with_files '\.[ch]$' name_their_licence
  check "shellcheck" with_files '\.sh$|^\.ci/run$' shellcheck
  check "mypy" with_files '^(\.ci|docs|examples|gst|orc)/.*\.py$' check_types
  main_build
  went_well || return
  check "clang-tidy" with_files '\.c$' tidy
}
