/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The datasheets do not give the DACs' structure. This is the usual one: equal
 * segments for the high bits and binary sources for the low ones, and a bow
 * from the sources' finite output resistance. The mismatch is scaled to the
 * DNL and the bow to the INL. Of many such DACs, as on a production line, the
 * one is kept that comes nearest to all the figures. */

#include "analog/linearity.h"

#include <math.h>

#define SEGMENT_BITS 5
#define N_SEGMENTS (1 << SEGMENT_BITS)
#define MAX_BINARY_BITS (10 - SEGMENT_BITS)

#define MAX_DRAWS 2000
#define GOOD_ENOUGH 0.04 /* the largest relative miss of any figure */

#define N_HARMONICS 4 /* from the second on */
#define TONE_PHASES 4096
/* The rounding of the tone has harmonics of its own, of up to half this. */
#define ROUNDING_SPUR_LSB 0.06
/* A parabola's harmonic is at most this share of its INL. */
#define PARABOLA_SPUR 0.6

typedef struct
{
  guint n_codes, binary_bits;
  VdacBounds inl, dnl;
  double spur_lsb; /* the amplitude of the largest harmonic; 0: any */
  double min_spur_lsb;
  double arch[VDAC_N_CODES]; /* the even part of the bow */
  /* What one LSB of error at each code adds to each harmonic of the tone. */
  double weights[VDAC_N_CODES][N_HARMONICS];
} Goal;

static void
weigh_harmonics (Goal *goal)
{
  /* The second half of the period mirrors the first. */
  for (guint i = 0; i < TONE_PHASES; i++) {
    const double x = cos (G_PI * (i + 0.5) / TONE_PHASES);
    const long code =
        lround ((goal->n_codes - 1) * (1 + VDAC_TEST_TONE_AMPLITUDE * x) / 2);
    double before = 1, harmonic = x;

    /* Chebyshev's recurrence. */
    for (guint h = 0; h < N_HARMONICS; h++) {
      const double next = 2 * x * harmonic - before;

      before = harmonic;
      harmonic = next;
      goal->weights[code][h] += 2 * harmonic / TONE_PHASES;
    }
  }
}

static double
largest_spur (const Goal *goal, const double *inl)
{
  double sums[N_HARMONICS] = { 0 }, largest = 0;

  for (guint code = 0; code < goal->n_codes; code++) {
    for (guint h = 0; h < N_HARMONICS; h++)
      sums[h] += goal->weights[code][h] * inl[code];
  }
  for (guint h = 0; h < N_HARMONICS; h++)
    largest = MAX (largest, fabs (sums[h]));
  return largest;
}

static VdacBounds
bounds_of (const double *values, guint n)
{
  VdacBounds bounds = { 0 };

  for (guint i = 0; i < n; i++) {
    bounds.low = MIN (bounds.low, values[i]);
    bounds.high = MAX (bounds.high, values[i]);
  }
  return bounds;
}

static double
bell (GRand *rand)
{
  const double first = g_rand_double (rand);

  return first - g_rand_double (rand);
}

/* The DNL at each kind of step: a carry into each binary source, then into
 * each segment. Each adds up to 0 over the codes, so the gain stays. */
static void
draw_steps (const Goal *goal, GRand *rand, double *steps)
{
  const guint n_binary = goal->binary_bits, n = n_binary + N_SEGMENTS - 1;
  const double segment_spread = g_rand_double_range (rand, 0.05, 1);

  for (guint i = 0; i < n; i++)
    steps[i] = bell (rand) *
        (i < n_binary ? sqrt ((double) (2u << i) / (1u << n_binary)) / 2
                      : segment_spread);
  /* The step to mid-scale tends to be the worst. */
  steps[n_binary + N_SEGMENTS / 2 - 1] = bell (rand) * 2;

  for (guint pass = 0; pass < 4; pass++) {
    double sum = 0;
    for (guint i = 0; i < n; i++)
      sum += steps[i] * (i < n_binary ? goal->n_codes >> (i + 1) : 1);
    steps[0] -= 2 * sum / goal->n_codes;

    const VdacBounds is = bounds_of (steps, n);
    for (guint i = 0; i < n; i++) {
      if (steps[i] != 0)
        steps[i] *=
            steps[i] > 0 ? goal->dnl.high / is.high : goal->dnl.low / is.low;
    }
  }
}

static void
add_up_steps (const Goal *goal, const double *steps, double *inl)
{
  inl[0] = 0;
  for (guint code = 1; code < goal->n_codes; code++) {
    const guint carry = g_bit_nth_lsf (code, -1);
    inl[code] = inl[code - 1] +
        steps[carry < goal->binary_bits
                ? carry
                : goal->binary_bits + (code >> goal->binary_bits) - 1];
  }
}

/* From -1 to 1 over the codes. */
static double
position (const Goal *goal, guint code)
{
  return code * (2.0 / (goal->n_codes - 1)) - 1;
}

static void
remove_best_fit (const Goal *goal, double *inl)
{
  double sum = 0, moment = 0, squares = 0;

  for (guint code = 0; code < goal->n_codes; code++) {
    const double x = position (goal, code);
    sum += inl[code];
    moment += inl[code] * x;
    squares += x * x;
  }
  for (guint code = 0; code < goal->n_codes; code++)
    inl[code] -= sum / goal->n_codes + moment / squares * position (goal, code);
}

/* A parabola, or where that has too little of the second harmonic, an arch with
 * a flat top and flat feet. */
static void
shape_arch (Goal *goal)
{
  const gboolean is_flat =
      MAX (goal->spur_lsb, goal->min_spur_lsb) > PARABOLA_SPUR * -goal->inl.low;

  for (guint code = 0; code < goal->n_codes; code++) {
    const double x = position (goal, code);
    goal->arch[code] = is_flat ? 2 * tanh (2 * cos (G_PI * pow (fabs (x), 1.4)))
                               : 1 - 3 * x * x;
  }
  if (is_flat)
    remove_best_fit (goal, goal->arch);
}

/* With Legendre's cubic, it leaves the best fit where it is. */
static double
bow (const Goal *goal, guint code, double skew)
{
  const double x = position (goal, code);

  return goal->arch[code] + skew * x * (5 * x * x - 3);
}

/* Adds as much bow as keeps the INL within its bounds. */
static void
add_bow (const Goal *goal, double skew, double *inl)
{
  double size = G_MAXDOUBLE;

  for (guint code = 0; code < goal->n_codes; code++) {
    const double shape = bow (goal, code, skew);
    const double room =
        (shape > 0 ? goal->inl.high : goal->inl.low) - inl[code];
    if (shape != 0)
      size = MIN (size, room / shape);
  }
  for (guint code = 0; size > 0 && code < goal->n_codes; code++)
    inl[code] += size * bow (goal, code, skew);
}

/* The bow adds a little to the DNL, which the margin must cover. */
static gboolean
keeps_dnl (const Goal *goal, const double *inl)
{
  const double slack = 2 / (1 + VDAC_FIGURE_MARGIN);

  for (guint code = 1; code < goal->n_codes; code++) {
    const double dnl = inl[code] - inl[code - 1];
    if (dnl < goal->dnl.low * slack || dnl > goal->dnl.high * slack)
      return FALSE;
  }
  return TRUE;
}

static double
miss_of (const Goal *goal, const double *inl)
{
  const VdacBounds is = bounds_of (inl, goal->n_codes);
  const double low = is.low / goal->inl.low, high = is.high / goal->inl.high;

  if (MAX (low, high) > 1.001 || !keeps_dnl (goal, inl))
    return 1 + MAX (low, high);

  const double inl_miss = 1 - MIN (low, high);
  if (goal->spur_lsb == 0 && goal->min_spur_lsb == 0)
    return inl_miss;

  const double spur = largest_spur (goal, inl);
  if (spur < goal->min_spur_lsb)
    return 2 - spur / goal->min_spur_lsb;
  return goal->spur_lsb == 0 ? inl_miss
                             : MAX (inl_miss, fabs (spur / goal->spur_lsb - 1));
}

static VdacBounds
with_margin (VdacBounds bounds)
{
  return (VdacBounds){ .low = bounds.low * VDAC_FIGURE_MARGIN,
    .high = bounds.high * VDAC_FIGURE_MARGIN };
}

static void
store_curve (const Goal *goal, const double *inl, float *curve)
{
  const guint last = goal->n_codes - 1;

  for (guint code = 0; code <= last; code++)
    curve[code] = (float) (code + (inl[code] - inl[0]) -
        (inl[last] - inl[0]) * code / last);
}

static Goal *
new_goal (
    const VdacChip *chip, const VdacMatching *matching, double min_spur_lsb)
{
  Goal *goal = g_new0 (Goal, 1);

  goal->n_codes = 1u << chip->bits;
  goal->binary_bits = chip->bits - SEGMENT_BITS;
  goal->inl = with_margin (matching->inl_lsb);
  goal->dnl = with_margin (matching->dnl_lsb);
  goal->min_spur_lsb = min_spur_lsb;
  if (matching->sfdr_db > 0)
    goal->spur_lsb = vdac_chip_max_code (chip) * VDAC_TEST_TONE_AMPLITUDE / 2 *
        pow (10, -matching->sfdr_db / 20);
  weigh_harmonics (goal);
  shape_arch (goal);
  return goal;
}

double
vdac_linearity_worse_spur (const VdacChip *chip, const VdacMatching *matching,
    const float curve[VDAC_N_CODES])
{
  g_autofree Goal *goal = new_goal (chip, matching, 0);
  double inl[VDAC_N_CODES];

  for (guint code = 0; code < VDAC_N_CODES; code++)
    inl[code] = curve[code] - (double) code;
  return MAX (largest_spur (goal, inl), goal->spur_lsb * (1 + GOOD_ENOUGH)) +
      ROUNDING_SPUR_LSB;
}

void
vdac_linearity_draw (const VdacChip *chip, const VdacMatching *matching,
    double min_spur_lsb, GRand *rand, float curve[VDAC_N_CODES])
{
  for (guint code = 0; code < VDAC_N_CODES; code++)
    curve[code] = (float) code;
  if (matching->inl_lsb.high == 0)
    return;

  g_autofree Goal *goal = new_goal (chip, matching, min_spur_lsb);
  double best = G_MAXDOUBLE;
  for (guint i = 0; i < MAX_DRAWS && best > GOOD_ENOUGH; i++) {
    double steps[MAX_BINARY_BITS + N_SEGMENTS] = { 0 };
    double inl[VDAC_N_CODES] = { 0 };

    draw_steps (goal, rand, steps);
    add_up_steps (goal, steps, inl);
    remove_best_fit (goal, inl);
    add_bow (goal, bell (rand) / 2, inl);

    const double miss = miss_of (goal, inl);
    if (miss < best) {
      best = miss;
      store_curve (goal, inl, curve);
    }
  }
}
