/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/lineprobe.h"

#include "common/simd.h"
#include "receiver/verdict/series.h"

/* The dimmest signal, as a part of white. Sync in the video may overshoot by a
 * seventh. */
#define DIMMEST 0.03
#define DIMMEST_BESIDE_SYNC 0.07
/* Luma and GBR may undershoot; lower than this, the porch must be too high. */
#define LOWEST 0.25
#define DEVIATIONS 6
#define SURVEY_LINES 31
#define SUBCARRIER_S 0.47e-6 /* two cycles, in any system */
#define BURST_END_S 8.2e-6

/* Within any pulse, equalising pulses too. */
static VdacInterval
tip_of (const VdacFrame *frame)
{
  const double width = frame->sync_samples;

  return frame->tri_level ? (VdacInterval){ -0.7 * width, -0.3 * width }
                          : (VdacInterval){ 0.2 * width, 0.4 * width };
}

static guint
survey_line (const VdacFrame *frame, guint k)
{
  return (2 * k + 1) * frame->n_lines / (2 * SURVEY_LINES);
}

/* The deviation of a window's mean, by pairs of them in the sync tip. */
static double
measure_noise (const VdacLineProbe *self)
{
  const VdacInquiry *inquiry = self->inquiry;
  const VdacFrame *frame = inquiry->frame;
  const double width = frame->sync_samples, lag = MAX (self->window, width / 6);
  const double room = MAX (0.7 * width - lag - self->window, 0);
  double most = 0;

  for (guint c = 0; c < inquiry->n_video; c++) {
    double steps[SURVEY_LINES];

    for (guint k = 0; k < SURVEY_LINES; k++) {
      const guint line = survey_line (frame, k);
      const double at = 0.15 * width + room * k / SURVEY_LINES;
      const VdacInterval a = { at, at + self->window };
      const VdacInterval b = { a.start + lag, a.end + lag };

      steps[k] = vdac_inquiry_mean (inquiry, c, line, a) -
          vdac_inquiry_mean (inquiry, c, line, b);
    }
    most = MAX (most, vdac_deviation_of_steps (steps, SURVEY_LINES));
  }
  return most;
}

/* The clamps and the sync amplitude are of the whole back porch, where there
 * may be picture. */
static void
measure_heights (VdacLineProbe *self)
{
  const VdacInquiry *inquiry = self->inquiry;
  const VdacFrame *frame = inquiry->frame;
  const VdacInterval breezeway = vdac_inquiry_breezeway (inquiry);

  for (guint c = 0; c < inquiry->n_video; c++) {
    double sum = 0, n = 0;

    for (guint k = 0; k < SURVEY_LINES; k++) {
      const guint line = survey_line (frame, k);

      if (vdac_inquiry_is_plain (inquiry, line)) {
        sum += vdac_inquiry_mean (inquiry, c, line, breezeway) -
            vdac_inquiry_mean (inquiry, c, line, tip_of (frame));
        n++;
      }
    }
    self->heights[c] = sum / MAX (n, 1);
    /* Only green can have sync beside the wires. At an unknown scale, white is
     * merely the brightest that the picture has. */
    const double share = self->heights[c] / inquiry->white;
    const gboolean is_sync = c == VDAC_GY && share > 0.33 &&
        (share < 0.53 || (!inquiry->calibrated && inquiry->n_video == 1));
    if (vdac_inquiry_has_wires (inquiry) && !is_sync)
      self->heights[c] = 0;
  }
}

/* How far sync's edges may reach from their middles. */
static double
measure_guard (const VdacInquiry *inquiry)
{
  const VdacFrame *frame = inquiry->frame;
  const double width = frame->sync_samples;
  guint line = frame->n_lines / 2;

  if (vdac_inquiry_has_wires (inquiry))
    return 0;
  while (line > 1 && !vdac_inquiry_is_plain (inquiry, line))
    line--;

  const double before =
      vdac_inquiry_mean (inquiry, 0, line, (VdacInterval){ width - 1, width });
  const double after =
      vdac_inquiry_mean (inquiry, 0, line, (VdacInterval){ width, width + 1 });
  const double step = MAX (fabs (after - before), G_MINFLOAT);
  return CLAMP (
      1.5 * (frame->levels[0].sync_amplitude / step - 1), 0, width / 4);
}

void
vdac_line_probe_init (
    VdacLineProbe *self, const VdacInquiry *inquiry, double unrest)
{
  const VdacFrame *frame = inquiry->frame;
  const gboolean composite = vdac_inquiry_may_be_composite (inquiry);
  const double width = frame->sync_samples, guard = measure_guard (inquiry);
  const double dimmest = inquiry->white *
      (vdac_inquiry_has_wires (inquiry) ? DIMMEST : DIMMEST_BESIDE_SYNC);

  *self = (VdacLineProbe){
    .inquiry = inquiry,
    .span = { MAX (width + guard, composite ? BURST_END_S * frame->rate_hz : 0),
        frame->line_samples - guard - (frame->tri_level ? width : 0) },
    .window = composite ? MAX (SUBCARRIER_S * frame->rate_hz, 1) : 1,
    .softness = guard,
    .blanking = { NAN },
  };

  double noise = DEVIATIONS * measure_noise (self);
  while (noise > 2 * dimmest && self->window < width / 8) {
    self->window *= 2;
    noise = DEVIATIONS * measure_noise (self);
  }
  /* On a design's own clocks, that much can only be its picture. */
  if (vdac_inquiry_has_wires (inquiry) && vdac_inquiry_is_clocked (inquiry))
    noise = MIN (noise, 2 * dimmest);
  self->threshold = MAX (dimmest, noise) + unrest;
  self->drift = MAX (dimmest / 16, noise / 3);
  self->floor = 2 * self->drift + unrest;
  self->is_rough = composite || noise > 2 * dimmest ||
      (noise > dimmest / 2 && !vdac_inquiry_is_clocked (inquiry));
  measure_heights (self);
}

/* How far @channel may go below blanking, as a part of how far above. */
static double
downward_ratio (const VdacLineProbe *self, guint channel)
{
  if (vdac_inquiry_is_chroma (self->inquiry, channel))
    return 1;
  return vdac_inquiry_has_wires (self->inquiry) ? LOWEST / DIMMEST : G_MAXFLOAT;
}

static void
set_bounds (VdacLineProbe *self)
{
  const guint channels = self->inquiry->frame->channels;

  for (guint c = 0; c < channels; c++) {
    const gboolean is_video = c < self->inquiry->n_video;
    const double high =
        is_video ? self->blanking[c] + self->threshold : G_MAXFLOAT;
    const double low = is_video
        ? self->blanking[c] - self->threshold * downward_ratio (self, c)
        : -G_MAXFLOAT;

    for (guint i = 0; i < VDAC_PROBE_CHUNK; i++) {
      self->highs[i * channels + c] = (float) MIN (high, G_MAXFLOAT);
      self->lows[i * channels + c] = (float) MAX (low, -G_MAXFLOAT);
    }
  }
}

/* Returns what lies between the pulses of line @index. */
static VdacInterval
enter_line (VdacLineProbe *self, guint index)
{
  const VdacInquiry *inquiry = self->inquiry;
  const VdacFrame *frame = inquiry->frame;
  const guint8 flags = frame->line_flags[index];
  const gboolean by_clamp = self->is_rough || flags & VDAC_LINE_COASTED;
  VdacInterval span = self->span;
  double blanking[VDAC_N_CHANNELS];
  gboolean has_moved = FALSE;

  if (flags & VDAC_LINE_BROAD &&
      (!vdac_inquiry_has_wires (inquiry) || self->heights[VDAC_GY] != 0))
    return (VdacInterval){ 0 };
  for (guint c = 0; c < inquiry->n_video; c++) {
    blanking[c] = by_clamp
        ? frame->clamps[c][index]
        : vdac_inquiry_mean (inquiry, c, index, tip_of (frame)) +
            self->heights[c];
    has_moved |= !(fabs (blanking[c] - self->blanking[c]) < self->drift);
  }
  if (has_moved) {
    memcpy (self->blanking, blanking, inquiry->n_video * sizeof blanking[0]);
    set_bounds (self);
  }
  if (flags & VDAC_LINE_MIDDLE_PULSE)
    span.end -= frame->line_samples / 2;
  else
    span.end += MIN (frame->line_starts[index + 1] - frame->line_starts[index] -
            frame->line_samples,
        0);
  return span;
}

/* The size of the signal in the window that starts at position @at; with
 * @either_way, undershoot counts in full. */
static double
size_at (const VdacLineProbe *self, double at, gboolean either_way)
{
  double most = 0;

  for (guint c = 0; c < self->inquiry->n_video; c++) {
    const double level =
        vdac_signal_mean (&self->inquiry->signal, c, at, at + self->window) -
        self->blanking[c];

    most = MAX (most,
        MAX (level, -level / (either_way ? 1 : downward_ratio (self, c))));
  }
  return most;
}

static double
signal_at (const VdacLineProbe *self, double at)
{
  return size_at (self, at, FALSE);
}

/* A filter near half the rate rings on in blanking, but the next two samples
 * inward, weighted 2 and 1, nearly cancel one of that. */
static gboolean
is_ringing (const VdacLineProbe *self, double at, int side)
{
  const VdacSignal *signal = &self->inquiry->signal;
  const double start = MAX (side < 0 ? at : at - 2, 0);

  for (guint c = 0; c < self->inquiry->n_video; c++) {
    const double sum = 2 *
        (vdac_signal_mean (signal, c, start, start + 2) +
            vdac_signal_mean (signal, c, start + 1, start + 3) -
            2 * self->blanking[c]);

    if (MAX (sum, -sum / downward_ratio (self, c)) > self->threshold)
      return FALSE;
  }
  return self->window == 1;
}

VDAC_VECTORISED static gboolean
chunk_leaves_bounds (
    const float *values, const float *lows, const float *highs, guint n)
{
  int leaves = 0;

  for (guint i = 0; i < n; i++)
    leaves |= (values[i] < lows[i]) | (values[i] > highs[i]);
  return leaves;
}

/* The outermost window with signal among those that start at the samples from
 * @first to @last; NaN if there is none. */
static double
find_signal (const VdacLineProbe *self, gssize first, gssize last, int side)
{
  const VdacFrame *frame = self->inquiry->frame;
  const gssize hop = MAX ((gssize) self->window / 2, 1);

  for (gssize done = 0; done <= last - first; done += VDAC_PROBE_CHUNK) {
    const gssize n = MIN (last - first + 1 - done, VDAC_PROBE_CHUNK);
    const gssize start = side < 0 ? first + done : last + 1 - done - n;

    if (!chunk_leaves_bounds (frame->samples + start * frame->channels,
            self->lows, self->highs, (guint) n * frame->channels))
      continue;
    for (gssize i = 0; i < n; i += hop) {
      const gssize at = side < 0 ? start + i : start + n - 1 - i;

      if (signal_at (self, (double) at) > self->threshold &&
          !is_ringing (self, (double) at, side))
        return (double) at;
    }
  }
  return NAN;
}

/* The samples at which the windows within @span of line @index start. */
static void
find_windows (const VdacLineProbe *self, guint index, VdacInterval span,
    gssize *first, gssize *last)
{
  const VdacFrame *frame = self->inquiry->frame;
  const double origin = frame->line_starts[index];

  *first = (gssize) MAX (ceil (origin + span.start - 0.01), 0);
  *last = (gssize) floor (
      MIN (origin + span.end + 0.01, (double) frame->n_samples) - self->window);
}

/* The part of line @index that is known to be black, which may be none. */
static VdacInterval
known_black (const VdacLineProbe *self, guint index)
{
  const VdacFrame *frame = self->inquiry->frame;

  return frame->line_reach[index] < self->threshold / 2
      ? vdac_frame_picture (frame, index)
      : (VdacInterval){ 0 };
}

static double
search (const VdacLineProbe *self, guint index, VdacInterval span, int side)
{
  const VdacInterval black = known_black (self, index);
  const VdacInterval parts[] = {
    { span.start, MIN (span.end, black.start + self->window) },
    { MAX (span.start, black.end - self->window), span.end },
  };
  double at = NAN;

  for (guint i = 0; i < 2 && isnan (at); i++) {
    gssize first, last;

    find_windows (self, index, parts[side < 0 ? i : 1 - i], &first, &last);
    at = find_signal (self, first, last, side);
  }
  return at;
}

gboolean
vdac_line_probe_is_lit (VdacLineProbe *self, guint index)
{
  return !isnan (search (self, index, enter_line (self, index), -1));
}

/* A soft edge crosses the threshold far from its middle, and may ring there.
 * The further its foot reaches outward, the further inward its top is sought.
 * Positions are those of windows, and @limit is the outermost. */
static VdacPictureEdge
find_middle (const VdacLineProbe *self, double at, double limit, int side)
{
  const double most = self->inquiry->frame->sync_samples / 4;
  const guint hop = MAX ((guint) self->window / 4, 1);
  const guint room = (guint) MIN (fabs (limit - at), most);
  guint foot = 0;
  double top = 0;

  for (guint i = 1; i <= MIN (room, 2 * foot + 2 * hop); i += hop) {
    if (size_at (self, at + side * (double) i, TRUE) > self->floor)
      foot = i;
  }

  /* A tail may last until sync, and so have no foot to be seen. */
  const guint depth =
      (side > 0 && foot + hop > room ? (guint) (1.5 * most) : 4 * foot) +
      (guint) (self->window + self->softness) + (side > 0);
  for (guint i = 0; i <= depth - 1 + (foot > 0); i += hop)
    top = MAX (top, signal_at (self, at - side * (double) i));

  double inner = at + side * (double) foot;
  double outside = inner == limit ? 0 : signal_at (self, inner + side);
  double inside = signal_at (self, inner);
  for (guint i = 0; i <= foot + depth && inside < top / 2; i++) {
    outside = inside;
    inner -= side;
    inside = signal_at (self, inner);
  }

  const double part =
      inside > outside ? (inside - top / 2) / (inside - outside) : 0;
  const double middle = inner + side * CLAMP (part, 0, 1);
  return (VdacPictureEdge){ middle + self->window / 2,
    MAX ((at - middle) * side + foot - (self->window - 1) / 2, 0) };
}

VdacPictureEdge
vdac_line_probe_find_edge (
    VdacLineProbe *self, guint index, int side, double within)
{
  const VdacInterval span = enter_line (self, index);
  VdacInterval part = span;
  gssize first, last;

  if (side < 0 && within < span.end)
    part.end = within + self->window - 1;
  if (side > 0 && within > span.start)
    part.start = within - self->window + 1;

  const double at = search (self, index, part, side);
  if (isnan (at))
    return (VdacPictureEdge){ NAN, NAN };
  find_windows (self, index, span, &first, &last);

  VdacPictureEdge edge =
      find_middle (self, at, (double) (side < 0 ? first : last), side);
  edge.at -= self->inquiry->frame->line_starts[index];
  return edge;
}
