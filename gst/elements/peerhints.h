/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The hints in a waveform's caps, where the peer keeps to its first caps. */

#include <gst/gst.h>

/* What the peer of @srcpad asks for. wavenc and its like answer with the caps
 * that they already have: the hints are then those of their answer before. */
GstCaps *gst_video_dac_waveform_peer_caps (GstPad *srcpad);

/* What to send on @srcpad in place of @caps. wavenc and its like refuse caps
 * that contradict their first in any field, so for a peer that does not read
 * hints, those that have changed since @first are left out, or the caps stay as
 * they are. */
GstCaps *gst_video_dac_waveform_caps_for_peer (
    GstPad *srcpad, const GstCaps *first, GstCaps *caps);
