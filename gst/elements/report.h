/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Errors and warnings on the bus, with the explanation where users see it. */

#include <gst/gst.h>

void gst_video_dac_post_error (gpointer element, const GError *error);
void gst_video_dac_post_warning (gpointer element, const char *text);

/* A refused caps event comes again with each event and buffer after it. This
 * skips an error that is the same as the last, until that is forgotten at a
 * flush or a stop. */
void gst_video_dac_post_error_once (gpointer element, const GError *error);
void gst_video_dac_forget_error (gpointer element);
