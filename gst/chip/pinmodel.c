/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/pinmodel.h"

#include <string.h>

#define CONTROLS_SHIFT 32
enum
{
  SYNC = VDAC_PIN_SYNC >> CONTROLS_SHIFT,
  SYNC_T = VDAC_PIN_SYNC_T >> CONTROLS_SHIFT,
  BLANK = VDAC_PIN_BLANK >> CONTROLS_SHIFT
};

enum
{
  MODE_INPUT_MASK = VDAC_N_INPUTS - 1,
  MODE_SYNC_ON_ALL = 1 << 2,
  MODE_REDUCED = 1 << 3,
  MODE_GENERIC = 1 << 4,
  MODE_SYNC_TIED_LOW = 1 << 5
};

VdacMode
vdac_mode_from_index (VdacModeIndex index)
{
  return (VdacMode){
    .input = index & MODE_INPUT_MASK,
    .sync_on_all = (index & MODE_SYNC_ON_ALL) != 0,
    .reduced = (index & MODE_REDUCED) != 0,
    .generic = (index & MODE_GENERIC) != 0,
    .sync_tied_low = (index & MODE_SYNC_TIED_LOW) != 0,
  };
}

/* SLAS343 Table 3: SYNC goes before BLANK, on the outputs that carry sync. */
static VdacLevel
level_of (const VdacChip *chip, const VdacMode *mode, VdacChannel channel,
    guint controls)
{
  if (chip->has_sync_generator && !(controls & SYNC) &&
      vdac_mode_carries_sync (chip, mode, channel))
    return controls & SYNC_T ? VDAC_LEVEL_SYNC_HIGH : VDAC_LEVEL_SYNC_LOW;
  return controls & BLANK ? VDAC_LEVEL_DATA : VDAC_LEVEL_BLANK;
}

static VdacSwitches
switches_of (const VdacChip *chip, VdacMode mode, guint controls)
{
  VdacSwitches switches;

  /* FMS3818: G = G7-0 & BLANK + SYNC * 112. */
  if (!chip->has_sync_generator)
    mode.sync_tied_low = !(controls & SYNC);
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    const VdacLevel level = level_of (chip, &mode, c, controls);

    switches.sources[c] = vdac_chip_drive (chip, &mode, c, level, 0);
    switches.code_mask[c] =
        level == VDAC_LEVEL_DATA ? vdac_chip_max_code (chip) : 0;
  }
  return switches;
}

void
vdac_pin_model_init (VdacPinModel *self, const VdacChip *chip)
{
  self->chip = chip;
  for (VdacInput input = 0; input < VDAC_N_INPUTS; input++)
    self->delay_clocks[input] = (guint) chip->delay_clocks[input];
  for (guint mode = 0; mode < VDAC_N_MODE_INDICES; mode++) {
    for (guint controls = 0; controls < VDAC_N_CONTROLS; controls++)
      self->switches[mode][controls] =
          switches_of (chip, vdac_mode_from_index (mode), controls);
  }
  vdac_pin_model_reset (self);
}

void
vdac_pin_model_reset (VdacPinModel *self)
{
  self->clock = 0;
  self->sync_changed = FALSE;
  self->history = (VdacPinHistory){ 0 };
}

/* The word that was registered at @clock. */
static inline VdacStage *
stage_at (VdacPinModel *self, guint64 clock)
{
  return &self->pipeline[clock % VDAC_PIPELINE_STAGES];
}

/* The second rising edge of CLK after an edge of SYNC latches M1 and M2, and
 * the direction of that edge says what they mean. */
static inline void
latch (VdacPinModel *self, guint64 pins, gboolean sync_rose)
{
  *(sync_rose ? &self->m1_int : &self->blnk_int) = (pins & VDAC_PIN_M1) != 0;
  *(sync_rose ? &self->m2_int : &self->ins3_int) = (pins & VDAC_PIN_M2) != 0;
}

static inline VdacModeIndex
mode_of (const VdacPinModel *self, guint64 pins)
{
  const VdacChip *chip = self->chip;
  const gboolean m1 = (pins & VDAC_PIN_M1) != 0, m2 = (pins & VDAC_PIN_M2) != 0;
  const guint sync_on = self->ins3_int ? MODE_SYNC_ON_ALL : 0;

  if (!chip->has_mode_pins)
    return self->history.sync_was_high ? 0 : MODE_SYNC_TIED_LOW;
  if (chip->has_generic_mode && pins & VDAC_PIN_SYNC && pins & VDAC_PIN_SYNC_T)
    return (m1 * 2 + m2) | MODE_GENERIC;
  if (!chip->has_reduced_range)
    return (m1 * 2 + self->m2_int) | sync_on;
  return (self->m1_int * 2 + self->m2_int) | sync_on |
      (self->blnk_int != self->m1_int ? MODE_REDUCED : 0);
}

static inline VdacStage
stage_of (const VdacPinModel *self, guint64 pins)
{
  return (VdacStage){ .buses = (guint32) pins,
    .controls = (pins >> CONTROLS_SHIFT) % VDAC_N_CONTROLS,
    .mode = mode_of (self, pins) };
}

static void
power_up (VdacPinModel *self, guint64 pins)
{
  latch (self, pins, TRUE);
  latch (self, pins, FALSE);

  VdacStage blanking = stage_of (self, pins);
  blanking.controls = blanking.mode & MODE_GENERIC ? SYNC | SYNC_T : SYNC;
  for (guint i = 0; i < VDAC_PIPELINE_STAGES; i++)
    self->pipeline[i] = blanking;
}

static inline guint
code_on (const VdacStage *stage, VdacChannel bus)
{
  return (stage->buses >> (bus * VDAC_PINS_BUS_BITS)) & VDAC_DRIVE_CODE_MASK;
}

static inline void
note_mistakes (VdacPinModel *self, const VdacStage *stage)
{
  VdacPinHistory *history = &self->history;

  if (stage->mode & MODE_GENERIC)
    history->was_generic = TRUE;
  if ((stage->controls & (SYNC | BLANK)) == BLANK && history->sync_was_high &&
      !self->chip->has_sync_generator &&
      code_on (stage, VDAC_GY) & vdac_chip_max_code (self->chip))
    history->sync_cut_data = TRUE;
}

static inline void
register_word (VdacPinModel *self, guint64 pins)
{
  const VdacStage last = *stage_at (self, self->clock - 1);

  if (pins & VDAC_PIN_SYNC)
    self->history.sync_was_high = TRUE;
  else
    self->history.sync_was_low = TRUE;
  if (self->sync_changed)
    latch (self, pins, last.controls & SYNC);

  VdacStage stage = stage_of (self, pins);
  const gboolean blank_rose = stage.controls & ~last.controls & BLANK;

  stage.phase = blank_rose ? 0 : (last.phase + 1) % 4;
  self->sync_changed = (stage.controls ^ last.controls) & SYNC && self->clock > 0;
  *stage_at (self, self->clock) = stage;
  note_mistakes (self, &stage);
}

/* The codes of the pixel that the word of @clock belongs to. */
static inline void
demultiplex (VdacPinModel *self, guint64 clock, guint codes[VDAC_N_CHANNELS])
{
  const VdacStage *stage = stage_at (self, clock);

  switch (stage->mode & MODE_INPUT_MASK) {
    case VDAC_INPUT_YPBPR_422_2X10: { /* Cb Cr on RPr */
      const guint64 cb = clock - stage->phase % 2;
      codes[VDAC_GY] = code_on (stage, VDAC_GY);
      codes[VDAC_BPB] = code_on (stage_at (self, cb), VDAC_RPR);
      codes[VDAC_RPR] = code_on (stage_at (self, cb + 1), VDAC_RPR);
      break;
    }
    case VDAC_INPUT_YPBPR_422_1X10: { /* Cb Y Cr Y on GY */
      const guint64 cb = clock - stage->phase;
      codes[VDAC_GY] = code_on (stage_at (self, cb + (stage->phase | 1)), VDAC_GY);
      codes[VDAC_BPB] = code_on (stage_at (self, cb), VDAC_GY);
      codes[VDAC_RPR] = code_on (stage_at (self, cb + 2), VDAC_GY);
      break;
    }
    default:
      codes[VDAC_GY] = code_on (stage, VDAC_GY);
      codes[VDAC_BPB] = code_on (stage, VDAC_BPB);
      codes[VDAC_RPR] = code_on (stage, VDAC_RPR);
  }
}

/* One rising edge of CLK. */
static inline VdacModeIndex
step (VdacPinModel *self, guint64 pins, VdacDrive drives[VDAC_N_CHANNELS])
{
  guint codes[VDAC_N_CHANNELS];

  register_word (self, pins);

  const VdacInput input = stage_at (self, self->clock)->mode & MODE_INPUT_MASK;
  const guint64 due = self->clock++ - self->delay_clocks[input];
  const VdacStage *stage = stage_at (self, due);
  const VdacSwitches *switches = &self->switches[stage->mode][stage->controls];

  demultiplex (self, due, codes);
#pragma GCC unroll 3
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++)
    drives[c] = switches->sources[c] | (codes[c] & switches->code_mask[c]);
  if (switches->code_mask[VDAC_GY]) {
    self->history.data_modes |= G_GUINT64_CONSTANT (1) << stage->mode;
    self->history.data_mode = stage->mode;
  }
  return stage->mode;
}

void
vdac_pin_model_run (VdacPinModel *restrict self, const guint64 *restrict words,
    gsize n, VdacDrive *const drives[VDAC_N_CHANNELS],
    VdacModeIndex *restrict modes)
{
  VdacDrive *gy = drives[VDAC_GY], *bpb = drives[VDAC_BPB];
  VdacDrive *rpr = drives[VDAC_RPR];

  if (self->clock == 0 && n > 0)
    power_up (self, words[0]);
  for (gsize i = 0; i < n; i++) {
    VdacDrive now[VDAC_N_CHANNELS];

    modes[i] = step (self, words[i], now);
    gy[i] = now[VDAC_GY];
    bpb[i] = now[VDAC_BPB];
    rpr[i] = now[VDAC_RPR];
  }
}

char *
vdac_pin_model_warning (const VdacPinModel *self)
{
  if (self->history.was_generic && self->history.sync_was_low)
    return g_strdup_printf (
        "SYNC_T is high outside a sync pulse, which puts the %s in generic DAC "
        "mode: the bias goes off and the levels drop. Keep SYNC_T low whenever "
        "SYNC is high.",
        self->chip->name);
  if (self->history.sync_cut_data)
    return g_strdup_printf (
        "SYNC is low over active data. On the %s SYNC does not override the "
        "data, so green stays above the sync tip. Take BLANK low, or send code "
        "0 on green, whenever SYNC is low.",
        self->chip->name);
  return NULL;
}

guint64
vdac_pins_for_plain_data (const VdacChip *chip)
{
  return VDAC_PIN_BLANK | (chip->has_sync_generator ? VDAC_PIN_SYNC : 0) |
      (chip->has_generic_mode ? VDAC_PIN_SYNC_T : 0);
}
