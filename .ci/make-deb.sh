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
  -Dorc=enabled -Dscope=enabled -Dsigmf=enabled -Dtests=disabled \
  -Dexamples=disabled
meson install -C "$work/build" --destdir "$tree"
plugin=$(find "$tree" -name libgstvideodac.so)
version=$(sed -n 's/^#define VERSION "\(.*\)"/\1/p' "$work/build/config.h")

mkdir -p "$tree/DEBIAN" "$docs"
cp -R "$ROOT/README.md" "$ROOT/docs" "$docs"
cat >"$docs/copyright" <<END
gst-videodac is free software, under the GNU Lesser General Public License,
version 2.1 or later: see /usr/share/common-licenses/LGPL-2.1.
END
find "$tree" -type f -exec chmod 644 {} +

# dpkg-shlibdeps insists on a source package's control file.
touch "$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O "$plugin")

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
 Turns any video into the analog signal of a THS8133, THS8135 or FMS3818,
 with a waveform monitor, a receiver and writers for SigMF, CSV and SPICE.
END
(cd "$tree" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
dpkg-deb --root-owner-group --build "$tree" .
