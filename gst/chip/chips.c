/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/chip.h"

#include "chip/ladder.h"

/* SLVS204C Table 4: I_FS is 1023/172 of V_REF / R_FS, or 1461/172 with the
 * bias. Note 3 allows 120 % of that. */
#define THS8133_LSB_AMPS (1.35 / (172 * 430.0))
#define THS8133_CORE                                                      \
  .max_clock_hz = 80e6, .delay_clocks = { 7, 7, 8, 9 }, .r_fs_ohms = 430, \
  .v_ref_volts = 1.35, .v_ref_is_input = TRUE,                            \
  .v_ref_range_volts = { .high = 1.62 },                                  \
  .max_output_amps = 1.2 * 1461 * THS8133_LSB_AMPS,                       \
  .compliance_volts = { 1.2, 2.4 }, .supply_volts = 5,                    \
  .has_sync_generator = TRUE, .has_mode_pins = TRUE

/* 114 mA in all make 525 mW from 5 V and, for DV_DD, 3.3 V. */
#define THS8133_POWER         \
  {                           \
    .at_reference = {         \
      .analog_amps = 0.0875,  \
      .digital_amps = 0.0265, \
      .watts = 0.525          \
    }                         \
  }

#define THS8133_FAMILY                                                   \
  THS8133_CORE,                                                          \
      .datasheet = "SLVS204C", .bits = 10, .lsb_amps = THS8133_LSB_AMPS, \
      .full_range = { .bias_lsb = 438, .sync_lsb = 438 },                \
      .power = { .gbr = THS8133_POWER, .ypbpr = THS8133_POWER },         \
      .typical = &vdac_ths8133_typical, .worst_case = &vdac_ths8133_worst_case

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

/* The THS8133's currents, in 255 steps. */
static const VdacChip ths8134 = {
  THS8133_CORE,
  .nick = "ths8134",
  .name = "THS8134",
  .description = "TI THS8134: a THS8133 of 8 bits",
  .datasheet = "SLVS205D",
  .bits = 8,
  .lsb_amps = THS8133_LSB_AMPS * 1023 / 255,
  .full_range = { .bias_lsb = 438 * 255 / 1023.0,
      .sync_lsb = 438 * 255 / 1023.0 },
  .typical = &vdac_ths8134_typical,
  .worst_case = &vdac_ths8134_worst_case,
  .blanks_unsynced_chroma_at_zero = TRUE,
};

/* Milliamps and milliwatts at 80 MHz, and what 240 MHz adds. */
#define POWER(analog, digital, total, more_digital, more_total) \
  {                                                             \
    .at_reference = { .analog_amps = (analog) / 1e3,            \
      .digital_amps = (digital) / 1e3,                          \
      .watts = (total) / 1e3 },                                 \
    .per_hz = {                                                 \
      .digital_amps = (more_digital) / 160e9,                   \
      .watts = (more_total) / 160e9                             \
    }                                                           \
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
  .compliance_volts = { 1.3, 1.3 },
  .supply_volts = 3.3,
  .full_range = { .bias_lsb = 1023 / 2.0, .sync_lsb = 1023 * 3 / 7.0 },
  .reduced_range = { .bias_lsb = 876 / 2.0, .sync_lsb = 876 * 3 / 7.0 },
  /* YCbCr has no figure at 240 MHz, and takes the slope of RGB. */
  .power = { .gbr = POWER (95, 15.1, 338, 24.9, 46),
      .ypbpr = POWER (76, 12.15, 270, 24.9, 46),
      .generic = POWER (66, 15.1, 245, 24.9, 45),
      .generic_at_limit = POWER (114, 16, 405, 25, 45) },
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
  .supply_volts = 3.3,
  .full_range = { .bias_lsb = 112, .sync_lsb = 112 },
  .typical = &vdac_fms3818_typical,
  .worst_case = &vdac_fms3818_worst_case,
};

/* Full scale is 7989.6 V_REF / R_SET mA, and 11444.8 with sync. The published
 * limits of 18.5 and 26.5 mA are just below the nominal levels, which take
 * their place. */
#define ADV_VIDEO_AMPS (7.9896 * 1.235 / 530)
#define ADV_SYNC_SHARE (11444.8 / 7989.6 - 1)
#define ADV_FAMILY(n_bits, max_code)                                           \
  .bits = (n_bits), .max_clock_hz = 330e6, .delay_clocks = { 1, 1 },           \
  .lsb_amps = ADV_VIDEO_AMPS / (max_code), .r_fs_ohms = 530,                   \
  .v_ref_volts = 1.235, .v_ref_is_input = TRUE,                                \
  .v_ref_range_volts = { 1.12, 1.35 },                                         \
  .max_output_amps = ADV_VIDEO_AMPS * (1 + ADV_SYNC_SHARE),                    \
  .max_generic_output_amps = ADV_VIDEO_AMPS, .compliance_volts = { 1.4, 1.4 }, \
  .supply_volts = 3.3,                                                         \
  .full_range = { .bias_lsb = ADV_SYNC_SHARE * (max_code),                     \
    .sync_lsb = ADV_SYNC_SHARE * (max_code) },                                 \
  .prefers_separate_sync = TRUE

static const VdacChip adv7123 = {
  ADV_FAMILY (10, 1023),
  .nick = "adv7123",
  .name = "ADV7123",
  .description = "Analog Devices ADV7123: 10 bits, 330 MHz",
  .datasheet = "ADV7123 Rev. B",
  .typical = &vdac_adv7123_typical,
  .worst_case = &vdac_adv7123_worst_case,
};

static const VdacChip adv7125 = {
  ADV_FAMILY (8, 255),
  .nick = "adv7125",
  .name = "ADV7125",
  .description = "Analog Devices ADV7125: 8 bits, 330 MHz",
  .datasheet = "ADV7125 Rev. D",
  .typical = &vdac_adv7125_typical,
  .worst_case = &vdac_adv7125_worst_case,
};

/* Its clock limit is a modeline's. */
#define LADDER(n_bits)                                                      \
  {                                                                         \
    .nick = "ladder", .name = "ladder",                                     \
    .description = "Logic pins and the resistors that `ladder` lists",      \
    .bits = (n_bits), .max_clock_hz = 1e9, .typical = &vdac_ladder_typical, \
    .worst_case = &vdac_ladder_worst_case, .is_ladder = TRUE                \
  }

static const VdacChip ladders[VDAC_LADDER_MAX_BITS] = { LADDER (1), LADDER (2),
  LADDER (3), LADDER (4), LADDER (5), LADDER (6), LADDER (7), LADDER (8),
  LADDER (9), LADDER (10) };

static const VdacChip *const chips[] = {
  &ths8133,
  &ths8133a,
  &ths8133b,
  &ths8135,
  &fms3818,
  &adv7123,
  &adv7125,
  &ths8134,
  &ladders[VDAC_LADDER_MAX_BITS - 1],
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

const VdacChip *
vdac_chip_for_clock (double hz)
{
  if (hz <= ths8135.max_clock_hz)
    return &ths8135;
  return hz <= adv7123.max_clock_hz ? &adv7123 : NULL;
}

const VdacChip *
vdac_chip_ladder (guint bits)
{
  g_assert (bits >= 1 && bits <= G_N_ELEMENTS (ladders));
  return &ladders[bits - 1];
}
