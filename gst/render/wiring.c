/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/wiring.h"

#include "chip/pins.h"
#include "render/codemap.h"

#define N VDAC_N_CHANNELS
#define WIRE_DELAY_CLOCKS 2
#define SET_UP_PULSE_CLOCKS 4
#define DATA_PINS (VDAC_PIN_SYNC - 1)

/* The pin is latched just after each edge of SYNC, when the delayed SYNC still
 * has its old level. */
static VdacWire
wire_for (gboolean after_rise, gboolean after_fall)
{
  if (after_rise == after_fall)
    return after_rise ? VDAC_WIRE_HIGH : VDAC_WIRE_LOW;
  return after_fall ? VDAC_WIRE_SYNC : VDAC_WIRE_INVERTED_SYNC;
}

VdacWire
vdac_wiring_m1 (const VdacPlan *plan)
{
  const gboolean m1_int = plan->mode.input >> 1;

  return wire_for (m1_int, m1_int ^ !!plan->mode.reduced);
}

VdacWire
vdac_wiring_m2 (const VdacPlan *plan)
{
  if (!plan->chip->has_mode_pins)
    return VDAC_WIRE_LOW;
  return wire_for (plan->mode.input & 1, !!plan->mode.sync_on_all);
}

gsize
vdac_wiring_frame_words (const VdacPlan *plan)
{
  return vdac_raster_frame_samples (&plan->raster) *
      vdac_input_clocks_per_pixel (plan->mode.input);
}

static guint64
control_pins (const VdacPlan *plan, VdacLevel level)
{
  const VdacMode *mode = &plan->mode;
  guint64 pins = 0;

  if (level == VDAC_LEVEL_SYNC_HIGH || mode->generic)
    pins |= VDAC_PIN_SYNC_T;
  if (level < VDAC_LEVEL_SYNC_LOW && !mode->sync_tied_low)
    pins |= VDAC_PIN_SYNC;
  /* Without mode pins BLANK would force Pb and Pr to code 0, so their blanking
   * is sent as data. */
  if (level == VDAC_LEVEL_DATA ||
      (!plan->chip->has_mode_pins && mode->input != VDAC_INPUT_GBR_444))
    pins |= VDAC_PIN_BLANK;
  return pins;
}

/* The data buses at clock @clock of pixel @x, counted from a Cb. */
static guint64
data_pins (VdacInput input, const guint codes[N], guint x, guint clock)
{
  const guint chroma = codes[x % 2 ? VDAC_RPR : VDAC_BPB];

  if (input == VDAC_INPUT_YPBPR_422_1X10)
    return vdac_pins_from_code (VDAC_GY, clock ? codes[VDAC_GY] : chroma);
  if (input == VDAC_INPUT_YPBPR_422_2X10)
    return vdac_pins_from_code (VDAC_GY, codes[VDAC_GY]) |
        vdac_pins_from_code (VDAC_RPR, chroma);
  return vdac_pins_from_code (VDAC_GY, codes[VDAC_GY]) |
      vdac_pins_from_code (VDAC_BPB, codes[VDAC_BPB]) |
      vdac_pins_from_code (VDAC_RPR, codes[VDAC_RPR]);
}

typedef struct
{
  const VdacPlan *plan;
  guint clocks;   /* for each pixel */
  guint64 *words; /* the line's */
} Writer;

static void
write_span (const Writer *w, const VdacSpan *span)
{
  const VdacPlan *plan = w->plan;
  const guint64 controls = control_pins (plan, span->level);
  guint64 words[2]; /* the multiplexed buses alternate */
  guint codes[N];

  for (guint c = 0; c < N; c++)
    codes[c] = VDAC_DRIVE_CODE_MASK &
        vdac_plan_drive (plan, c, span->level, vdac_code_black (plan, c));
  /* Cb and Cr have the same code here, so only the clock matters. */
  for (guint clock = 0; clock < 2; clock++)
    words[clock] = controls | data_pins (plan->mode.input, codes, 0, clock);
  for (guint i = span->start * w->clocks; i < span->end * w->clocks; i++)
    w->words[i] = words[i % 2];
}

/* Inlined for each @input, which is then a constant. @first is a Cb. */
static inline void
write_pixels (guint64 *words, VdacInput input, guint64 controls,
    VdacDrive *const drives[N], guint first, guint n)
{
  const guint clocks = vdac_input_clocks_per_pixel (input);

  for (guint x = 0; x < n; x++) {
    const guint codes[N] = { drives[0][first + x] & VDAC_DRIVE_CODE_MASK,
      drives[1][first + x] & VDAC_DRIVE_CODE_MASK,
      drives[2][first + x] & VDAC_DRIVE_CODE_MASK };

    for (guint clock = 0; clock < clocks; clock++)
      *words++ = controls | data_pins (input, codes, x, clock);
  }
}

static void
write_row (const Writer *w, const VdacLine *line, VdacDrive *const drives[N])
{
  const VdacPlan *plan = w->plan;
  const VdacInput input = plan->mode.input;
  const guint64 controls = control_pins (plan, VDAC_LEVEL_DATA);
  const guint start = MAX (line->row_start, line->active_start);
  const guint end = MIN (line->row_start + plan->video.width, line->active_end);
  const guint first = start - line->row_start, n = end - start;
  guint64 *words = w->words + start * w->clocks;

  if (input == VDAC_INPUT_YPBPR_422_1X10)
    write_pixels (words, VDAC_INPUT_YPBPR_422_1X10, controls, drives, first, n);
  else if (input == VDAC_INPUT_YPBPR_422_2X10)
    write_pixels (words, VDAC_INPUT_YPBPR_422_2X10, controls, drives, first, n);
  else
    write_pixels (words, VDAC_INPUT_GBR_444, controls, drives, first, n);

  /* A last pixel without a partner still needs its Cr, from a blanked word. */
  if (vdac_input_is_422 (input) && n % 2 && end < plan->raster.samples) {
    const guint codes[N] = { [VDAC_RPR] = drives[VDAC_RPR][first + n - 1] &
          VDAC_DRIVE_CODE_MASK };
    guint64 *word = &words[n * w->clocks];

    *word = (*word & ~DATA_PINS) | data_pins (input, codes, 1, 0);
  }
}

static void
write_wires (const Writer *w, guint number)
{
  const guint samples = w->plan->raster.samples;
  g_autofree guint8 *wires = g_malloc (samples);

  vdac_line_write_wires (w->plan, number, wires);
  for (guint i = 0; i < samples * w->clocks; i++)
    w->words[i] |= wires[i >> (w->clocks - 1)] * VDAC_PIN_HSYNC;
}

static guint64
wire_level (VdacWire wire, gboolean late_sync, guint64 pin)
{
  return wire & (late_sync ? VDAC_WIRE_SYNC : VDAC_WIRE_INVERTED_SYNC) ? pin
                                                                       : 0;
}

static void
write_mode_pins (const VdacPlan *plan, gboolean first, guint64 *words)
{
  const gsize n_words = vdac_wiring_frame_words (plan);
  const VdacWire m1 = vdac_wiring_m1 (plan), m2 = vdac_wiring_m2 (plan);
  const guint64 levels[] = {
    wire_level (m1, FALSE, VDAC_PIN_M1) | wire_level (m2, FALSE, VDAC_PIN_M2),
    wire_level (m1, TRUE, VDAC_PIN_M1) | wire_level (m2, TRUE, VDAC_PIN_M2),
  };

  if (first && !vdac_sync_on_is_video (plan->sync_on) &&
      levels[0] != levels[1]) {
    for (gsize i = 0;
         i < SET_UP_PULSE_CLOCKS && WIRE_DELAY_CLOCKS + i < n_words; i++)
      words[WIRE_DELAY_CLOCKS + i] &= ~VDAC_PIN_SYNC;
  }
  /* Every frame ends alike, so the first words look back at this one's end. */
  guint64 late[WIRE_DELAY_CLOCKS] = { words[n_words - 2], words[n_words - 1] };
  for (gsize i = 0; i < n_words; i++) {
    const guint64 word = words[i];

    words[i] = word | levels[(late[0] & VDAC_PIN_SYNC) != 0];
    late[0] = late[1];
    late[1] = word;
  }
}

void
vdac_wiring_write_frame (const VdacPlan *plan, const VdacPlacement *placement,
    VdacConverter *converter, gboolean first, guint64 *words)
{
  const guint width = plan->video.width;
  VdacDrive *row = g_new (VdacDrive, width * N);
  VdacDrive *const drives[N] = { row, row + width, row + 2 * width };
  Writer writer = { .plan = plan,
    .clocks = vdac_input_clocks_per_pixel (plan->mode.input),
    .words = words };

  for (guint number = 1; number <= plan->raster.lines; number++) {
    VdacLine line;

    vdac_line_init (&line, plan, placement, number);
    for (guint i = 0; i < line.n_spans; i++)
      write_span (&writer, &line.spans[i]);
    if (line.row >= 0) {
      vdac_converter_drives (converter, 0, line.field, line.row, drives);
      vdac_plan_tie_bits (plan, drives, width);
      write_row (&writer, &line, drives);
    }
    if (vdac_sync_on_wires (plan->sync_on) > 0)
      write_wires (&writer, number);
    writer.words += plan->raster.samples * writer.clocks;
  }
  g_free (row);
  write_mode_pins (plan, first, words);
}
