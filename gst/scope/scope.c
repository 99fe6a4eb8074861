/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "scope/scope.h"

#include "scope/clamp.h"
#include "scope/readout.h"
#include "scope/screen.h"

#include <math.h>

/* From intensity 0 to 1, the exposure grows by this many powers of ten. */
#define INTENSITY_DECADES 4

/* The graticule holds every code of a chip at its nominal levels. */
#define LUMA_BOTTOM_MV (-375.0)
#define SYNCLESS_BOTTOM_MV (-125.0)
#define LUMA_TOP_MV 825.0
#define CHROMA_TOP_MV 450.0
#define LARGEST_RANGE_MV 1e9
/* How long a graticule stays larger than the signal needs. */
#define RANGE_HOLD_S 1.0

struct _VdacScope
{
  VdacScopeSettings settings;
  GstVideoInfo video;
  GstVideoConverter *converter; /* from RGB, if the pictures are not */
  GstVideoFrame painting;       /* its input */
  VdacWorkers *workers;

  VdacScene scene;
  double oversized_s[VDAC_N_CHANNELS];

  VdacScreen *screen; /* made for the scene, or NULL */
  VdacClamp clamp;

  double exposed_s; /* since the light last faded */
  gboolean was_painted;
};

VdacScope *
vdac_scope_new (void)
{
  return g_new0 (VdacScope, 1);
}

static void
drop_converter (VdacScope *self)
{
  if (self->converter)
    gst_video_frame_unmap (&self->painting);
  g_clear_pointer (&self->converter, gst_video_converter_free);
}

static gboolean
make_converter (VdacScope *self)
{
  const GstVideoInfo *video = &self->video;
  GstVideoInfo rgb;

  gst_video_info_set_format (
      &rgb, GST_VIDEO_FORMAT_BGRx, video->width, video->height);
  rgb.fps_n = video->fps_n;
  rgb.fps_d = video->fps_d;

  gpointer pixels = g_try_malloc (rgb.size);
  if (!pixels)
    return FALSE;

  g_autoptr (GstBuffer) buffer = gst_buffer_new_wrapped (pixels, rgb.size);
  gst_video_frame_map (&self->painting, &rgb, buffer, GST_MAP_READWRITE);
  self->converter = gst_video_converter_new (&rgb, video, NULL);
  return TRUE;
}

void
vdac_scope_free (VdacScope *self)
{
  vdac_scope_reset (self);
  drop_converter (self);
  g_clear_pointer (&self->workers, vdac_workers_free);
  g_free (self);
}

static void
drop_screen (VdacScope *self)
{
  g_clear_pointer (&self->screen, vdac_screen_free);
}

void
vdac_scope_reset (VdacScope *self)
{
  drop_screen (self);
  vdac_clamp_clear (&self->clamp);
  self->scene = (VdacScene){ 0 };
}

void
vdac_scope_configure (VdacScope *self, const VdacScopeSettings *settings,
    const GstVideoInfo *video)
{
  if (!self->workers || settings->n_threads != self->settings.n_threads) {
    g_clear_pointer (&self->workers, vdac_workers_free);
    self->workers = vdac_workers_new (settings->n_threads);
  }
  self->settings = *settings;
  self->settings.modeline = NULL;
  if (self->converter && !gst_video_info_is_equal (video, &self->video))
    drop_converter (self);
  self->video = *video;
}

/* @limit, or a round number beyond @level if that is further from 0. */
static double
widen (double limit, double level)
{
  const double size = MIN (fabs (level), LARGEST_RANGE_MV);

  if (!(level / limit > 1))
    return limit;

  const double step = pow (10, floor (log10 (size))) / 4;
  return copysign (ceil (size * 1.03 / step) * step, limit);
}

static VdacInterval
range_for (
    const VdacScopeSignal *signal, guint channel, const VdacLevels *levels)
{
  const gboolean chroma = vdac_scope_signal_is_clamped (signal) &&
      vdac_scope_signal_is_chroma (signal, channel);
  const double bottom = chroma ? -CHROMA_TOP_MV
      : signal->has_video_sync ? LUMA_BOTTOM_MV
                               : SYNCLESS_BOTTOM_MV;
  const double top = chroma ? CHROMA_TOP_MV : LUMA_TOP_MV;
  const double blanking =
      vdac_scope_signal_is_clamped (signal) ? 0 : levels->blanking;
  const double sync_low = blanking + levels->sync;
  const double sync_high = blanking - (signal->tri_level ? levels->sync : 0);

  return (VdacInterval){ widen (bottom, MIN (levels->trough, sync_low)),
    widen (top, MAX (levels->peak, sync_high)) };
}

/* The range grows at once and shrinks late. TRUE if it changed. */
static gboolean
follow_range (VdacScope *self, guint channel, const VdacLevels *levels,
    double seconds, gboolean afresh)
{
  VdacInterval *range = &self->scene.ranges_mv[channel];
  const VdacInterval before = *range;
  const VdacInterval needed = range_for (&self->scene.signal, channel, levels);
  const gboolean oversized =
      before.start < needed.start || before.end > needed.end;

  self->oversized_s[channel] =
      oversized && !afresh ? self->oversized_s[channel] + seconds : 0;
  *range = needed;
  if (!afresh && self->oversized_s[channel] < RANGE_HOLD_S)
    *range = (VdacInterval){ MIN (before.start, needed.start),
      MAX (before.end, needed.end) };
  return range->start != before.start || range->end != before.end;
}

/* Drops a screen that is out of date. */
static void
follow_scene (VdacScope *self, const VdacScopeSource *source,
    const VdacFrame *frame, const VdacInterval *extents, gboolean is_locked)
{
  VdacScene *scene = &self->scene;
  const VdacScopeMode mode = scene->display.mode;
  const gboolean is_new_signal = vdac_scope_signal_follow (
      &scene->signal, source, &self->settings, frame, extents, is_locked);

  if (is_new_signal)
    drop_screen (self);
  for (guint i = 0; i < scene->signal.n_video; i++) {
    const VdacLevels levels =
        vdac_scope_signal_levels (&scene->signal, frame, extents, i);

    if (follow_range (
            self, i, &levels, 1 / vdac_frame_rate_hz (frame), is_new_signal) &&
        (mode == VDAC_SCOPE_MODE_WAVEFORM || mode == VDAC_SCOPE_MODE_OVERVIEW))
      drop_screen (self);
  }
}

static void
follow_settings (VdacScope *self)
{
  if (!vdac_scope_display_equal (
          &self->scene.display, &self->settings.display) ||
      (self->screen &&
          (self->screen->canvas->width != self->video.width ||
              self->screen->canvas->height != self->video.height)))
    drop_screen (self);
  self->scene.display = self->settings.display;
}

static void
fade (VdacScope *self)
{
  const double persistence_s = self->settings.persistence_s;
  const double factor = persistence_s < 0 ? 1
      : persistence_s > 0 ? exp (-self->exposed_s / persistence_s)
                          : 0;

  if (self->screen)
    vdac_screen_fade (self->screen, factor);
  self->exposed_s = 0;
  self->was_painted = FALSE;
}

/* Finds the @extents of @shot's levels, which may change the scene. Reading a
 * frame costs as much as drawing it, so a view that can do both goes ahead on
 * the screen that there is, and is *@exposed. */
static gboolean
measure (VdacScope *self, const VdacScopeSource *source, VdacShot shot,
    gboolean is_locked, VdacInterval *extents, VdacView **exposed)
{
  VdacScopeSignal signal = self->scene.signal;
  VdacExtentScan scan;

  if (vdac_scope_signal_follow (
          &signal, source, &self->settings, shot.frame, extents, is_locked))
    drop_screen (self);
  vdac_extent_begin (&scan, shot.frame, vdac_scope_signal_dark (&signal));
  shot.scan = &scan;

  VdacView *view = self->screen ? self->screen->views[0] : NULL;
  *exposed = view && view->takes_scan ? view : NULL;
  if (!*exposed)
    vdac_extent_add_all (&scan, shot.workers);

  const gboolean had_memory = !*exposed || view->expose (view, &shot);
  vdac_extent_finish (&scan, extents);
  return had_memory;
}

static void
show_levels (VdacScope *self, const VdacFrame *frame, VdacInterval *extents)
{
  const VdacScene *scene = &self->scene;
  VdacLevels levels[VDAC_N_CHANNELS] = { 0 };

  if (scene->display.line > 0) {
    VdacExtentScan scan;

    vdac_extent_begin (&scan, frame, vdac_scope_signal_dark (&scene->signal));
    vdac_extent_add_line (&scan, 0, scene->display.line - 1);
    vdac_extent_finish (&scan, extents);
  }
  for (guint i = 0; i < scene->signal.n_video; i++)
    levels[i] = vdac_scope_signal_levels (&scene->signal, frame, extents, i);
  vdac_readout_draw_levels (
      self->screen->canvas, scene, levels, self->screen->levels_text);
}

gboolean
vdac_scope_expose (VdacScope *self, const VdacScopeSource *source,
    const VdacFrame *frame, gboolean is_locked)
{
  VdacFrame clamped = *frame;
  const VdacShot shot = {
    .frame = &clamped,
    .unclamped = frame,
    .exposure = pow (10, INTENSITY_DECADES * (self->settings.intensity - 0.5)),
    .workers = self->workers,
  };
  VdacInterval extents[VDAC_N_CHANNELS] = { 0 };
  VdacView *exposed;

  if (!GST_VIDEO_INFO_IS_RGB (&self->video) && !self->converter &&
      !make_converter (self))
    return FALSE;
  follow_settings (self);
  if (self->was_painted)
    fade (self);
  self->exposed_s += 1 / vdac_frame_rate_hz (frame);
  if (self->settings.restore != VDAC_SCOPE_RESTORE_FAST || !is_locked)
    vdac_clamp_clear (&self->clamp);
  else if (!vdac_clamp_apply (&self->clamp, &clamped, self->workers))
    return FALSE;

  if (!measure (self, source, shot, is_locked, extents, &exposed))
    return FALSE;
  follow_scene (self, source, frame, extents, is_locked);
  if (!self->screen) {
    exposed = NULL;
    self->screen =
        vdac_screen_new (&self->scene, self->video.width, self->video.height);
  }
  if (!self->screen)
    return FALSE;
  /* Partial frames of one scene may differ in their lines. */
  if (self->screen->notice || self->scene.display.line > frame->n_lines)
    return TRUE;

  for (guint i = 0; i < self->screen->n_views; i++) {
    VdacView *view = self->screen->views[i];

    if (view != exposed && !view->expose (view, &shot))
      return FALSE;
  }
  show_levels (self, &clamped, extents);
  return TRUE;
}

const char *
vdac_scope_notice (const VdacScope *self)
{
  return self->screen ? self->screen->notice : NULL;
}

void
vdac_scope_paint (VdacScope *self, GstVideoFrame *picture)
{
  GstVideoFrame *rgb = self->converter ? &self->painting : picture;

  if (self->screen)
    vdac_screen_paint (self->screen, GST_VIDEO_FRAME_PLANE_DATA (rgb, 0),
        GST_VIDEO_FRAME_PLANE_STRIDE (rgb, 0),
        GST_VIDEO_FRAME_COMP_POFFSET (rgb, GST_VIDEO_COMP_R) == 0,
        self->workers);
  if (self->converter)
    gst_video_converter_frame (self->converter, rgb, picture);
  self->was_painted = TRUE;
}
