/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every train of dips or peaks gives candidates. Each is measured on the real
 * lines and followed both ways, and the one most like sync wins. */

#include "receiver/search.h"

#include "receiver/shape.h"

#include <math.h>

/* Twice a vertical interval and a train of pulses, on a 405-line raster. */
#define WINDOW_SECONDS 4e-3
#define MIN_WINDOW 32768

#define MIN_DIPS 8
#define MIN_LINES 48 /* unless the window is short */
#define MEASURED_LINES 33
#define MAX_FOLLOWED 400
#define MAX_MISSES 12
#define REPEAT_PLACES 64

/* Line sync in video: the most, and more than any standard has. */
#define MAX_DUTY 0.2
#define WIDE_DUTY 0.125
/* Sync is more of the whole signal than this, and ringing is less. */
#define MIN_SHARE 0.2
/* A pulse under this part of the largest is marked down: it may be an echo. */
#define ECHO_SHARE 0.4
/* White in place of a porch makes 2.3. */
#define MAX_LOPSIDEDNESS 4
#define CLEAN 0.06    /* noise, in amplitudes */
#define MIN_WIDTH 2.9 /* samples */

typedef struct
{
  VdacFlywheel pulse; /* at a line of its train */
  VdacFlywheel first; /* at the earliest line */
  gboolean negated;
  gboolean standard;   /* some raster has such line sync */
  double lopsidedness; /* the porches' difference, in amplitudes */
  double score;
} Candidate;

gsize
vdac_search_window (double rate_hz)
{
  return (gsize) MAX (rate_hz * WINDOW_SECONDS, MIN_WINDOW);
}

static double
duty (const VdacFlywheel *pulse)
{
  return pulse->width / pulse->period;
}

static double
fall_of (const VdacFlywheel *pulse)
{
  return pulse->next - (pulse->tri_level ? pulse->width : 0);
}

/* From the fall of @a to the nearest of @b. */
static double
fall_distance (const VdacFlywheel *a, const VdacFlywheel *b)
{
  return remainder (fall_of (b) - fall_of (a), a->period);
}

static gboolean
same_rate (const Candidate *a, const Candidate *b)
{
  return a->negated == b->negated &&
      fabs (a->pulse.period / b->pulse.period - 1) < 0.02;
}

static gboolean
same_pulse (const Candidate *a, const Candidate *b)
{
  const double slack = 0.12 * a->pulse.width;

  return same_rate (a, b) && a->pulse.tri_level == b->pulse.tri_level &&
      fabs (a->pulse.width - b->pulse.width) < slack &&
      fabs (fall_distance (&a->pulse, &b->pulse)) < 2 * slack;
}

/* What some lines of a train hold. */
typedef struct
{
  double amplitudes[MEASURED_LINES], widths[MEASURED_LINES];
  double steps[MEASURED_LINES]; /* between levels that should be equal */
  VdacFit starts;
  guint n;
} Measures;

static void
measure_line (Measures *self, const VdacSignal *signal,
    const VdacFlywheel *pulse, guint index)
{
  double at = pulse->next + index * pulse->period, tip;

  if (!vdac_flywheel_probe (pulse, signal, &at, &tip))
    return;

  const double width = vdac_flywheel_measure_width (pulse, signal, at);
  const double porch = vdac_flywheel_level (pulse, signal,
      at + (pulse->tri_level ? 0 : width - pulse->width), VDAC_PORCH_START,
      VDAC_PORCH_END);
  vdac_fit_add (&self->starts, index, at);
  if (width > 0) {
    self->widths[self->n] = width;
    self->amplitudes[self->n] =
        vdac_flywheel_measure_amplitude (pulse, signal, at, width, tip);
    self->steps[self->n++] = pulse->tri_level
        ? vdac_flywheel_level (pulse, signal, at, 0.25, 0.75) - 2 * porch + tip
        : porch - vdac_flywheel_level (pulse, signal, at, -0.14, -0.06);
  }
}

static double
median_noise (
    const VdacSignal *signal, const VdacFlywheel *pulse, guint n_lines)
{
  double noises[MEASURED_LINES];

  for (guint i = 0; i < n_lines; i++)
    noises[i] = vdac_flywheel_tip_noise (
        pulse, signal, pulse->next + i * pulse->period);
  return vdac_median (noises, n_lines);
}

/* Replaces the estimates by what @n_lines real lines show. */
static gboolean
calibrate (Candidate *self, const VdacSignal *signal, guint n_lines)
{
  VdacFlywheel *pulse = &self->pulse;
  Measures lines = { 0 };

  pulse->noise = median_noise (signal, pulse, n_lines);
  for (guint i = 0; i < n_lines; i++)
    measure_line (&lines, signal, pulse, i);
  if (lines.n < MAX (0.55 * n_lines, 2))
    return FALSE;

  pulse->period = vdac_fit_slope (&lines.starts);
  pulse->next = vdac_fit_at (&lines.starts, 0);
  pulse->width = vdac_median (lines.widths, lines.n);
  pulse->amplitude = vdac_median (lines.amplitudes, lines.n);
  if (pulse->width < MIN_WIDTH ||
      pulse->width > VDAC_MAX_SYNC_DUTY * pulse->period ||
      pulse->amplitude * sqrt (pulse->width) <= 5 * pulse->noise)
    return FALSE;
  self->lopsidedness =
      fabs (vdac_median (lines.steps, lines.n)) / pulse->amplitude;
  return self->lopsidedness < (pulse->tri_level ? 1 : MAX_LOPSIDEDNESS);
}

/* Follows @pulse, a line of @step at a time, until @end. Returns the most by
 * which lines with sync outnumber those without, and stops there. */
static double
follow (VdacFlywheel *pulse, const VdacSignal *signal, double step, double end)
{
  VdacFlywheel here = *pulse;
  int balance = 0, most = 0;

  for (guint i = 0; balance > most - MAX_MISSES; i++) {
    here.next += step;
    if ((end - here.next) * step < 0)
      break;
    /* Backwards it must find the first line. Forwards, some will do. */
    if (i == MAX_FOLLOWED && step > 0)
      return most * (1 + (end - here.next) / (i * step));

    double at = here.next;
    const gboolean found = vdac_flywheel_probe (&here, signal, &at, &here.tip);
    here.next += (at - here.next) / 2;
    /* Noise has edges too, but seldom the width. */
    if (!found)
      balance--;
    else if (vdac_flywheel_has_width (&here, signal, at))
      balance++;
    if (found && balance > most - 2) {
      *pulse = here;
      pulse->next = at;
    }
    most = MAX (most, balance);
  }
  return most;
}

/* Where a stream starts at 0H, the edge itself is missing, so the line before
 * the first pulse counts too. So do lines that begin right at @earliest, for
 * vertical sync without serrations. */
static void
add_lines_without_edges (VdacFlywheel *first, double earliest, double slack)
{
  const double n = floor ((first->next - earliest + slack) / first->period);

  first->next -= first->period *
      (n <= MAX_MISSES && first->next - n * first->period <= earliest + slack
              ? MAX (n, 0)
              : MIN (n, 1));
}

static gboolean
is_standard (const VdacFlywheel *pulse, double rate_hz)
{
  for (guint i = 0; i < vdac_raster_count (); i++) {
    const VdacRaster *raster = vdac_raster_get (i);
    const double pixel = rate_hz / vdac_raster_clock_hz (raster);
    if (raster->tri_level >= pulse->tri_level &&
        fabs (pulse->period / (raster->samples * pixel) - 1) < 0.015 &&
        fabs (pulse->width / (raster->sync_width * pixel) - 1) < 0.12)
      return TRUE;
  }
  return FALSE;
}

/* Whether much of the signal is as it was a line before, which noise is not. */
static gboolean
repeats (const VdacFlywheel *pulse, const VdacSignal *signal)
{
  const double span = (double) signal->n_samples - pulse->period - pulse->width;
  guint n_alike = 0;

  for (guint i = 0; i < REPEAT_PLACES; i++) {
    const double at = span * i / (REPEAT_PLACES - 1);
    n_alike +=
        fabs (vdac_flywheel_level (pulse, signal, at, 0, 1) -
            vdac_flywheel_level (pulse, signal, at + pulse->period, 0, 1)) <
        CLEAN * pulse->amplitude + pulse->noise / sqrt (pulse->width);
  }
  return n_alike > 0.45 * REPEAT_PLACES;
}

/* Sets the first line and the score. That is the share of lines that have the
 * pulse, less for what is unusual of sync. */
static gboolean
rate (Candidate *self, const VdacSignal *signal, const VdacSearch *search)
{
  const VdacFlywheel *pulse = &self->pulse;
  const double period = pulse->period, slack = MAX (1, pulse->width / 8);
  const double end = (double) search->to - VDAC_PORCH_END * pulse->width;
  const double n_lines = 1 + floor ((end - pulse->next) / period) +
      floor (MAX (fall_of (pulse) - slack - (double) search->from, 0) / period);
  const gboolean standard = self->standard =
      is_standard (pulse, search->rate_hz);
  VdacFlywheel last = *pulse;

  /* From the line before, so that the train's first counts. */
  last.next -= period;
  self->first = *pulse;
  const double n_found = follow (&last, signal, period, end) +
      follow (&self->first, signal, -period, (double) search->earliest - slack);
  add_lines_without_edges (&self->first, (double) search->earliest, slack);

  /* Every other pulse is a train too, so the faster wins. */
  self->score = MIN (n_found / MAX (n_lines, 1), 1) * pow (period, -0.15) *
      (self->negated ? 0.8 : 1) * (standard ? 1 : 0.6) *
      (duty (pulse) > WIDE_DUTY ? 0.7 : 1) /
      (1 + MIN (self->lopsidedness, 1) / 2);
  if (n_found >= MIN_DIPS)
    return n_found >= MIN (0.4 * n_lines, MIN_LINES);
  /* So few could be chance. */
  return search->is_all && n_found >= MAX (0.6 * n_lines, 2) &&
      (pulse->noise < CLEAN * pulse->amplitude
              ? standard || pulse->width >= MIN_DIPS
              : standard && repeats (pulse, signal));
}

/* Whether @inner is sync in blanking, and not ringing or an echo in sync. */
static gboolean
is_sync_within (const VdacFlywheel *inner, const VdacFlywheel *outer)
{
  const double front = fall_distance (outer, inner);
  const double back = outer->width - inner->width - front;
  const double share = inner->amplitude / (inner->amplitude + outer->amplitude);

  return inner->tri_level || duty (outer) > WIDE_DUTY
      ? share > MIN_SHARE / 2
      : share > MIN_SHARE && MIN (front, back) > 0.06 * outer->width;
}

static gboolean
lies_within (const VdacFlywheel *inner, const VdacFlywheel *outer)
{
  const double middle = fall_distance (outer, inner) + inner->width / 2;

  return inner->width < 0.85 * outer->width && middle > 0 &&
      middle < outer->width;
}

/* Whether @a's tip is below @b's, on lines where both have a pulse. */
static gboolean
is_lower (
    const VdacSignal *signal, const VdacFlywheel *a, const VdacFlywheel *b)
{
  const double offset = remainder (b->next - a->next, a->period);
  double differences[MIN_DIPS];

  for (guint i = 0; i < MIN_DIPS; i++) {
    const double at = a->next + i * a->period;
    differences[i] = at + a->period > (double) signal->n_samples && i > 0
        ? differences[i - 1]
        : vdac_flywheel_tip (a, signal, at) -
            vdac_flywheel_tip (b, signal, at + offset);
  }
  return vdac_median (differences, MIN_DIPS) < 0;
}

/* Whether @a is a part of @b, a tri-level pulse that is a raster's, or that no
 * echo could make. */
static gboolean
is_low_half (const Candidate *a, const Candidate *b)
{
  return !a->pulse.tri_level && b->pulse.tri_level &&
      (b->standard || b->lopsidedness < a->lopsidedness / 4) &&
      fabs (fall_distance (&a->pulse, &b->pulse)) < b->pulse.width / 4;
}

static gboolean
is_better (const VdacSignal *channel, const Candidate *a, const Candidate *b)
{
  const VdacSignal signal = vdac_signal_view (channel, 0, a->negated);

  if (same_rate (a, b) && a->score > 0.4 * b->score &&
      b->score > 0.4 * a->score) {
    if (is_low_half (a, b) || is_low_half (b, a))
      return a->pulse.tri_level;
    if (lies_within (&a->pulse, &b->pulse))
      return is_sync_within (&a->pulse, &b->pulse);
    if (lies_within (&b->pulse, &a->pulse))
      return !is_sync_within (&b->pulse, &a->pulse);
    if (fabs (fall_distance (&a->pulse, &b->pulse)) > a->pulse.width / 2)
      return is_lower (&signal, &a->pulse, &b->pulse);
  }
  return a->score > b->score;
}

static gboolean
is_known (const GArray *candidates, const Candidate *candidate)
{
  for (guint i = 0; i < candidates->len; i++) {
    if (same_pulse (&g_array_index (candidates, Candidate, i), candidate))
      return TRUE;
  }
  return FALSE;
}

static void
try_train (GArray *candidates, const VdacSignal *channel,
    const VdacTrain *train, const VdacSearch *search)
{
  const VdacSignal signal = vdac_signal_view (channel, 0, train->negated);
  const guint n_lines = MIN (train->n_periods + 1, MEASURED_LINES);
  VdacFlywheel pulses[VDAC_MAX_SHAPES];
  const guint n_pulses = vdac_read_shapes (&signal, train, pulses);

  for (guint i = 0; i < n_pulses; i++) {
    Candidate candidate = { .pulse = pulses[i], .negated = train->negated };
    gboolean good = TRUE;

    /* Each round's levels and noise make the next one's edges better. */
    for (guint round = 0; good && round < 3; round++)
      good = !is_known (candidates, &candidate) &&
          calibrate (&candidate, &signal, n_lines);
    if (good && fabs (candidate.pulse.width / pulses[i].width - 1) < 0.35 &&
        rate (&candidate, &signal, search))
      g_array_append_val (candidates, candidate);
  }
}

static void
mark_down_echoes (GArray *candidates)
{
  Candidate *all = (Candidate *) candidates->data;
  double largest = 0;

  for (guint i = 0; i < candidates->len; i++)
    largest = MAX (largest, all[i].pulse.amplitude);
  for (guint i = 0; i < candidates->len; i++)
    all[i].score *= MIN (all[i].pulse.amplitude / (ECHO_SHARE * largest), 1);
}

static gboolean
search_channel (const VdacSignal *signal, const VdacSearch *search,
    guint channel, VdacLineSync *found)
{
  const VdacSignal view = vdac_signal_view (signal, channel, FALSE);
  g_autoptr (GArray) trains = vdac_find_trains (
      &view, search->from, search->to, search->is_all ? 2 : MIN_DIPS);
  g_autoptr (GArray) candidates =
      g_array_new (FALSE, FALSE, sizeof (Candidate));
  const Candidate *best = NULL;

  /* The most blurred first: they are the quickest to read. */
  for (guint i = trains->len; i-- > 0;)
    try_train (
        candidates, &view, &g_array_index (trains, VdacTrain, i), search);
  mark_down_echoes (candidates);
  for (guint i = 0; i < candidates->len; i++) {
    const Candidate *candidate = &g_array_index (candidates, Candidate, i);
    if ((channel > 0 || duty (&candidate->pulse) <= MAX_DUTY) &&
        (!best || is_better (&view, candidate, best)))
      best = candidate;
  }
  if (best)
    *found = (VdacLineSync){
      .flywheel = best->first,
      .channel = channel,
      .negated = best->negated,
      .standard = best->standard,
      .doubtful =
          channel == 0 && (best->negated || duty (&best->pulse) > WIDE_DUTY),
    };
  return best != NULL;
}

gboolean
vdac_search_line_sync (
    const VdacSignal *signal, const VdacSearch *search, VdacLineSync *found)
{
  const guint wire = vdac_video_channels (signal->channels);

  return (wire < signal->channels &&
             search_channel (signal, search, wire, found)) ||
      search_channel (signal, search, 0, found);
}
