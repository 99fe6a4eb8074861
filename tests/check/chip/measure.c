/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "measure.h"

#include "lab.h"

#include <math.h>

#define MINUS_1_DB 0.891251

typedef struct
{
  const char *variant;
  guint bits;
  double delay_clocks;
  double band_hz; /* of SNR and SFDR; 0: up to half the clock */
} Part;

static const Part *
part_of (const Trial *trial)
{
  static const Part parts[] = { { "ths8133", 10, 7, 8.8e6 },
    { "ths8134", 8, 7, 8.8e6 }, { "ths8135", 10, 7.5, 8.8e6 },
    { "fms3818", 8, 0, 0 }, { "adv7123", 10, 1, 0 }, { "adv7125", 8, 1, 0 } };
  const Part *part = parts;

  while (!g_str_equal (part->variant, trial->variant))
    part++;
  return part;
}

static guint
max_code (const Trial *trial)
{
  return (1u << part_of (trial)->bits) - 1;
}

/* As much as the caps can state. */
static guint
finest_oversample (const Trial *trial)
{
  return MIN (16, G_MAXINT / trial->clock_hz);
}

static guint64
data_pins (const Trial *trial)
{
  return trial->setup == SETUP_GENERIC_1V3 ? ACTIVE | SYNC_T : ACTIVE;
}

/* The output for @words, from where the first of them reaches the DACs. The
 * last LAB_SETTLE words go first too, so that a period is in steady state. */
static float *
run (
    const Trial *trial, const GArray *words, guint oversample, const char *more)
{
  static const char *const boards[] = { [SETUP_FULL_RANGE] = "",
    [SETUP_REDUCED_RANGE] = "",
    [SETUP_GENERIC_1V3] = "r-fs=2047",
    [SETUP_EXTERNAL_REFERENCE] = "v-ref=1.35" };
  const double delay = part_of (trial)->delay_clocks;
  const guint64 *first = (const guint64 *) words->data;
  g_autoptr (GArray) all = lab_words ();

  lab_program (all, M2 | (trial->setup == SETUP_REDUCED_RANGE ? M1 : 0), 0);
  g_array_append_vals (all, first + words->len - LAB_SETTLE, LAB_SETTLE);

  const gsize skip = (gsize) ceil ((all->len + delay) * oversample);
  g_array_append_vals (all, first, words->len);
  g_array_append_vals (all, first, LAB_SETTLE);

  g_autofree float *out = lab_run (all, trial->clock_hz,
      "variant=%s model=%s seed=%u oversample=%u %s %s", trial->variant,
      trial->model, trial->seed, oversample, boards[trial->setup], more);
  return g_memdup2 (out + 3 * skip, 3 * sizeof *out * words->len * oversample);
}

typedef struct
{
  double inl_low, inl_high, dnl_low, dnl_high;
} Linearity;

static Linearity
measure_linearity (const Trial *trial)
{
  const guint n = max_code (trial) + 1;
  const double middle = (n - 1) / 2.0;
  g_autoptr (GArray) words = lab_words ();

  for (guint code = 0; code < n; code++)
    lab_hold (words, data_pins (trial) | ALL_BUSES (code), 1);

  g_autofree float *out = run (trial, words, 1, "");
  const float *volts = out + trial->seed % 3;
  double mean = 0, moment = 0, squares = 0;
  for (gsize code = 0; code < n; code++) {
    mean += volts[3 * code] / (double) n;
    moment += volts[3 * code] * (code - middle);
    squares += (code - middle) * (code - middle);
  }

  const double lsb = moment / squares;
  Linearity is = { 0 };
  for (gsize code = 0; code < n; code++) {
    const double inl = (volts[3 * code] - mean) / lsb - (code - middle);
    const double dnl =
        code ? (volts[3 * code] - volts[3 * code - 3]) / lsb - 1 : 0;
    is = (Linearity){ MIN (is.inl_low, inl), MAX (is.inl_high, inl),
      MIN (is.dnl_low, dnl), MAX (is.dnl_high, dnl) };
  }
  return is;
}

double
measure_inl_low (const Trial *trial)
{
  return measure_linearity (trial).inl_low;
}

double
measure_inl_high (const Trial *trial)
{
  return measure_linearity (trial).inl_high;
}

double
measure_dnl_low (const Trial *trial)
{
  return measure_linearity (trial).dnl_low;
}

double
measure_dnl_high (const Trial *trial)
{
  return measure_linearity (trial).dnl_high;
}

/* How far the outputs move, in milliamps, when the pins go @from @to. */
static void
measure_swing (const Trial *trial, guint64 from, guint64 to, double swing[3])
{
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, from, LAB_SETTLE);
  lab_hold (words, to, LAB_SETTLE);

  g_autofree float *out = run (trial, words, 1, "unit=milliamps");
  for (guint c = 0; c < 3; c++)
    swing[c] =
        out[3 * (2 * LAB_SETTLE - 1) + c] - out[3 * (LAB_SETTLE - 1) + c];
}

double
measure_imbalance (const Trial *trial)
{
  double s[3];

  measure_swing (
      trial, data_pins (trial), data_pins (trial) | ALL_BUSES (1023), s);
  return 100 *
      (fmax (s[0], fmax (s[1], s[2])) / fmin (s[0], fmin (s[1], s[2])) - 1);
}

double
measure_video (const Trial *trial)
{
  double swing[3];

  measure_swing (
      trial, data_pins (trial), data_pins (trial) | ALL_BUSES (1023), swing);
  return swing[trial->seed % 3];
}

double
measure_sync_imbalance (const Trial *trial)
{
  double up[3], down[3];

  measure_swing (trial, SYNC, SYNC_T | M2, up);
  measure_swing (trial, SYNC, M2, down);
  return 100 * fabs (up[trial->seed % 3] / -down[trial->seed % 3] - 1);
}

static float *
run_full_scale (const Trial *trial, guint n_clocks, const char *more)
{
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, data_pins (trial) | ALL_BUSES (1023), n_clocks);
  return run (trial, words, 1, more);
}

double
measure_full_scale (const Trial *trial)
{
  g_autofree float *out = run_full_scale (trial, LAB_SETTLE, "unit=milliamps");

  return out[trial->seed % 3];
}

double
measure_ripple_rejection (const Trial *trial)
{
  const guint n = 8000;
  g_autofree char *ripple = g_strdup_printf (
      "ripple-amplitude=0.25 ripple-frequency=%.0f", trial->hz);
  g_autofree float *out = run_full_scale (trial, n, ripple);
  const double complex tone =
      lab_tone (out + trial->seed % 3, n, trial->hz * n / trial->clock_hz);

  return -lab_db (2 * cabs (tone) / 0.25);
}

double
measure_supply_rejection (const Trial *trial)
{
  g_autofree float *low = run_full_scale (trial, LAB_SETTLE, "");
  g_autofree float *high = run_full_scale (
      trial, LAB_SETTLE, "ripple-amplitude=0.066 ripple-frequency=0");

  return 100 * (high[trial->seed % 3] / (double) low[trial->seed % 3] - 1);
}

/* A tone at -1 dBFS on one channel, with the others at mid-scale. */
static GArray *
make_tone (const Trial *trial, guint n, double cycles)
{
  const guint middle = (max_code (trial) + 1) / 2;
  GArray *words = lab_words ();

  for (guint i = 0; i < n; i++) {
    guint codes[3] = { middle, middle, middle };

    codes[trial->seed % 3] = (guint) lround (
        (middle - 0.5) * (1 + MINUS_1_DB * cos (2 * G_PI * cycles * i / n)));
    lab_hold (
        words, data_pins (trial) | BUSES (codes[0], codes[1], codes[2]), 1);
  }
  return words;
}

typedef struct
{
  double snr_db, sfdr_db;
} Purity;

/* An odd number of cycles in a power of two of clocks takes
 * the tone through every phase, as the datasheet's 1.02 MHz does. */
static Purity
measure_purity (const Trial *trial)
{
  const guint n = 1 << 15, oversample = 2;
  const guint cycles = (guint) (trial->hz * n / trial->clock_hz) | 1;
  g_autoptr (GArray) words = make_tone (trial, n, cycles);
  g_autofree float *out = run (trial, words, oversample, "");
  g_autofree double *power =
      lab_spectrum (out + trial->seed % 3, n * oversample);
  const double band_hz = part_of (trial)->band_hz;
  double noise = 0, spur = 0;

  for (guint bin = 1;
       bin <= (band_hz > 0 ? band_hz * n / trial->clock_hz : n / 2.0); bin++) {
    if (bin % cycles)
      noise += power[bin];
    if (bin != cycles)
      spur = MAX (spur, power[bin]);
  }
  return (Purity){ .snr_db = lab_db (power[cycles] / noise) / 2,
    .sfdr_db = lab_db (power[cycles] / spur) / 2 };
}

double
measure_snr (const Trial *trial)
{
  return measure_purity (trial).snr_db;
}

double
measure_sfdr (const Trial *trial)
{
  return measure_purity (trial).sfdr_db;
}

/* A whole number of periods of every multiple of 500 kHz, at 80 and 240 MHz. */
#define SWEEP_CLOCKS 2400

/* Each output's amplitude at @hz, over that of the codes. */
static void
measure_gains (const Trial *trial, double hz, double gains[3])
{
  const guint n = SWEEP_CLOCKS, oversample = finest_oversample (trial);
  const double cycles = hz * n / trial->clock_hz;
  g_autoptr (GArray) words = make_tone (trial, n, cycles);
  g_autofree float *out = run (trial, words, oversample, "");
  g_autofree float *codes = g_new0 (float, 3 * n);

  for (gsize i = 0; i < n; i++)
    codes[3 * i] =
        (float) (GUINT64_FROM_LE (g_array_index (words, guint64, i)) >>
                (10 * (trial->seed % 3)) &
            1023);
  for (guint c = 0; c < 3; c++)
    gains[c] = cabs (lab_tone (out + c, n * oversample, cycles) /
        lab_tone (codes, n, cycles));
}

static double
measure_droop (const Trial *trial)
{
  double at_tone[3], at_500_khz[3];

  measure_gains (trial, trial->hz, at_tone);
  measure_gains (trial, 500e3, at_500_khz);
  return lab_db (at_tone[trial->seed % 3] / at_500_khz[trial->seed % 3]);
}

/* What is left of the droop with square edges. */
double
measure_hold_droop (const Trial *trial)
{
  Trial ideal = *trial;

  ideal.model = "ideal";
  return measure_droop (&ideal);
}

/* SLVS204C Note 11. */
double
measure_excess_droop (const Trial *trial)
{
  const double x = G_PI * trial->hz / trial->clock_hz;

  return measure_droop (trial) - lab_db (sin (x) / x);
}

double
measure_crosstalk (const Trial *trial)
{
  const guint from = trial->seed % 3, to = (from + 1 + trial->seed / 3 % 2) % 3;
  double gains[3];

  measure_gains (trial, trial->hz, gains);
  return lab_db (gains[to] / gains[from]);
}

#define PULSE_CLOCKS LAB_SETTLE
#define N_PULSES 64

typedef struct
{
  /* One full-scale pulse and the pause after it, from 0 to 1. */
  double levels[2 * PULSE_CLOCKS * 16];
  guint half; /* the samples in each */
  double sample_ns, volts;
} Pulse;

/* The mean of many pulses on one channel, as an oscilloscope would take it. */
static void
measure_pulse (const Trial *trial, Pulse *pulse)
{
  const guint oversample = finest_oversample (trial), c = trial->seed % 3;
  g_autoptr (GArray) words = lab_words ();

  for (guint i = 0; i < 2 * N_PULSES; i++)
    lab_hold (words, data_pins (trial) | (i % 2 ? 0 : (guint64) 1023 << 10 * c),
        PULSE_CLOCKS);

  g_autofree float *out = run (trial, words, oversample, "");
  *pulse = (Pulse){ .half = PULSE_CLOCKS * oversample,
    .sample_ns = 1e9 / trial->clock_hz / oversample };
  for (gsize i = 0; i < 2 * N_PULSES * pulse->half; i++)
    pulse->levels[i % (2 * pulse->half)] += out[3 * i + c] / (double) N_PULSES;

  const double low = pulse->levels[2 * pulse->half - 1];
  pulse->volts = pulse->levels[pulse->half - 1] - low;
  for (guint i = 0; i < 2 * pulse->half; i++)
    pulse->levels[i] = (pulse->levels[i] - low) / pulse->volts;
}

/* From the clock to the last crossing of @level in the pulse or the pause. */
static double
crossing_ns (const Pulse *pulse, gboolean falling, double level)
{
  const double *y = pulse->levels + (falling ? pulse->half : 0);
  guint i = pulse->half - 1;

  while (i > 1 && (y[i - 1] < level) == (y[i] < level))
    i--;
  return (i - 0.5 + (level - y[i - 1]) / (y[i] - y[i - 1])) * pulse->sample_ns;
}

static double
measure_between (const Trial *trial, double from, double to)
{
  Pulse pulse;

  measure_pulse (trial, &pulse);
  return crossing_ns (&pulse, to < from, to) -
      crossing_ns (&pulse, to < from, from);
}

double
measure_rise (const Trial *trial)
{
  return measure_between (trial, 0.1, 0.9);
}

double
measure_fall (const Trial *trial)
{
  return measure_between (trial, 0.9, 0.1);
}

double
measure_settling (const Trial *trial)
{
  return measure_between (trial, 0.5, 0.98);
}

double
measure_delay (const Trial *trial)
{
  Pulse pulse;

  measure_pulse (trial, &pulse);
  return crossing_ns (&pulse, FALSE, 0.5);
}

/* From the first output to the last. The seed picks the output, and every
 * specimen has the same edges. */
double
measure_skew (const Trial *trial)
{
  double first = INFINITY, last = 0;
  Trial each = *trial;

  for (guint i = 0; i < 3; i++, each.seed++) {
    const double delay = measure_delay (&each);

    first = fmin (first, delay);
    last = fmax (last, delay);
  }
  return last - first;
}

/* The area of what follows the clock and is gone again before the edge begins:
 * the mean for a rise and a fall. */
double
measure_glitch (const Trial *trial)
{
  const double before_edge_ns = 2;
  double area = 0;
  Pulse pulse;

  measure_pulse (trial, &pulse);
  for (guint i = 0; (i + 1) * pulse.sample_ns <= before_edge_ns; i++)
    area += pulse.levels[i] + 1 - pulse.levels[pulse.half + i];
  return area / 2 * pulse.volts * pulse.sample_ns * 1e3;
}
