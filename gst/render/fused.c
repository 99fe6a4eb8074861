/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/fused.h"

#include "common/simd.h"

#include <string.h>

#ifdef VDAC_HAVE_X86_64

#include <immintrin.h>

#define N VDAC_N_CHANNELS
#define LANES VDAC_FUSED_LANES
#define HALF_LANES (LANES / 2)
#define HALF_BYTES 16
#define SHUFFLE_ZERO 0x80

#define AVX2 __attribute__ ((target ("avx2")))
#define INLINE static inline __attribute__ ((always_inline)) AVX2
#define FOR_EACH_CHANNEL(c) \
  _Pragma ("GCC unroll 3") for (guint c = 0; c < N; c++)

/* Prepares one half of a vector. Returns how many bytes it spans. */
static guint
prepare_half (
    VdacGather *gather, const VdacComponent *component, guint x, guint half)
{
  const VdacSamplePlace first = vdac_component_place (component, x);
  const guint start = MIN (first.low, first.high);
  guint span = 0;

  gather->starts[half] = start;
  for (guint i = 0; i < HALF_LANES; i++) {
    const VdacSamplePlace place = vdac_component_place (component, x + i);
    const guint bytes[] = { place.low - start, place.high - start };
    const guint lane = half * HALF_LANES + i;

    gather->shifts[lane] = place.shift;
    for (guint k = 0; k < G_N_ELEMENTS (bytes); k++) {
      if (bytes[k] >= 2 * HALF_BYTES)
        return G_MAXUINT;
      gather->shuffles[bytes[k] / HALF_BYTES][4 * lane + k] =
          bytes[k] % HALF_BYTES;
      span = MAX (span, bytes[k] + 1);
    }
  }
  return span;
}

gboolean
vdac_fused_init (VdacFused *self, const VdacLayout *layout,
    const VdacCodeMap *map, guint x, guint width)
{
  guint span = 0;

  *self = (VdacFused){ .layout = layout, .map = map, .width = width };
  for (guint c = 0; c < N; c++) {
    const VdacComponent *component = &layout->components[c];

    for (guint phase = 0; phase < VDAC_FUSED_PHASES; phase++) {
      VdacGather *gather = &self->gathers[phase][c];

      memset (gather->shuffles, SHUFFLE_ZERO, sizeof gather->shuffles);
      for (guint half = 0; half < 2; half++) {
        const guint bytes = prepare_half (
            gather, component, x + phase * LANES + half * HALF_LANES, half);
        span = MAX (span, bytes);
      }
    }
    self->reach = MAX (self->reach,
        vdac_component_row_bytes (component, x + width + LANES) +
            2 * HALF_BYTES);
  }
  self->two_rounds = span > HALF_BYTES;
  return span <= 2 * HALF_BYTES && __builtin_cpu_supports ("avx2");
}

/* The loop's variants. They are constants once it is inlined. */
typedef struct
{
  gboolean drives, mixes, two_rounds;
} Variant;

/* What the loop reads, on the stack, where no store can alias it. */
typedef struct
{
  __m256 gains[N][N], offsets[N], max_code;
  __m256 slope_gains[N], slope_offsets[N];
  __m256i masks[N], sources[N], orders[N];
} Constants;

INLINE void
load_constants (Constants *k, const VdacFused *self, gboolean drives)
{
  /* The pixel that each lane takes, so that blends alone interleave. */
  static const int interleaving[N][LANES] = {
    { 0, 3, 6, 1, 4, 7, 2, 5 },
    { 5, 0, 3, 6, 1, 4, 7, 2 },
    { 2, 5, 0, 3, 6, 1, 4, 7 },
  };
  static const int in_turn[LANES] = { 0, 1, 2, 3, 4, 5, 6, 7 };
  const VdacCodeMap *map = self->map;

  k->max_code = _mm256_set1_ps (map->max_code);
  for (guint c = 0; c < N; c++) {
    const int *order = drives ? in_turn : interleaving[c];

    for (guint i = 0; i < N; i++)
      k->gains[c][i] = _mm256_set1_ps (map->gains[c][i]);
    k->offsets[c] = _mm256_set1_ps (map->offsets[c]);
    k->slope_gains[c] = _mm256_set1_ps (map->slopes[c].gain);
    k->slope_offsets[c] = _mm256_set1_ps (map->slopes[c].offset);
    k->masks[c] =
        _mm256_set1_epi32 ((1 << self->layout->components[c].depth) - 1);
    k->sources[c] = _mm256_set1_epi32 (map->sources[c]);
    k->orders[c] = _mm256_loadu_si256 ((const void *) order) &
        _mm256_set1_epi32 (c != VDAC_GY && map->holds_chroma ? ~1 : ~0);
  }
}

INLINE __m256i
gather_round (const VdacGather *gather, const guint8 *in, guint round)
{
  in += round * HALF_BYTES;
  return _mm256_shuffle_epi8 (
      _mm256_loadu2_m128i ((const void *) (in + gather->starts[1]),
          (const void *) (in + gather->starts[0])),
      _mm256_loadu_si256 ((const void *) gather->shuffles[round]));
}

INLINE void
make_codes (__m256 codes[N], const Constants *k, const VdacGather gathers[N],
    const guint8 *const in[N], Variant variant)
{
  __m256 samples[N];

  FOR_EACH_CHANNEL (c) {
    __m256i words = gather_round (&gathers[c], in[c], 0);
    if (variant.two_rounds)
      words |= gather_round (&gathers[c], in[c], 1);
    words = _mm256_srlv_epi32 (
        words, _mm256_loadu_si256 ((const void *) gathers[c].shifts));
    samples[c] = _mm256_cvtepi32_ps (words & k->masks[c]);
  }
  FOR_EACH_CHANNEL (c) {
    const __m256 *gains = k->gains[c];
    __m256 sum = variant.mixes
        ? samples[0] * gains[0] + samples[1] * gains[1] + samples[2] * gains[2]
        : samples[c] * gains[c];

    sum = _mm256_min_ps (sum + k->offsets[c], k->max_code);
    sum = _mm256_max_ps (sum, _mm256_setzero_ps ());
    codes[c] = _mm256_permutevar8x32_ps (sum, k->orders[c]);
  }
}

INLINE void
store_samples (float *out, const Constants *k, const __m256 codes[N])
{
  __m256 v[N];

  FOR_EACH_CHANNEL (c) {
    v[c] = _mm256_floor_ps (codes[c]) * k->slope_gains[c] + k->slope_offsets[c];
  }
  /* Lanes 1, 4 and 7 come from the second vector, 2 and 5 from the third. */
#define BLEND(a, b, c) _mm256_blend_ps (_mm256_blend_ps (a, b, 0x92), c, 0x24)
  _mm256_storeu_ps (out, BLEND (v[0], v[1], v[2]));
  _mm256_storeu_ps (out + LANES, BLEND (v[2], v[0], v[1]));
  _mm256_storeu_ps (out + 2 * LANES, BLEND (v[1], v[2], v[0]));
}

INLINE void
store_drives (VdacDrive *out, __m256 codes, __m256i sources)
{
  const __m256i drives = _mm256_cvttps_epi32 (codes) | sources;

  _mm_storeu_si128 ((void *) out,
      _mm_packus_epi32 (_mm256_castsi256_si128 (drives),
          _mm256_extracti128_si256 (drives, 1)));
}

typedef struct
{
  float *samples;
  VdacDrive *drives[N];
} Output;

/* Stores @n pixels, LANES at the most, from pixel @x on. */
INLINE void
store (const Output *out, gsize x, gsize n, const Constants *k,
    const __m256 codes[N], Variant variant)
{
  if (variant.drives) {
    FOR_EACH_CHANNEL (c) {
      VdacDrive drives[LANES];
      store_drives (
          n == LANES ? out->drives[c] + x : drives, codes[c], k->sources[c]);
      if (n < LANES)
        memcpy (out->drives[c] + x, drives, n * sizeof *drives);
    }
  } else {
    float samples[N * LANES];
    store_samples (n == LANES ? out->samples + N * x : samples, k, codes);
    if (n < LANES)
      memcpy (out->samples + N * x, samples, N * n * sizeof *samples);
  }
}

INLINE void
convert (const VdacFused *self, const VdacRow *row, Output out, Variant variant)
{
  const gsize width = self->width;
  const guint8 *in[N];
  gsize steps[N], x = 0;
  guint phase = 0;
  __m256 codes[N];
  Constants k;

  load_constants (&k, self, variant.drives);
  FOR_EACH_CHANNEL (c) {
    in[c] = row->planes[self->layout->components[c].plane];
    steps[c] = self->layout->components[c].period_bytes;
  }
  for (; x + LANES <= width; x += LANES) {
    make_codes (codes, &k, self->gathers[phase], in, variant);
    store (&out, x, LANES, &k, codes, variant);
    if (++phase == VDAC_FUSED_PHASES) {
      phase = 0;
      FOR_EACH_CHANNEL (c) {
        in[c] += steps[c];
      }
    }
  }
  if (x < width) {
    make_codes (codes, &k, self->gathers[phase], in, variant);
    store (&out, x, width - x, &k, codes, variant);
  }
}

INLINE void
pick_variant (
    const VdacFused *self, const VdacRow *row, Output out, gboolean drives)
{
  if (self->two_rounds && self->map->mixes)
    convert (self, row, out,
        (Variant){ .drives = drives, .mixes = TRUE, .two_rounds = TRUE });
  else if (self->two_rounds)
    convert (self, row, out, (Variant){ .drives = drives, .two_rounds = TRUE });
  else if (self->map->mixes)
    convert (self, row, out, (Variant){ .drives = drives, .mixes = TRUE });
  else
    convert (self, row, out, (Variant){ .drives = drives });
}

AVX2 void
vdac_fused_drives (
    const VdacFused *self, const VdacRow *row, VdacDrive *const out[N])
{
  pick_variant (
      self, row, (Output){ .drives = { out[0], out[1], out[2] } }, TRUE);
}

AVX2 void
vdac_fused_samples (const VdacFused *self, const VdacRow *row, float *out)
{
  pick_variant (self, row, (Output){ .samples = out }, FALSE);
}

#else

gboolean
vdac_fused_init (VdacFused *self, const VdacLayout *layout,
    const VdacCodeMap *map, guint x, guint width)
{
  return FALSE;
}

void
vdac_fused_drives (const VdacFused *self, const VdacRow *row,
    VdacDrive *const out[VDAC_N_CHANNELS])
{
  g_assert_not_reached ();
}

void
vdac_fused_samples (const VdacFused *self, const VdacRow *row, float *out)
{
  g_assert_not_reached ();
}

#endif
