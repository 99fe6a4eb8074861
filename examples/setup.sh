# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# The set-up of examples/demo.sh, tests/run.sh and .ci/run, which source it:
# the Debian packages that the project needs, and its build in build/.

ROOT=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)
SETUP_LOG=$ROOT/build/setup.log

BUILD_PACKAGES=(gcc libc6-dev meson ninja-build pkgconf libgstreamer1.0-dev
  libgstreamer-plugins-base1.0-dev liborc-0.4-dev libcairo2-dev
  libjson-glib-dev libsndfile1-dev)

# What the plugin needs besides the libraries that it links: the scope's font.
RUN_PACKAGES=(fonts-dejavu-core)

# gst-launch-1.0, and the stock elements around ours in most launch lines.
LAUNCH_PACKAGES=(gstreamer1.0-tools gstreamer1.0-plugins-base
  gstreamer1.0-plugins-good)

# The last three recognise, parse and decode common video files.
DEMO_PACKAGES=("${BUILD_PACKAGES[@]}" "${RUN_PACKAGES[@]}" "${LAUNCH_PACKAGES[@]}"
  gstreamer1.0-plugins-base-apps gstreamer1.0-plugins-bad gstreamer1.0-libav)

# shellcheck disable=SC2034 # for the scripts that source this one
TEST_PACKAGES=("${DEMO_PACKAGES[@]}"
  # Programs that the suites, the examples and the docs run
  gstreamer1.0-plugins-ugly gstreamer1.0-x
  edid-decode ffmpeg ghdl gtkwave hacktv iverilog locales ngspice sigrok-cli sox
  xauth xvfb
  python3-gi python3-numpy python3-scipy python3-skimage
  gir1.2-gstreamer-1.0 gir1.2-gst-plugins-base-1.0
  # Linters, sanitizers and packaging
  clang clang-format clang-tidy libclang-rt-dev mypy shellcheck
  dpkg-dev git xz-utils)

die() {
  printf '%s\n' "$*" >&2
  exit 1
}

# quietly COMMAND...: adds its output, which from apt or ninja is a thousand
# lines, to SETUP_LOG, and shows it only if COMMAND fails.
quietly() {
  local output status=0
  output=$("$@" 2>&1) || status=$?
  { mkdir -p "${SETUP_LOG%/*}" && echo "$output" >>"$SETUP_LOG"; } 2>/dev/null ||
    true
  ((status == 0)) || echo "$output" >&2
  return "$status"
}

is_debian_12() {
  grep -qsx 'ID=debian' /etc/os-release &&
    grep -qsx 'VERSION_ID="12"' /etc/os-release
}

# missing_packages PACKAGE...: prints those that are not installed.
missing_packages() {
  local package
  for package; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null |
      grep -x installed >/dev/null || echo "$package"
  done
}

# install_packages PACKAGE...
install_packages() {
  if ! is_debian_12; then
    echo "This is not Debian 12, so nothing is installed for you. You need" \
      "your system's equivalents of these Debian packages:"
    echo "$*" | fold -s -w 76 | sed 's/^/  /'
    return
  fi

  local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q
    -o DPkg::Lock::Timeout=300)
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0

  if (($(id -u) != 0)); then
    command -v sudo >/dev/null ||
      die "Packages are missing, and there is no sudo. As root, run:" \
        "apt-get update && apt-get install ${missing[*]}"
    apt=(sudo "${apt[@]}")
    echo "Installing these missing packages with sudo apt-get:"
  else
    echo "Installing these missing packages with apt-get:"
  fi
  echo "${missing[*]}" | fold -s -w 76 | sed 's/^/  /'

  # One broken third-party source fails the update, but need not stop us.
  quietly "${apt[@]}" update ||
    echo "Going on with the package lists at hand." >&2
  quietly "${apt[@]}" install -y --no-install-recommends "${missing[@]}" ||
    die "apt-get could not install: ${missing[*]}"
}

# configure FOLDER [MESON-OPTION...]: sets up a build of the checkout, or
# refreshes it so that it sees new packages.
configure() {
  local folder=$1
  shift
  command -v meson >/dev/null || die "The build needs meson and ninja."
  if [[ -f $folder/build.ninja ]]; then
    set -- --reconfigure "$@"
  fi
  { quietly meson setup "$@" "$folder" "$ROOT" &&
    quietly ninja -C "$folder" build.ninja; } ||
    die "Cannot set up $folder. Install what is named above or, if the" \
      "folder is from elsewhere, remove it."
}

# build TARGET...: builds in build/, with every feature of the plugin.
build() {
  echo "Building in $ROOT/build (the log is $SETUP_LOG)"
  configure "$ROOT/build" -Dscope=enabled -Dsigmf=enabled -Dwav=enabled
  quietly ninja -C "$ROOT/build" "$@" || die "The build failed."
}
