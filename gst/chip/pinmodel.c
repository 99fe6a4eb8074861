/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/pinmodel.h"

#include "common/simd.h"

#include <string.h>

#define N_PHASES 4
#define CONTROLS_SHIFT 32
#define WIRES_SHIFT 37
#define CONTROL_PINS (~(VDAC_PIN_SYNC - 1) & ~VDAC_PINS_UNUSED)
/* Longer than any line. */
#define LONG_CLOCKS 65536
/* The clocks that the latches take after an edge of SYNC. */
#define LATCH_CLOCKS 2
/* Fewer words than this are not worth coasting over. */
#define SCAN_WORDS 16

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

static gboolean
ignores_sync (const VdacPinModel *self)
{
  return self->chip->is_ladder ||
      (self->sync_on != VDAC_SYNC_ON_AUTO &&
          !vdac_sync_on_is_video (self->sync_on));
}

/* SLAS343 Table 3 and SLVS204C Table 8: SYNC goes before BLANK and the data, on
 * every output. */
static VdacLevel
level_of (const VdacPinModel *self, guint controls)
{
  if (self->chip->has_sync_generator && !(controls & SYNC) &&
      !ignores_sync (self))
    return controls & SYNC_T ? VDAC_LEVEL_SYNC_HIGH : VDAC_LEVEL_SYNC_LOW;
  return controls & BLANK || self->chip->is_ladder ? VDAC_LEVEL_DATA
                                                   : VDAC_LEVEL_BLANK;
}

static VdacSwitches
switches_of (const VdacPinModel *self, VdacMode mode, guint controls)
{
  const VdacChip *chip = self->chip;
  const VdacLevel level = level_of (self, controls);
  VdacSwitches switches = {
    .code_mask = level == VDAC_LEVEL_DATA ? vdac_chip_max_code (chip) : 0
  };

  /* FMS3818: G = G7-0 & BLANK + SYNC * 112. */
  if (!chip->has_sync_generator)
    mode.sync_tied_low = !(controls & SYNC) || ignores_sync (self);
  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++)
    switches.sources[c] = vdac_chip_drive (chip, &mode, c, level, 0);
  return switches;
}

void
vdac_pin_model_wire (
    VdacPinModel *self, const VdacChip *chip, VdacSyncOn sync_on)
{
  self->chip = chip;
  self->sync_on = sync_on;
  for (VdacInput input = 0; input < VDAC_N_INPUTS; input++)
    self->delay_clocks[input] = (guint) chip->delay_clocks[input];
  for (guint mode = 0; mode < VDAC_N_MODE_INDICES; mode++) {
    for (guint controls = 0; controls < VDAC_N_CONTROLS; controls++)
      self->switches[mode][controls] =
          switches_of (self, vdac_mode_from_index (mode), controls);
  }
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

/* TRUE once the bias of a chip without a sync generator has been on. */
static inline gboolean
adds_sync (const VdacPinModel *self)
{
  return self->history.were_high & VDAC_PIN_SYNC && !ignores_sync (self);
}

static inline VdacModeIndex
mode_of (const VdacPinModel *self, guint64 pins)
{
  const VdacChip *chip = self->chip;
  const gboolean m1 = (pins & VDAC_PIN_M1) != 0, m2 = (pins & VDAC_PIN_M2) != 0;
  const guint sync_on = self->ins3_int ? MODE_SYNC_ON_ALL : 0;

  if (!chip->has_mode_pins)
    return adds_sync (self) ? 0 : MODE_SYNC_TIED_LOW;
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
    .mode = mode_of (self, pins),
    .wires = (pins & CONTROL_PINS) >> WIRES_SHIFT };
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
  return !self->chip->has_sync_generator && adds_sync (self) &&
      !self->history.sync_cut_data && !(pins & VDAC_PIN_SYNC) &&
      pins & VDAC_PIN_BLANK;
}

static inline void
register_word (VdacPinModel *self, guint64 pins)
{
  const VdacStage last = *stage_at (self, self->clock - 1);

  self->history.were_high |= pins;
  self->history.were_low |= ~pins;
  if (self->sync_changed)
    latch (self, pins, last.controls & SYNC);

  VdacStage stage = stage_of (self, pins);
  const gboolean blank_rose = stage.controls & ~last.controls & BLANK;

  stage.first_phase = blank_rose ? self->clock % N_PHASES : last.first_phase;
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
static void
step (VdacPinModel *self, guint64 pins, const guint32 *buses,
    const VdacPinOutput *out, gsize at)
{
  register_word (self, pins);

  const guint delay =
      self->delay_clocks[stage_at (self, self->clock)->mode & MODE_INPUT_MASK];
  const VdacStage due = *stage_at (self, self->clock - delay);
  const guint phase = (guint) self->clock++ - delay - due.first_phase;
  const VdacSwitches *switches = &self->switches[due.mode][due.controls];
  const VdacInput input = due.mode & MODE_INPUT_MASK;

  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    const guint code = code_on (
        (buses - delay)[offset_of (input, c, phase)], bus_of (input, c));
    out->drives[c][at] = switches->sources[c] | (code & switches->code_mask);
  }
  out->modes[at] = due.mode;
  out->wires[at] = due.wires;
  if (switches->code_mask) {
    self->history.data_modes |= G_GUINT64_CONSTANT (1) << due.mode;
    self->history.data_mode = due.mode;
  }
}

/* Once the control pins have held still for the whole delay, every stage that
 * counts is alike. */
static inline gboolean
is_steady (VdacPinModel *self)
{
  const VdacInput input =
      stage_at (self, self->clock - 1)->mode & MODE_INPUT_MASK;

  return self->steady_clocks > LATCH_CLOCKS + self->delay_clocks[input] &&
      !would_cut_data (self, self->control_pins);
}

/* How many of the next @n words keep it so. */
VDAC_VECTORISED static gsize
count_steady (const VdacPinModel *self, const guint64 *words, gsize n)
{
  gsize count = 0;

  for (; count + SCAN_WORDS <= n; count += SCAN_WORDS) {
    guint64 changes = 0;
    for (gsize i = 0; i < SCAN_WORDS; i++)
      changes |= words[count + i] ^ self->control_pins;
    if (changes & CONTROL_PINS)
      break;
  }
  while (count < n && (words[count] & CONTROL_PINS) == self->control_pins)
    count++;
  return count;
}

/* Word i is that of from[i % period]. Reading all and keeping one is what
 * vectorises, if @period is a constant. */
static inline __attribute__ ((always_inline)) void
pick_codes (const guint32 *const from[N_PHASES], guint period, VdacChannel bus,
    VdacDrive sources, VdacDrive code_mask, guint n, VdacDrive *restrict to)
{
  for (guint i = 0; i < n; i++) {
    guint32 word = 0;
#pragma GCC unroll 4
    for (guint k = 0; k < period; k++)
      word |= from[k][i] & -(guint32) (i % period == k);
    to[i] = sources | (code_on (word, bus) & code_mask);
  }
}

/* @n steps in such a stretch, where only the data move. */
VDAC_VECTORISED static void
coast (VdacPinModel *self, const guint32 *buses, guint n,
    const VdacPinOutput *out, gsize at)
{
  const VdacStage due = *stage_at (self, self->clock - 1);
  const VdacInput input = due.mode & MODE_INPUT_MASK;
  const guint delay = self->delay_clocks[input];
  const guint phase = (guint) self->clock - delay - due.first_phase;
  const VdacSwitches switches = self->switches[due.mode][due.controls];

  for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
    const VdacChannel bus = bus_of (input, c);
    const VdacDrive sources = switches.sources[c], mask = switches.code_mask;
    const guint32 *from[N_PHASES];
    VdacDrive *to = out->drives[c] + at;

    for (guint k = 0; k < N_PHASES; k++)
      from[k] = buses - delay + offset_of (input, c, phase + k);
    if (from[0] == from[1] || !mask)
      pick_codes (from, 1, bus, sources, mask, n, to);
    else if (from[0] == from[2])
      pick_codes (from, 2, bus, sources, mask, n, to);
    else
      pick_codes (from, N_PHASES, bus, sources, mask, n, to);
  }
  memset (out->modes + at, due.mode, n);
  memset (out->wires + at, due.wires, n);
  for (guint i = 0; i < MIN (n, VDAC_PIPELINE_STAGES); i++)
    *stage_at (self, self->clock + i) = due;
  self->clock += n;
}

/* Returns the pins that are high in any word. */
VDAC_VECTORISED static guint64
take_buses (const guint64 *restrict words, gsize n, guint32 *restrict buses)
{
  guint64 high = 0;

  for (gsize i = 0; i < n; i++) {
    buses[i] = (guint32) words[i];
    high |= words[i];
  }
  return high;
}

void
vdac_pin_model_run (VdacPinModel *self, const guint64 *words, gsize n,
    const VdacPinOutput *out, gsize at)
{
  guint32 stream[VDAC_PIPELINE_STAGES + VDAC_PIN_MODEL_MAX_WORDS];
  guint32 *buses = stream + VDAC_PIPELINE_STAGES;

  g_assert (n > 0 && n <= VDAC_PIN_MODEL_MAX_WORDS);
  if (self->clock == 0)
    power_up (self, words[0]);
  memcpy (stream, self->buses, sizeof self->buses);
  const guint64 high = take_buses (words, n, buses);

  for (gsize i = 0; i < n;) {
    const gsize steady = n - i >= SCAN_WORDS && is_steady (self)
        ? count_steady (self, words + i, n - i)
        : 0;

    if (steady > 0)
      coast (self, buses + i, steady, out, at + i);
    else
      step (self, words[i], buses + i, out, at + i);
    i += MAX (steady, 1);
  }
  memcpy (self->buses, stream + n, sizeof self->buses);
  self->history.were_high |= high;
}

/* Signs that the words are not what the settings take them for. */
static char *
input_warning (const VdacPinModel *self)
{
  const VdacChip *chip = self->chip;
  const guint64 high = self->history.were_high;
  const guint64 moved = high & self->history.were_low;
  const gboolean is_long = self->clock > LONG_CLOCKS;

  if (high & VDAC_PINS_UNUSED)
    return g_strdup (
        "Bits are set that are no pins (30, 31 or above 38), as in text or "
        "another format, and they are ignored. Give binary little-endian words "
        "of 64 bits, or read a VCD or a table with videodacfilesrc.");
  if (high &
      vdac_pins_from_grey (VDAC_DRIVE_CODE_MASK & ~vdac_chip_max_code (chip)))
    return g_strdup_printf (
        "The %s reads the low %u bits of each bus, but higher ones are set. "
        "For it to read the top of buses of 10 bits, add bits=10 to the "
        "input's caps.",
        chip->name, chip->bits);
  if (self->sync_on == VDAC_SYNC_ON_CSYNC && moved & VDAC_PIN_VSYNC)
    return g_strdup ("sync-on=csync takes composite sync from HSYNC (bit 37) "
                     "and leaves out VSYNC (bit 38), which moves. Use "
                     "sync-on=separate, or combine the two in the design.");
  if (is_long && vdac_sync_on_wires (self->sync_on) > 0 &&
      !(moved & VDAC_PIN_HSYNC))
    return g_strdup (
        "HSYNC (bit 37) never moves, so the waveform has no line sync. Drive "
        "it, or use sync-on=green for a design that drives SYNC (bit 32).");
  if (is_long && vdac_sync_on_is_video (self->sync_on) &&
      !(moved & VDAC_PIN_SYNC))
    return g_strdup ("SYNC (bit 32) never moves, so the outputs carry no sync. "
                     "Drive it with composite sync, or use sync-on=separate "
                     "for a design with H and V.");
  return NULL;
}

char *
vdac_pin_model_warning (const VdacPinModel *self)
{
  char *warning = input_warning (self);

  if (warning)
    return warning;
  if (self->history.was_generic && self->history.were_low & VDAC_PIN_SYNC)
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
