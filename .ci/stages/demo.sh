# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# examples/demo.sh, and the set-up that it shares with tests/run.sh.

# expect_wav_and_png WAV PNG SAMPLES
expect_wav_and_png() {
  local found
  found=$(soxi -V1 -c "$1")x$(soxi -V1 -s "$1")
  [[ $found == "3x$3" ]] || die "$1 has $found samples, not 3x$3."
  ffmpeg -v error -xerror -f png_pipe -i "$2" -f null -
}

# demo SAMPLES [VIDEO]: the launch line that the demo prints must work as well.
demo() {
  local files=(demo-output/waveform.wav demo-output/scope.png)
  as_user "$ROOT/examples/demo.sh" "${@:2}" | tee said
  expect_text said "$PWD/${files[0]}" "$PWD/${files[1]}"
  expect_wav_and_png "${files[@]}" "$1"

  rm "${files[@]}"
  sed -n '/export GST_PLUGIN_PATH/,$p' said >again
  timeout 300 bash -e again
  expect_wav_and_png "${files[@]}" "$1"
}

demo_on_bars() {
  enter_empty_folder
  mkdir '100%d of it' && cd '100%d of it' || exit
  demo $((5 * 1650 * 750))
}

# demo_on_file SAMPLES NAME FFMPEG-ARGUMENT...
demo_on_file() {
  enter_empty_folder
  ffmpeg -v error "${@:3}" "file:$2"
  demo "$1" "$2"
}

demo_on_signal() {
  enter_empty_folder
  as_user gst-launch-1.0 -q videotestsrc num-buffers=2 ! \
    videodac standard=480p load=75 ! videodacfilesink location=a.wav
  mv a.wav "./-a board's.dat"
  as_user "$ROOT/examples/demo.sh" "-a board's.dat" | tee said
  expect_text said 480p termination FAIL "$PWD/demo-output/scope.png"
  ffmpeg -v error -xerror -i demo-output/scope.png \
    -i demo-output/picture-2.png -f null -
}

# demo_refuses NAME TEXT COMMAND...: COMMAND makes the file.
demo_refuses() {
  enter_empty_folder
  "${@:3}"
  mkdir demo-output
  echo earlier >demo-output/waveform.wav
  if as_user "$ROOT/examples/demo.sh" "$1" >said 2>&1; then
    die "The demo took $1."
  fi
  expect_text said "$1" "$2"
  expect_text demo-output/waveform.wav earlier
}

stage_demo() {
  local sd=(-f lavfi -i testsrc=size=720x576:rate=50) sound=(-f lavfi -i sine)
  local frame=$((864 * 625))
  main_build
  went_well || return
  check "demo: bars" demo_on_bars
  check "demo: H.264 with sound, and an odd name" demo_on_file $((5 * frame)) \
    "it's a \"film\" ! 100% é.mp4" "${sd[@]}" "${sound[@]}" -t 2 \
    -pix_fmt yuv420p -preset ultrafast
  check "demo: two sound tracks first" demo_on_file $((5 * frame)) film.mkv \
    "${sound[@]}" "${sd[@]}" -map 0 -map 0 -map 1 -t 2 -c:v mpeg4 -c:a flac
  check "demo: MPEG-2 in a transport stream" demo_on_file $((5 * frame)) \
    film.ts "${sd[@]}" "${sound[@]}" -t 2
  check "demo: two frames of VP8" demo_on_file $((2 * frame)) film.webm \
    "${sd[@]}" -frames 2 -c:v libvpx
  check "demo: a still" demo_on_file $((1650 * 750)) still.png \
    -f lavfi -i testsrc=size=1280x720 -frames 1
  check "demo: a recorded signal" demo_on_signal
  check "demo: no file" demo_refuses none.mp4 "Cannot read" true
  check "demo: an empty file" demo_refuses empty.mp4 "no video" touch empty.mp4
  check "demo: text" demo_refuses text.mp4 "no video" \
    cp "$ROOT/COPYING" text.mp4
  check "demo: only sound" demo_refuses sound.ogg "no video" \
    ffmpeg -v error "${sound[@]}" -t 1 sound.ogg
}

# fake_set_up IS-DEBIAN-12 USER-ID [PROGRAM...]: asks for the packages `there`
# and `lacking`, with stand-ins for apt-get and each PROGRAM that only say how
# they were called.
fake_set_up() {
  local program
  enter_empty_folder
  for program in apt-get "${@:3}"; do
    printf '#!/bin/sh\necho "called: %s $*"\n' "$program" >"$program"
  done
  printf '#!/bin/sh\necho %s\n' "$2" >id
  printf '#!/bin/sh\ncase $* in *there) echo installed ;; esac\n' >dpkg-query
  chmod +x ./*
  for program in env fold grep mkdir sed; do
    ln -s "$(command -v "$program")" .
  done
  (
    eval "is_debian_12() { $1; }"
    SETUP_LOG=$PWD/log PATH=$PWD install_packages there lacking
  ) >shown 2>&1 || echo "It stopped." >>shown
  cat shown log >said 2>/dev/null || true
}

set_up_as_root() {
  fake_set_up true 0 sudo
  head -n 2 said >first
  expect_text first "Installing" "lacking"
  expect_text said "called: apt-get" " update" "recommends lacking"
  ! grep -E "sudo|there|stopped" said
}

set_up_is_quiet_until_it_fails() {
  fake_set_up true 0
  if grep called shown; then
    die "apt-get's output was shown."
  fi
  if SETUP_LOG=$PWD/log quietly sh -c 'echo the cause; exit 3' 2>shown; then
    die "A failure was lost."
  fi
  expect_text shown "the cause"
  expect_text log "called: apt-get" "the cause"
}

set_up_as_user() {
  fake_set_up true 1000 sudo
  expect_text said "with sudo" "called: sudo" "recommends lacking"
  ! grep -E "called: apt-get|stopped" said
}

set_up_without_sudo() {
  fake_set_up true 1000
  expect_text said "As root" "apt-get install lacking" "It stopped."
  ! grep "called" said
}

set_up_elsewhere() {
  fake_set_up false 0 sudo
  expect_text said "not Debian 12" "there lacking"
  ! grep -E "called|stopped" said
}

stage_setup() {
  check "set-up: as root" set_up_as_root
  check "set-up: quiet until it fails" set_up_is_quiet_until_it_fails
  check "set-up: as a user" set_up_as_user
  check "set-up: without sudo" set_up_without_sudo
  check "set-up: on another system" set_up_elsewhere
}
