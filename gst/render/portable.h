/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Converts a row with the ORC kernels, on any processor. */

#include "render/codemap.h"
#include "render/picture.h"

/* Holds scratch memory, so each thread needs its own. */
typedef struct _VdacPortable VdacPortable;

VdacPortable *vdac_portable_new (const VdacCodeMap *map, guint width);
void vdac_portable_free (VdacPortable *self);

gboolean vdac_portable_reads (const VdacLayout *layout);

/* Convert the pixels of @row from @x on. With @streams, the samples go past
 * the cache (streaming.h). */
void vdac_portable_drives (VdacPortable *self, const VdacLayout *layout,
    const VdacRow *row, guint x, VdacDrive *const out[VDAC_N_CHANNELS]);
void vdac_portable_samples (VdacPortable *self, const VdacLayout *layout,
    const VdacRow *row, guint x, float *out, gboolean streams);
