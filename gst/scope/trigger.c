/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/trigger.h"

#include "plan/nicks.h"
#include "plan/settings.h"
#include "raster/modeline.h"

#include <math.h>
#include <string.h>

/* The timebase for a signal of which nothing is known. */
#define FREE_LINE_S 64e-6
#define FREE_FRAME_S 0.04
#define FREE_LINE_MIN_SAMPLES 256
/* A raster is no use with fewer samples in a line. */
#define RASTER_LINE_MIN_SAMPLES 16
/* So many frames' time of line sync may pass without a picture. */
#define MOST_UNSHOWN 4

struct _VdacTrigger
{
  VdacScopeSource source;
  VdacTriggerFunc func;
  gpointer user_data;
  VdacFramer *framer;
  gboolean has_delivered, lacks_memory;

  /* The timebase that runs free. */
  const VdacRaster *raster;
  double line_samples;
  guint n_lines;
  gboolean is_set;

  /* Samples outside any frame, until there are enough. */
  float *held;
  gsize n_held, room;
  guint64 held_offset;
  gsize n_syncless; /* of those */
  guint n_unshown;  /* frames' worth dropped since the last delivery */
};

gboolean
vdac_scope_source_expect (
    VdacScopeSource *self, const VdacScopeSettings *settings, GError **error)
{
  g_autofree char *modeline = g_strdup (settings->modeline);

  self->expected = settings->standard;
  return !modeline || !*g_strstrip (modeline) ||
      vdac_modeline_parse (modeline, &self->custom, error);
}

static gsize
free_frame_samples (const VdacTrigger *self)
{
  return (gsize) llround (self->line_samples * self->n_lines);
}

/* A modeline's length is not in the caps, but it comes a frame at a time. */
static void
set_timebase (VdacTrigger *self, gsize first_push)
{
  const double rate_hz = self->source.rate_hz;
  const VdacRaster *raster = vdac_raster_find (self->source.standard);

  self->is_set = TRUE;
  if (raster &&
      rate_hz / vdac_raster_line_rate_hz (raster) >= RASTER_LINE_MIN_SAMPLES) {
    self->raster = raster;
    self->line_samples = rate_hz / vdac_raster_line_rate_hz (raster);
    self->n_lines = raster->lines;
    return;
  }

  const double line_s = self->source.line_rate_hz > 0
      ? 1 / self->source.line_rate_hz
      : FREE_LINE_S;
  const double line = MAX (rate_hz * line_s, FREE_LINE_MIN_SAMPLES);
  const gboolean is_frame =
      g_strcmp0 (self->source.standard, "modeline") == 0 &&
      (double) first_push >= rate_hz * FREE_FRAME_S / 10;
  const double frame =
      is_frame ? (double) first_push : MAX (rate_hz * FREE_FRAME_S, line);
  self->n_lines = (guint) MAX (1, lround (frame / line));
  self->line_samples = frame / self->n_lines;
}

/* A source that names its raster starts at line 1, so the first line's front
 * porch is at the blanking level even where there is no sync. */
static double
guess_blanking (const VdacFrame *frame, guint channel)
{
  const VdacRaster *raster = frame->raster;

  if (!raster)
    return 0;

  const double porch = raster->samples - vdac_raster_front_porch (raster) * 0.8;
  const gsize at = (gsize) (porch * frame->line_samples / raster->samples);
  return frame
      ->samples[MIN (at, frame->n_samples - 1) * frame->channels + channel];
}

/* Which level is the active one is not known. */
static VdacWire
find_wire (const VdacFrame *frame, guint channel)
{
  float low = G_MAXFLOAT, high = -G_MAXFLOAT;

  for (gsize i = 0; i < frame->n_samples; i++) {
    low = MIN (low, frame->samples[i * frame->channels + channel]);
    high = MAX (high, frame->samples[i * frame->channels + channel]);
  }
  return (VdacWire){ .idle = low, .active = high };
}

static void
drop_held (VdacTrigger *self)
{
  self->n_held = self->n_syncless = 0;
}

static void
deliver (VdacTrigger *self, const VdacFrame *frame, gboolean is_locked)
{
  self->func (frame, is_locked, self->user_data);
  self->has_delivered = TRUE;
  self->n_unshown = 0;
  drop_held (self);
}

static void
run_free (VdacTrigger *self)
{
  g_autofree double *line_starts = g_new (double, self->n_lines + 1);
  g_autofree guint8 *line_flags = g_new0 (guint8, self->n_lines);
  const guint n_video = vdac_video_channels (self->source.channels);
  VdacFrame frame = {
    .samples = self->held,
    .n_samples = self->n_held,
    .channels = self->source.channels,
    .rate_hz = self->source.rate_hz,
    .offset = self->held_offset,
    .n_lines = self->n_lines,
    .line_starts = line_starts,
    .line_flags = line_flags,
    .line_samples = self->line_samples,
    .interlaced = self->raster && vdac_raster_has_fields (self->raster),
    .raster = self->raster,
  };

  for (guint i = 0; i <= self->n_lines; i++)
    line_starts[i] = i * self->line_samples;
  for (guint i = 0; i < frame.channels; i++) {
    if (i < n_video)
      frame.levels[i].blanking = guess_blanking (&frame, i);
    else
      *(i == n_video ? &frame.h_wire : &frame.v_wire) = find_wire (&frame, i);
  }
  deliver (self, &frame, FALSE);
}

static gboolean
hold (VdacTrigger *self, const float *samples, gsize n)
{
  const gsize channels = self->source.channels;

  if (self->n_held + n > self->room) {
    const gsize room = MIN (2 * (self->n_held + n), free_frame_samples (self));
    float *held = g_try_renew (float, self->held, room *channels);

    if (!held)
      return FALSE;
    self->held = held;
    self->room = room;
  }
  memcpy (self->held + self->n_held * channels, samples,
      n * channels * sizeof (float));
  self->n_held += n;
  return TRUE;
}

static gboolean
lacks_sync (const VdacTrigger *self)
{
  return 2 * self->n_syncless >= self->n_held;
}

/* Samples with line sync come again in a frame or a partial one, unless that
 * sync keeps breaking off. */
static void
on_gap (const VdacGap *gap, gpointer user_data)
{
  VdacTrigger *self = user_data;

  for (gsize done = 0; done < gap->n_samples && !self->lacks_memory;) {
    const gsize n =
        MIN (gap->n_samples - done, free_frame_samples (self) - self->n_held);

    if (self->n_held == 0)
      self->held_offset = gap->offset + done;
    self->n_syncless += gap->kind == VDAC_GAP_NO_SYNC ? n : 0;
    self->lacks_memory =
        !hold (self, gap->samples + done * self->source.channels, n);
    done += n;
    if (self->n_held < free_frame_samples (self))
      continue;
    if (lacks_sync (self) || ++self->n_unshown >= MOST_UNSHOWN)
      run_free (self);
    drop_held (self);
  }
}

static void
on_partial (const VdacFrame *frame, gpointer user_data)
{
  deliver (user_data, frame, TRUE);
}

static void
on_frame (const VdacFrame *frame, gpointer user_data)
{
  VdacTrigger *self = user_data;

  /* If sync is lost, pictures go on at this rate. */
  self->line_samples = frame->line_samples;
  self->n_lines = frame->n_lines;
  if (self->raster != frame->raster)
    self->raster = NULL;
  deliver (self, frame, TRUE);
}

VdacTrigger *
vdac_trigger_new (
    const VdacScopeSource *source, VdacTriggerFunc func, gpointer user_data)
{
  VdacTrigger *self = g_new0 (VdacTrigger, 1);
  const VdacFramerConfig config = {
    .rate_hz = source->rate_hz,
    .channels = source->channels,
    .volts =
        source->lacks_scale ? 0 : vdac_scope_source_mv_per_unit (source) / 1000,
    .standard = source->expected >= VDAC_STANDARD_FIRST_RASTER
        ? vdac_enum_nick (vdac_standard_get_type (), source->expected)
        : source->standard,
    .custom = source->custom.nick ? &source->custom : NULL,
    .eager = TRUE,
    .in_place = TRUE,
    .skip_picture_levels = TRUE,
    .on_frame = on_frame,
    .on_gap = on_gap,
    .on_partial = on_partial,
    .user_data = self,
  };

  self->source = *source;
  self->func = func;
  self->user_data = user_data;
  self->framer = vdac_framer_new (&config);
  return self;
}

void
vdac_trigger_free (VdacTrigger *self)
{
  vdac_framer_free (self->framer);
  g_free (self->held);
  g_free (self);
}

gboolean
vdac_trigger_push (VdacTrigger *self, gconstpointer samples, gsize n_samples)
{
  if (n_samples == 0)
    return TRUE;
  if (!self->is_set)
    set_timebase (self, n_samples);
  self->lacks_memory = FALSE;
  return vdac_framer_push (self->framer, samples, n_samples) &&
      !self->lacks_memory;
}

gboolean
vdac_trigger_drain (VdacTrigger *self)
{
  self->lacks_memory = FALSE;

  const gboolean drained = vdac_framer_drain (self->framer);
  const gboolean is_worth_a_picture =
      lacks_sync (self) && (double) self->n_held >= self->line_samples;

  if (self->n_held > 0 && (is_worth_a_picture || !self->has_delivered))
    run_free (self);
  drop_held (self);
  return drained && !self->lacks_memory;
}

void
vdac_trigger_reset (VdacTrigger *self)
{
  vdac_framer_reset (self->framer);
  drop_held (self);
  self->has_delivered = FALSE;
}
