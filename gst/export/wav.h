/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A WAV file of floats, which turns into RF64 past 4 GiB. Its header is valid
 * after each write, and its comment holds the hints as a GstStructure. */

#include "export/outfile.h"
#include "export/recording.h"

typedef struct _VdacWav VdacWav;

/* @file must outlast the result. */
VdacWav *vdac_wav_open (
    VdacOutFile *file, const VdacRecording *signal, GError **error);
gboolean vdac_wav_write (
    VdacWav *self, const guint8 *samples, gsize size, GError **error);
/* Frees @self, also on an error. */
gboolean vdac_wav_close (VdacWav *self, GError **error);
