/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/device.h"

#include "chip/limits.h"
#include "chip/pinmodel.h"
#include "common/error.h"

#include <math.h>
#include <string.h>

/* The drives of one pass: enough to share among threads, and few enough for
 * the cache. */
#define PASS_CLOCKS (1 << 17)

typedef struct
{
  gsize n_words;
  VdacDrive drives[VDAC_N_CHANNELS][PASS_CLOCKS];
  VdacModeIndex modes[PASS_CLOCKS];
  guint8 wires[PASS_CLOCKS];
} Pass;

struct _VdacDevice
{
  VdacDeviceSettings settings;
  VdacPinModel pins;
  VdacAnalog *analog;
  VdacModeIndex analog_mode;
  VdacWorkers *workers; /* the analog stage's */
  /* The pin model is serial, so it runs a pass ahead, beside that stage. */
  VdacWorkers *halves;
  Pass passes[2];
};

typedef struct
{
  VdacDevice *device;
  const guint8 *data; /* for the next pass */
  Pass *next, *ready;
  float *out; /* for the pass that is ready */
} Job;

static gboolean
check_clock (const VdacChip *chip, double clock_hz, GError **error)
{
  const VdacChip *faster = vdac_chip_for_clock (clock_hz);

  if (clock_hz <= chip->max_clock_hz)
    return TRUE;
  return vdac_fail (error, VDAC_ERROR_LIMIT,
      "A clock of %.10g MHz is above the %s's limit of %g MHz. Lower the rate "
      "in the input's caps%s%s.",
      clock_hz / 1e6, chip->name, chip->max_clock_hz / 1e6,
      faster ? ", or use variant=" : "", faster ? faster->nick : "");
}

static VdacMode
mode_of (const VdacDevice *self, VdacModeIndex index)
{
  VdacMode mode = vdac_mode_from_index (index);

  if (!self->settings.chip->has_mode_pins && self->settings.is_ypbpr)
    mode.input = VDAC_INPUT_YPBPR_444;
  return mode;
}

VdacDevice *
vdac_device_new (const VdacDeviceSettings *settings, const VdacDevice *previous,
    GError **error)
{
  const VdacChip *chip = settings->chip;

  if (!check_clock (chip, settings->clock_hz, error))
    return NULL;

  const gboolean runs_on = previous && previous->settings.chip == chip &&
      previous->settings.plain_channels == settings->plain_channels;
  VdacDevice *self = g_new0 (VdacDevice, 1);

  self->settings = *settings;
  self->settings.analog.half_clock_late = fmod (chip->delay_clocks[0], 1) > 0;
  self->settings.analog.n_wires = vdac_sync_on_wires (settings->sync_on);
  self->analog_mode = runs_on ? previous->analog_mode : 0;

  const VdacMode mode = mode_of (self, self->analog_mode);
  self->analog = vdac_analog_new (chip, &mode, &settings->circuit,
      &self->settings.analog, settings->clock_hz, error);
  if (!self->analog) {
    g_free (self);
    return NULL;
  }

  if (runs_on) {
    self->pins = previous->pins;
    vdac_analog_continue (self->analog, previous->analog);
  }
  vdac_pin_model_wire (&self->pins, chip, settings->sync_on);
  self->workers = vdac_workers_new (settings->n_threads);
  self->halves = vdac_workers_new (MIN (vdac_workers_count (self->workers), 2));
  return self;
}

void
vdac_device_free (VdacDevice *self)
{
  vdac_analog_free (self->analog);
  vdac_workers_free (self->workers);
  vdac_workers_free (self->halves);
  g_free (self);
}

const VdacDeviceSettings *
vdac_device_settings (const VdacDevice *self)
{
  return &self->settings;
}

guint
vdac_device_word_bytes (const VdacDeviceSettings *settings)
{
  return settings->plain_channels ? settings->plain_channels * sizeof (gint16)
                                  : sizeof (guint64);
}

void
vdac_device_reset (VdacDevice *self)
{
  vdac_pin_model_reset (&self->pins);
  vdac_analog_reset (self->analog);
}

/* A sample's top bits, in offset binary. */
static void
unpack_plain (const VdacDeviceSettings *settings, const guint8 *data, gsize n,
    guint64 *words)
{
  const guint64 controls = vdac_pins_for_plain_data (settings->chip);
  const guint shift = 16 - settings->chip->bits;

  for (gsize i = 0; i < n; i++) {
    guint64 pins = controls;

    for (guint c = 0; c < settings->plain_channels; c++, data += 2)
      pins |=
          vdac_pins_from_code (c, ((data[0] | data[1] << 8) ^ 0x8000) >> shift);
    words[i] = pins;
  }
}

/* The board between the words and the chip. */
static void
unpack_pins (const VdacDeviceSettings *settings, const guint8 *data, gsize n,
    guint64 *words)
{
  const guint bits = settings->chip->bits;
  const guint bus_bits = settings->bus_bits ? settings->bus_bits : bits;
  const guint both = MIN (bits, bus_bits);
  const guint64 buses = vdac_pins_from_grey (VDAC_DRIVE_CODE_MASK);
  const guint64 kept = vdac_pins_from_grey ((1u << both) - 1);

  memcpy (words, data, n * sizeof *words);
  for (gsize i = 0; i < n; i++)
    words[i] = GUINT64_FROM_LE (words[i]);
  for (gsize i = 0; bus_bits != bits && i < n; i++)
    words[i] = (words[i] & ~buses) |
        (words[i] >> (bus_bits - both) & kept) << (bits - both);
  for (gsize i = 0; settings->is_generic && i < n; i++)
    words[i] |= VDAC_PIN_SYNC | VDAC_PIN_SYNC_T;
}

/* Returns the pins: @data itself if it will do, else @words. */
static const guint64 *
unpack (const VdacDeviceSettings *settings, const guint8 *data, gsize n,
    guint64 *words)
{
  if (settings->plain_channels)
    unpack_plain (settings, data, n, words);
  else if (G_BYTE_ORDER != G_LITTLE_ENDIAN || (guintptr) data % sizeof *words ||
      settings->bus_bits || settings->is_generic || settings->circuit.data_bits)
    unpack_pins (settings, data, n, words);
  else
    return (gconstpointer) data;

  const guint64 tied_low = vdac_pins_from_grey (
      vdac_circuit_tied_bits (&settings->circuit, settings->chip));
  for (gsize i = 0; tied_low && i < n; i++)
    words[i] &= ~tied_low;
  return words;
}

static void
run_pins (VdacDevice *self, const guint8 *data, Pass *pass)
{
  const gsize n_words = pass->n_words;
  const guint word_bytes = vdac_device_word_bytes (&self->settings);
  const VdacPinOutput out = { .drives = { pass->drives[VDAC_GY],
                                  pass->drives[VDAC_BPB],
                                  pass->drives[VDAC_RPR] },
    .modes = pass->modes,
    .wires = pass->wires };

  for (gsize at = 0; at < n_words; at += VDAC_PIN_MODEL_MAX_WORDS) {
    const gsize n = MIN (VDAC_PIN_MODEL_MAX_WORDS, n_words - at);
    guint64 words[VDAC_PIN_MODEL_MAX_WORDS];

    vdac_pin_model_run (&self->pins,
        unpack (&self->settings, data + at * word_bytes, n, words), n, &out,
        at);
  }
}

/* The number of clocks that share the first one's mode. */
static gsize
count_alike (const VdacModeIndex *modes, gsize n)
{
  const gsize stride = 64;
  gsize count = 1;

  while (
      count + stride <= n && !memcmp (modes + count - 1, modes + count, stride))
    count += stride;
  while (count < n && modes[count] == modes[0])
    count++;
  return count;
}

static void
run_analog (VdacDevice *self, const Pass *pass, float *out)
{
  const gsize n_words = pass->n_words;
  const gsize word_floats = vdac_device_word_floats (&self->settings);

  for (gsize at = 0, n; at < n_words; at += n) {
    const VdacDrive *const drives[] = { pass->drives[VDAC_GY] + at,
      pass->drives[VDAC_BPB] + at, pass->drives[VDAC_RPR] + at };

    if (pass->modes[at] != self->analog_mode) {
      const VdacMode mode = mode_of (self, pass->modes[at]);
      vdac_analog_set_mode (self->analog, &mode);
      self->analog_mode = pass->modes[at];
    }
    n = count_alike (pass->modes + at, n_words - at);
    vdac_analog_run (self->analog, drives, pass->wires + at, n,
        out + at * word_floats, self->workers);
  }
}

/* A pass stays on one thread, in whose cache it lies. */
static void
run_halves (gpointer data, guint part, guint n_parts)
{
  const Job *job = data;
  const Pass *passes = job->device->passes;

  if (part == (job->ready - passes) % n_parts)
    run_analog (job->device, job->ready, job->out);
  if (part == (job->next - passes) % n_parts)
    run_pins (job->device, job->data, job->next);
}

void
vdac_device_process (
    VdacDevice *self, const guint8 *data, gsize n_words, float *out)
{
  Pass *ready = &self->passes[0];

  ready->n_words = MIN (PASS_CLOCKS, n_words);
  run_pins (self, data, ready);
  for (gsize at = PASS_CLOCKS; at < n_words; at += PASS_CLOCKS) {
    Job job = { .device = self,
      .data = data + at * vdac_device_word_bytes (&self->settings),
      .next = &self->passes[at / PASS_CLOCKS % 2],
      .ready = ready,
      .out = out };

    job.next->n_words = MIN (PASS_CLOCKS, n_words - at);
    vdac_workers_run (self->halves, run_halves, &job);
    out += (gsize) PASS_CLOCKS * vdac_device_word_floats (&self->settings);
    ready = job.next;
  }
  run_analog (self, ready, out);
}

gboolean
vdac_device_get_mode (const VdacDevice *self, VdacMode *mode)
{
  *mode = mode_of (self, self->pins.history.data_mode);
  return self->pins.history.data_modes != 0;
}

static void
add_warning (GPtrArray *warnings, char *text)
{
  if (text)
    g_ptr_array_add (warnings, text);
}

void
vdac_device_add_warnings (const VdacDevice *self, GPtrArray *warnings)
{
  const VdacDeviceSettings *settings = &self->settings;

  vdac_analog_add_warnings (
      settings->chip, &settings->circuit, &settings->analog, warnings);
  add_warning (warnings, vdac_pin_model_warning (&self->pins));
  for (guint i = 0; i < VDAC_N_MODE_INDICES; i++) {
    if (!(self->pins.history.data_modes >> i & 1))
      continue;

    const VdacMode mode = mode_of (self, i);
    add_warning (warnings,
        vdac_circuit_warning (&settings->circuit, settings->chip, &mode));
    add_warning (warnings, vdac_mode_warning (settings->chip, &mode));
  }
}
