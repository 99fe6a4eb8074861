/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Reads the forms in which programs print timings and files keep them. */

#include <glib.h>

typedef struct
{
  guint display, sync_start, sync_end, total; /* in rising order */
  int polarity;                               /* 1, -1, or 0 if not stated */
} VdacModelineAxis;

/* Timings in the terms of an X11 modeline. */
typedef struct
{
  double clock_mhz;
  VdacModelineAxis h, v;
  gboolean interlace, double_scan;
} VdacModeline;

/* @mode starts as zeroes. An error's message is a clause about "it". */
gboolean vdac_modeline_read (
    const char *text, VdacModeline *mode, GError **error);
