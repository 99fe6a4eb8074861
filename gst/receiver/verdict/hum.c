/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/hum.h"

#include "receiver/measure.h"

#include "receiver/verdict/series.h"
#include "receiver/verdict/tilt.h"

/* As parts of white, peak to peak: what is named, and the limits. A monitor's
 * clamp takes out most of what is slow. */
#define LEAST_TONE 0.001
#define LEAST_TILT 0.01
#define LEAST_PICTURE 0.03
#define SLOW_LIMIT 0.05
#define FAST_LIMIT 0.02

/* A frame over RC. 1000 uF into 150 ohms make 0.11 at 60 Hz. */
#define LEAST_FALL 0.15

#define LEAST_EXPLAINED 0.7
#define SURELY_EXPLAINED 0.97
#define HIGHEST_HUM_HZ 400
/* A later echo brings the picture onto the back porch. */
#define FRONT_TO_BACK_S 1e-6
#define LINE_BLOCKS 128
#define PICTURE_BLOCKS 64
#define FAST_POINTS 256
/* The terminations, in series. */
#define LOOP_OHMS 150

static double
swing_of (const float *levels, guint n)
{
  float low = levels[0], high = levels[0];

  for (guint i = 1; i < n; i++) {
    low = MIN (low, levels[i]);
    high = MAX (high, levels[i]);
  }
  return high - low;
}

static VdacHum
make_tone (const VdacInquiry *self, double amplitude, double hz)
{
  const double turn = G_PI * hz / vdac_frame_line_rate_hz (self->frame);

  if (2 * amplitude < LEAST_TONE * self->white)
    return (VdacHum){ .kind = VDAC_HUM_NONE };
  /* Only a picture keeps in step with the lines. */
  if (vdac_inquiry_has_wires (self) && amplitude > SLOW_LIMIT * self->white &&
      fabs (turn / G_PI - 1) < 0.01)
    return (VdacHum){ .kind = VDAC_HUM_PICTURE, .swing = 2 * amplitude };
  return (VdacHum){ .kind = VDAC_HUM_TONE,
    .swing = 2 * amplitude,
    .tone_swing = 2 * amplitude,
    .hz = hz,
    .within_line = 2.2 * amplitude * MIN (turn, 1) };
}

/* The means of @n stretches of @pitch samples on a blank line. Returns their
 * variance. */
static double
read_blank_line (const VdacInquiry *self, guint channel, guint line,
    double pitch, double *values, guint n)
{
  const double start = round (
      self->frame->line_starts[line] + vdac_blank_lines_span (self).start);
  VdacFit fit = { 0 };

  for (guint i = 0; i < n; i++) {
    values[i] = vdac_signal_mean (
        &self->signal, channel, start + i * pitch, start + (i + 1) * pitch);
    vdac_fit_add (&fit, values[i], 0);
  }
  return fit.xx / n;
}

/* A pattern that is left unblanked is the same on every line. */
static gboolean
repeats (const VdacInquiry *self, guint channel, const VdacBlankLines *blank,
    double pitch, const double *first, guint n, double amplitude)
{
  double other[LINE_BLOCKS];

  n = MIN (n, LINE_BLOCKS);
  for (guint k = 1; k < blank->n; k++) {
    VdacFit change = { 0 };

    read_blank_line (self, channel, blank->lines[k], pitch, other, n);
    for (guint i = 0; i < n; i++)
      vdac_fit_add (&change, other[i] - first[i], 0);
    if (change.xx / n > 0.02 * amplitude * amplitude)
      return FALSE;
  }
  return TRUE;
}

/* A tone of more than a cycle a line, in steps of @pitch samples. One that
 * is the same on every line may be picture, and only sets @repeating to its
 * swing. */
static VdacHum
find_fast_tone (const VdacInquiry *self, guint channel,
    const VdacBlankLines *blank, double pitch, double *repeating)
{
  const VdacInterval span = vdac_blank_lines_span (self);
  const guint n =
      (guint) CLAMP ((span.end - span.start) / pitch, 1, FAST_POINTS);
  double values[FAST_POINTS];
  const double variance =
      read_blank_line (self, channel, blank->lines[0], pitch, values, n);

  if (8 * variance < pow (LEAST_TONE * self->white, 2))
    return (VdacHum){ .kind = VDAC_HUM_NONE };

  const VdacTone tone = vdac_series_find_tone (values, n);
  if (tone.explained < LEAST_EXPLAINED || tone.cycles * n < 1.2)
    return (VdacHum){ .kind = VDAC_HUM_NONE };
  if (repeats (self, channel, blank, pitch, values, n, tone.amplitude)) {
    *repeating = 2 * tone.amplitude;
    return (VdacHum){ .kind = VDAC_HUM_NONE };
  }

  const double turn = pitch > 1 ? G_PI * tone.cycles : 1e-6;
  return make_tone (self, tone.amplitude * turn / sin (turn),
      tone.cycles / pitch * self->frame->rate_hz);
}

/* Neither a cable nor a capacitor leaves detail on a blank line, and no picture
 * is a pure tone. If it were blanked in line sync, that would be its darkest.
 */
static gboolean
has_picture (const VdacInquiry *self, guint channel, guint line)
{
  const VdacInterval span = vdac_blank_lines_span (self);
  const double width = self->frame->sync_samples;
  const double pitch = (span.end - span.start) / PICTURE_BLOCKS;
  const double noise = self->frame->levels[channel].noise;
  const double least = LEAST_PICTURE * self->white + 2 * noise / sqrt (pitch);
  const double in_sync = vdac_inquiry_mean (
      self, channel, line, (VdacInterval){ 0.3 * width, 0.9 * width });
  double values[PICTURE_BLOCKS], lowest = in_sync;

  if (read_blank_line (self, channel, line, pitch, values, PICTURE_BLOCKS) <
      least * least)
    return FALSE;
  for (guint i = 0; i < PICTURE_BLOCKS; i++)
    lowest = MIN (lowest, values[i]);
  return in_sync - lowest > 2 * least &&
      vdac_series_find_tone (values, PICTURE_BLOCKS).explained < 0.9;
}

static gboolean
is_unblanked (const VdacInquiry *self, const VdacBlankLines *blank)
{
  guint n = 0;

  for (guint k = 0; k < blank->n && vdac_inquiry_has_wires (self); k++)
    n += has_picture (self, k % MAX (self->n_video, 1), blank->lines[k]);
  return n > blank->n / 3;
}

/* The back porches take one sample a line, so a tone of @cycles a line may be
 * that far from a multiple of the line rate. The blank lines tell. */
static double
unfold (const VdacInquiry *self, guint channel, const VdacBlankLines *blank,
    double cycles)
{
  enum
  {
    BLOCKS = 16,
    LINES = FAST_POINTS / BLOCKS
  };
  const VdacInterval span = vdac_blank_lines_span (self);
  const double pitch = self->frame->line_samples / BLOCKS;
  double values[LINES * BLOCKS], best = cycles, least = G_MAXDOUBLE;

  for (guint i = 0; i < G_N_ELEMENTS (values); i++)
    values[i] = NAN;
  for (guint k = 0; k < blank->n; k++) {
    const guint row = blank->lines[k] - blank->lines[0];

    for (guint i = 0; i < BLOCKS && row < LINES; i++) {
      const VdacInterval block = { i * pitch, (i + 1) * pitch };

      if (block.start >= span.start && block.end <= span.end)
        values[row * BLOCKS + i] =
            vdac_inquiry_mean (self, channel, blank->lines[k], block);
    }
  }
  for (guint i = 0; i < 5; i++) {
    const guint multiple = (i + 1) / 2;
    const double other = multiple + (i % 2 ? -cycles : cycles);
    const double left = 1 -
        vdac_series_fit_tone (values, G_N_ELEMENTS (values), other / BLOCKS)
            .explained;

    if (i == 0 || left < MIN (least / 2, 1 - LEAST_EXPLAINED)) {
      least = left;
      best = other;
    }
  }
  return best;
}

static void
read_lines (const VdacInquiry *self, guint channel, VdacLineLevels *lines)
{
  const VdacFrame *frame = self->frame;
  const VdacInterval sync = { 0.3 * frame->sync_samples,
    0.9 * frame->sync_samples };
  const double porch = vdac_inquiry_has_wires (self)
      ? 0.6 * frame->sync_samples
      : vdac_inquiry_breezeway (self).end;
  g_autofree float *clamps = g_new (float, lines->n);

  vdac_measure_fast_clamp (frame, channel, clamps);
  for (guint i = 0; i < lines->n; i++) {
    /* With wires, sync itself is the blanking that is furthest from picture. */
    if (vdac_inquiry_has_wires (self))
      clamps[i] = (float) vdac_inquiry_mean (self, channel, i, sync);
    lines->porches[i] = vdac_inquiry_is_plain (self, i) ? clamps[i] : NAN;
    lines->means[i] = vdac_inquiry_mean (
        self, channel, i, (VdacInterval){ porch, porch + frame->line_samples });
  }
}

/* The porches rest, and then jump by much. */
static gboolean
has_steps (const VdacInquiry *self, const VdacLineLevels *lines)
{
  g_autofree double *steps = g_new (double, lines->n);
  guint n = 0;

  for (guint i = 1; i < lines->n; i++) {
    steps[n] = lines->porches[i] - lines->porches[i - 1];
    n += !isnan (steps[n]);
  }

  const double usual = vdac_deviation_of_steps (steps, n);
  return n > 0 && steps[n - 1] > MAX (0.05 * self->white, 20 * usual);
}

/* The porches hold a little of the picture before them, as after a long cable.
 */
static gboolean
follows_picture (const VdacLineLevels *lines)
{
  VdacFit forth = { 0 }, back = { 0 };

  for (guint i = 1; i < lines->n; i++) {
    const double picture = lines->means[i - 1] - lines->porches[i - 1];

    if (!isnan (picture + lines->porches[i])) {
      vdac_fit_add (&forth, picture, lines->porches[i]);
      vdac_fit_add (&back, lines->porches[i], picture);
    }
  }
  return forth.xy * forth.xy > 0.5 * forth.xx * back.xx &&
      fabs (vdac_fit_slope (&forth)) < 0.15;
}

static double
sum_of_squares (const VdacLineLevels *lines)
{
  VdacFit fit = { 0 };

  for (guint i = 0; i < lines->n; i++) {
    if (!isnan (lines->porches[i]))
      vdac_fit_add (&fit, lines->porches[i], 0);
  }
  return fit.xx;
}

/* A colour burst's phase repeats after two lines or four, and leaves a little
 * of that in the porches. */
static gboolean
is_burst (const VdacInquiry *self, const VdacTone *tone, guint n_lines)
{
  return vdac_inquiry_may_be_composite (self) && tone->cycles > 0.2 &&
      fabs (remainder (tone->cycles, 0.25)) * n_lines < 1 &&
      2 * tone->amplitude < FAST_LIMIT * self->white;
}

/* Tilt and hum together are like a tone of some other frequency. A rectifier's
 * sawtooth has 61 % of its power in the first harmonic. */
static gboolean
is_tone (const VdacTone *tone, double line_hz)
{
  const double hz = tone->cycles * line_hz;

  if (hz > HIGHEST_HUM_HZ || fabs (remainder (hz, 50)) < 0.015 * hz ||
      fabs (remainder (hz, 60)) < 0.015 * hz)
    return tone->explained > 0.55;
  return tone->explained > SURELY_EXPLAINED;
}

static VdacHum
make_tilt (const VdacInquiry *self, const VdacTilt *tilt, double swing)
{
  return (VdacHum){
    .kind = swing < LEAST_TILT * self->white ? VDAC_HUM_NONE : VDAC_HUM_TILT,
    .swing = swing,
    .within_line = 2 * self->white * tilt->rate,
    .constant_s = 1 / (tilt->rate * vdac_frame_line_rate_hz (self->frame)),
  };
}

static VdacHum
add_tone (VdacHum tilt, VdacHum tone)
{
  if (tone.kind == VDAC_HUM_TONE) {
    tilt.tone_swing = tone.swing;
    tilt.hz = tone.hz;
    tilt.swing = MAX (tilt.swing, tone.swing);
    tilt.within_line += tone.within_line;
  }
  return tilt.kind == VDAC_HUM_NONE ? tone : tilt;
}

/* The tone's size is that behind the capacitor, on whichever side it enters. */
static VdacHum
make_both (
    const VdacInquiry *self, const VdacTilt *both, double cycles, double swing)
{
  const double gain = 1 / hypot (1, both->rate / (2 * G_PI * cycles));
  const double hz = cycles * vdac_frame_line_rate_hz (self->frame);
  VdacHum hum = add_tone (make_tilt (self, both, swing),
      make_tone (self, both->amplitude * gain, hz));

  /* Blank lines that slope so much cannot tell a ripple from its alias. */
  if (hz > HIGHEST_HUM_HZ && both->rate * swing > 0.1 * both->amplitude) {
    hum.tone_swing = 0;
    hum.within_line += 2 * both->amplitude;
  }
  return hum;
}

static VdacHum
explain (const VdacInquiry *self, guint channel, const VdacBlankLines *blank,
    const VdacLineLevels *lines, double swing, gboolean has_cable)
{
  const double line_hz = vdac_frame_line_rate_hz (self->frame);
  const double noise = self->frame->levels[channel].noise;
  const VdacTone tone = vdac_series_find_tone (lines->porches, lines->n);
  const VdacTilt tilt = vdac_tilt_fit (lines);
  const VdacTilt both = vdac_tilt_fit_with_tone (lines, line_hz);
  const double tone_left = (1 - tone.explained) * sum_of_squares (lines);
  const double least_left = MIN (tilt.left, tone_left);
  /* A cable leaves some of the picture on the porches. */
  const gboolean is_rough =
      has_cable || tilt.left < lines->n * noise * noise / 4;

  /* Each would spoil the size of the other, if that were fitted alone. */
  if (both.rate * lines->n > LEAST_FALL && both.left < least_left / 4 &&
      least_left > lines->n * pow (LEAST_TONE * self->white, 2) / 100) {
    if (both.left < least_left / 100 || both.left < 2 * both.rough)
      return make_both (
          self, &both, unfold (self, channel, blank, both.cycles), swing);
    if (fabs (tilt.rate / both.rate - 1) > 0.1)
      return (VdacHum){ .kind = VDAC_HUM_UNEXPLAINED, .swing = swing - noise };
  }
  if (tilt.rate > 0 && tilt.left < tone_left &&
      1 - tilt.left / tilt.total >
          (is_rough ? LEAST_EXPLAINED : SURELY_EXPLAINED))
    return make_tilt (self, &tilt, swing);
  if (vdac_inquiry_has_wires (self) && has_steps (self, lines))
    return (VdacHum){ .kind = VDAC_HUM_PICTURE, .swing = swing };
  if (is_tone (&tone, line_hz) && tone.cycles * lines->n > 0.55 &&
      !follows_picture (lines) && !is_burst (self, &tone, lines->n))
    return make_tone (self, tone.amplitude,
        unfold (self, channel, blank, tone.cycles) * line_hz);
  return (VdacHum){ .kind = VDAC_HUM_UNEXPLAINED, .swing = swing - noise };
}

VdacHum
vdac_hum_find (
    const VdacInquiry *self, const VdacBlankLines *blank, const VdacEcho *echo)
{
  const VdacFrame *frame = self->frame;
  const gboolean has_cable = echo->creep > VDAC_LEAST_CREEP;
  VdacHum hum = { .kind = VDAC_HUM_NONE };
  guint channel = 0;
  double swing = 0, repeating = 0;

  for (guint c = 0; c < self->n_video; c++) {
    const double other = swing_of (frame->clamps[c], frame->n_lines);

    if (other > 1.2 * swing) {
      swing = other;
      channel = c;
    }
  }
  if (is_unblanked (self, blank))
    return (VdacHum){ .kind = VDAC_HUM_PICTURE, .swing = swing };
  if (blank->n > 1) {
    hum = find_fast_tone (self, channel, blank, 1, &repeating);
    if (hum.kind == VDAC_HUM_NONE)
      hum = find_fast_tone (self, channel, blank,
          ceil (frame->line_samples / LINE_BLOCKS), &repeating);
  }
  /* The clamps are smoothed, which leaves little of a tone of some kilohertz.
   */
  if (hum.kind == VDAC_HUM_PICTURE || echo->delay_s > FRONT_TO_BACK_S ||
      (echo->size == 0 && echo->distortion > VDAC_MOST_DISTORTION) ||
      frame->n_lines < 32 ||
      swing < (LEAST_TONE / 10 + echo->distortion / 4 +
                  (has_cable ? FAST_LIMIT : 0)) *
                  self->white +
              frame->levels[channel].noise / 2)
    return hum;

  g_autofree double *values = g_new (double, 2 * (gsize) frame->n_lines);
  VdacLineLevels lines = { frame->n_lines, values, values + frame->n_lines };
  read_lines (self, channel, &lines);

  VdacHum slow = explain (
      self, channel, blank, &lines, swing, has_cable || echo->size != 0);
  /* Near a multiple of the line rate, a tone beats slowly on the porches. */
  if (slow.tone_swing > 0 && repeating > slow.tone_swing) {
    slow.tone_swing = 0;
    slow.swing = MAX (slow.swing, repeating);
  }
  if (hum.kind == VDAC_HUM_NONE)
    return slow;
  return slow.kind == VDAC_HUM_TILT ? add_tone (slow, hum) : hum;
}

static void
blame_tone (const VdacInquiry *self, const VdacHum *hum)
{
  vdac_cause (self, "There is %s of %s peak to peak at %s: %s.",
      hum->hz < HIGHEST_HUM_HZ ? "hum" : "ripple",
      vdac_inquiry_level (self, hum->tone_swing).text,
      vdac_measure (hum->hz, "Hz").text,
      hum->hz < HIGHEST_HUM_HZ
          ? "look for a ground loop, or a supply that is poorly smoothed"
          : hum->hz < 3e6
          ? "filter the analog supply, or move a switching regulator away"
          : "filter out the clock or the sound carrier that leaks in");
}

void
vdac_hum_judge (const VdacInquiry *self, const VdacHum *hum)
{
  const gboolean is_fast =
      hum->tone_swing > 0 && hum->within_line > hum->swing / 2;
  const double limit = (is_fast ? FAST_LIMIT : SLOW_LIMIT) * self->white;

  if (hum->swing <= limit && hum->kind == VDAC_HUM_PICTURE)
    vdac_violation (
        self, "There is picture during line sync; the limit is none.");
  if (hum->swing > limit)
    vdac_violation (self, "Blanking moves by %s; the limit is %s.",
        vdac_inquiry_level (self, hum->swing).text,
        vdac_inquiry_level (self, limit).text);
  if (hum->tone_swing > 0)
    blame_tone (self, hum);
  if (hum->kind == VDAC_HUM_TILT)
    vdac_cause (self,
        "A coupling capacitor is too small: its time constant is %s, which is "
        "%s into %d ohms, and black moves by %s. Use 1000 uF, or none.",
        vdac_measure (hum->constant_s, "s").text,
        vdac_measure (hum->constant_s / LOOP_OHMS, "F").text, LOOP_OHMS,
        vdac_inquiry_level (self, hum->swing).text);
}
