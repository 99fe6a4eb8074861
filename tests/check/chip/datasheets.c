/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "datasheets.h"

#include <math.h>

#define MHZ(x) ((x) *1000000)
/* Slow enough for every edge to settle, and for the noise to average out. */
#define STATIC 100

#define ENDS(text, a, b)         \
  {                              \
    text, MIN (a, b), MAX (a, b) \
  }
#define NEAR(x, within) ENDS (#x, (x) - (within), (x) + (within))
#define PERCENT(x, within) \
  ENDS (#x, (x) * (1 - (within) / 100.0), (x) * (1 + (within) / 100.0))
#define BETWEEN(min, max)   \
  {                         \
#min "…" #max, min, max \
  }
/* At the limit, and never beyond. */
#define LIMIT(x) ENDS (#x, (x) *0.9, x)
/* Within the limit, but not absent. */
#define UNDER(x)        \
  {                     \
    "≤" #x, (x) *0.1, x \
  }

/* The range of the video swing is that of V_REF, 1.12 to 1.35 V, with half of
 * the imbalance on top. */
#define ADV712X(chip)                                                        \
  { chip, "INL, lowest (LSB)", measure_inl_low, STATIC,                      \
    .typical = PERCENT (-0.5, 25), .worst_case = LIMIT (-1) },               \
      { chip, "INL, highest (LSB)", measure_inl_high, STATIC,                \
        .typical = PERCENT (0.5, 25), .worst_case = LIMIT (1) },             \
      { chip, "DNL, lowest (LSB)", measure_dnl_low, STATIC,                  \
        .typical = PERCENT (-0.25, 25), .worst_case = LIMIT (-1) },          \
      { chip, "DNL, highest (LSB)", measure_dnl_high, STATIC,                \
        .typical = PERCENT (0.25, 25), .worst_case = LIMIT (1) },            \
      { chip, "Imbalance (%)", measure_imbalance, STATIC,                    \
        .typical = PERCENT (1, 10), .worst_case = LIMIT (5) },               \
      { chip, "Video swing (mA)", measure_video, STATIC,                     \
        .typical = PERCENT (18.62, 3), .worst_case = BETWEEN (16.5, 20.9) }, \
      { chip, "Rise (ns)", measure_rise, MHZ (125),                          \
        .typical = PERCENT (1, 15) },                                        \
      { chip, "Settling (ns)", measure_settling, MHZ (125),                  \
        .typical = PERCENT (15, 15) },                                       \
      { chip, "Analog delay (ns)", measure_delay, MHZ (125),                 \
        .typical = PERCENT (7.5, 15) },                                      \
      { chip, "Skew (ns)", measure_skew, MHZ (125),                          \
        .typical = PERCENT (1, 15), .worst_case = LIMIT (2) },               \
  {                                                                          \
    chip, "Supply rejection (%/%)", measure_supply_rejection, STATIC,        \
        .typical = PERCENT (0.1, 10), .worst_case = LIMIT (0.5)              \
  }

const Figure figures[] = {
  /* SLVS204C */
  { "ths8133", "INL, lowest (LSB)", measure_inl_low, STATIC,
      .typical = PERCENT (-0.6, 25), .worst_case = LIMIT (-1.2) },
  { "ths8133", "INL, highest (LSB)", measure_inl_high, STATIC,
      .typical = PERCENT (0.6, 25), .worst_case = LIMIT (1.2) },
  { "ths8133", "DNL, lowest (LSB)", measure_dnl_low, STATIC,
      .typical = PERCENT (-0.25, 25), .worst_case = LIMIT (-1) },
  { "ths8133", "DNL, highest (LSB)", measure_dnl_high, STATIC,
      .typical = PERCENT (0.5, 25), .worst_case = LIMIT (1) },
  { "ths8133", "Imbalance (%)", measure_imbalance, STATIC, .typical = UNDER (5),
      .worst_case = LIMIT (5) },
  { "ths8133", "Sync imbalance (%)", measure_sync_imbalance, STATIC,
      .typical = UNDER (2), .worst_case = LIMIT (2) },
  { "ths8133", "Full scale (mA)", measure_full_scale, STATIC,
      .typical = PERCENT (26.67, 2), .worst_case = BETWEEN (24, 28) },
  { "ths8133", "Full scale, external V_REF (mA)", measure_full_scale, STATIC,
      .typical = PERCENT (26.67, 1), .worst_case = BETWEEN (24.9, 27.2),
      .setup = SETUP_EXTERNAL_REFERENCE },
  { "ths8133", "SNR (dB)", measure_snr, MHZ (80), .typical = NEAR (57.5, 1),
      .hz = 1e6 },
  { "ths8133", "SFDR (dB)", measure_sfdr, MHZ (80), .typical = NEAR (64, 2),
      .hz = 1e6 },
  { "ths8133", "Rise (ns)", measure_rise, MHZ (80),
      .typical = PERCENT (2, 15) },
  { "ths8133", "Fall (ns)", measure_fall, MHZ (80),
      .typical = PERCENT (2, 15) },
  { "ths8133", "Settling (ns)", measure_settling, MHZ (80),
      .typical = PERCENT (5, 15), .worst_case = LIMIT (9) },
  { "ths8133", "Analog delay (ns)", measure_delay, MHZ (80),
      .typical = UNDER (9), .worst_case = LIMIT (9) },
  { "ths8133", "Hold droop, 5 MHz (dB)", measure_hold_droop, MHZ (80),
      .typical = NEAR (-0.056, 0.1), .hz = 5e6 },
  { "ths8133", "Hold droop, 10 MHz (dB)", measure_hold_droop, MHZ (80),
      .typical = NEAR (-0.22, 0.1), .hz = 10e6 },
  { "ths8133", "Hold droop, 20 MHz (dB)", measure_hold_droop, MHZ (80),
      .typical = NEAR (-0.91, 0.1), .hz = 20e6 },
  { "ths8133", "Hold droop, 30 MHz (dB)", measure_hold_droop, MHZ (80),
      .typical = NEAR (-2.11, 0.1), .hz = 30e6 },
  { "ths8133", "Hold droop, 40 MHz (dB)", measure_hold_droop, MHZ (80),
      .typical = NEAR (-3.92, 0.1), .hz = 40e6 },
  { "ths8133", "Excess droop, 5 MHz (dB)", measure_excess_droop, MHZ (80),
      .typical = NEAR (-0.02, 0.1), .hz = 5e6 },
  { "ths8133", "Excess droop, 10 MHz (dB)", measure_excess_droop, MHZ (80),
      .typical = NEAR (-0.08, 0.1), .hz = 10e6 },
  { "ths8133", "Excess droop, 20 MHz (dB)", measure_excess_droop, MHZ (80),
      .typical = NEAR (-0.29, 0.1), .hz = 20e6 },
  { "ths8133", "Excess droop, 30 MHz (dB)", measure_excess_droop, MHZ (80),
      .typical = NEAR (-0.39, 0.1), .hz = 30e6 },
  { "ths8133", "Excess droop, 40 MHz (dB)", measure_excess_droop, MHZ (80),
      .typical = NEAR (-0.40, 0.1), .hz = 40e6 },
  { "ths8133", "Crosstalk, 10 MHz (dB)", measure_crosstalk, MHZ (80),
      .typical = { "≤-55", -100, -55 }, .hz = 10e6 },
  { "ths8133", "Crosstalk, 30 MHz (dB)", measure_crosstalk, MHZ (80),
      .typical = { "≤-55", -57, -55 }, .worst_case = { "-55", -56, -55 },
      .hz = 30e6 },
  { "ths8133", "Ripple rejection, 100 kHz (dB)", measure_ripple_rejection,
      MHZ (80), .typical = NEAR (37, 1), .hz = 100e3 },
  { "ths8133", "Ripple rejection, 1 MHz (dB)", measure_ripple_rejection,
      MHZ (80), .typical = NEAR (43, 1), .hz = 1e6 },

  /* SLAS343B */
  { "ths8135", "INL, lowest (LSB)", measure_inl_low, STATIC,
      .typical = PERCENT (-1.1, 25), .worst_case = LIMIT (-2) },
  { "ths8135", "INL, highest (LSB)", measure_inl_high, STATIC,
      .typical = PERCENT (0.9, 25), .worst_case = LIMIT (1.5) },
  { "ths8135", "DNL, lowest (LSB)", measure_dnl_low, STATIC,
      .typical = PERCENT (-0.4, 25), .worst_case = LIMIT (-1) },
  { "ths8135", "DNL, highest (LSB)", measure_dnl_high, STATIC,
      .typical = PERCENT (0.4, 25), .worst_case = LIMIT (1) },
  { "ths8135", "INL, lowest, reduced range (LSB)", measure_inl_low, STATIC,
      .typical = PERCENT (-1.2, 25), .worst_case = LIMIT (-2),
      .setup = SETUP_REDUCED_RANGE },
  { "ths8135", "INL, highest, reduced range (LSB)", measure_inl_high, STATIC,
      .typical = PERCENT (0.8, 25), .worst_case = LIMIT (1.5),
      .setup = SETUP_REDUCED_RANGE },
  { "ths8135", "DNL, lowest, reduced range (LSB)", measure_dnl_low, STATIC,
      .typical = PERCENT (-0.5, 25), .worst_case = LIMIT (-1),
      .setup = SETUP_REDUCED_RANGE },
  { "ths8135", "DNL, highest, reduced range (LSB)", measure_dnl_high, STATIC,
      .typical = PERCENT (0.5, 25), .worst_case = LIMIT (1),
      .setup = SETUP_REDUCED_RANGE },
  { "ths8135", "INL, lowest, generic 1.3 V (LSB)", measure_inl_low, STATIC,
      .typical = PERCENT (-1.61, 25), .worst_case = LIMIT (-2),
      .setup = SETUP_GENERIC_1V3 },
  { "ths8135", "INL, highest, generic 1.3 V (LSB)", measure_inl_high, STATIC,
      .typical = PERCENT (0.94, 25), .worst_case = LIMIT (1.5),
      .setup = SETUP_GENERIC_1V3 },
  { "ths8135", "DNL, lowest, generic 1.3 V (LSB)", measure_dnl_low, STATIC,
      .typical = PERCENT (-0.32, 25), .setup = SETUP_GENERIC_1V3 },
  { "ths8135", "DNL, highest, generic 1.3 V (LSB)", measure_dnl_high, STATIC,
      .typical = PERCENT (0.24, 25), .setup = SETUP_GENERIC_1V3 },
  { "ths8135", "Imbalance (%)", measure_imbalance, STATIC,
      .typical = PERCENT (1.8, 10), .worst_case = LIMIT (2) },
  { "ths8135", "Imbalance, reduced range (%)", measure_imbalance, STATIC,
      .typical = PERCENT (2.8, 10), .worst_case = LIMIT (3),
      .setup = SETUP_REDUCED_RANGE },
  { "ths8135", "Full scale (mA)", measure_full_scale, STATIC,
      .typical = PERCENT (28, 2), .worst_case = BETWEEN (27, 29.3) },
  { "ths8135", "Full scale, reduced range (mA)", measure_full_scale, STATIC,
      .typical = PERCENT (31.18, 2.5), .worst_case = BETWEEN (30, 32),
      .setup = SETUP_REDUCED_RANGE },
  { "ths8135", "SFDR, 80 MSPS (dB)", measure_sfdr, MHZ (80),
      .typical = NEAR (55, 2), .hz = 1e6 },
  { "ths8135", "SFDR, 240 MSPS (dB)", measure_sfdr, MHZ (240),
      .typical = NEAR (55, 2), .hz = 1e6 },
  { "ths8135", "Rise (ns)", measure_rise, MHZ (80),
      .typical = PERCENT (3.5, 15), .worst_case = LIMIT (4.2) },
  { "ths8135", "Fall (ns)", measure_fall, MHZ (80),
      .typical = PERCENT (3.5, 15), .worst_case = LIMIT (4.2) },
  { "ths8135", "Settling (ns)", measure_settling, MHZ (240),
      .typical = PERCENT (15, 15) },
  { "ths8135", "Analog delay (ns)", measure_delay, MHZ (240),
      .typical = PERCENT (4, 15) },
  { "ths8135", "Excess droop, 50 MHz (dB)", measure_excess_droop, MHZ (240),
      .typical = NEAR (-1, 0.4), .hz = 50e6 },
  { "ths8135", "Excess droop, 100 MHz (dB)", measure_excess_droop, MHZ (240),
      .typical = NEAR (-3, 0.4), .hz = 100e6 },
  { "ths8135", "Crosstalk, 1 MHz (dB)", measure_crosstalk, MHZ (240),
      .typical = NEAR (-63, 2), .hz = 1e6 },
  { "ths8135", "Crosstalk, 30 MHz (dB)", measure_crosstalk, MHZ (240),
      .typical = NEAR (-39, 2), .hz = 30e6 },
  { "ths8135", "Ripple rejection, 100 Hz (dB)", measure_ripple_rejection, 80000,
      .typical = NEAR (38.5, 1), .hz = 100 },
  { "ths8135", "Glitch energy (pVs)", measure_glitch, MHZ (240),
      .typical = PERCENT (25, 25) },

  /* SLVS205D */
  { "ths8134", "INL, lowest (LSB)", measure_inl_low, STATIC,
      .typical = PERCENT (-0.2, 25) },
  { "ths8134", "INL, highest (LSB)", measure_inl_high, STATIC,
      .typical = PERCENT (0.2, 25) },
  { "ths8134", "DNL, lowest (LSB)", measure_dnl_low, STATIC,
      .typical = PERCENT (-0.2, 25) },
  { "ths8134", "DNL, highest (LSB)", measure_dnl_high, STATIC,
      .typical = PERCENT (0.2, 25) },
  { "ths8134", "Imbalance (%)", measure_imbalance, STATIC, .typical = UNDER (5),
      .worst_case = LIMIT (5) },
  { "ths8134", "Full scale (mA)", measure_full_scale, STATIC,
      .typical = PERCENT (26.67, 2), .worst_case = BETWEEN (24, 28) },
  { "ths8134", "Rise (ns)", measure_rise, MHZ (80),
      .typical = PERCENT (2, 15) },
  { "ths8134", "Settling (ns)", measure_settling, MHZ (80),
      .typical = PERCENT (5, 15), .worst_case = LIMIT (9) },
  { "ths8134", "Crosstalk, 30 MHz (dB)", measure_crosstalk, MHZ (80),
      .typical = { "≤-55", -57, -55 }, .worst_case = { "-55", -56, -55 },
      .hz = 30e6 },
  { "ths8134", "Ripple rejection, 100 kHz (dB)", measure_ripple_rejection,
      MHZ (80), .typical = NEAR (37, 1), .hz = 100e3 },

  /* ADV7123 rev. B and ADV7125 rev. D */
  ADV712X ("adv7123"),
  { "adv7123", "SFDR (dB)", measure_sfdr, MHZ (50), .typical = NEAR (67, 2),
      .hz = 1e6 },
  { "adv7123", "Glitch energy (pVs)", measure_glitch, MHZ (125),
      .typical = PERCENT (10, 25) },
  ADV712X ("adv7125"),

  /* FMS3818 rev. 1.2.2 */
  { "fms3818", "INL, lowest (LSB)", measure_inl_low, STATIC,
      .typical = { "≥-0.5", -0.5, -0.05 }, .worst_case = LIMIT (-0.5) },
  { "fms3818", "INL, highest (LSB)", measure_inl_high, STATIC,
      .typical = UNDER (0.5), .worst_case = LIMIT (0.5) },
  { "fms3818", "DNL, lowest (LSB)", measure_dnl_low, STATIC,
      .typical = { "≥-0.5", -0.5, -0.05 }, .worst_case = LIMIT (-0.5) },
  { "fms3818", "DNL, highest (LSB)", measure_dnl_high, STATIC,
      .typical = UNDER (0.5), .worst_case = LIMIT (0.5) },
  { "fms3818", "Imbalance (%)", measure_imbalance, STATIC,
      .typical = UNDER (2.5), .worst_case = LIMIT (2.5) },
};

const guint n_figures = G_N_ELEMENTS (figures);

Trial
figure_trial (const Figure *figure, const char *model, guint seed)
{
  return (Trial){ .variant = figure->variant,
    .model = model,
    .seed = seed,
    .setup = figure->setup,
    .clock_hz = figure->clock_hz,
    .hz = figure->hz };
}

Range
figure_measure (
    const Figure *figure, const Expected *expected, const char *model)
{
  Range is = { 0 };

  for (guint seed = 0; expected->published && seed < FIGURE_SEEDS; seed++) {
    const Trial trial = figure_trial (figure, model, seed);
    const double value = figure->measure (&trial);

    /* A NaN stays, and fails the test. */
    is.min = seed == 0 || isnan (value) || value < is.min ? value : is.min;
    is.max = seed == 0 || isnan (value) || value > is.max ? value : is.max;
  }
  return is;
}

static void
add_cells (GString *row, const Expected *expected, Range is)
{
  const int digits = ABS (is.min) < 10 ? 2 : 1;
  g_autofree char *low = g_strdup_printf ("%.*f", digits, is.min);
  g_autofree char *high = g_strdup_printf ("%.*f", digits, is.max);

  if (!expected->published)
    g_string_append (row, "||");
  else if (g_str_equal (low, high))
    g_string_append_printf (row, "%s|%s|", expected->published, low);
  else
    g_string_append_printf (row, "%s|%s…%s|", expected->published, low, high);
}

char *
figure_format (const Figure *figure, Range typical, Range worst_case)
{
  g_autofree char *chip = g_ascii_strup (figure->variant, -1);
  GString *row = g_string_new (NULL);

  g_string_printf (row, "|%s|%s|", chip, figure->name);
  add_cells (row, &figure->typical, typical);
  add_cells (row, &figure->worst_case, worst_case);
  return g_string_free (row, FALSE);
}
