/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "lab.h"

#include <gst/check/gstharness.h>

#include <math.h>

GArray *
lab_words (void)
{
  return g_array_new (FALSE, FALSE, sizeof (guint64));
}

void
lab_hold (GArray *words, guint64 pins, guint n_clocks)
{
  const guint64 word = GUINT64_TO_LE (pins);

  for (guint i = 0; i < n_clocks; i++)
    g_array_append_val (words, word);
}

void
lab_program (GArray *words, guint64 after_fall, guint64 after_rise)
{
  lab_hold (words, SYNC | after_rise, 4);
  lab_hold (words, after_fall, 4);
  lab_hold (words, SYNC | after_rise, LAB_SETTLE - 8);
}

GstBuffer *
lab_buffer (const GArray *words)
{
  return gst_buffer_new_memdup (words->data, words->len * sizeof (guint64));
}

float *
lab_run_cut (const GArray *words, const char *caps, const char *properties,
    gsize max_bytes, GRand *rand, gsize *n_floats)
{
  g_autofree char *line = g_strconcat ("videodacchip ", properties, NULL);
  GstHarness *harness = gst_harness_new_parse (line);
  const gsize size = words->len * sizeof (guint64);
  gsize n_bytes;

  gst_harness_set_src_caps_str (harness, caps);
  for (gsize at = 0, n; at < size; at += n) {
    n = rand ? (gsize) g_rand_int_range (rand, 1, (int) max_bytes + 1) : size;
    n = MIN (n, size - at);
    if (gst_harness_push (harness,
            gst_buffer_new_memdup (words->data + at, n)) != GST_FLOW_OK)
      g_error ("%s refused its input", line);
  }

  GByteArray *output = g_byte_array_new ();
  for (GstBuffer *out; (out = gst_harness_try_pull (harness));) {
    const guint at = output->len;

    n_bytes = gst_buffer_get_size (out);
    g_byte_array_set_size (output, at + n_bytes);
    gst_buffer_extract (out, 0, output->data + at, n_bytes);
    gst_buffer_unref (out);
  }
  gst_harness_teardown (harness);
  if (n_floats)
    *n_floats = output->len / sizeof (float);
  return (float *) g_byte_array_free (output, FALSE);
}

float *
lab_run (const GArray *words, int clock_hz, const char *properties, ...)
{
  g_autofree char *caps =
      g_strdup_printf ("application/x-videodac-pins, rate=%d", clock_hz);
  va_list args;

  va_start (args, properties);
  g_autofree char *text = g_strdup_vprintf (properties, args);
  va_end (args);
  return lab_run_cut (words, caps, text, 0, NULL, NULL);
}

char *
lab_compare_cut (const GArray *words, const char *properties, const char *more,
    gsize max_bytes, GRand *rand)
{
  g_autofree char *plain = g_strconcat (properties, " n-threads=1", NULL);
  g_autofree char *other = g_strconcat (properties, " ", more, NULL);
  gsize n, n_other;
  g_autofree float *a = lab_run_cut (words, PINS_CAPS, plain, 0, NULL, &n);
  g_autofree float *b =
      lab_run_cut (words, PINS_CAPS, other, max_bytes, rand, &n_other);

  if (n < 3 * words->len || n != n_other)
    return g_strdup_printf ("%s: %u and %u floats for %u words", other,
        (guint) n, (guint) n_other, words->len);
  for (gsize i = 0; i < n; i++) {
    if (a[i] != b[i])
      return g_strdup_printf (
          "%s: float %u is %.9g, not %.9g", other, (guint) i, b[i], a[i]);
  }
  return NULL;
}

double complex
lab_tone (const float *samples, gsize n, double cycles)
{
  const double complex turn = cexp (-2 * G_PI * I * cycles / n);
  double complex sum = 0, phasor = 1;

  for (gsize i = 0; i < n; i++) {
    sum += samples[3 * i] * phasor;
    phasor *= turn;
  }
  return 2 * sum / n;
}

/* Stockham's FFT, which needs no reordering. */
double *
lab_spectrum (const float *samples, gsize n)
{
  double complex *memory = g_new0 (double complex, 2 * n);
  double complex *from = memory, *to = memory + n;
  double *power = g_new (double, n);

  for (gsize i = 0; i < n; i++)
    from[i] = samples[3 * i];
  for (gsize half = n / 2, stride = 1; half > 0; half /= 2, stride *= 2) {
    for (gsize k = 0; k < half; k++) {
      const double complex twiddle = cexp (-G_PI * I * k / half);
      for (gsize i = 0; i < stride; i++) {
        const double complex a = from[stride * k + i];
        const double complex b = from[stride * (k + half) + i];
        to[stride * 2 * k + i] = a + b;
        to[stride * (2 * k + 1) + i] = (a - b) * twiddle;
      }
    }
    double complex *done = to;
    to = from;
    from = done;
  }
  for (gsize i = 0; i < n; i++)
    power[i] = creal (from[i] * conj (from[i]));
  g_free (memory);
  return power;
}

double
lab_db (double ratio)
{
  return 20 * log10 (ratio);
}
