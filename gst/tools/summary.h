/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The measurements of all frames of one raster, as a table. */

#include <gst/gst.h>

typedef struct _Summary Summary;

/* What frames must share to be summed up together, such as "720p60, 750 lines,
 * tri-level sync". */
char *summary_title (const GstStructure *message);

Summary *summary_new (const char *title, guint first_frame);
void summary_free (Summary *self);

gboolean summary_has_title (gconstpointer self, gconstpointer title);
/* Adds the videoadc message of frame number @frame. */
void summary_add (Summary *self, const GstStructure *message, guint frame);
/* Levels are in millivolts, or without @is_calibrated in thousandths of the
 * samples' full scale. */
void summary_print (const Summary *self, gboolean is_calibrated);
