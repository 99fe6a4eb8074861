# shellcheck shell=bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Each way to install must give a plugin that works without its source. All but
# the first and the last build the commit HEAD, not the working tree.

# expect_working_plugin PREFIX
expect_working_plugin() {
  local plugin
  plugin=$(find "$1" -path '*/gstreamer-1.0/libgstvideodac.so')
  [[ -f $plugin ]] || die "There is no plugin under $1."
  export GST_PLUGIN_PATH=${plugin%/*}

  enter_empty_folder
  gst-inspect-1.0 videodacsink >page
  expect_text page "$plugin"
  timeout 120 gst-launch-1.0 videotestsrc num-buffers=2 ! \
    videodacsink name=dac variant=ths8133b standard=576i \
    dac.waveform ! wavenc ! filesink location=dac.wav \
    dac.scope ! videoconvert ! pngenc ! multifilesink location=scope.png
  expect_wav_and_png dac.wav scope.png $((2 * 864 * 625))

  # The command finds the plugin that came with it.
  env -u GST_PLUGIN_PATH "$(find "$1" -path '*/bin/videodac-check')" dac.wav >said
  expect_text said 576i
  [[ -n $(find "$1" -path '*/man1/videodac-check.1*') ]] ||
    die "There is no manual page under $1."
}

# install_and_remove SOURCE PREFIX [MESON-OPTION...]
install_and_remove() {
  meson setup "$1/build" "$1" --prefix "$2" -Dbuildtype=plain \
    -Dtests=disabled "${@:3}"
  meson install -C "$1/build"
  rm -rf "$1"
  expect_working_plugin "$2"
}

install_from_checkout() {
  meson install -C build --destdir "$SCRATCH/destdir"
  expect_working_plugin "$SCRATCH/destdir"
}

install_from_clone() {
  enter_empty_folder
  git clone "file://$ROOT" "a clone"
  install_and_remove "$PWD/a clone" "$PWD/a prefix"
}

install_from_tarball() {
  enter_empty_folder
  git clone "file://$ROOT" clone
  meson setup clone/build clone
  meson dist -C clone/build --no-tests
  tar -xf clone/build/meson-dist/gst-videodac-*.tar.xz
  rm -rf clone
  install_and_remove "$PWD"/gst-videodac-* "$PWD/prefix" --libdir lib64
}

install_as_subproject() {
  enter_empty_folder
  git clone "file://$ROOT" parent/subprojects/gst-videodac
  cat >parent/meson.build <<'END'
project('parent', 'c')
videodac = subproject('gst-videodac',
  default_options: ['tests=disabled', 'examples=disabled'])
test('inspect', find_program('gst-inspect-1.0'), args: 'videodacsink',
  env: {'GST_PLUGIN_PATH': videodac.get_variable('plugin_dir')},
  depends: videodac.get_variable('plugin'))
END
  meson setup parent/build parent --prefix "$PWD/prefix" -Dbuildtype=plain
  meson test -C parent/build
  meson install -C parent/build
  rm -rf parent
  expect_working_plugin "$PWD/prefix"
}

# Unpacked and not installed, so that it hides no other build on this machine.
install_from_package() {
  enter_empty_folder
  "$ROOT/.ci/make-deb.sh"
  dpkg-deb --field ./*.deb Depends >depends
  expect_text depends libgstreamer1.0-0 libgstreamer-plugins-base1.0-0 \
    liborc-0.4-0 libcairo2 libjson-glib-1.0-0 libsndfile1 \
    "${RUN_PACKAGES[@]}"
  apt-get install --simulate ./*.deb
  dpkg-deb --extract ./*.deb root
  test -f "root$(pkg-config --variable=pluginsdir gstreamer-1.0)/libgstvideodac.so"
  expect_working_plugin "$PWD/root"
}

stage_install() {
  main_build
  went_well || return
  check "meson install" install_from_checkout
  check "install from a clone" install_from_clone
  check "install from meson dist's tarball" install_from_tarball
  check "install as a subproject" install_as_subproject
  check "install from the Debian package" install_from_package
}
