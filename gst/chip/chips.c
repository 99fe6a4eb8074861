/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/chip.h"

/* SLVS204C Table 4: I_FS is 1023/172 of V_REF / R_FS, or 1461/172 with the
 * bias. Note 3 allows 120 % of that. The power is for DV_DD = 3.3 V. */
#define THS8133_LSB_AMPS (1.35 / (172 * 430.0))
#define THS8133_FAMILY                                                      \
  .datasheet = "SLVS204C", .bits = 10, .max_clock_hz = 80e6,                \
  .delay_clocks = { 7, 7, 8, 9 }, .lsb_amps = THS8133_LSB_AMPS,             \
  .r_fs_ohms = 430, .v_ref_volts = 1.35, .v_ref_is_input = TRUE,            \
  .max_output_amps = 1.2 * 1461 * THS8133_LSB_AMPS,                         \
  .full_range = { .bias_lsb = 438, .sync_lsb = 438 },                       \
  .power = { .gbr = { .watts = 0.525 }, .ypbpr = { .watts = 0.525 } },      \
  .typical = &vdac_ths8133_typical, .worst_case = &vdac_ths8133_worst_case, \
  .has_sync_generator = TRUE, .has_mode_pins = TRUE

static const VdacChip ths8133 = {
  THS8133_FAMILY,
  .nick = "ths8133",
  .name = "THS8133",
  .description = "TI THS8133: 10 bits, 80 MHz",
  .blanks_unsynced_chroma_at_zero = TRUE,
};

static const VdacChip ths8133a = {
  THS8133_FAMILY,
  .nick = "ths8133a",
  .name = "THS8133A",
  .description = "TI THS8133A: a THS8133 with sync balance assured over "
                 "temperature",
  .blanks_unsynced_chroma_at_zero = TRUE,
};

static const VdacChip ths8133b = {
  THS8133_FAMILY,
  .nick = "ths8133b",
  .name = "THS8133B",
  .description = "TI THS8133B: a THS8133A that always blanks Pb and Pr at "
                 "mid-scale",
};

#define POWER(at_80_mhz, at_240_mhz)                                           \
  {                                                                            \
    .watts = (at_80_mhz), .watts_per_hz = ((at_240_mhz) - (at_80_mhz)) / 160e6 \
  }

static const VdacChip ths8135 = {
  .nick = "ths8135",
  .name = "THS8135",
  .description = "TI THS8135: 10 bits, 240 MHz, BT.601 range, generic mode",
  .datasheet = "SLAS343B",
  .bits = 10,
  .max_clock_hz = 240e6,
  .delay_clocks = { 7.5, 7.5, 9.5, 10.5 },
  .lsb_amps = 0.7 / 37.5 / 1023,
  .r_fs_ohms = 3800,
  .v_ref_volts = 1.15,
  /* The highest I_FS of any video mode, and 1.3 V of compliance. */
  .max_output_amps = 32.3e-3,
  .max_generic_output_amps = 1.3 / 37.5,
  .full_range = { .bias_lsb = 1023 / 2.0, .sync_lsb = 1023 * 3 / 7.0 },
  .reduced_range = { .bias_lsb = 876 / 2.0, .sync_lsb = 876 * 3 / 7.0 },
  /* YCbCr has no figure at 240 MHz, and takes the slope of RGB. */
  .power = { .gbr = POWER (0.338, 0.384),
      .ypbpr = POWER (0.270, 0.270 + 0.384 - 0.338),
      .generic = POWER (0.245, 0.290),
      .generic_at_limit = POWER (0.405, 0.450) },
  .typical = &vdac_ths8135_typical,
  .worst_case = &vdac_ths8135_worst_case,
  .has_sync_generator = TRUE,
  .has_mode_pins = TRUE,
  .has_reduced_range = TRUE,
  .has_generic_mode = TRUE,
  .always_biases_gbr = TRUE,
};

static const VdacChip fms3818 = {
  .nick = "fms3818",
  .name = "FMS3818",
  .description = "Fairchild FMS3818: 8 bits, 180 MHz, sync on green only",
  .datasheet = "FMS3818 rev. 1.2.2",
  .bits = 8,
  .max_clock_hz = 180e6,
  .lsb_amps = 73.2e-6,
  .r_fs_ohms = 348,
  .v_ref_volts = 1.25,
  .v_ref_is_input = TRUE,
  .full_range = { .bias_lsb = 112, .sync_lsb = 112 },
  .typical = &vdac_fms3818_typical,
  .worst_case = &vdac_fms3818_worst_case,
};

static const VdacChip *const chips[] = {
  &ths8133,
  &ths8133a,
  &ths8133b,
  &ths8135,
  &fms3818,
};

guint
vdac_chip_count (void)
{
  return G_N_ELEMENTS (chips);
}

const VdacChip *
vdac_chip_get (guint index)
{
  g_assert (index < G_N_ELEMENTS (chips));
  return chips[index];
}

const VdacChip *
vdac_chip_find (const char *nick)
{
  for (guint i = 0; i < G_N_ELEMENTS (chips); i++) {
    if (g_strcmp0 (nick, chips[i]->nick) == 0)
      return chips[i];
  }
  return NULL;
}

const VdacChip *
vdac_chip_default (void)
{
  return &ths8135;
}
