/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the peer of videodacsink's waveform pad asks for, and the caps that it
 * is sent. wavenc and its like keep to the caps that they have: that is no
 * request for a chip or a unit, but the sample rate of such a file cannot
 * change. */

#include <gst/gst.h>

/* Adapts the caps that go out of @pad to its peer, or posts why it cannot. */
void gst_video_dac_peer_caps_watch (GstPad *pad);

/* The waveforms that the peer of @pad, which may be NULL, asks for. For a peer
 * that keeps to its caps, they name the raster that it has. Writable. */
GstCaps *gst_video_dac_peer_caps_get (GstPad *pad);

/* The family or the one raster that @caps name, or VDAC_STANDARD_AUTO. */
int gst_video_dac_peer_caps_standard (const GstCaps *caps);
