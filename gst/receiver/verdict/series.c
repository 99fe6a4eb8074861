/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/series.h"

#include <gst/fft/gstfftf32.h>

#include <math.h>

#define PADDING 4 /* bins of the transform, in a cycle of the whole series */
#define REFINEMENTS 7
/* The median size of the difference of two Gaussian values, in deviations. */
#define MEDIAN_STEP 0.954

static double
mean_of (const double *values, guint n)
{
  double sum = 0, count = 0;

  for (guint i = 0; i < n; i++) {
    if (!isnan (values[i])) {
      sum += values[i];
      count++;
    }
  }
  return sum / MAX (count, 1);
}

/* By least squares, with a constant. */
VdacTone
vdac_series_fit_tone (const double *values, guint n, double cycles)
{
  const double mean = mean_of (values, n);
  const double turn_c = cos (2 * G_PI * cycles),
               turn_s = sin (2 * G_PI * cycles);
  double c = 1, s = 0, count = 0, sum_c = 0, sum_s = 0;
  double cc = 0, cs = 0, ss = 0, cy = 0, sy = 0, yy = 0;

  for (guint i = 0; i < n; i++) {
    const double y = values[i] - mean, next_c = c * turn_c - s * turn_s;

    if (!isnan (y)) {
      count++;
      sum_c += c;
      sum_s += s;
      cc += c * c;
      cs += c * s;
      ss += s * s;
      cy += c * y;
      sy += s * y;
      yy += y * y;
    }
    s = s * turn_c + c * turn_s;
    c = next_c;
  }
  if (yy == 0)
    return (VdacTone){ .cycles = cycles };
  cc -= sum_c * sum_c / count;
  cs -= sum_c * sum_s / count;
  ss -= sum_s * sum_s / count;

  const double determinant = cc * ss - cs * cs;
  if (determinant < 1e-6 * count * count)
    return (VdacTone){ .cycles = cycles };

  const double a = (cy * ss - sy * cs) / determinant;
  const double b = (sy * cc - cy * cs) / determinant;
  return (VdacTone){ cycles, hypot (a, b), (a * cy + b * sy) / yy };
}

static double
strongest_bin (const double *values, guint n)
{
  const guint length = 1u << g_bit_storage (PADDING * n - 1);
  const double mean = mean_of (values, n);
  g_autofree float *padded = g_new0 (float, length);
  g_autofree GstFFTF32Complex *bins = g_new (GstFFTF32Complex, length / 2 + 1);
  GstFFTF32 *fft = gst_fft_f32_new ((int) length, FALSE);
  double strongest = 0, cycles = 0;

  for (guint i = 0; i < n; i++)
    padded[i] = isnan (values[i]) ? 0 : (float) (values[i] - mean);
  gst_fft_f32_fft (fft, padded, bins);
  gst_fft_f32_free (fft);
  for (guint i = 1; i < length / 2; i++) {
    const double power =
        (double) bins[i].r * bins[i].r + (double) bins[i].i * bins[i].i;

    if (power > strongest) {
      strongest = power;
      cycles = (double) i / length;
    }
  }
  return cycles;
}

VdacTone
vdac_series_find_tone (const double *values, guint n)
{
  if (n < 16)
    return (VdacTone){ 0 };

  VdacTone best = vdac_series_fit_tone (values, n, strongest_bin (values, n));
  for (guint i = 0; i < 2 * REFINEMENTS + 2; i++) {
    const double step = (i % 2 ? -0.25 : 0.25) / n / (1 << i / 2);
    const VdacTone tone = vdac_series_fit_tone (
        values, n, CLAMP (best.cycles + step, 0.5 / n, 0.5));

    if (tone.explained > best.explained)
      best = tone;
  }
  return best;
}

static int
compare_doubles (const void *a, const void *b)
{
  const double x = *(const double *) a, y = *(const double *) b;

  return (x > y) - (x < y);
}

double
vdac_deviation_of_steps (double *steps, guint n)
{
  if (n == 0)
    return 0;
  for (guint i = 0; i < n; i++)
    steps[i] = fabs (steps[i]);
  qsort (steps, n, sizeof steps[0], compare_doubles);
  return steps[n / 2] / MEDIAN_STEP;
}
