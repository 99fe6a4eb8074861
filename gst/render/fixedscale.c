/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/fixedscale.h"

#include "orc/kernels.h"

#include <math.h>
#include <string.h>

#define N_SAMPLES 256
#define ONE 65536
/* How far the gain is tried from the nearest, in its last bit. */
#define REACH 3

/* The lowest line of slope @gain that no code above 0 is over. */
static VdacFixedScale
fit_line (const guint16 *codes, int gain)
{
  const int whole = (gain + ONE / 2) / ONE;
  int pivot = N_SAMPLES - 1;

  for (int i = 0; i < N_SAMPLES; i++) {
    if (codes[i] > 0 && (codes[i] - codes[pivot]) * ONE > (i - pivot) * gain)
      pivot = i;
  }
  return (VdacFixedScale){ .pivot = pivot,
    .gain = whole,
    .gain_fraction = gain - whole * ONE,
    .offset = codes[pivot] };
}

gboolean
vdac_fixed_scale_init (
    VdacFixedScale *self, const VdacCodeMap *map, VdacChannel channel)
{
  const float gain = map->gains[channel][channel];
  guint16 samples[N_SAMPLES], expected[N_SAMPLES], found[N_SAMPLES];

  for (guint i = 0; i < N_SAMPLES; i++)
    samples[i] = i;
  vdac_plain_scale (expected, samples, gain, map->offsets[channel],
      map->max_code, 0, N_SAMPLES);

  for (int g = -REACH; !map->mixes && g <= REACH; g++) {
    *self = fit_line (expected, MAX ((int) lroundf (gain * ONE) + g, 0));
    vdac_plain_scale_byte (found, samples, 0, self->pivot, self->gain,
        self->gain_fraction, self->offset, 0, (int) map->max_code, N_SAMPLES);
    if (memcmp (found, expected, sizeof found) == 0)
      return TRUE;
  }
  return FALSE;
}
