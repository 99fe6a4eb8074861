/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/pinmodel.h"

#include "common/simd.h"

#include <string.h>

#define N_PHASES 4
#define CONTROLS_SHIFT 32
#define CONTROL_PINS \
  (VDAC_PIN_SYNC | VDAC_PIN_SYNC_T | VDAC_PIN_BLANK | VDAC_PIN_M1 | VDAC_PIN_M2)
/* The latches take two clocks, and then the pipeline fills. */
#define STEADY_CLOCKS (2 + VDAC_PIPELINE_STAGES)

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
  self->steady_clocks = 0;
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
  return (VdacStage){ .controls = (pins >> CONTROLS_SHIFT) % VDAC_N_CONTROLS,
    .mode = mode_of (self, pins) };
}

static void
power_up (VdacPinModel *self, guint64 pins)
{
  latch (self, pins, TRUE);
  latch (self, pins, FALSE);

  VdacStage blanking = stage_of (self, pins);
  blanking.controls = blanking.mode & MODE_GENERIC ? SYNC | SYNC_T : SYNC;
  for (guint i = 0; i < VDAC_PIPELINE_STAGES; i++) {
    self->pipeline[i] = blanking;
    self->buses[i] = 0;
  }
}

static inline guint
code_on (guint32 buses, VdacChannel bus)
{
  return (buses >> (bus * VDAC_PINS_BUS_BITS)) & VDAC_DRIVE_CODE_MASK;
}

/* TRUE if green data with these control pins would be a mistake not yet seen.
 */
static inline gboolean
would_cut_data (const VdacPinModel *self, guint64 pins)
{
  return !self->chip->has_sync_generator && self->history.sync_was_high &&
      !self->history.sync_cut_data && !(pins & VDAC_PIN_SYNC) &&
      pins & VDAC_PIN_BLANK;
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

  stage.phase = blank_rose ? 0 : (last.phase + 1) % N_PHASES;
  self->sync_changed =
      (stage.controls ^ last.controls) & SYNC && self->clock > 0;
  *stage_at (self, self->clock) = stage;

  if (stage.mode & MODE_GENERIC)
    self->history.was_generic = TRUE;
  if (would_cut_data (self, pins) && pins & vdac_chip_max_code (self->chip))
    self->history.sync_cut_data = TRUE;
  self->steady_clocks =
      (pins & CONTROL_PINS) == self->control_pins ? self->steady_clocks + 1 : 0;
  self->control_pins = pins & CONTROL_PINS;
}

/* The bus that brings @channel's codes. */
static VdacChannel
bus_of (VdacInput input, VdacChannel channel)
{
  if (input == VDAC_INPUT_YPBPR_422_1X10)
    return VDAC_GY;
  return input == VDAC_INPUT_YPBPR_422_2X10 && channel == VDAC_BPB ? VDAC_RPR
                                                                   : channel;
}

/* How many words after one in @phase the code for its pixel comes. 2x10 has Cb
 * Cr beside Y, and 1x10 has Cb Y Cr Y. */
static int
offset_of (VdacInput input, VdacChannel channel, guint phase)
{
  static const gint8 offsets[VDAC_N_INPUTS][VDAC_N_CHANNELS][N_PHASES] = {
    [VDAC_INPUT_YPBPR_422_2X10] = { [VDAC_BPB] = { 0, -1, 0, -1 },
        [VDAC_RPR] = { 1, 0, 1, 0 } },
    [VDAC_INPUT_YPBPR_422_1X10] = { [VDAC_GY] = { 1, 0, 1, 0 },
        [VDAC_BPB] = { 0, -1, -2, -3 },
        [VDAC_RPR] = { 2, 1, 0, -1 } },
  };

  return offsets[input][channel][phase % N_PHASES];
}

/* One rising edge of CLK. @buses is this word's, in the stream of them. */
static VdacModeIndex
step (VdacPinModel *self, guint64 pins, const guint32 *buses,
    VdacDrive *const drives[VDAC_N_CHANNELS], gsize at)
{
  register_word (self, pins);

  const guint delay =
      self->delay_clocks[stage_at (self, self->clock)->mode & MODE_INPUT_MASK];
  const VdacStage due = *stage_at (self, self->clock++ - delay);
  const VdacSwitches *switches = &self->switches[due.mode][due.controls];
  const VdacInput input = due.mode & MODE_INPUT_MASK;

  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    const guint code = code_on (
        (buses - delay)[offset_of (input, c, due.phase)], bus_of (input, c));
    drives[c][at] = switches->sources[c] | (code & switches->code_mask[c]);
  }
  if (switches->code_mask[VDAC_GY]) {
    self->history.data_modes |= G_GUINT64_CONSTANT (1) << due.mode;
    self->history.data_mode = due.mode;
  }
  return due.mode;
}

/* While the control pins hold still, every stage of the pipeline is alike, and
 * after a multiple of its length the state is as it was. Returns that many of
 * the next @n words. */
VDAC_VECTORISED static gsize
count_steady (const VdacPinModel *self, const guint64 *words, gsize n)
{
  gsize count = 0;

  if (self->steady_clocks < STEADY_CLOCKS ||
      would_cut_data (self, self->control_pins))
    return 0;
  for (; count + VDAC_PIPELINE_STAGES <= n; count += VDAC_PIPELINE_STAGES) {
    guint64 changes = 0;
    for (gsize i = 0; i < VDAC_PIPELINE_STAGES; i++)
      changes |= words[count + i] ^ self->control_pins;
    if (changes & CONTROL_PINS)
      break;
  }
  return count;
}

/* @n steps in such a stretch, where only the data move. */
VDAC_VECTORISED static VdacModeIndex
coast (VdacPinModel *self, const guint32 *buses, guint n,
    VdacDrive *const drives[VDAC_N_CHANNELS], gsize at)
{
  const VdacInput input = stage_at (self, self->clock)->mode & MODE_INPUT_MASK;
  const guint delay = self->delay_clocks[input];
  const VdacStage due = *stage_at (self, self->clock - delay);
  const VdacSwitches switches = self->switches[due.mode][due.controls];

  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    const VdacChannel bus = bus_of (input, c);
    const guint32 *from[N_PHASES];
    VdacDrive *restrict to = drives[c] + at;

    for (guint k = 0; k < N_PHASES; k++)
      from[k] = buses - delay + offset_of (input, c, due.phase + k);
    /* Reading all four and keeping one is what vectorises. */
    for (guint i = 0; i < n; i++) {
      guint32 word = 0;
#pragma GCC unroll 4
      for (guint k = 0; k < N_PHASES; k++)
        word |= from[k][i] & -(guint32) (i % N_PHASES == k);
      to[i] =
          switches.sources[c] | (code_on (word, bus) & switches.code_mask[c]);
    }
  }
  self->clock += n;
  return due.mode;
}

void
vdac_pin_model_run (VdacPinModel *self, const guint64 *words, gsize n,
    VdacDrive *const drives[VDAC_N_CHANNELS], VdacModeIndex *modes)
{
  guint32 stream[VDAC_PIPELINE_STAGES + VDAC_PIN_MODEL_MAX_WORDS];
  guint32 *buses = stream + VDAC_PIPELINE_STAGES;

  g_assert (n > 0 && n <= VDAC_PIN_MODEL_MAX_WORDS);
  if (self->clock == 0)
    power_up (self, words[0]);
  memcpy (stream, self->buses, sizeof self->buses);
  for (gsize i = 0; i < n; i++)
    buses[i] = (guint32) words[i];

  for (gsize i = 0; i < n;) {
    const gsize steady = count_steady (self, words + i, n - i);

    if (steady > 0)
      memset (modes + i, coast (self, buses + i, steady, drives, i), steady);
    else
      modes[i] = step (self, words[i], buses + i, drives, i);
    i += MAX (steady, 1);
  }
  memcpy (self->buses, stream + n, sizeof self->buses);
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
