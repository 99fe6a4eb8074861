/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which part makes a channel, or all, too large or too small. A gain is the
 * size of a channel over the size that is due, and NaN where nothing shows it:
 * a dim picture may be meant so. */

#include "receiver/nominal.h"
#include "receiver/verdict/content.h"
#include "receiver/verdict/judges.h"

/* The datasheets allow 5 % between channels, and offsets add to a bias. */
#define MISMATCH 0.06
/* A part's own error: the least that is allowed for, and that of a part that
 * is not known, which is the THS8133's. */
#define LEAST_TOLERANCE 0.04
#define ANY_TOLERANCE 0.075
/* From 350 to 400 mV, as a part of white. */
#define BIAS 0.535
/* Less than a doubled termination leaves. */
#define BELOW_DOUBLED 0.63
/* The pin that drives a ladder, over white. */
#define LADDER_DRIVE (3.3 / VDAC_WHITE_VOLTS)

#define IF_BARS "If the colour bars are meant to be whole, everything"

static double
tolerance_of (const VdacChip *chip)
{
  if (!chip)
    return ANY_TOLERANCE;

  const VdacFigures *figures = chip->worst_case;
  const double most = figures->full_scale.high > 0
      ? MAX (figures->full_scale.high, -figures->full_scale.low)
      : MAX (figures->reference.high, -figures->reference.low) +
          figures->matching[VDAC_SWING_FULL_RANGE].imbalance / 2;
  return MAX (most + 0.005, LEAST_TOLERANCE);
}

static gboolean
is_about (double value, double target, double tolerance)
{
  return fabs (value / target - 1) <= tolerance;
}

/* TRUE if @gain is that of a wrong number of terminations. @what is a subject.
 */
static gboolean
blame_termination (const VdacInquiry *self, const char *what, double gain)
{
  const double tolerance = tolerance_of (self->context->chip);

  /* One wrong termination alone makes no echo. */
  if (self->is_mismatched && (gain > 1.45 || gain < 0.7))
    vdac_cause (self,
        "%s is %.2f times its size: the terminations are %s. Fit 75 ohms at "
        "each end of the cable.",
        what, gain, gain > 1 ? "missing or too large" : "doubled or too small");
  else if (is_about (gain, 2, tolerance + 0.02))
    vdac_cause (self,
        "%s is twice its size: a 75-ohm termination is missing. Fit one at "
        "each end of the cable.",
        what);
  else if (gain > 2)
    vdac_cause (self,
        "%s is %.1f times its size: a 75-ohm termination is missing or too "
        "large, at the "
        "far end of a ladder or at both ends of a chip's cable.",
        what, gain);
  else if (is_about (gain, 2.0 / 3, MIN (tolerance, 0.05)))
    vdac_cause (self,
        "%s is two thirds of its size: a 75-ohm termination is doubled, as by "
        "a second monitor or a scope on a tee. Take one off.",
        what);
  else
    return FALSE;
  return TRUE;
}

/* By how much the resistors that set the level are off, if they alone are. */
static double
resistor_error (const VdacInquiry *self, double gain)
{
  const VdacChip *chip = self->context->chip;

  return chip && chip->is_ladder
      ? (LADDER_DRIVE / gain - 1) / (LADDER_DRIVE - 1) - 1
      : 1 / gain - 1;
}

/* @doubt is "" or "at least ". @more is "" or another sentence. */
static void
blame_resistor (const VdacInquiry *self, const char *what, double gain,
    const char *doubt, const char *more)
{
  const VdacChip *chip = self->context->chip;

  vdac_cause (self, "%s is %s%.1f %% too %s: %s %s%.1f %% too %s%s.%s", what,
      doubt, fabs (gain - 1) * 100, gain > 1 ? "large" : "small",
      chip && chip->is_ladder ? "the ladder's resistors are" : "R_FS is", doubt,
      fabs (resistor_error (self, gain)) * 100, gain > 1 ? "low" : "high",
      chip ? ", or the load is off" : ", or a ladder or the load is off", more);
}

static void
blame_cable (const VdacInquiry *self, const char *what, double gain)
{
  const gboolean is_all = gain > BELOW_DOUBLED &&
      1 - gain < self->cable_loss + tolerance_of (self->context->chip);

  vdac_cause (self, "%s is %.1f %% too small, and edges have a slow tail: %s.",
      what, (1 - gain) * 100,
      is_all ? "the cable is long. Use a shorter or a thicker one"
             : "look for a long cable, and a termination that is doubled or "
               "too low");
}

static void
blame_all (const VdacInquiry *self, const char *what, double gain,
    const char *doubt, VdacTrust trust)
{
  if (!self->calibrated ||
      is_about (gain, 1, tolerance_of (self->context->chip)))
    return;
  if ((gain < 0.1 || gain > 8) && !self->is_mismatched)
    vdac_cause (self,
        "The samples are %.3g times the size of a video signal in volts: if "
        "they are in another unit, set agc=true.",
        gain);
  else if ((gain < 1 && trust == VDAC_TRUST_LOSSY) ||
      (gain < BELOW_DOUBLED && self->creeps))
    blame_cable (self, what, gain);
  else if (!blame_termination (self, what, gain) && trust >= VDAC_TRUST_LOSSY)
    blame_resistor (self, what, gain, doubt, "");
}

static void
blame_one (const VdacInquiry *self, guint channel, double ratio)
{
  const char *name = vdac_channel_name (channel);

  vdac_violation (self,
      "%s has %.0f %% of the size of the other channels; the limit is 100 %% "
      "+/- 5 %%.",
      name, fabs (ratio) * 100);
  if (ratio < 0.03)
    vdac_cause (self,
        "%s is dead: look for an open wire, a short to ground or a bus that is "
        "not driven.",
        name);
  else if (!blame_termination (self, name, ratio))
    vdac_cause (self,
        "%s is %.1f %% %s than the other channels: check its termination, its "
        "resistors and its wire.",
        name, fabs (ratio - 1) * 100, ratio < 1 ? "weaker" : "stronger");
}

/* Blames each channel that stands out, and returns the gain of the rest. */
static double
compare_channels (const VdacInquiry *self, const double gains[VDAC_N_CHANNELS])
{
  const double g = gains[VDAC_GY], b = gains[VDAC_BPB], r = gains[VDAC_RPR];
  const double median = MAX (MIN (g, b), MIN (MAX (g, b), r));

  if (isnan (b) || isnan (r) || median < 0.03 * g)
    return g;
  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    if (!is_about (gains[c], median, MISMATCH))
      blame_one (self, c, gains[c] / median);
  }
  return median;
}

/* Sync on B and R shows their size. */
static gboolean
read_syncs (const VdacInquiry *self, double shares[VDAC_N_CHANNELS])
{
  const VdacChannelLevels *levels = self->frame->levels;

  for (guint c = 0; c < VDAC_N_CHANNELS; c++)
    shares[c] = levels[c].sync_amplitude / levels[VDAC_GY].sync_amplitude;
  return MAX (shares[VDAC_BPB], shares[VDAC_RPR]) > 0.4;
}

/* So does their bias, on the chips that have one. It is the same for both, and
 * if G's is as far from theirs as its @sync is from nominal, G is the odd one.
 */
static gboolean
read_biases (
    const VdacInquiry *self, double sync, double shares[VDAC_N_CHANNELS])
{
  const VdacChannelLevels *levels = self->frame->levels;
  const double g = levels[VDAC_GY].blanking, b = levels[VDAC_BPB].blanking;
  const double r = levels[VDAC_RPR].blanking, due = BIAS * self->white;
  double bias = fabs (b - due) < fabs (r - due) ? b : r;

  if (self->calibrated && is_about (b, r, MISMATCH) &&
      is_about (b * self->volts, BIAS * VDAC_WHITE_VOLTS, 0.11) &&
      !is_about (sync, 1, MISMATCH) && is_about (g / b, sync, 0.03))
    bias = g;
  else if (!is_about (bias, due, 0.12) || MIN (b, r) < -0.02 * self->white)
    return FALSE;
  shares[VDAC_BPB] = b / bias;
  shares[VDAC_RPR] = r / bias;
  return TRUE;
}

static gboolean
read_bars (const VdacInquiry *self, double shares[VDAC_N_CHANNELS])
{
  if (!vdac_content_find_bars (self, shares) ||
      shares[VDAC_GY] < 0.05 * self->white)
    return FALSE;
  shares[VDAC_BPB] /= shares[VDAC_GY];
  shares[VDAC_RPR] /= shares[VDAC_GY];
  return TRUE;
}

/* A picture on B and R that is above a weak G's white, and not above the true
 * one, shows that G is alone. */
static gboolean
read_whites (
    const VdacInquiry *self, double sync, double shares[VDAC_N_CHANNELS])
{
  if (!self->calibrated || self->context->ypbpr || sync > 0.9 ||
      self->cable_loss > 0 ||
      self->frame->levels[VDAC_GY].high > 1.05 * self->white)
    return FALSE;
  for (guint c = VDAC_BPB; c <= VDAC_RPR; c++) {
    const double high = self->frame->levels[c].high;

    if (high < 1.1 * self->white ||
        high * self->volts > (1 + ANY_TOLERANCE) * VDAC_WHITE_VOLTS)
      return FALSE;
    shares[c] = 1 / sync;
  }
  return TRUE;
}

/* Sets the gains of B and R from that of G, where something shows them. */
static void
read_others (const VdacInquiry *self, double gains[VDAC_N_CHANNELS])
{
  double shares[VDAC_N_CHANNELS];

  if (self->n_video == 1 ||
      !(read_syncs (self, shares) || read_bars (self, shares) ||
          read_biases (self, gains[VDAC_GY], shares) ||
          read_whites (self, gains[VDAC_GY], shares)))
    return;
  for (guint c = VDAC_BPB; c <= VDAC_RPR; c++) {
    const VdacChannelLevels *levels = &self->frame->levels[c];

    /* A channel with a picture is not dead, whatever else it lacks. */
    if (shares[c] >= 0.03 || levels->high - levels->low < 0.03 * self->white)
      gains[c] = gains[VDAC_GY] * shares[c];
  }
}

static void
blame_range (const VdacInquiry *self, double white)
{
  vdac_cause (self,
      "Limited range is sent as full: black is at %s and white at %s. Expand "
      "codes 16 to 235 to 0 to 255, or set the chip to its reduced range.",
      vdac_inquiry_level (self, white * 16 / 255).text,
      vdac_inquiry_level (self, white * 235 / 255).text);
}

static void
judge_by_sync (const VdacInquiry *self, VdacTrust trust)
{
  const VdacChannelLevels *gy = &self->frame->levels[VDAC_GY];
  const double tolerance = tolerance_of (self->context->chip);
  const double sync =
      gy->sync_amplitude * self->volts / vdac_nominal_sync_volts (self);
  const double picture = gy->high * self->volts / VDAC_WHITE_VOLTS;
  double gains[VDAC_N_CHANNELS] = { sync, NAN, NAN };

  if (trust == VDAC_TRUST_ROUGH) {
    blame_all (self, "Everything", sync, "", trust);
    return;
  }
  if (self->calibrated && trust == VDAC_TRUST_FULL &&
      is_about (picture, 1, 0.015) &&
      !is_about (sync, 1, MAX (tolerance, 0.1)) && !is_about (sync, 2, 0.1)) {
    vdac_cause (self,
        "Sync alone is %.1f %% too %s, since white is right: change the "
        "resistor that mixes it in.",
        fabs (sync - 1) * 100, sync > 1 ? "large" : "small");
    return;
  }
  read_others (self, gains);
  blame_all (self, "Everything", compare_channels (self, gains), "", trust);
  if (vdac_content_is_limited (self, self->white))
    blame_range (self, self->white);
}

/* The picture is at most white, so one that is too bright gives a bound. */
static void
judge_by_brightness (const VdacInquiry *self, VdacTrust trust)
{
  const VdacChannelLevels *levels = self->frame->levels;
  const VdacChip *chip = self->context->chip;
  /* A reduced range has codes above white, and the chip's error adds. */
  const double headroom =
      chip && chip->has_sync_generator ? 1 + tolerance_of (chip) : 1;
  guint n_lit = 0, n_over = 0, brightest = 0;

  for (guint c = 0; c < (self->context->ypbpr ? 1 : self->n_video); c++) {
    const double volts = levels[c].high * self->volts;

    n_lit += volts > VDAC_WHITE_VOLTS / 2;
    n_over += volts > headroom * vdac_highest_volts (self, c);
    if (levels[c].high > levels[brightest].high)
      brightest = c;
  }

  const double gain = levels[brightest].high * self->volts / VDAC_WHITE_VOLTS;
  const char *what =
      n_over == 1 && n_lit > 1 ? vdac_channel_name (brightest) : "Everything";
  if (self->calibrated && gain > 1.45 && gain < 1.9)
    vdac_cause (self,
        "%s is at least %.1f times its size: most likely a 75-ohm termination "
        "is missing or too large. Fit one at each end of the cable.",
        what, gain);
  else if (n_over > 0)
    blame_all (self, what, gain, "at least ", trust);
}

/* A board's parts add to its chip's error, so bars are held to no less than the
 * limit for any picture. */
static gboolean
bars_pass (const VdacInquiry *self, double gain)
{
  return is_about (gain, 1,
             MAX (tolerance_of (self->context->chip), ANY_TOLERANCE)) ||
      (gain > 1 &&
          gain * VDAC_WHITE_VOLTS < vdac_highest_volts (self, VDAC_GY));
}

/* A level of 75 % from a good board, and not white from a doubled termination.
 */
static gboolean
is_three_quarters (const VdacInquiry *self, double gain)
{
  return bars_pass (self, gain / 0.75) && !is_about (gain, 2.0 / 3, 0.012);
}

/* Nothing tells bars of 100 % from bars of 75 %, so both readings are given. */
static void
blame_either (const VdacInquiry *self, const char *what, double gain)
{
  const double other = gain / 0.75;
  g_autofree char *more =
      g_strdup_printf (" Bars of 75 %% would be %.1f %% too %s.",
          fabs (other - 1) * 100, other > 1 ? "large" : "small");

  if (!blame_termination (self, what, gain))
    blame_resistor (self, what, gain, "", more);
}

/* Bars are at 100 % or at 75 %, unless something in the picture is brighter. */
static void
judge_by_bars (const VdacInquiry *self, double bars[VDAC_N_CHANNELS])
{
  const double height = compare_channels (self, bars);
  double gain = height * self->volts / VDAC_WHITE_VOLTS, above = G_MAXDOUBLE;

  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    if (bars[c] > height / 2)
      above = MIN (above, self->frame->levels[c].high / bars[c]);
  }
  if (above > 1.1)
    gain *= above;
  else if (is_three_quarters (self, gain) || is_about (gain, 0.5, 0.05) ||
      is_about (gain, 1.5, 0.05))
    gain /= 0.75;
  else if (self->calibrated && gain > 0.1 && gain < 1 &&
      !bars_pass (self, gain)) {
    blame_either (self, IF_BARS, gain);
    return;
  }
  if (!bars_pass (self, gain))
    blame_all (
        self, gain < 1 ? IF_BARS : "Everything", gain, "", VDAC_TRUST_FULL);
}

/* TRUE if edges creep, and bars that are above 75 % fall short of white. */
static gboolean
judge_by_smeared_bars (const VdacInquiry *self)
{
  double bars[VDAC_N_CHANNELS];

  if (!self->calibrated || !self->creeps || self->is_mismatched ||
      !vdac_content_find_bars (self, bars))
    return FALSE;

  const double gain = bars[VDAC_GY] * self->volts / VDAC_WHITE_VOLTS;
  if (gain > 1 || gain < 0.75 || bars_pass (self, gain) ||
      is_three_quarters (self, gain))
    return FALSE;
  vdac_cause (self,
      IF_BARS " is %.1f %% too small, and edges have a slow tail: most likely "
              "the cable is long. Use a shorter or a thicker one.",
      (1 - gain) * 100);
  return TRUE;
}

/* TRUE if a field on black is too dim for white, and is not the grey of 75 % or
 * of 50 % and less that test patterns have. */
static gboolean
judge_by_field (const VdacInquiry *self)
{
  const double gain =
      self->frame->levels[VDAC_GY].high * self->volts / VDAC_WHITE_VOLTS;

  if (!self->calibrated || gain > 1 || gain < 0.6 || bars_pass (self, gain) ||
      is_three_quarters (self, gain) || !vdac_content_is_field (self))
    return FALSE;
  blame_all (self, "If the picture is meant to be white on black, everything",
      gain, "", VDAC_TRUST_FULL);
  return TRUE;
}

/* A chip that biases all three channels shows their sizes in any picture. TRUE
 * if one is blamed. */
static gboolean
compare_biases (const VdacInquiry *self)
{
  const VdacChip *chip = self->context->chip;
  double biases[VDAC_N_CHANNELS];
  const guint n_causes = self->causes->len;
  guint n_biased = 0;

  if (!chip || !chip->always_biases_gbr || self->context->ypbpr ||
      !self->calibrated || self->n_video == 1)
    return FALSE;
  for (guint c = 0; c < VDAC_N_CHANNELS; c++) {
    biases[c] = self->frame->levels[c].blanking * self->volts;
    n_biased += is_about (biases[c], BIAS * VDAC_WHITE_VOLTS, 0.12);
  }
  if (n_biased >= 2)
    compare_channels (self, biases);
  return self->causes->len > n_causes;
}

static void
judge_without_sync (const VdacInquiry *self, VdacTrust trust)
{
  const double white = self->volts > 0 ? VDAC_WHITE_VOLTS / self->volts : 0;
  double bars[VDAC_N_CHANNELS];

  if (trust == VDAC_TRUST_FULL && self->calibrated &&
      vdac_content_is_limited (self, white))
    blame_range (self, self->frame->levels[0].high * 255 / 235);
  else if (trust == VDAC_TRUST_FULL && vdac_content_find_bars (self, bars))
    judge_by_bars (self, bars);
  else if (!compare_biases (self) && !judge_by_smeared_bars (self) &&
      !(trust == VDAC_TRUST_FULL && judge_by_field (self)))
    judge_by_brightness (self, trust);
}

void
vdac_judge_gain (const VdacInquiry *self, VdacTrust trust)
{
  if (trust == VDAC_TRUST_NONE)
    return;
  if (vdac_inquiry_has_wires (self))
    judge_without_sync (self, trust);
  else
    judge_by_sync (self, trust);
}
