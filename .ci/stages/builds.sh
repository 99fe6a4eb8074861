# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# The suites, in each kind of build. Every build has warnings as errors.

BUILDS=$ROOT/build-ci

# compile FOLDER [MESON-OPTION...]
compile() {
  configure "$@" -Dwerror=true
  ninja -C "$1"
}

# Builds build/ once for all the stages that use it. Ask went_well after it.
main_build() {
  if [[ -z ${main_build_ok-} ]]; then
    check "build" compile "$ROOT/build"
    main_build_ok=$ok
  fi
  ok=$main_build_ok
}

run_suites() {
  meson test --print-errorlogs -C "$@"
}

stage_tests() {
  main_build
  went_well || return
  check_suites "tests/run.sh" build tests/run.sh
}

# The suites that hold the kernels' results to a datasheet or to another path.
KERNEL_SUITES=(--suite dac --suite chip)

stage_orc_backup() {
  main_build
  went_well || return
  ORC_CODE=backup check_suites "ORC_CODE=backup" build run_suites build \
    "${KERNEL_SUITES[@]}"
}

# In this stage and the next, meson builds just what the suites need.
stage_no_orc() {
  check "set up without ORC" configure "$BUILDS/no-orc" -Dwerror=true \
    -Dorc=disabled -Ddebug=false
  went_well || return
  check_suites "without ORC" "$BUILDS/no-orc" run_suites "$BUILDS/no-orc" \
    "${KERNEL_SUITES[@]}"
}

# The tests stay, to see the errors that stand in for what is left out.
stage_minimal() {
  check "set up without any option" configure "$BUILDS/minimal" -Dwerror=true \
    -Dauto_features=disabled -Dtests=enabled -Ddebug=false -Doptimization=1
  went_well || return
  check_suites "without any option" "$BUILDS/minimal" \
    run_suites "$BUILDS/minimal" filesink-failures
}

# GStreamer's plugin scanner can load our plugin only with ASan's runtime, so
# the suites' registry is made ahead of them.
scan_sanitized_plugin() {
  LD_PRELOAD=$(gcc -print-file-name=libasan.so) ASAN_OPTIONS=detect_leaks=0 \
    GST_REGISTRY=$1/tests/registry.bin GST_PLUGIN_PATH_1_0=$1/gst/elements \
    gst-inspect-1.0 --plugin videodac
}

stage_sanitizers() {
  local folder=$BUILDS/sanitizers
  CC=gcc check "build with ASan and UBSan" compile "$folder" \
    -Db_sanitize=address,undefined -Db_lundef=false -Doptimization=1 \
    -Dc_args=-fsanitize=float-cast-overflow
  went_well || return
  check "load with ASan and UBSan" scan_sanitized_plugin "$folder"
  went_well || return
  # The fast unwinder stops at GLib, before any frame that a suppression names.
  ASAN_OPTIONS=detect_leaks=1:fast_unwind_on_malloc=0:malloc_context_size=10 \
    LSAN_OPTIONS=suppressions=$ROOT/.ci/leaks.supp:print_suppressions=0 \
    UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
    check_suites "ASan and UBSan" "$folder" run_suites "$folder"
}

# meson builds the fuzzers, and nothing else, when it runs them.
stage_fuzz() {
  local folder=$BUILDS/fuzz
  CC=clang check "set up the fuzzers" configure "$folder" -Dwerror=true \
    -Dfuzzers=enabled -Db_sanitize=address,undefined -Db_lundef=false \
    -Dc_args=-fsanitize=fuzzer-no-link
  went_well || return
  UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
    check_suites "libFuzzer" "$folder" run_suites "$folder" --suite fuzz
}
