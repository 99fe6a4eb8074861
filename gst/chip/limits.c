/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/limits.h"

#include "common/error.h"

#include <math.h>

/* The datasheets round their limits to three or four digits. */
#define LIMIT_SLACK 1.001

typedef struct
{
  const char *property;
  gsize offset; /* in VdacCircuit */
  double min, max;
  gboolean takes_zero;
  const char *way_out;
} Range;

#define OF(member) .offset = G_STRUCT_OFFSET (VdacCircuit, member)

static const Range ranges[] = {
  { .property = "load",
      OF (load_ohms),
      .min = 0.001,
      .max = 1e6,
      .way_out = "Give ohms: 37.5 is a 75-ohm line terminated at both ends" },
  { .property = "v-ref",
      OF (v_ref_volts),
      .max = 10,
      .way_out = "Give volts, or 0 for the chip's own reference" },
  { .property = "r-source",
      OF (r_source_ohms),
      .min = 1,
      .max = 1e9,
      .takes_zero = TRUE,
      .way_out = "Give ohms, such as 75, or 1e6 for a forgotten one, or 0 for "
                 "the usual one" },
  { .property = "r-end",
      OF (r_end_ohms),
      .min = 1,
      .max = 1e9,
      .takes_zero = TRUE,
      .way_out = "Give ohms, such as 75, or 1e6 for a forgotten one, or 0 for "
                 "twice load" },
  { .property = "cable-length",
      OF (cable_metres),
      .max = 1000,
      .way_out = "Give metres, such as 1.8, or 0 for no cable" },
  { .property = "coupling",
      OF (coupling_farads),
      .min = 1e-12,
      .max = 1,
      .takes_zero = TRUE,
      .way_out =
          "Give farads, such as 220e-6 for 220 uF, or 0 for no capacitor" },
  { .property = "v-logic",
      OF (v_logic_volts),
      .min = 0.1,
      .max = 24,
      .way_out = "Give the volts of a logic high, such as 3.3 or 5" },
  { .property = "r-driver",
      OF (r_driver_ohms),
      .max = 1e6,
      .way_out = "Give ohms, such as 25, or 0 for an ideal pin" },
};

static gboolean
check_range (const VdacCircuit *circuit, const Range *range, GError **error)
{
  const double value = G_STRUCT_MEMBER (double, circuit, range->offset);

  return (value >= range->min && value <= range->max) ||
      (value == 0 && range->takes_zero) ||
      vdac_fail (error, VDAC_ERROR_SETTINGS, "%s=%g is not from %g to %g. %s.",
          range->property, value, range->min, range->max, range->way_out);
}

static gboolean
check_ladder (const VdacCircuit *circuit, GError **error)
{
  const char *property = circuit->r_fs_ohms != 0 ? "r-fs" : "v-ref";
  const double value =
      circuit->r_fs_ohms != 0 ? circuit->r_fs_ohms : circuit->v_ref_volts;

  return value == 0 ||
      vdac_fail (error, VDAC_ERROR_SETTINGS,
          "%s=%g cannot be set on a ladder, which has no such pin. Leave %s at "
          "0, and set the amplitude with ladder, v-logic or r-source.",
          property, value, property);
}

gboolean
vdac_circuit_check (
    const VdacCircuit *circuit, const VdacChip *chip, GError **error)
{
  for (guint i = 0; i < G_N_ELEMENTS (ranges); i++) {
    if (!check_range (circuit, &ranges[i], error))
      return FALSE;
  }
  if (circuit->data_bits > chip->bits)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "data-bits=%u is more than the %s's %u. Give fewer, or 0 for all.",
        circuit->data_bits, chip->name, chip->bits);
  if (chip->is_ladder)
    return check_ladder (circuit, error);
  if (circuit->v_ref_volts > 0 && !chip->v_ref_is_input)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "v-ref=%g cannot be set on the %s, whose V_REF pin is an output "
        "(%g V). Leave v-ref at 0 and set the amplitude with r-fs.",
        circuit->v_ref_volts, chip->name, chip->v_ref_volts);
  if (circuit->r_fs_ohms != 0 &&
      (circuit->r_fs_ohms < 1 || circuit->r_fs_ohms > 1e6))
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "r-fs=%g is not from 1 ohm to 1e6. Give ohms (the %s's nominal "
        "value is %g), or 0 for the nominal value.",
        circuit->r_fs_ohms, chip->name, chip->r_fs_ohms);
  return TRUE;
}

static void
warn_of_v_ref (GString *text, const VdacCircuit *circuit, const VdacChip *chip)
{
  const VdacBounds *range = &chip->v_ref_range_volts;
  const double volts = vdac_circuit_v_ref_volts (circuit, chip);
  const gboolean is_low = volts < range->low;

  if (is_low || (range->high > 0 && volts > range->high))
    g_string_append_printf (text,
        "v-ref=%g is %s the %s's limit of %g V. Use v-ref=0 for its own %g V, "
        "and set the amplitude with r-fs. ",
        volts, is_low ? "below" : "above", chip->name,
        is_low ? range->low : range->high, chip->v_ref_volts);
}

static void
warn_of_current (GString *text, const VdacCircuit *circuit,
    const VdacChip *chip, const VdacMode *mode, double amps)
{
  const double limit_amps = mode->generic || mode->sync_tied_low
      ? chip->max_generic_output_amps
      : chip->max_output_amps;

  if (limit_amps > 0 && amps > limit_amps * LIMIT_SLACK)
    g_string_append_printf (text,
        "The full-scale current of %.2f mA is above the %s's limit of %.2f mA. "
        "A real chip may not be linear there. Raise r-fs to %.0f "
        "ohms or more%s. ",
        amps * 1e3, chip->name, limit_amps * 1e3,
        ceil (vdac_circuit_r_fs_ohms (circuit, chip, mode->reduced) * amps /
                limit_amps -
            1e-6),
        circuit->v_ref_volts > 0 ? ", or lower v-ref" : "");
}

/* On a straight line between the two published loads. */
static double
compliance_volts (const VdacChip *chip, double load_ohms)
{
  const VdacBounds *volts = &chip->compliance_volts;
  const double place = load_ohms / VDAC_TEST_LOAD_OHMS - 1;

  return volts->low + (volts->high - volts->low) * CLAMP (place, 0, 1);
}

static void
warn_of_voltage (GString *text, const VdacCircuit *circuit,
    const VdacChip *chip, double amps)
{
  const double load_ohms = vdac_circuit_load_ohms (circuit, chip);
  const double volts = amps * load_ohms;
  const double compliance = compliance_volts (chip, load_ohms);
  const gboolean clips = volts > chip->supply_volts;

  if (!clips && (compliance == 0 || volts <= compliance * LIMIT_SLACK))
    return;
  g_string_append_printf (text,
      "Full scale needs %.3g V across the load of %.4g ohms", volts, load_ohms);
  if (compliance > 0)
    g_string_append_printf (
        text, ", above the %s's compliance of %.3g V", chip->name, compliance);
  if (clips)
    g_string_append_printf (text,
        ". The output clips at the analog supply of %g V. ",
        chip->supply_volts);
  else
    g_string_append (
        text, ". The samples stay linear; a real chip may compress them. ");
  g_string_append (text,
      "Terminate both ends with 75 ohms (load=37.5, r-source=0, r-end=0), or "
      "raise r-fs. ");
}

char *
vdac_circuit_warning (
    const VdacCircuit *circuit, const VdacChip *chip, const VdacMode *mode)
{
  if (chip->is_ladder)
    return vdac_ladder_warning (&circuit->ladder);

  const double amps =
      vdac_chip_drive_lsb (chip, vdac_chip_full_scale (chip, mode, VDAC_GY)) *
      vdac_circuit_lsb_amps (circuit, chip, mode->reduced);
  GString *text = g_string_new (NULL);

  warn_of_v_ref (text, circuit, chip);
  warn_of_current (text, circuit, chip, mode, amps);
  warn_of_voltage (text, circuit, chip, amps);
  if (circuit->r_driver_ohms > 0)
    g_string_append_printf (text,
        "r-driver=%g has no effect on the %s: only a ladder's pins carry "
        "current. Leave it at 0. ",
        circuit->r_driver_ohms, chip->name);
  g_strchomp (text->str);
  return g_string_free (text, text->len == 0);
}
