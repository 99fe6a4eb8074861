/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The video caps of videoadc. */

#include "receiver/guess.h"

#define GST_VIDEO_ADC_SRC_CAPS                               \
  GST_VIDEO_CAPS_MAKE ("{ Y444_10LE, GBR_10LE, GRAY16_LE }") \
  ", interlace-mode = (string) { progressive, interleaved }"

/* The caps nearest to @picture that the peer of @srcpad takes. */
GstCaps *gst_video_adc_choose_caps (
    GstPad *srcpad, const VdacPictureGuess *picture, GError **error);

/* Some caps that the peer takes, for events that cannot wait for a picture;
 * NULL if there are none. @standard is the hint, if there is one. */
GstCaps *gst_video_adc_placeholder_caps (GstPad *srcpad, const char *standard);
