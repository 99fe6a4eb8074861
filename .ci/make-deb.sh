#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Usage: .ci/make-deb.sh
#
# Builds the Debian package gstreamer1.0-videodac into the current folder.
# DEBFULLNAME and DEBEMAIL name its maintainer.

set -euo pipefail
. "$(dirname "$0")/../examples/setup.sh"

PACKAGE=gstreamer1.0-videodac

install_packages "${BUILD_PACKAGES[@]}" dpkg-dev

umask 022
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/$PACKAGE
docs=$tree/usr/share/doc/$PACKAGE

configure "$work/build" --prefix=/usr --buildtype=release -Doptimization=2 \
  --libdir="lib/$(dpkg-architecture -q DEB_HOST_MULTIARCH)" --strip \
  -Dorc=enabled -Dscope=enabled -Dsigmf=enabled -Dwav=enabled \
  -Dtests=disabled -Dexamples=disabled
meson install -C "$work/build" --destdir "$tree"
plugin=$(find "$tree" -name libgstvideodac.so)
version=$(sed -n 's/^#define VERSION "\(.*\)"/\1/p' "$work/build/config.h")

mkdir -p "$tree/DEBIAN" "$docs"
cp -R "$ROOT/README.md" "$ROOT/docs" "$docs"
cat >"$docs/copyright" <<END
gst-videodac is free software, under the GNU Lesser General Public License,
version 2.1 or later: see /usr/share/common-licenses/LGPL-2.1.
END
gzip -9n "$tree"/usr/share/man/man1/*
find "$tree" -type f -exec chmod 644 {} +
chmod 755 "$tree"/usr/bin/*

# dpkg-shlibdeps insists on a source package's control file. It goes by symbols,
# but GStreamer refuses a plugin built for a later version, and orcc's code may
# need the ORC that it came with.
touch "$work/debian/control"
gstreamer=$(pkg-config --modversion gstreamer-1.0)
libraries=$(cd "$work" &&
  dpkg-shlibdeps -O -xlibgstreamer1.0-0 -xliborc-0.4-0 "$plugin" \
    "$tree"/usr/bin/*)
libraries+=", libgstreamer1.0-0 (>= ${gstreamer%.*})"
libraries+=", liborc-0.4-0 (>= 1:$(pkg-config --modversion orc-0.4))"

cat >"$tree/DEBIAN/control" <<END
Package: $PACKAGE
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEBFULLNAME:-The gst-videodac developers} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$tree/usr" | cut -f 1)
Depends: ${libraries#shlibs:Depends=}$(printf ', %s' "${RUN_PACKAGES[@]}")
Recommends: $(IFS=, && echo "${LAUNCH_PACKAGES[*]}")
Section: video
Priority: optional
Description: GStreamer plugin that emulates video DACs
 Turns any video or simulation into the analog signal of a video DAC or a
 resistor ladder on a board, with a waveform monitor, a receiver, and the
 command videodac-check, which names what is wrong with a recorded signal.
END
(cd "$tree" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
dpkg-deb --root-owner-group --build "$tree" .
