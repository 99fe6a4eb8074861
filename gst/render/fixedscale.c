/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/fixedscale.h"

#include "orc/kernels.h"

#include <math.h>
#include <string.h>

#define N_SAMPLES 256
/* How far each fraction is tried from the nearest, in its last bit. */
#define REACH 3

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
    for (int o = -REACH; o <= REACH; o++) {
      const long gains = MAX (lround (gain * 65536.0) + g, 0);
      const long offsets = lround (map->offsets[channel] * 256.0) + o;

      *self = (VdacFixedScale){ .gain = (int) (gains >> 16),
        .gain_fraction = (int) (gains & 0xffff),
        .offset = (int) (offsets >> 8),
        .offset_fraction = (int) (offsets & 0xff) };
      vdac_plain_scale_byte (found, samples, 0, self->gain, self->gain_fraction,
          self->offset, self->offset_fraction, (int) map->max_code, 0,
          N_SAMPLES);
      if (memcmp (found, expected, sizeof found) == 0)
        return TRUE;
    }
  }
  return FALSE;
}
