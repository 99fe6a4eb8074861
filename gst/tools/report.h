/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* All that the elements said, with what repeats from frame to frame said once.
 * It does not grow with the length of the file. */

#include <gst/gst.h>

typedef struct
{
  gboolean wants_modeline; /* any other raster is a violation */
  gboolean is_calibrated;  /* the levels are in volts */
  guint n_frames;

  /* Private. */
  GPtrArray *summaries;
  gconstpointer last; /* the summary of the frame before */
  GArray *violations, *causes;
} Report;

void report_init (Report *self);
void report_clear (Report *self);

/* Adds a videoadc message. */
void report_add_frame (Report *self, const GstStructure *message);
/* Adds a warning of videoadc: a stretch of the signal gave no picture. */
void report_add_loss (Report *self, const char *text);

gboolean report_passes (const Report *self);
void report_print (const Report *self);
