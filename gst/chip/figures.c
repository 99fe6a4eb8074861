/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/figures.h"

#define PLUS_MINUS(x)        \
  {                          \
    .low = -(x), .high = (x) \
  }
#define AROUND(nominal, min, max, share)     \
  {                                          \
    .low = ((min) / (nominal) -1) * (share), \
    .high = ((max) / (nominal) -1) * (share) \
  }

/* Where a gain error has only a limit, a typical part has this much of it. */
#define TYPICAL_SHARE 0.25
/* Even the shortest samples blur an edge, and it is the samples that must have
 * the rise time and stay within the limits. */
#define SHARPER 0.92
#define INSIDE 0.98

/* SLVS204C, "analog (DAC) outputs". The delay has only a limit, and so has
 * crosstalk: -55 dB of a tone that has drooped by 0.4 dB. The bounds on
 * full scale are the tightest of the I_FS rows. */
#define THS813X_COMMON                                                        \
  .full_scale = { .low = 17.3 / 18.67 - 1, .high = 28 / 26.67 - 1 },          \
  .full_scale_with_v_ref = { .low = 17.5 / 18.67 - 1,                         \
    .high = 27.2 / 26.67 - 1 },                                               \
  .ripple_rejection = { { .hz = 100e3, .db = 37 }, { .hz = 1e6, .db = 43 } }, \
  .output_farads = 8e-12
#define THS813X_EDGE(settling)                                                 \
  {                                                                            \
    .delay_ns = 9 * INSIDE, .rise_ns = 2 * SHARPER, .settling_ns = (settling), \
    .creep_ns = 25                                                             \
  }
#define THS813X_TYPICAL                                                  \
  THS813X_COMMON, .reference = AROUND (1.35, 1.30, 1.40, TYPICAL_SHARE), \
                  .sync_imbalance = 0.02 * TYPICAL_SHARE,                \
                  .edge = THS813X_EDGE (5),                              \
                  .crosstalk[1] = { .hz = 30e6, .db = -56.5 },           \
                  .output_ohms = (57e3 + 92e3) / 2
#define THS813X_WORST_CASE                                             \
  THS813X_COMMON,                                                      \
      .is_at_limits = TRUE, .reference = AROUND (1.35, 1.30, 1.40, 1), \
      .sync_imbalance = 0.02, .edge = THS813X_EDGE (9 * INSIDE),       \
      .crosstalk[1] = { .hz = 30e6, .db = -55.7 }, .output_ohms = 57e3

const VdacFigures vdac_ths8133_typical = {
  THS813X_TYPICAL,
  .matching[VDAC_SWING_FULL_RANGE] = { .inl_lsb = PLUS_MINUS (0.6),
      .dnl_lsb = { .low = -0.25, .high = 0.5 },
      .sfdr_db = 64,
      .imbalance = 0.05 * TYPICAL_SHARE },
  .snr = { .hz = 8.8e6, .db = 57.5 },
};

const VdacFigures vdac_ths8133_worst_case = {
  THS813X_WORST_CASE,
  .matching[VDAC_SWING_FULL_RANGE] = { .inl_lsb = PLUS_MINUS (1.2),
      .dnl_lsb = PLUS_MINUS (1),
      .imbalance = 0.05 },
  .snr = { .hz = 8.8e6, .db = 57.5 },
};

/* SLVS205D has the THS8133's rows but for linearity, of which only the typical
 * figure is known. The THS8133's SNR and SFDR are beyond 8 bits. */
const VdacFigures vdac_ths8134_typical = {
  THS813X_TYPICAL,
  .matching[VDAC_SWING_FULL_RANGE] = { .inl_lsb = PLUS_MINUS (0.2),
      .dnl_lsb = PLUS_MINUS (0.2),
      .imbalance = 0.05 * TYPICAL_SHARE },
};

const VdacFigures vdac_ths8134_worst_case = {
  THS813X_WORST_CASE,
  .matching[VDAC_SWING_FULL_RANGE] = { .inl_lsb = PLUS_MINUS (0.2),
      .dnl_lsb = PLUS_MINUS (0.2),
      .imbalance = 0.05 },
};

/* SLAS343B, "Analog (DAC) Outputs". Ripple rejection is published at DC alone,
 * and imbalance for video mode alone. */
#define THS8135_COMMON                                                  \
  .full_scale = { .low = 27 / 28.0 - 1, .high = 32 / 31.18 - 1 },       \
  .glitch_pvs = 25,                                                     \
  .crosstalk = { { .hz = 1e6, .db = -63 }, { .hz = 30e6, .db = -39 } }, \
  .ripple_rejection = { { .db = 38.5 }, { .db = 38.5 } }
#define THS8135_LIMITS(imbalance_limit)                               \
  {                                                                   \
    .inl_lsb = { .low = -2, .high = 1.5 }, .dnl_lsb = PLUS_MINUS (1), \
    .imbalance = (imbalance_limit)                                    \
  }

const VdacFigures vdac_ths8135_typical = {
  THS8135_COMMON,
  .matching[VDAC_SWING_FULL_RANGE] = { .inl_lsb = { .low = -1.1, .high = 0.9 },
      .dnl_lsb = PLUS_MINUS (0.4),
      .sfdr_db = 55,
      .imbalance = 0.018 },
  .matching[VDAC_SWING_REDUCED_RANGE] = { .inl_lsb = { .low = -1.2,
                                              .high = 0.8 },
      .dnl_lsb = PLUS_MINUS (0.5),
      .sfdr_db = 55,
      .imbalance = 0.028 },
  .matching[VDAC_SWING_GENERIC_HIGH] = { .inl_lsb = { .low = -1.61,
                                             .high = 0.94 },
      .dnl_lsb = { .low = -0.32, .high = 0.24 },
      .imbalance = 0.018 },
  .reference = AROUND (1.15, 1.13, 1.16, TYPICAL_SHARE),
  .edge = { .delay_ns = 4, .rise_ns = 3.5, .settling_ns = 15, .creep_ns = 36 },
};

const VdacFigures vdac_ths8135_worst_case = {
  .is_at_limits = TRUE,
  THS8135_COMMON,
  .matching[VDAC_SWING_FULL_RANGE] = THS8135_LIMITS (0.02),
  .matching[VDAC_SWING_REDUCED_RANGE] = THS8135_LIMITS (0.03),
  .matching[VDAC_SWING_GENERIC_HIGH] = THS8135_LIMITS (0.02),
  .reference = AROUND (1.15, 1.13, 1.16, 1),
  .edge = { .delay_ns = 4,
      .rise_ns = 4.2 * SHARPER,
      .settling_ns = 15,
      .creep_ns = 36 },
};

/* FMS3818 rev. 1.2.2, "Features": two limits. A typical part has half the
 * linearity error. */
const VdacFigures vdac_fms3818_typical = {
  .matching[VDAC_SWING_FULL_RANGE] = { .inl_lsb = PLUS_MINUS (0.25),
      .dnl_lsb = PLUS_MINUS (0.25),
      .imbalance = 0.025 * TYPICAL_SHARE },
};

const VdacFigures vdac_fms3818_worst_case = {
  .is_at_limits = TRUE,
  .matching[VDAC_SWING_FULL_RANGE] = { .inl_lsb = PLUS_MINUS (0.5),
      .dnl_lsb = PLUS_MINUS (0.5),
      .imbalance = 0.025 },
};

/* ADV7123 rev. B and ADV7125 rev. D, at 3.3 V; the limit on matching is from
 * the 5 V table. Nothing shows how long the creep takes: it is the THS8135's,
 * which settles in the same time. The delay is 7.5 ns, and more skew makes no
 * output earlier. */
#define ADV712X_COMMON(skew, per_cent_per_cent)                           \
  .edge = { .delay_ns = 7 + (skew) / 2.0,                                 \
    .rise_ns = 1 * SHARPER * SHARPER,                                     \
    .settling_ns = 15,                                                    \
    .creep_ns = 36,                                                       \
    .skew_ns = (skew) },                                                  \
  .gain_per_supply_volt = (per_cent_per_cent) / 3.3, .output_ohms = 70e3, \
  .output_farads = 10e-12
#define ADV712X_TYPICAL(sfdr)                                           \
  ADV712X_COMMON (1, 0.1),                                              \
      .matching[VDAC_SWING_FULL_RANGE] = { .inl_lsb = PLUS_MINUS (0.5), \
        .dnl_lsb = PLUS_MINUS (0.25),                                   \
        .sfdr_db = (sfdr),                                              \
        .imbalance = 0.01 },                                            \
      .reference = AROUND (1.235, 1.12, 1.35, TYPICAL_SHARE)
#define ADV712X_WORST_CASE                                            \
  ADV712X_COMMON (2 * INSIDE, 0.5 * INSIDE),                          \
      .is_at_limits = TRUE,                                           \
      .matching[VDAC_SWING_FULL_RANGE] = { .inl_lsb = PLUS_MINUS (1), \
        .dnl_lsb = PLUS_MINUS (1),                                    \
        .imbalance = 0.05 },                                          \
      .reference = AROUND (1.235, 1.12, 1.35, 1)

const VdacFigures vdac_adv7123_typical = { ADV712X_TYPICAL (67),
  .glitch_pvs = 10 };
const VdacFigures vdac_adv7123_worst_case = { ADV712X_WORST_CASE,
  .glitch_pvs = 10 };
const VdacFigures vdac_adv7125_typical = { ADV712X_TYPICAL (0) };
const VdacFigures vdac_adv7125_worst_case = { ADV712X_WORST_CASE };

/* A ladder's edges are its logic pins', of which nothing is known. */
const VdacFigures vdac_ladder_typical = { .resistor_tolerance = 0.01 };
const VdacFigures vdac_ladder_worst_case = { .is_at_limits = TRUE,
  .resistor_tolerance = 0.01 };
