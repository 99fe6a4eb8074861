/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The loop of fused.h, for any width of vector. The file that includes it
 * defines LANES, FEATURES, TARGET, the vectors Floats and Ints, and these on
 * them: gather, clamp, round_down, permute, blend, store_words and
 * stream_joined. */

#include "common/streaming.h"

#include <math.h>
#include <string.h>

#define N VDAC_N_CHANNELS
#define UNROLLED _Pragma ("GCC unroll 4")
#define FOR_EACH_CHANNEL(c) UNROLLED for (guint c = 0; (c) < N; (c)++)

G_STATIC_ASSERT ((VDAC_FUSED_PHASES * LANES) % VDAC_LAYOUT_PERIOD == 0);

/* The loop's variants. They are constants once it is inlined. */
typedef struct
{
  gboolean drives, streams, mixes, two_loads;
} Variant;

/* What the loop reads, where no store can alias it. */
typedef struct
{
  Floats gains[N][N], offsets[N], max_code;
  Floats slope_gains[N], slope_offsets[N];
  Ints masks[N], sources[N], orders[N];
  /* Steps that some rows do without. Their branches cost next to nothing. */
  gboolean shifts, rounds, clips;
} Constants;

TARGET void
load_constants (Constants *k, const VdacFused *self, Variant variant)
{
  const VdacCodeMap *map = self->map;
  const Floats zero = { 0 };
  const Ints none = { 0 };

  k->shifts = self->shifts_fields;
  k->rounds = variant.drives || !map->only_shifts;
  k->clips = map->clips;
  k->max_code = zero + map->max_code;
  FOR_EACH_CHANNEL (c) {
    FOR_EACH_CHANNEL (i)
      k->gains[c][i] = zero + map->gains[c][i];
    k->offsets[c] = zero + map->offsets[c];
    /* A power of two changes no rounding. */
    k->slope_gains[c] = zero +
        map->slopes[c].gain * (k->rounds ? 1 : roundf (map->gains[c][c]));
    k->slope_offsets[c] = zero + map->slopes[c].offset;
    k->masks[c] = none + ((1 << self->layout->components[c].depth) - 1);
    k->sources[c] = none + map->sources[c];
    memcpy (&k->orders[c],
        variant.drives ? self->planar_orders[c] : self->interleaved_orders[c],
        sizeof (Ints));
  }
}

TARGET void
read_samples (Floats samples[N], const Constants *k,
    const VdacGather gathers[N], const guint8 *const in[N], Variant variant)
{
  Ints fields[N];

  FOR_EACH_CHANNEL (c)
    fields[c] = gather (&gathers[c], in[c], variant.two_loads);
  if (k->shifts) {
    FOR_EACH_CHANNEL (c) {
      Ints shifts;
      memcpy (&shifts, gathers[c].shifts, sizeof shifts);
      fields[c] >>= shifts;
    }
  }
  FOR_EACH_CHANNEL (c)
    samples[c] = __builtin_convertvector(fields[c] & k->masks[c], Floats);
}

/* The codes, in the lanes where they are to be stored. Without rounding they
 * are the samples, and the slopes make up for that. */
TARGET void
make_codes (Floats codes[N], const Constants *k, const VdacGather gathers[N],
    const guint8 *const in[N], Variant variant)
{
  Floats samples[N];

  read_samples (samples, k, gathers, in, variant);
  FOR_EACH_CHANNEL (c)
    codes[c] = samples[c];
  if (variant.mixes || k->rounds) {
    FOR_EACH_CHANNEL (c) {
      const Floats *gains = k->gains[c];
      const Floats sum = variant.mixes ? samples[0] * gains[0] +
              samples[1] * gains[1] + samples[2] * gains[2]
                                       : samples[c] * gains[c];

      codes[c] = round_down (sum + k->offsets[c]);
    }
    if (variant.mixes || k->clips) {
      FOR_EACH_CHANNEL (c)
        codes[c] = clamp (codes[c], k->max_code);
    }
  }
  FOR_EACH_CHANNEL (c)
    codes[c] = permute (codes[c], k->orders[c]);
}

TARGET void
make_samples (Floats samples[N], const Constants *k, const Floats codes[N])
{
  Floats v[N];

  FOR_EACH_CHANNEL (c)
    v[c] = codes[c] * k->slope_gains[c] + k->slope_offsets[c];
  FOR_EACH_CHANNEL (i) {
    const guint c = i * LANES % N;
    samples[i] = blend (v[c], v[(c + 1) % N], v[(c + 2) % N]);
  }
}

/* Streamed stores must be aligned, and a row need not be. So each takes the end
 * of one vector and the start of the next. */
typedef struct
{
  gsize head; /* floats before the first aligned address */
  Ints lanes; /* head, head + 1, ... */
  Floats last;
} Stream;

TARGET Stream
start_stream (const float *out)
{
  static const int in_turn[] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13,
    14, 15 };
  const gsize head = -(guintptr) out % sizeof (Floats) / sizeof *out;
  Ints lanes;

  memcpy (&lanes, in_turn, sizeof lanes);
  return (Stream){ .head = head, .lanes = lanes + (int) head };
}

TARGET void
stream_part (float *out, Floats v, gsize start, gsize end)
{
  float floats[LANES];

  memcpy (floats, &v, sizeof v);
  vdac_stream_floats (out + start, floats + start, end - start);
}

TARGET void
store_samples (float *out, Stream *stream, const Floats samples[N],
    gboolean first, Variant variant)
{
  FOR_EACH_CHANNEL (i) {
    float *at = out + i * LANES;

    if (!variant.streams)
      memcpy (at, &samples[i], sizeof (Floats));
    else if (first && i == 0)
      stream_part (at, samples[i], 0, stream->head);
    else
      stream_joined (
          at - LANES + stream->head, stream->last, samples[i], stream->lanes);
    stream->last = samples[i];
  }
}

/* Stores a whole vector of pixels from @x on. */
TARGET void
store (const VdacRowOutput *out, gsize x, Stream *stream, const Constants *k,
    const Floats codes[N], Variant variant)
{
  Floats samples[N];

  if (variant.drives) {
    FOR_EACH_CHANNEL (c)
      store_words (out->drives[c] + x,
          __builtin_convertvector(codes[c], Ints) | k->sources[c]);
  } else {
    make_samples (samples, k, codes);
    store_samples (out->samples + N * x, stream, samples, x == 0, variant);
  }
}

/* Stores only the first @n pixels. */
TARGET void
store_tail (const VdacRowOutput *out, gsize x, gsize n, const Constants *k,
    const Floats codes[N], Variant variant)
{
  float samples[N * LANES];
  VdacDrive drives[N][LANES];
  const VdacRowOutput whole = { .samples = samples,
    .drives = { drives[0], drives[1], drives[2] } };
  Stream unused;

  store (&whole, 0, &unused, k, codes, (Variant){ .drives = variant.drives });
  if (variant.drives) {
    FOR_EACH_CHANNEL (c)
      memcpy (out->drives[c] + x, drives[c], n * sizeof (VdacDrive));
  } else {
    vdac_write_floats (out->samples + N * x, samples, N * n, variant.streams);
  }
}

TARGET void
run (const VdacFused *self, const VdacRow *row, VdacRowOutput out,
    Variant variant)
{
  const gsize width = self->width;
  const guint8 *in[N];
  gsize steps[N], x = 0;
  Stream stream = start_stream (out.samples);
  Floats codes[N];
  Constants k;

  load_constants (&k, self, variant);
  FOR_EACH_CHANNEL (c) {
    const VdacComponent *component = &self->layout->components[c];
    in[c] = row->planes[component->plane];
    steps[c] = component->period_bytes *
        (VDAC_FUSED_PHASES * LANES / VDAC_LAYOUT_PERIOD);
  }
  /* Whole periods, unrolled, so that each gather's address is a constant. */
  for (; x + VDAC_FUSED_PHASES * LANES <= width;
       x += VDAC_FUSED_PHASES * LANES) {
    UNROLLED for (guint i = 0; i < VDAC_FUSED_PHASES; i++)
    {
      make_codes (codes, &k, self->gathers[i], in, variant);
      store (&out, x + i * LANES, &stream, &k, codes, variant);
    }
    FOR_EACH_CHANNEL (c)
      in[c] += steps[c];
  }
  if (variant.streams && x > 0)
    stream_part (out.samples + N * x - LANES, stream.last, stream.head, LANES);
  for (guint i = 0; x < width; i++, x += LANES) {
    make_codes (codes, &k, self->gathers[i], in, variant);
    store_tail (&out, x, MIN (width - x, LANES), &k, codes, variant);
  }
}

TARGET void
run_variant (const VdacFused *self, const VdacRow *row,
    const VdacRowOutput *out, Variant variant)
{
  Variant wide = variant;

  wide.two_loads = TRUE;
  if (self->two_loads)
    run (self, row, *out, wide);
  else
    run (self, row, *out, variant);
}

TARGET void
run_output (const VdacFused *self, const VdacRow *row, const VdacRowOutput *out,
    gboolean mixes)
{
  if (!out->samples)
    run_variant (self, row, out, (Variant){ .mixes = mixes, .drives = TRUE });
  else if (out->streams)
    run_variant (self, row, out, (Variant){ .mixes = mixes, .streams = TRUE });
  else
    run_variant (self, row, out, (Variant){ .mixes = mixes });
}

static __attribute__ ((target (FEATURES))) void
convert (const VdacFused *self, const VdacRow *row, const VdacRowOutput *out)
{
  if (self->map->mixes)
    run_output (self, row, out, TRUE);
  else
    run_output (self, row, out, FALSE);
}
