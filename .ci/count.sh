# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Runs checks and counts them.

passed=0
failed=0
skipped=0
failures=()

# record_failure NAME [COUNT]
record_failure() {
  failed=$((failed + ${2:-1}))
  failures+=("$1")
  echo "FAIL $1"
}

# skip NAME REASON
skip() {
  skipped=$((skipped + 1))
  echo "SKIP $1: $2"
}

# check NAME COMMAND...: one check, in a subshell that ends at the first command
# that fails. Its output shows only then. Ask went_well for the result: as the
# condition of an `if`, `&&` or `||`, this function would lose its `set -e`.
check() {
  local name=$1 status
  shift
  (
    set -e
    "$@"
  ) >"$SCRATCH/log" 2>&1 </dev/null
  status=$?
  if ((status == 0)); then
    ok=true
    passed=$((passed + 1))
    echo "ok   $name"
  else
    ok=false
    record_failure "$name"
    tail -n 80 "$SCRATCH/log" | sed 's/^/     /'
  fi
}

went_well() {
  $ok
}

# check_suites NAME BUILD COMMAND...: COMMAND runs `meson test` in the folder
# BUILD, and each case in its log counts.
check_suites() {
  local name=$1 log=$2/meson-logs/testlog.json status before=$failed
  local suite good bad
  shift 2
  rm -f "$log"
  "$@" >"$SCRATCH/log" 2>&1 </dev/null
  status=$?
  if [[ -s $log ]] && python3 "$ROOT/.ci/tally.py" "$log" >"$SCRATCH/tally"; then
    while read -r good bad suite; do
      passed=$((passed + good))
      if ((bad > 0)); then
        record_failure "$name: $suite" "$bad"
      else
        echo "ok   $name: $suite ($good)"
      fi
    done <"$SCRATCH/tally"
  else
    status=1
  fi
  ((status == 0 || failed > before)) || record_failure "$name"
  ((failed == before)) || tail -n 300 "$SCRATCH/log" | sed 's/^/     /'
}

# expect_text FILE TEXT...: FILE must hold each TEXT.
expect_text() {
  local file=$1 text
  shift
  for text; do
    grep -qF -- "$text" "$file" || die "'$text' is not in: $(cat "$file")"
  done
}

enter_empty_folder() {
  cd "$(mktemp -d -p "$SCRATCH")" || exit
}

summarise() {
  echo "== done, at $SECONDS s"
  ((failed == 0)) || printf 'FAIL %s\n' "${failures[@]}"
  ((skipped == 0)) || echo "$skipped skipped"
  echo "$passed passed, $failed failed"
  ((failed == 0 && passed > 0))
}
