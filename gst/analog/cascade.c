/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/cascade.h"

#include "analog/taps.h"
#include "common/simd.h"

#include <math.h>
#include <string.h>

#define N VDAC_N_CHANNELS
#define RATIO 4
/* Decimating and interpolating with triangles takes this many samples. */
#define LAG (2 * RATIO - 1)
/* Their variance, with that of the taps' spacing, in slower samples squared. */
#define BLUR 0.41
/* The most by which the slope of the smooth part may change in a sample. The
 * error is about twice this. Taps cost less in a slower filter, so it halves
 * from each to the next. */
#define FIRST_BEND 2.5e-4
#define LEAST_BEND 5e-5
/* A tap is put off until the response is this far out without it. */
#define TOLERANCE 5e-5
/* The samples within which the smooth part catches up with a slow response. */
#define CATCH_UP 160
/* With no more than this to go, another filter would cost more than taps. */
#define LAST_TAPS 24

typedef float Quad __attribute__ ((vector_size (4 * sizeof (float))));

struct _VdacCascade
{
  GArray *taps;
  gsize reach; /* the samples before a pass that count in it */
  gsize max_samples;
  double gain;         /* at DC, with the slower filters */
  VdacCascade *slower; /* NULL in the last */
  VdacCascadePass *slower_pass;

  /* The stream so far. */
  float *history;
  guint phase;       /* the samples since the last slower one */
  float ends[2 * N]; /* the slower filter's last two outputs */
};

struct _VdacCascadePass
{
  float *memory;
  float *in;
  float *smooth; /* the slower filter's part of the output, for the last tap */
  float *ends;   /* one before and one after each group of RATIO samples */
  gsize n;
  guint phase;
};

/* What is left of the step response for one filter and those after it. */
typedef struct
{
  const VdacStep *step;
  double first, spacing; /* the places of the values, in the step's samples */
  double given;          /* the sum of the taps of the faster filters */
  double *values;
  gsize n_values;
} Rest;

static void
extend_rest (Rest *rest, gsize n_more)
{
  rest->values = g_renew (double, rest->values, rest->n_values + n_more);
  for (gsize i = rest->n_values; i < rest->n_values + n_more; i++)
    rest->values[i] =
        vdac_step_at (rest->step, rest->first + (double) i * rest->spacing) -
        rest->given;
  rest->n_values += n_more;
}

/* Undoes the blur of the triangles, as far as every phase has it. */
static void
sharpen_rest (Rest *rest)
{
  double before = 0;

  for (gsize i = 0; i + 1 < rest->n_values; i++) {
    const double value = rest->values[i];

    rest->values[i] -= BLUR / 2 * (before - 2 * value + rest->values[i + 1]);
    before = value;
  }
}

/* The slower filter's first tap stands for the samples around LAG, up to
 * half-way to its second. */
static void
decimate_rest (Rest *rest)
{
  const guint first = LAG + RATIO / 2 - 1;

  rest->n_values = (rest->n_values - first - 2) / RATIO + 1;
  for (gsize i = 0; i < rest->n_values; i++)
    rest->values[i] = (rest->values[first + RATIO * i] +
                          rest->values[first + RATIO * i + 1]) /
        2;
  rest->first += (first + 0.5) * rest->spacing;
  rest->spacing *= RATIO;
}

static gboolean
ends_soon (const Rest *rest, double final)
{
  for (gsize i = LAST_TAPS; i < rest->n_values; i++) {
    if (fabs (rest->values[i] - final) > TOLERANCE)
      return FALSE;
  }
  return TRUE;
}

/* Of one array of a pass, with room for what reaches beyond the samples. */
static gsize
padded_samples (const VdacCascade *self)
{
  return self->max_samples + VDAC_TAPS_SAMPLES + 2 * RATIO;
}

static float
add_tap (VdacCascade *self, gssize ago, double weight)
{
  const float w = (float) weight;
  const VdacTap tap =
      vdac_tap_make (-(int) (N * ago), (const float[N]){ w, w, w });

  g_array_append_val (self->taps, tap);
  self->reach = MAX ((gssize) self->reach, ago);
  return w;
}

/* A smooth curve chases the response with its bend limited, and the taps make
 * up the difference. Leaves the curve in @rest. */
static void
take_sharp_part (VdacCascade *self, Rest *rest)
{
  const double bend = fmax (FIRST_BEND / sqrt (rest->spacing), LEAST_BEND);
  double before = 0, slope = 0, smooth = 0, sum = 0;

  for (gsize i = 0; i < rest->n_values; i++) {
    const double value = rest->values[i];

    if (i >= LAG)
      slope = CLAMP (value - before, slope - bend, slope + bend);
    smooth += slope;
    if (fabs (value - smooth - sum) > TOLERANCE)
      sum += add_tap (self, i, value - smooth - sum);
    rest->values[i] = value - sum;
    before = value;
  }
  rest->given += sum;
}

static void
take_all (VdacCascade *self, const Rest *rest)
{
  double sum = 0;

  for (gsize i = 0; i < LAST_TAPS; i++) {
    if (fabs (rest->values[i] - sum) > TOLERANCE)
      sum += add_tap (self, i, rest->values[i] - sum);
  }
  add_tap (self, LAST_TAPS, self->gain - sum);
}

static VdacCascade *
design (Rest *rest, gsize max_samples)
{
  VdacCascade *self = g_new0 (VdacCascade, 1);

  self->taps = g_array_new (FALSE, FALSE, sizeof (VdacTap));
  self->reach = LAG;
  self->max_samples = max_samples;
  self->gain = vdac_step_final (rest->step) - rest->given;
  extend_rest (rest, CATCH_UP);
  if (ends_soon (rest, self->gain)) {
    take_all (self, rest);
  } else {
    take_sharp_part (self, rest);
    /* A pass has its smooth part that far after its input. */
    add_tap (self, -(gssize) padded_samples (self), 1);
    decimate_rest (rest);
    sharpen_rest (rest);
    self->slower = design (rest, max_samples / RATIO + 1);
    self->slower_pass = vdac_cascade_pass_new (self->slower);
  }
  self->history = g_new0 (float, N * self->reach);
  return self;
}

VdacCascade *
vdac_cascade_new (const VdacStep *step, gsize max_samples)
{
  Rest rest = { .step = step, .spacing = 1 };

  extend_rest (&rest, step->delay + step->n_early);

  VdacCascade *self = design (&rest, max_samples);
  g_free (rest.values);
  return self;
}

void
vdac_cascade_free (VdacCascade *self)
{
  g_clear_pointer (&self->slower, vdac_cascade_free);
  g_clear_pointer (&self->slower_pass, vdac_cascade_pass_free);
  g_array_unref (self->taps);
  g_free (self->history);
  g_free (self);
}

void
vdac_cascade_settle (VdacCascade *self, const float *sample)
{
  for (; self; self = self->slower) {
    const double gain = self->slower ? self->slower->gain : 0;

    for (gsize i = 0; i < N * self->reach; i++)
      self->history[i] = sample[i % N];
    for (guint i = 0; i < G_N_ELEMENTS (self->ends); i++)
      self->ends[i] = (float) (sample[i % N] * gain);
    self->phase = 0;
  }
}

void
vdac_cascade_continue (VdacCascade *self, const VdacCascade *previous)
{
  for (; self; self = self->slower, previous = previous->slower) {
    memcpy (self->history, previous->history, N * self->reach * sizeof (float));
    memcpy (self->ends, previous->ends, sizeof self->ends);
    self->phase = previous->phase;
  }
}

VdacCascadePass *
vdac_cascade_pass_new (const VdacCascade *self)
{
  const gsize floats = N * padded_samples (self);
  VdacCascadePass *pass = g_new0 (VdacCascadePass, 1);

  pass->memory = g_new0 (float, N * self->reach + 3 * floats);
  pass->in = pass->memory + N * self->reach;
  pass->smooth = pass->in + floats;
  pass->ends = pass->smooth + floats;
  return pass;
}

void
vdac_cascade_pass_free (VdacCascadePass *pass)
{
  g_free (pass->memory);
  g_free (pass);
}

float *
vdac_cascade_pass_input (VdacCascadePass *pass)
{
  return pass->in;
}

/* A sample, and the first float of the next. */
static inline Quad
load (const float *samples, gssize i)
{
  Quad quad;

  memcpy (&quad, samples + N * i, sizeof quad);
  return quad;
}

static inline void
store (float *to, Quad quad)
{
  memcpy (to, &quad, sizeof quad);
}

/* A triangle around every fourth sample from @in on. */
VDAC_VECTORISED static void
decimate_samples (const float *restrict in, gsize n_out, float *restrict out)
{
  for (gsize i = 0; i < n_out; i++, in += N * RATIO, out += N) {
    store (out,
        load (in, 0) * (4 / 16.f) +
            (load (in, -1) + load (in, 1)) * (3 / 16.f) +
            ((load (in, -2) + load (in, 2)) * (2 / 16.f) +
                (load (in, -3) + load (in, 3)) * (1 / 16.f)));
  }
}

/* A straight line for each group. Writes one float beyond. */
VDAC_VECTORISED static void
draw_lines (const float *restrict ends, gsize n_groups, float *restrict out)
{
  for (gsize i = 0; i < n_groups; i++, ends += N, out += N * RATIO) {
    const Quad from = load (ends, 0), to = load (ends, 1);
    const Quad middle = (from + to) * 0.5f, quarter = (to - from) * 0.25f;

    store (out, from + quarter);
    store (out + N, middle);
    store (out + 2 * N, to - quarter);
    store (out + 3 * N, to);
  }
}

/* Each group that is complete gives the slower filter a sample, and with it the
 * far end of the next group's line. */
static void
feed_slower (VdacCascade *self, VdacCascadePass *pass)
{
  const gsize n = (self->phase + pass->n) / RATIO;

  memcpy (pass->ends, self->ends, sizeof self->ends);
  if (n == 0)
    return;
  decimate_samples (pass->in - N * self->phase, n, self->slower_pass->in);
  vdac_cascade_feed (self->slower, self->slower_pass, n);
  vdac_cascade_finish (self->slower, self->slower_pass, pass->ends + 2 * N);
  memcpy (self->ends, pass->ends + N * n, sizeof self->ends);
}

void
vdac_cascade_feed (VdacCascade *self, VdacCascadePass *pass, gsize n)
{
  const gsize bytes = N * self->reach * sizeof (float);

  pass->n = n;
  pass->phase = self->phase;
  memcpy (pass->memory, self->history, bytes);
  memcpy (self->history, pass->memory + N * n, bytes);
  if (self->slower)
    feed_slower (self, pass);
  self->phase = (self->phase + n) % RATIO;
}

void
vdac_cascade_finish (const VdacCascade *self, VdacCascadePass *pass, float *out)
{
  if (self->slower)
    draw_lines (pass->ends, (pass->phase + pass->n + RATIO - 1) / RATIO,
        pass->smooth - N * pass->phase);
  vdac_taps_apply ((const VdacTap *) self->taps->data, self->taps->len, FALSE,
      pass->in, pass->n, out);
}
