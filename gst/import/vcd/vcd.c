/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A value change dump as pins. The start of the file is read twice: once to
 * choose the signals and the rate, and again to sample them. */

#include "chip/pins.h"
#include "import/number.h"
#include "import/vcd/sampler.h"

#include <math.h>

#define SURVEY_STEPS 262144
#define MAX_SURVEY_BYTES (512 << 20)

typedef struct
{
  VdacReader parent;
  VdacVcd *vcd;
  VdacWiring wiring;
  VdacSampler sampler;
} VcdReader;

static gboolean
survey (VdacChoice *choice, GError **error)
{
  int more = 1;

  vdac_choice_make (choice);
  while (more > 0 && !vdac_timebase_is_settled (choice) &&
      vdac_source_tell (choice->wiring->vcd->source) < MAX_SURVEY_BYTES) {
    more = vdac_survey_advance (choice->survey, SURVEY_STEPS, error);
    vdac_choice_make (choice);
  }
  return more >= 0 && (!choice->doubt || vdac_choice_fail (choice, error));
}

static void
warn_of_missing (VdacReader *reader, const VdacChoice *choice)
{
  const VdacWire *wires = choice->wiring->wires;
  const VdacActivity *sync = vdac_choice_line_sync (choice);
  const VdacVcd *vcd = choice->wiring->vcd;

  if (sync && sync->changes < 2)
    vdac_reader_warn (reader,
        "Line sync has no pulse in the dump's first %s. Check that the reset "
        "ends, and simulate two frames or more: 34 ms at 60 Hz.",
        vdac_quantity_text (vcd->time * vcd->tick_seconds, "s").text);
  if (wires[VDAC_ROLE_HSYNC].width && !wires[VDAC_ROLE_VSYNC].text)
    vdac_reader_warn (reader,
        "No vertical sync was found, so %s is taken as composite sync. If "
        "there is one, dump it and name it, as in signals=vsync=NAME.",
        wires[VDAC_ROLE_HSYNC].text);
  if (wires[VDAC_ROLE_RED].text || wires[VDAC_ROLE_GREEN].text ||
      wires[VDAC_ROLE_BLUE].text)
    return;

  g_autofree char *unused = vdac_choice_list_unused (choice);
  vdac_reader_warn (reader,
      "No colour signals were found, so the picture is black.%s%s",
      *unused ? " If they are among these, name them, as in "
                "signals=\"r=bus[11:8] g=bus[7:4] b=bus[3:0]\":"
              : "",
      unused);
}

static gboolean
set_rate (VdacReader *reader, const VdacTimebase *timebase, GError **error)
{
  if (timebase->step == 0)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "In \"%s\", neither a clock nor the syncs keep changing: %s. Check "
        "that the testbench drives the clock, ends the reset and runs for two "
        "frames, or name others in signals.",
        reader->source->name, reader->contents.signals);

  if (timebase->is_guessed && reader->settings->rate_hz == 0) {
    reader->contents.rate_origin = VDAC_RATE_GUESSED;
    vdac_reader_warn (reader,
        "By the file's times the clock is %s, which gives no real line or "
        "frame rate. It is taken to be %s%s%s, so the clock itself is not "
        "checked. Set rate to the real one.",
        vdac_quantity_text (timebase->file_hz < 1 ? timebase->file_hz
                                                  : round (timebase->file_hz),
            "Hz")
            .text,
        vdac_quantity_text (round (timebase->hz), "Hz").text,
        timebase->like ? ", to suit " : "",
        timebase->like ? timebase->like : "");
  }
  return vdac_reader_set_rate (reader, MAX (round (timebase->hz), 1), error);
}

static gboolean
choose (VcdReader *self, GError **error)
{
  VdacReader *reader = &self->parent;
  g_autoptr (VdacSurvey) behaviour = vdac_survey_new (self->vcd);
  g_autoptr (GArray) names = vdac_names_find (self->vcd);
  VdacChoice choice = {
    .wiring = &self->wiring, .survey = behaviour, .names = names
  };

  if (!survey (&choice, error))
    return FALSE;
  reader->contents.signals = vdac_wiring_text (&self->wiring);
  self->sampler = (VdacSampler){ .reader = reader,
    .vcd = self->vcd,
    .wiring = &self->wiring,
    .timebase = vdac_timebase_find (&choice, reader->settings->rate_hz) };
  warn_of_missing (reader, &choice);
  return set_rate (reader, &self->sampler.timebase, error);
}

/* From the times of the first sample and of the file's end. */
static gboolean
estimate_length (VcdReader *self, GError **error)
{
  VdacSampler *sampler = &self->sampler;
  const double last_time = vdac_vcd_last_time (self->vcd);
  guint64 word;

  if (last_time < 0)
    return TRUE;
  if (!vdac_sampler_start (sampler, error) ||
      vdac_sampler_read (sampler, &word, 1, error) == 0)
    return FALSE;

  const double steps =
      (last_time - sampler->first_time) / sampler->timebase.step;
  if (steps >= 0 && steps < 1e15)
    self->parent.contents.samples =
        (gint64) (steps + (self->parent.contents.unclocked ? 0.5 : 1.25));
  return TRUE;
}

static gboolean
vcd_open (VdacReader *reader, GError **error)
{
  VcdReader *self = (VcdReader *) reader;
  VdacContents *contents = &reader->contents;
  const VdacWire *wires = self->wiring.wires;

  self->vcd = vdac_vcd_new (reader->source, error);
  if (!self->vcd ||
      !vdac_wiring_init (
          &self->wiring, self->vcd, reader->settings->signals, error) ||
      !choose (self, error))
    return FALSE;

  contents->calibrated = TRUE;
  contents->unclocked = !wires[VDAC_ROLE_CLOCK].width;
  contents->hints.bus_bits = VDAC_PINS_BUS_BITS;
  if (wires[VDAC_ROLE_SYNC_T].width) {
    contents->hints.variant = "ths8135";
  } else {
    contents->hints.variant = "adv7123";
    contents->hints.colorspace = "gbr";
    contents->hints.sync_on = wires[VDAC_ROLE_VSYNC].width
        ? VDAC_SYNC_ON_SEPARATE
        : VDAC_SYNC_ON_CSYNC;
  }
  return estimate_length (self, error) &&
      vdac_sampler_start (&self->sampler, error);
}

static gsize
vcd_read (VdacReader *reader, gpointer samples, gsize max, GError **error)
{
  return vdac_sampler_read (
      &((VcdReader *) reader)->sampler, samples, max, error);
}

static gboolean
vcd_seek (VdacReader *reader, guint64 index, GError **error)
{
  reader->position = 0;
  return vdac_sampler_start (&((VcdReader *) reader)->sampler, error);
}

static void
vcd_clear (VdacReader *reader)
{
  VcdReader *self = (VcdReader *) reader;

  vdac_wiring_clear (&self->wiring);
  g_clear_pointer (&self->vcd, vdac_vcd_free);
}

const VdacFormat vdac_format_vcd = { .name = "vcd",
  .noun = "a VCD",
  .size = sizeof (VcdReader),
  .open = vcd_open,
  .read = vcd_read,
  .seek = vcd_seek,
  .clear = vcd_clear };
