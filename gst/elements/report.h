/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Errors and warnings on the bus, with the explanation where users see it. */

#include <gst/gst.h>

void gst_video_dac_post_error (gpointer element, const GError *error);
void gst_video_dac_post_warning (gpointer element, const char *text);
