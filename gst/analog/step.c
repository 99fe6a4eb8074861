/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/step.h"

#include <gst/fft/gstfftf64.h>

#include <math.h>

/* What stands for an instant, as a share of a sample. */
#define INSTANT (1 / 16.0)

#define MIN_EARLY 64
#define MAX_EARLY (1 << 16)
/* The FFT's points for each sample. Next to a sharp edge, the error is about an
 * eighth of the step over their number. */
#define MIN_FINENESS 8
#define MAX_FINENESS 64
/* In nepers over the FFT's period, so that nothing wraps round. */
#define DAMPING 12.0

/* The echoes have died when the two methods agree this well. */
#define AGREEMENT 1e-4
#define N_COMPARISONS 23

/* Abate and Whitt's values, which are good to 1e-8. */
#define EULER_DAMPING 18.4
#define EULER_TERMS 15
#define EULER_AVERAGED 11

/* The response to a step (@integrals is 1) or to a ramp (2), by the Fourier
 * series with Euler's summation. It reaches any time, but blurs what is much
 * shorter than that time. */
static double
invert_smooth (const VdacBoard *board, double seconds, guint integrals)
{
  double partial = 0, mean = 0, weight = 1.0 / (1 << EULER_AVERAGED);

  if (seconds <= 0)
    return 0;
  for (guint k = 0; k <= EULER_TERMS + EULER_AVERAGED; k++) {
    const double complex s = (EULER_DAMPING / 2 + G_PI * k * I) / seconds;
    const double term =
        creal (vdac_board_gain (board, s) / (integrals == 1 ? s : s * s));

    partial += k == 0 ? term / 2 : k % 2 ? -term : term;
    if (k >= EULER_TERMS) {
      mean += weight * partial;
      weight *=
          (double) (EULER_TERMS + EULER_AVERAGED - k) / (k - EULER_TERMS + 1);
    }
  }
  return exp (EULER_DAMPING / 2) / seconds * mean;
}

/* From the first arrival to the end of @sample, counted after the delay. */
static double
seconds_to_end (const VdacStep *self, double sample)
{
  return (sample + 1 - self->late) * self->sample_seconds;
}

static double
smooth_at (const VdacStep *self, double sample)
{
  return invert_smooth (
      &self->board, seconds_to_end (self, sample - self->window / 2), 1);
}

static void
fill_without_echoes (VdacStep *self)
{
  const double window = self->window * self->sample_seconds;

  for (guint i = 0; i < self->n_early; i++) {
    const double end = seconds_to_end (self, i);

    self->early[i] = (invert_smooth (&self->board, end, 2) -
                         invert_smooth (&self->board, end - window, 2)) /
        window;
  }
}

/* The transform of the response's mean over a window that ends with sample 0.
 */
static double complex
windowed_step (const VdacStep *self, double complex s)
{
  const double complex window = s * self->window * self->sample_seconds;

  return vdac_board_gain (&self->board, s) / s * (1 - cexp (-window)) / window *
      cexp (s * seconds_to_end (self, 0));
}

/* One damped FFT, of which the first half is sound. The upper half of its band
 * fades out, or each edge would ring on. */
static void
fill_with_echoes (VdacStep *self)
{
  const guint fineness =
      CLAMP (MAX_EARLY / self->n_early, MIN_FINENESS, MAX_FINENESS);
  const guint n_bins = self->n_early * fineness;
  const double period = 2 * self->n_early * self->sample_seconds;
  g_autofree GstFFTF64Complex *bins = g_new0 (GstFFTF64Complex, n_bins + 1);
  g_autofree double *damped = g_new (double, 2 * (gsize) n_bins);
  GstFFTF64 *fft = gst_fft_f64_new ((int) (2 * n_bins), TRUE);

  for (guint k = 0; k < n_bins; k++) {
    const double fade = 2 * k < n_bins ? 1 : pow (sin (G_PI * k / n_bins), 2);
    const double complex bin = fade / period *
        windowed_step (self, (DAMPING + 2 * G_PI * k * I) / period);

    bins[k] = (GstFFTF64Complex){ .r = creal (bin), .i = cimag (bin) };
  }
  gst_fft_f64_inverse_fft (fft, bins, damped);
  gst_fft_f64_free (fft);
  for (gsize i = 0; i < self->n_early; i++)
    self->early[i] =
        damped[i * fineness] * exp (DAMPING * i / (2 * self->n_early));
}

static gboolean
echoes_have_died (const VdacStep *self)
{
  for (guint i = 0; i < N_COMPARISONS; i++) {
    const guint at = self->n_early - 1 - self->n_early / 2 * i / N_COMPARISONS;

    if (fabs (self->early[at] - smooth_at (self, at)) > AGREEMENT)
      return FALSE;
  }
  return TRUE;
}

VdacStep *
vdac_step_new (const VdacBoard *board, double clock_hz, guint oversample)
{
  const double flight =
      vdac_board_flight_seconds (board) * clock_hz * oversample;
  VdacStep *self = g_new0 (VdacStep, 1);

  self->board = *board;
  self->sample_seconds = 1 / (clock_hz * oversample);
  self->delay = (guint) (oversample > 1 ? floor (flight) : round (flight));
  self->late = oversample > 1 ? flight - self->delay : 0;
  self->window = oversample > 1 ? 1 : INSTANT;

  /* The half that is compared must hold a round trip. */
  self->n_early = MIN_EARLY;
  while (self->n_early < MIN (4 * flight, MAX_EARLY))
    self->n_early *= 2;
  for (;; self->n_early *= 2) {
    self->early = g_renew (double, self->early, self->n_early);
    if (flight > 0)
      fill_with_echoes (self);
    else
      fill_without_echoes (self);
    if (self->n_early == MAX_EARLY || echoes_have_died (self))
      return self;
  }
}

void
vdac_step_free (VdacStep *self)
{
  g_free (self->early);
  g_free (self);
}

double
vdac_step_at (const VdacStep *self, double sample)
{
  const double after = sample - self->delay;

  if (after < 0)
    return 0;
  return after < self->n_early ? self->early[(guint) after]
                               : smooth_at (self, after);
}

double
vdac_step_final (const VdacStep *self)
{
  /* Far beyond the time of any resistor and capacitor. */
  const double for_ever_seconds = 1e18;

  return self->board.coupling_farads > 0
      ? 0
      : creal (vdac_board_gain (&self->board, 1 / for_ever_seconds));
}
