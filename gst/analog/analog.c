/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/analog.h"

#include "analog/flow.h"
#include "analog/transfer.h"
#include "common/error.h"

#include <math.h>

struct _VdacAnalog
{
  const VdacChip *chip;
  const VdacFigures *figures;
  VdacCircuit circuit;
  VdacAnalogSettings settings;
  double rate_hz;
  VdacTransfer *transfers[VDAC_N_SWINGS]; /* each made when first used */
  double penalty;                         /* of the specimen in use */
  VdacBlockPlan plan;
  VdacFlow *flow;
};

static const VdacFigures *
figures_of (const VdacChip *chip, VdacModel model)
{
  static const VdacFigures none;

  if (model == VDAC_MODEL_IDEAL)
    return &none;
  return model == VDAC_MODEL_TYPICAL ? chip->typical : chip->worst_case;
}

/* Ripple is asked for by name, so the ideal chip has it too. */
static double
ripple_gain (
    const VdacChip *chip, const VdacAnalogSettings *settings, double volts)
{
  return vdac_ripple_gain (
      figures_of (chip, MAX (settings->model, VDAC_MODEL_TYPICAL)),
      settings->ripple_hz, volts);
}

static gboolean
has_ripple (const VdacChip *chip, const VdacAnalogSettings *settings)
{
  return settings->ripple_volts > 0 && ripple_gain (chip, settings, 1) > 0;
}

gboolean
vdac_analog_is_needed (const VdacChip *chip, const VdacCircuit *circuit,
    const VdacAnalogSettings *settings)
{
  const VdacBoard board =
      vdac_board_of (chip, figures_of (chip, settings->model), circuit);

  return settings->model != VDAC_MODEL_IDEAL || settings->oversample > 1 ||
      settings->lowpass_hz > 0 || settings->ripple_volts > 0 ||
      settings->half_clock_late || !vdac_board_is_plain (&board) ||
      settings->n_wires > 0 || chip->is_ladder ||
      vdac_circuit_clips (circuit, chip);
}

void
vdac_analog_add_warnings (const VdacChip *chip, const VdacCircuit *circuit,
    const VdacAnalogSettings *settings, GPtrArray *warnings)
{
  if (settings->ripple_volts > 0 && !has_ripple (chip, settings))
    g_ptr_array_add (warnings,
        g_strdup_printf (
            "ripple-amplitude=%g has no effect on the %s, whose ripple "
            "rejection is not published. Leave it at 0, or choose another "
            "variant.",
            settings->ripple_volts, chip->name));
  if (circuit->cable != VDAC_CABLE_RG_59 && circuit->cable_metres == 0)
    g_ptr_array_add (warnings,
        g_strdup ("cable has no effect without a length. Give metres, as in "
                  "cable-length=1.8."));
  if (circuit->unit != VDAC_UNIT_VOLTS) {
    if (circuit->cable_metres > 0 || circuit->coupling_farads > 0)
      g_ptr_array_add (warnings,
          g_strdup ("cable-length and coupling have no effect with "
                    "unit=milliamps, which gives the chip's own current. Use "
                    "unit=volts for the waveform at the far end."));
  } else if (circuit->clamp && circuit->coupling_farads > 0) {
    g_ptr_array_add (warnings,
        g_strdup ("clamp=true acts before the coupling capacitor, which lets "
                  "black move again. Leave clamp off: videoadc and "
                  "videodacscope (restore=fast) have clamps of their own."));
  }
}

static VdacTransfer *
get_transfer (VdacAnalog *self, const VdacMode *mode)
{
  const VdacSwing swing = vdac_swing_of (self->chip, mode, &self->circuit);

  if (!self->transfers[swing]) {
    VdacSpecimen specimen;

    vdac_specimen_draw (&specimen, self->chip, self->figures, swing,
        &self->circuit, self->settings.seed);
    self->transfers[swing] = vdac_transfer_new (self->chip, &self->circuit,
        &specimen, self->settings.model == VDAC_MODEL_IDEAL);
  }
  return self->transfers[swing];
}

/* The rejection is published for an output at full scale. With less than the
 * nominal current, the ripple shrinks along with it. */
static float
ripple_depth (const VdacAnalog *self, const VdacMode *mode, VdacChannel channel)
{
  const VdacChip *chip = self->chip;
  const VdacDrive full_scale = vdac_chip_full_scale (chip, mode, channel);
  const VdacCircuit nominal = { 0 };
  const double volts = vdac_chip_drive_lsb (chip, full_scale) *
      VDAC_TEST_LOAD_OHMS *
      fmax (vdac_circuit_lsb_amps (&self->circuit, chip, mode->reduced),
          vdac_circuit_lsb_amps (&nominal, chip, mode->reduced));
  /* A figure that is relative has no need of it. */
  const double penalty =
      self->figures->gain_per_supply_volt > 0 ? 1 : self->penalty;

  return (float) (penalty * self->settings.ripple_volts / 2 *
      ripple_gain (chip, &self->settings, volts) / volts);
}

void
vdac_analog_set_mode (VdacAnalog *self, const VdacMode *mode)
{
  const double lsb =
      vdac_circuit_lsb (&self->circuit, self->chip, mode->reduced);
  VdacTransfer *transfer = get_transfer (self, mode);
  VdacBlockPlan *plan = &self->plan;

  vdac_transfer_set_mode (transfer, mode);
  self->penalty = transfer->specimen.penalty;
  plan->noise_rms = (float) (self->penalty * lsb *
      vdac_noise_lsb (self->chip, self->figures, self->rate_hz));
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    plan->levels[c] = transfer->levels[c];
    plan->noise_keys[c] = vdac_noise_key (self->settings.seed, c);
    plan->limits[c] = transfer->limits[c];
    plan->ripple.zero[c] = transfer->limits[c].low;
    if (plan->has_ripple)
      plan->ripple.depth[c] = ripple_depth (self, mode, c);
  }
}

static gboolean
plan_ripple (VdacAnalog *self, GError **error)
{
  const VdacAnalogSettings *settings = &self->settings;
  const double rate_hz = self->rate_hz * settings->oversample;

  if (!has_ripple (self->chip, settings))
    return TRUE;
  if (settings->ripple_hz >= rate_hz / 2)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "ripple-frequency=%.10g is not below half the output's rate of %.6g "
        "MHz (oversample=%u). Raise oversample, or set ripple-frequency below "
        "%.10g.",
        settings->ripple_hz, rate_hz / 1e6, settings->oversample, rate_hz / 2);
  self->plan.has_ripple = TRUE;
  self->plan.ripple.step = (guint64) (settings->ripple_hz / rate_hz * 0x1p64);
  return TRUE;
}

static guint
late_samples (const VdacAnalogSettings *settings)
{
  return settings->half_clock_late ? (settings->oversample + 1) / 2 : 0;
}

static void
plan_filter (VdacAnalog *self)
{
  const VdacChip *chip = self->chip;
  const VdacCrosstalk crosstalk = vdac_crosstalk_of (self->figures);
  const double full_scale_volts =
      chip->lsb_amps * vdac_chip_max_code (chip) * VDAC_TEST_LOAD_OHMS;
  const double glitch_pvs = self->figures->glitch_pvs * self->penalty;
  VdacResponse response;

  self->plan.resistive = (float) crosstalk.resistive;
  self->plan.capacitive =
      (float) (crosstalk.capacitive_seconds * self->rate_hz);
  vdac_response_init (&response, &self->figures->edge,
      glitch_pvs > 0 ? glitch_pvs / 1000 / full_scale_volts : 0, self->rate_hz,
      self->settings.oversample, late_samples (&self->settings));
  vdac_block_plan_set_response (
      &self->plan, &response, self->settings.oversample);
}

VdacAnalog *
vdac_analog_new (const VdacChip *chip, const VdacMode *mode,
    const VdacCircuit *circuit, const VdacAnalogSettings *settings,
    double rate_hz, GError **error)
{
  VdacAnalog *self = g_new0 (VdacAnalog, 1);
  VdacLowpass lowpass;

  self->chip = chip;
  self->figures = figures_of (chip, settings->model);
  self->circuit = *circuit;
  self->settings = *settings;
  self->rate_hz = rate_hz;
  if (!plan_ripple (self, error) ||
      (settings->lowpass_hz > 0 &&
          !vdac_lowpass_init (&lowpass, settings->lowpass_hz, rate_hz,
              settings->oversample, error))) {
    vdac_analog_free (self);
    return NULL;
  }
  vdac_analog_set_mode (self, mode);
  plan_filter (self);

  const VdacBoard board = vdac_board_of (chip, self->figures, circuit);
  self->flow = vdac_flow_new (&(VdacFlowSettings){ .plan = &self->plan,
      .clock_hz = rate_hz,
      .lowpass = settings->lowpass_hz > 0 ? &lowpass : NULL,
      .board = &board,
      .n_wires = settings->n_wires,
      .wire_volts = circuit->v_logic_volts,
      .late_samples = late_samples (settings) });
  return self;
}

void
vdac_analog_free (VdacAnalog *self)
{
  for (VdacSwing swing = 0; swing < VDAC_N_SWINGS; swing++)
    g_free (self->transfers[swing]);
  g_clear_pointer (&self->flow, vdac_flow_free);
  g_free (self);
}

void
vdac_analog_reset (VdacAnalog *self)
{
  vdac_flow_reset (self->flow);
}

void
vdac_analog_continue (VdacAnalog *self, const VdacAnalog *previous)
{
  vdac_flow_continue (self->flow, previous->flow);
}

void
vdac_analog_run (VdacAnalog *self,
    const VdacDrive *const drives[VDAC_N_CHANNELS], const guint8 *wires,
    gsize n_drives, float *out, VdacWorkers *workers)
{
  vdac_flow_run (self->flow, drives, wires, n_drives, out, workers);
}
