/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Cuts a stream of samples into frames to draw: by its sync where it has any,
 * and otherwise by a timebase that runs free. */

#include "chip/levels.h"
#include "receiver/framer.h"
#include "scope/settings.h"

/* What is known of the stream before its first sample. Strings are static. */
typedef struct
{
  double rate_hz;
  guint channels; /* 1 to VDAC_MAX_CHANNELS */
  VdacUnit unit;
  gboolean lacks_scale; /* the samples are in no known unit, as integers are */
  double load_ohms;
  double line_rate_hz;  /* or 0 */
  double clock_hz;      /* of the pixels, or 0 */
  const char *variant;  /* a chip's nick, or NULL */
  const char *standard; /* a raster's nick, "modeline", or NULL */
  VdacColorspace colorspace;

  /* What the user expects. */
  int expected;      /* a standard, as in VdacSettings */
  VdacRaster custom; /* has no nick without a modeline */
} VdacScopeSource;

/* Takes the standard and the modeline of @settings. */
gboolean vdac_scope_source_expect (
    VdacScopeSource *self, const VdacScopeSettings *settings, GError **error);

/* What one unit of the video's samples is shown as. */
static inline double
vdac_scope_source_mv_per_unit (const VdacScopeSource *self)
{
  return self->unit == VDAC_UNIT_VOLTS ? 1000 : self->load_ohms;
}

/* Line sync alone is a lock too, and gives partial frames.
 *
 * Without a lock, the frame is made up: its lines are the sweeps of the
 * timebase, its raster is the one that the source names, and its samples may
 * end early. Blanking is then 0 unless there is a raster to find it by. */
typedef void (*VdacTriggerFunc) (
    const VdacFrame *frame, gboolean is_locked, gpointer user_data);

typedef struct _VdacTrigger VdacTrigger;

VdacTrigger *vdac_trigger_new (
    const VdacScopeSource *source, VdacTriggerFunc func, gpointer user_data);
void vdac_trigger_free (VdacTrigger *self);

/* This and drain return FALSE if there was no memory to hold the samples. */
gboolean vdac_trigger_push (
    VdacTrigger *self, gconstpointer samples, gsize n_samples);
/* Hands over what is held. Part of a frame is drawn only if nothing else was.
 * Offsets then restart from 0. */
gboolean vdac_trigger_drain (VdacTrigger *self);
/* Drops what is held. Offsets restart from 0. */
void vdac_trigger_reset (VdacTrigger *self);
