/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the parts of a verdict share: the frame, the raster and the limits that
 * it is held to, and the sentences so far. */

#include "receiver/probe.h"
#include "receiver/verdict/verdict.h"

#include <math.h>

typedef struct
{
  double level_volts;
  double rate; /* relative */
  /* Widths may be off by the sum of a time and a number of pixels. */
  double sync_s, equalising_s, pixels;
  /* Where the standard gives a time, which the raster rounds to pixels. */
  double nominal_sync_s, nominal_equalising_s;
  gboolean takes_ntsc_sync; /* 40 IRE, on a single channel */
} VdacLimits;

typedef struct
{
  const VdacFrame *frame;
  const VdacContext *context;
  VdacSignal signal;
  guint n_video; /* channels */

  const VdacRaster *raster; /* NULL if none is near enough to compare with */
  const VdacLimits *limits;
  double pixel; /* of `raster`, in samples */
  /* The design's clocks in one such pixel. 0 if its clock is not known, or is
   * no multiple or part of the raster's. */
  double clocks_per_pixel;

  /* Of one unit of the samples. At an unknown scale it is what makes sync in
   * the video nominal, and without such sync it is 0. */
  double volts;
  gboolean calibrated; /* a level that is off is the board's doing */
  double white;        /* as large as this signal makes it, in its own unit */

  /* An echo or a tone has moved the edges of sync, so the design is not blamed
   * for them.
   */
  gboolean is_distorted;
  gboolean is_mismatched; /* neither end of the cable has 75 ohms */
  double cable_loss; /* the most of the level that a long cable may have cost */
  gboolean creeps; /* edges settle slowly, as on a long cable, matched or not */

  GPtrArray *violations, *causes;
} VdacInquiry;

/* Fills in all of @self, with no sentences. */
void vdac_inquiry_open (
    VdacInquiry *self, const VdacFrame *frame, const VdacContext *context);

/* Each takes a format and its arguments. */
#define vdac_violation(self, ...) \
  g_ptr_array_add ((self)->violations, g_strdup_printf (__VA_ARGS__))
#define vdac_cause(self, ...) \
  g_ptr_array_add ((self)->causes, g_strdup_printf (__VA_ARGS__))

/* For a sentence, such as "1 line", "2.5 lines" or "31.5 kHz". Use it as
 * vdac_count (n, "line").text, within one expression. Signs are dropped. */
typedef struct
{
  char text[48];
} VdacWords;

VdacWords vdac_count (double n, const char *noun);
VdacWords vdac_measure (double value, const char *unit);
/* @level, in the unit of the samples, as millivolts or as a part of white. */
VdacWords vdac_inquiry_level (const VdacInquiry *self, double level);

/* As videoadc's fields have it: "G/Y", "B/Pb" or "R/Pr". */
const char *vdac_channel_name (guint channel);

/* Where line sync has ended and the picture has not begun, even one that is
 * well early; in samples from 0H. */
VdacInterval vdac_inquiry_breezeway (const VdacInquiry *self);

/* The mean of @channel over @span of line @index. */
double vdac_inquiry_mean (
    const VdacInquiry *self, guint channel, guint index, VdacInterval span);

static inline gboolean
vdac_inquiry_has_wires (const VdacInquiry *self)
{
  return self->frame->sync_source != VDAC_SYNC_IN_VIDEO;
}

/* It swings both ways from blanking. */
static inline gboolean
vdac_inquiry_is_chroma (const VdacInquiry *self, guint channel)
{
  return self->context->ypbpr && channel != VDAC_GY;
}

/* There may be a colour burst and a subcarrier, and data in vertical blanking.
 */
static inline gboolean
vdac_inquiry_may_be_composite (const VdacInquiry *self)
{
  return self->n_video == 1 && vdac_frame_line_rate_hz (self->frame) < 17e3;
}

/* 480i and 240p, whose line CEA-861 divides otherwise than BT.601. */
static inline gboolean
vdac_inquiry_may_follow_cea (const VdacInquiry *self)
{
  return self->raster->equalising_width && self->raster->samples == 858;
}

/* Each sample is one clock of a digital design, so times are exact. */
static inline gboolean
vdac_inquiry_is_clocked (const VdacInquiry *self)
{
  return fabs (self->context->clock_hz / self->frame->rate_hz - 1) < 1e-6;
}

/* It has line sync and nothing else, nor has the line before. */
static inline gboolean
vdac_inquiry_is_plain (const VdacInquiry *self, guint index)
{
  const guint8 *flags = self->frame->line_flags;

  return index > 0 && index < self->frame->n_lines &&
      !(flags[index - 1] | flags[index]);
}
