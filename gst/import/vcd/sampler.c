/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/vcd/sampler.h"

#include "chip/pins.h"
#include "import/number.h"

#include <math.h>

#define SYNC_ROLES \
  (1 << VDAC_ROLE_HSYNC | 1 << VDAC_ROLE_VSYNC | 1 << VDAC_ROLE_CSYNC)
#define COLOUR_ROLES \
  (1 << VDAC_ROLE_RED | 1 << VDAC_ROLE_GREEN | 1 << VDAC_ROLE_BLUE)
#define COLOUR_PINS ((1 << 3 * VDAC_PINS_BUS_BITS) - 1)

/* A pipeline without a reset takes some clocks to fill. */
#define SETTLING_CLOCKS 16
#define CHECKED_CLOCKS 4096
#define MAX_CROWDED 1000
#define MAX_STILL_SAMPLES (1 << 20)

static VdacQuantityText
time_text (const VdacSampler *self, double ticks)
{
  return vdac_quantity_text (ticks * self->vcd->tick_seconds, "s");
}

/* Repeats the bits, so that the top code of any width is white. */
static inline guint
widen (guint64 code, guint width)
{
  for (; width < VDAC_PINS_BUS_BITS; width *= 2)
    code = code << width | code;
  return (guint) (code >> (width - VDAC_PINS_BUS_BITS));
}

/* An unknown colour bit is 0, and any other pin keeps its level. */
static void
update_word (VdacSampler *self)
{
  static const VdacChannel buses[] = { VDAC_RPR, VDAC_GY, VDAC_BPB };
  const VdacWire *wires = self->wiring->wires;
  const guint64 pins[VDAC_N_ROLES] = { [VDAC_ROLE_HSYNC] = VDAC_PIN_HSYNC,
    [VDAC_ROLE_VSYNC] = VDAC_PIN_VSYNC,
    [VDAC_ROLE_CSYNC] = VDAC_PIN_SYNC |
        (wires[VDAC_ROLE_HSYNC].width || wires[VDAC_ROLE_SYNC_T].width
                ? 0
                : VDAC_PIN_HSYNC),
    [VDAC_ROLE_SYNC_T] = VDAC_PIN_SYNC_T,
    [VDAC_ROLE_M1] = VDAC_PIN_M1,
    [VDAC_ROLE_M2] = VDAC_PIN_M2,
    [VDAC_ROLE_DE] = VDAC_PIN_BLANK };
  guint64 word = self->word & ~(guint64) COLOUR_PINS, unknown;

  self->unknown = 0;
  for (VdacRole role = VDAC_ROLE_HSYNC; role < VDAC_N_ROLES; role++) {
    if (!wires[role].width)
      continue;

    const guint64 value =
        vdac_wire_value (&wires[role], self->vcd->nets, &unknown);
    self->unknown |= (guint) (unknown != 0) << role;
    if (role >= VDAC_ROLE_RED)
      word |= vdac_pins_from_code (
          buses[role - VDAC_ROLE_RED], widen (value, wires[role].width));
    else if (!unknown)
      word = value ? word | pins[role] : word & ~pins[role];
  }
  if (!(word & VDAC_PIN_BLANK))
    self->unknown &= ~COLOUR_ROLES;
  self->moved_again |= self->moved & (word ^ self->word);
  self->moved |= word ^ self->word;
  self->word = word;
}

gboolean
vdac_sampler_start (VdacSampler *self, GError **error)
{
  const VdacWire *wires = self->wiring->wires;

  *self = (VdacSampler){ .reader = self->reader,
    .vcd = self->vcd,
    .wiring = self->wiring,
    .timebase = self->timebase,
    .word = VDAC_PIN_BLANK,
    .clock_net = wires[VDAC_ROLE_CLOCK].width
        ? wires[VDAC_ROLE_CLOCK].pieces->net
        : G_MAXUINT,
    .minds_blanking = !wires[VDAC_ROLE_SYNC_T].width,
    .grid_index = NAN,
    .unknown_time = -1 };
  for (guint net = 0; net < self->vcd->n_nets; net++)
    self->vcd->nets[net].watched = FALSE;
  for (VdacRole role = 0; role < VDAC_N_ROLES; role++) {
    for (guint i = 0; i < wires[role].n_pieces; i++) {
      self->vcd->nets[wires[role].pieces[i].net].watched = TRUE;
      if (role != VDAC_ROLE_CLOCK &&
          wires[role].pieces[i].net == self->clock_net)
        self->clock_net = G_MAXUINT;
    }
  }
  if (!vdac_vcd_rewind (self->vcd, error))
    return FALSE;
  update_word (self);
  return TRUE;
}

/* From the last check to the last edge. */
static void
check_period (VdacSampler *self)
{
  const double time = self->last_time;
  const double step = self->timebase.step;
  const double clocks = (double) (self->taken - self->checked);

  if (self->checked > 0 &&
      fabs (time - self->checked_time - clocks * step) >
          step * (0.75 + clocks * 2e-5))
    vdac_reader_warn (self->reader,
        "The clock %s stops or changes its period between %s and %s. Each of "
        "its edges is still taken as one sample, so times after that are not "
        "the file's.",
        self->wiring->wires[VDAC_ROLE_CLOCK].text,
        time_text (self, self->checked_time).text, time_text (self, time).text);
  self->checked = self->taken;
  self->checked_time = time;
}

static inline guint64
count_edge (VdacSampler *self)
{
  guint64 unknown;
  const gboolean is_high =
      vdac_wire_value (&self->wiring->wires[VDAC_ROLE_CLOCK], self->vcd->nets,
          &unknown) != 0;
  const gboolean rises = is_high && self->clock_is_low;

  self->clock_is_low = !is_high && !unknown;
  if (!rises)
    return 0;

  if (self->moved_again && ++self->crowded == MAX_CROWDED)
    vdac_reader_warn (self->reader,
        "The video changes more than once in a period of %s, as at %s. If that "
        "is not the pixel clock, name the right one, as in signals=clk=NAME.",
        self->wiring->wires[VDAC_ROLE_CLOCK].text,
        time_text (self, self->vcd->time).text);
  self->moved = self->moved_again = 0;
  return 1;
}

static guint64
count_grid (VdacSampler *self)
{
  const double index =
      ceil ((self->vcd->time - self->timebase.origin) / self->timebase.step);
  const double count = index - self->grid_index;

  self->grid_index = index;
  if (!(count > MAX_STILL_SAMPLES))
    return count > 0 ? (guint64) count : 0;
  vdac_reader_warn (self->reader,
      "Nothing changes for %s before %s. Such pauses are cut to %d samples or "
      "fewer.",
      time_text (self, count * self->timebase.step).text,
      time_text (self, self->vcd->time).text, MAX_STILL_SAMPLES);
  /* Else a small file of many pauses would give samples for hours. */
  self->pauses++;
  return MAX (MAX_STILL_SAMPLES / self->pauses, 1);
}

static void
report_unknown (VdacSampler *self, double time)
{
  const VdacWire *wire =
      &self->wiring->wires[g_bit_nth_lsf (self->unknown, -1)];

  if (self->unknown_time < 0)
    self->unknown_time = time;
  if (self->taken + self->due <= SETTLING_CLOCKS ||
      !(self->unknown & ~self->reported))
    return;
  self->reported |= self->unknown;
  if (self->unknown & COLOUR_ROLES)
    vdac_reader_warn (self->reader,
        "%s is X or Z in the picture, first at %s (#%.0f). Such bits are shown "
        "as 0. Look for a register without a reset, memory that was never "
        "written, or a wire with no driver.",
        self->wiring->wires[g_bit_nth_lsf (self->unknown & COLOUR_ROLES, -1)]
            .text,
        time_text (self, self->unknown_time).text, self->unknown_time);
  else
    vdac_reader_warn (self->reader,
        "%s is X or Z, first at %s (#%.0f). It is taken to keep its last "
        "level.",
        wire->text, time_text (self, self->unknown_time).text,
        self->unknown_time);
}

/* Takes @count samples of the pins as they were before this time. */
static inline void
take (VdacSampler *self, guint64 count, gboolean is_clocked)
{
  const double time =
      self->vcd->time - (is_clocked ? 0 : (double) count * self->timebase.step);

  /* The signal starts when the reset has made its syncs known. */
  if (G_UNLIKELY (self->taken == 0)) {
    if (self->unknown & SYNC_ROLES)
      return;
    self->first_time = time;
  }
  self->held = self->word;
  self->due = count;

  if (G_UNLIKELY (self->unknown))
    report_unknown (self, time);
  else
    self->unknown_time = -1;
  if (G_UNLIKELY (
          !(self->word & VDAC_PIN_BLANK) && (self->word & COLOUR_PINS)) &&
      self->minds_blanking && self->taken > SETTLING_CLOCKS) {
    self->minds_blanking = FALSE;
    vdac_reader_warn (self->reader,
        "There is colour in blanking, first at %s. A chip hides it, since %s "
        "drives its BLANK pin; a ladder has none. If yours is not wired so, "
        "set signals=de=none.",
        time_text (self, time).text, self->wiring->wires[VDAC_ROLE_DE].text);
  }
  self->taken += count;
  self->last_time = time;
  if (is_clocked && self->taken % CHECKED_CLOCKS == SETTLING_CLOCKS)
    check_period (self);
}

static void
finish (VdacSampler *self, GError **error)
{
  check_period (self);
  if (self->vcd->cut_short)
    vdac_reader_warn (self->reader,
        "\"%s\" is cut off at %s, as when a simulation is stopped.",
        self->vcd->source->name, time_text (self, self->vcd->time).text);
  if (self->taken == 0)
    vdac_fail (error, VDAC_ERROR_FORMAT,
        "In \"%s\", %s is X or Z at every clock. Reset the design in the "
        "testbench, or give its registers initial values.",
        self->vcd->source->name,
        self->unknown
            ? self->wiring->wires[g_bit_nth_lsf (self->unknown, -1)].text
            : "sync");
}

gsize
vdac_sampler_read (VdacSampler *self, guint64 *words, gsize max, GError **error)
{
  const gboolean is_clocked = self->wiring->wires[VDAC_ROLE_CLOCK].width > 0;
  VdacVcd *vcd = self->vcd;
  gsize n = 0;

  for (;;) {
    for (; self->due > 0 && n < max; self->due--)
      words[n++] = self->held;
    if (n == max)
      return n;

    const int stepped = vdac_vcd_step (vcd, error);
    if (stepped == 0)
      finish (self, error);
    if (stepped <= 0)
      return n;

    const guint64 count = is_clocked ? count_edge (self) : count_grid (self);
    if (count > 0)
      take (self, count, is_clocked);
    if (vcd->n_changed > 1 ||
        (vcd->n_changed == 1 && vcd->changed[0] != self->clock_net))
      update_word (self);
  }
}
