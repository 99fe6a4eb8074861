/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A patch of phosphor: it turns the beam's dwell time into light, lets that
 * fade, and adds it to the picture. */

#include <glib.h>

/* Columns are exposed in strips of this many. */
#define VDAC_STRIP 32

typedef struct
{
  int x, y, width, height;
} VdacRect;

/* The columns [start, end) of one row. */
typedef struct
{
  int start, end;
} VdacColumns;

typedef struct
{
  VdacRect rect;
  double beam; /* the width of a line, in pixels */
  /* It is painted so many times, each so many pixels further right. */
  int n_copies, copy_pitch;

  /* For each row, where the signal may be. Elsewhere it is highlighted. */
  VdacColumns *legal;
  /* From this row down, only sync may be. Each column is highlighted as far
   * as the picture reached, by vdac_trace_mark_undershoot(). */
  int sync_row;

  /*< private >*/
  gsize stride;
  guint16 *glow;
  gint16 *undershoot_rows;
  guint16 *undershoot_glow;
  guint32 palette[2 * 256]; /* legal, then highlighted */
} VdacTrace;

/* @colour is 0xRRGGBB. Everything is legal at first. NULL if there is not
 * enough memory. */
VdacTrace *vdac_trace_new (VdacRect rect, guint32 colour, double beam);
void vdac_trace_free (VdacTrace *self);

/* Multiplies the light by @factor, from 0 to 1. */
void vdac_trace_fade (VdacTrace *self, double factor);

/* Lights row @y of the strip that starts at column @x. @upper and @lower are
 * the dwell times in the two halves of each pixel; at 1 / @gain it is about
 * half as bright as can be. Any dwell time above 0 is visible. Strips may be
 * exposed from several threads. */
void vdac_trace_expose (VdacTrace *self, int x, int y, const gint32 *upper,
    const gint32 *lower, float gain);

void vdac_trace_mark_undershoot (VdacTrace *self, int x, int row);

/* Adds the light to row @y of the picture, whose pixels are 0xAARRGGBB. */
void vdac_trace_paint (const VdacTrace *self, int y, guint32 *pixels);
