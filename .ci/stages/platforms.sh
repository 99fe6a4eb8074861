# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# The suites on what Debian 12 for x86-64 is not: the newest GStreamer, and Arm.

NEW_GSTREAMER=1.28
NEW_PREFIX=${NEW_PREFIX:-$BUILDS/gstreamer-$NEW_GSTREAMER}

install_new_gstreamer() {
  [[ -x $NEW_PREFIX/bin/gst-launch-1.0 ]] ||
    micromamba create -y -p "$NEW_PREFIX" -c conda-forge \
      "gstreamer=$NEW_GSTREAMER" gst-plugins-base gst-plugins-good \
      gstreamer-orc cairo json-glib libsndfile glib pkg-config zlib expat \
      xorg-xorgproto
}

# Debian's Python stays first, as it has the modules that the suites need.
with_new_gstreamer() {
  PATH=$SCRATCH/bin:$NEW_PREFIX/bin:$PATH \
    PKG_CONFIG_PATH=$NEW_PREFIX/lib/pkgconfig:$NEW_PREFIX/share/pkgconfig \
    LDFLAGS=-Wl,-rpath,$NEW_PREFIX/lib "$@"
}

stage_new_gstreamer() {
  local name="GStreamer $NEW_GSTREAMER" folder=$BUILDS/new-gstreamer
  if ! command -v micromamba >/dev/null; then
    skip "$name" "it comes from conda-forge, and micromamba is not on the PATH"
    return
  fi
  check "install $name" install_new_gstreamer
  went_well || return
  check "build on $name" with_new_gstreamer compile "$folder" -Ddebug=false \
    -Dauto_features=enabled
  went_well || return
  check_suites "$name" "$folder" with_new_gstreamer run_suites "$folder"
}

ARM=aarch64-linux-gnu
ARM_ROOT=${ARM_ROOT:-$BUILDS/arm-root}

# Debian's arm64 packages are unpacked in a folder, with package lists of their
# own, so that the machine's stay as they are. The compiler has its own libc.
install_arm_root() {
  local deb state=$SCRATCH/apt-arm
  local apt=(apt-get -q -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o "Dir::State=$state" -o "Dir::State::status=$state/status"
    -o "Dir::Cache=$state" -o Debug::NoLocking=1)

  install_packages "gcc-$ARM" libc6-dev-arm64-cross qemu-user
  [[ ! -f $ARM_ROOT/complete ]] || return 0
  mkdir -p "$state"/{lists,archives}/partial "$ARM_ROOT"
  touch "$state/status"
  "${apt[@]}" update || true
  "${apt[@]}" install -y --download-only --no-install-recommends \
    libgstreamer-plugins-base1.0-dev gstreamer1.0-plugins-base gstreamer1.0-tools
  for deb in "$state"/archives/*.deb; do
    [[ $deb == */libc6-dev_* ]] || dpkg-deb --extract "$deb" "$ARM_ROOT"
  done
  rm -rf "$state"
  touch "$ARM_ROOT/complete"
}

compile_for_arm() {
  cat >"$ARM_ROOT/cross.ini" <<END
[binaries]
c = '$ARM-gcc'
ar = '$ARM-ar'
strip = '$ARM-strip'
pkgconfig = 'pkg-config'
exe_wrapper = ['qemu-aarch64', '-L', '$ARM_ROOT']
[properties]
sys_root = '$ARM_ROOT'
pkg_config_libdir = ['$ARM_ROOT/usr/lib/$ARM/pkgconfig', '$ARM_ROOT/usr/share/pkgconfig']
[built-in options]
c_link_args = ['-Wl,-rpath-link,$ARM_ROOT/lib/$ARM:$ARM_ROOT/usr/lib/$ARM']
[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
END
  configure "$1" --cross-file "$ARM_ROOT/cross.ini" -Dwerror=true \
    -Ddebug=false -Dauto_features=disabled -Dorc=enabled -Dtests=enabled
  ninja -C "$1" gst/elements/libgstvideodac.so "${ARM_SUITES[@]/#/tests/check/}"
}
ARM_SUITES=(dac-kernels dac-levels dac-pulses)

# qemu cannot start GStreamer's plugin scanner.
on_arm() {
  GST_REGISTRY_FORK=no GST_REGISTRY=$SCRATCH/arm-registry.bin \
    GST_PLUGIN_SYSTEM_PATH_1_0=$ARM_ROOT/usr/lib/$ARM/gstreamer-1.0 "$@"
}

# arm_equals_x86 BUILD FORMAT PROPERTY...: on one file of noise.
arm_equals_x86() {
  local line=(-q filesrc location=noise ! rawvideoparse "format=${2,,}" width=720
    height=576 framerate=25/1 ! identity eos-after=2 ! videodac standard=576i
    "${@:3}" ! filesink)
  enter_empty_folder
  python3 -c 'import random; open("noise", "wb").write(
    random.Random(1).randbytes(720 * 576 * 16))'
  as_user gst-launch-1.0 "${line[@]}" location=x86
  GST_PLUGIN_PATH_1_0=$1/gst/elements on_arm timeout 300 qemu-aarch64 \
    -L "$ARM_ROOT" "$ARM_ROOT/usr/bin/gst-launch-1.0" "${line[@]}" location=arm
  [[ -s x86 ]] && cmp x86 arm
}

stage_arm() {
  local folder=$BUILDS/arm case
  main_build
  went_well || return
  if ! is_debian_12 || [[ $(uname -m) != x86_64 ]]; then
    skip Arm "it is cross-built from Debian 12's packages, on x86-64"
    return
  fi
  check "install Debian's packages for Arm" install_arm_root
  went_well || return
  check "build for Arm" compile_for_arm "$folder"
  went_well || return
  check_suites "Arm" "$folder" on_arm run_suites "$folder" --no-rebuild \
    "${ARM_SUITES[@]}"
  for case in I420 "I420 variant=ths8133b" "NV12 input-mode=gbr-444" BGRx \
    "BGRx variant=fms3818 input-mode=ypbpr-444" "UYVY oversample=2" \
    "v210 setup=7.5" "ARGB64 variant=adv7123 sync-on=separate"; do
    # shellcheck disable=SC2086 # a format and properties
    check "Arm equals x86: $case" arm_equals_x86 "$folder" $case
  done
}
