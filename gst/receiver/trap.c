/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/trap.h"

#include <gst/fft/gstfftf32.h>

#include <math.h>

#define CELLS 16384
#define LOWEST_BIN 4 /* below it is hum */
/* The notch's half width, in cycles of a search's window. */
#define HALF_WIDTH 0.6

/* In sync amplitudes. */
#define CALM 0.1
#define LARGEST_TONE 4

#define MAX_PEAKS 4
/* A stream without sync is searched for ever, so only now and then for tones.
 */
#define EAGER_TRIES 4
#define RETRY 32
#define TIP_LINES 32
#define PIECE 1024

void
vdac_trap_init (VdacTrap *self)
{
  *self = (VdacTrap){ 0 };
  vdac_store_init (&self->output, 1);
}

void
vdac_trap_clear (VdacTrap *self)
{
  vdac_store_clear (&self->output);
  self->is_set = FALSE;
}

/* Has the output start where @input does, even if that has dropped samples
 * that were never asked for. */
static void
align (VdacTrap *self, const VdacStore *input)
{
  VdacStore *output = &self->output;
  const guint64 n_dropped = input->offset - output->offset;

  if (n_dropped > output->n_samples) {
    self->tone *= cpow (self->turn, (double) (n_dropped - output->n_samples));
    vdac_store_reset (output);
    output->offset = input->offset;
  } else if (n_dropped > 0) {
    vdac_store_drop (output, n_dropped);
  }
}

VdacSignal
vdac_trap_signal (VdacTrap *self, const VdacStore *input)
{
  VdacStore *output = &self->output;

  if (self->is_set)
    align (self, input);
  while (self->is_set && output->n_samples < input->n_samples) {
    const float *values = input->samples + output->n_samples * input->channels;
    const gsize n = MIN (input->n_samples - output->n_samples, PIECE);
    float piece[PIECE];

    for (gsize i = 0; i < n; i++) {
      piece[i] = (float) (values[i * input->channels] - creal (self->tone));
      self->tone =
          (self->tone + self->gain * (piece[i] - self->mean)) * self->turn;
    }
    self->is_set = vdac_store_append (output, piece, n);
  }
  return vdac_store_signal (self->is_set ? output : input);
}

/* A search's window, averaged into cells, and their spectrum. */
typedef struct
{
  double from, cell, mean;
  float cells[CELLS], sizes[CELLS];
  GstFFTF32Complex bins[CELLS / 2 + 1];
} Spectrum;

static Spectrum *
spectrum_new (const VdacSignal *signal, const VdacSearch *search)
{
  Spectrum *self = g_new (Spectrum, 1);
  GstFFTF32 *fft = gst_fft_f32_new (CELLS, FALSE);

  self->from = (double) search->from;
  self->cell = (double) (search->to - search->from) / CELLS;
  self->mean = vdac_signal_mean (signal, 0, self->from, (double) search->to);
  for (guint i = 0; i < CELLS; i++) {
    const double at = self->from + i * self->cell;
    self->cells[i] = self->sizes[i] =
        (float) (vdac_signal_mean (signal, 0, at, at + self->cell) -
            self->mean);
  }
  gst_fft_f32_window (fft, self->sizes, GST_FFT_WINDOW_HANN);
  gst_fft_f32_fft (fft, self->sizes, self->bins);
  gst_fft_f32_free (fft);
  for (guint i = 0; i <= CELLS / 2; i++)
    self->sizes[i] = hypotf (self->bins[i].r, self->bins[i].i);
  return self;
}

static float
size_near (const Spectrum *self, guint bin, guint reach)
{
  float size = 0;

  for (guint i = bin - reach; i <= bin + reach && i < CELLS / 2; i++)
    size = MAX (size, self->sizes[i]);
  return size;
}

/* A picture's lines make peaks too, but with harmonics. */
static float
merit (const Spectrum *self, guint bin)
{
  const float size = self->sizes[bin];
  const float harmonics =
      size_near (self, 2 * bin, 1) + size_near (self, 3 * bin, 2);

  return size < size_near (self, bin, 1) ? 0
                                         : size / (1 + 2 * harmonics / size);
}

/* The bin of most merit under @ceiling; 0 if none has any. */
static guint
find_peak (const Spectrum *self, float ceiling)
{
  float most = 0;
  guint best = 0;

  for (guint i = LOWEST_BIN; i < CELLS / 2; i++) {
    const float value = self->sizes[i] > most ? merit (self, i) : 0;
    if (value > most && value < ceiling) {
      most = value;
      best = i;
    }
  }
  return best;
}

/* Sets the trap to the tone at @bin, as it is at @input's first sample. */
static void
tune (
    VdacTrap *self, const VdacStore *input, const Spectrum *spectrum, guint bin)
{
  const float *size = spectrum->sizes + bin;
  /* Exact for a Hann window. */
  const double cycles =
      bin + 2.0 * (size[1] - size[-1]) / (size[-1] + 2 * size[0] + size[1]);
  const double step = 2 * G_PI * cycles / CELLS;
  const double complex back = cexp (-I * step);
  double complex sum = 0, phase = 1;

  for (guint i = 0; i < CELLS; i++) {
    sum += spectrum->cells[i] * phase;
    phase *= back;
  }
  self->tone = 2 * sum / CELLS *
      cexp (I * step * ((0.5 - spectrum->from) / spectrum->cell - 0.5));
  self->turn = cexp (I * step / spectrum->cell);
  self->gain = 4 * G_PI * HALF_WIDTH / (spectrum->cell * CELLS);
  self->mean = spectrum->mean;
  self->is_set = TRUE;
  vdac_store_reset (&self->output);
  self->output.offset = input->offset;
}

/* How much the sync tips of @sync's lines differ in @signal, in amplitudes. */
static double
unrest (const VdacSignal *signal, const VdacLineSync *sync)
{
  const VdacSignal view = vdac_signal_view (signal, 0, sync->negated);
  const VdacFlywheel *pulse = &sync->flywheel;
  double steps[TIP_LINES];

  /* At several distances, since the tone may repeat after any one. */
  for (guint i = 0; i < TIP_LINES; i++) {
    const double at = pulse->next + i * pulse->period;
    steps[i] = fabs (vdac_flywheel_tip (pulse, &view, at) -
        vdac_flywheel_tip (pulse, &view, at + (1 + i % 5) * pulse->period));
  }
  return vdac_median (steps, TIP_LINES) / pulse->amplitude;
}

/* A grating in the picture is a tone too, but is not in the sync tips. */
static gboolean
steadies_sync (VdacTrap *self, const VdacStore *input, const VdacSearch *search,
    VdacLineSync *sync)
{
  const double size = cabs (self->tone);
  const VdacSignal raw = vdac_store_signal (input);
  const VdacSignal trapped = vdac_trap_signal (self, input);

  return self->is_set && vdac_search_line_sync (&trapped, search, sync) &&
      size < LARGEST_TONE * sync->flywheel.amplitude &&
      unrest (&raw, sync) > MAX (2 * unrest (&trapped, sync), CALM);
}

gboolean
vdac_trap_search (VdacTrap *self, const VdacStore *input,
    const VdacSearch *search, VdacLineSync *found)
{
  const VdacSignal raw = vdac_store_signal (input);
  const gboolean has_sync = vdac_search_line_sync (&raw, search, found);

  self->is_set = FALSE;
  if (search->to - search->from < CELLS || (has_sync && found->channel > 0))
    return has_sync;

  /* A tone that hides sync, or passes for it, is the strongest. */
  const guint n_peaks = has_sync && unrest (&raw, found) > CALM
      ? MAX_PEAKS
      : !has_sync || !found->standard;
  if (has_sync && found->standard)
    self->n_tries = 0;
  if (n_peaks == 0 ||
      (self->n_tries++ >= EAGER_TRIES && self->n_tries % RETRY != 0))
    return has_sync;

  g_autofree Spectrum *spectrum = spectrum_new (&raw, search);
  guint bin = find_peak (spectrum, G_MAXFLOAT);
  for (guint i = 0; bin > 0 && i < n_peaks; i++) {
    VdacLineSync sync;

    tune (self, input, spectrum, bin);
    if (steadies_sync (self, input, search, &sync)) {
      *found = sync;
      found->trapped = TRUE;
      self->n_tries = 0;
      return TRUE;
    }
    bin = find_peak (spectrum, merit (spectrum, bin));
  }
  self->is_set = FALSE;
  return has_sync;
}
