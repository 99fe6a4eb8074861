/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Binary samples, one after another: the data of SigMF, WAV and pins. */

#include "import/format.h"

typedef enum
{
  VDAC_RAW_FLOAT,
  VDAC_RAW_SIGNED,
  VDAC_RAW_UNSIGNED,
  VDAC_RAW_WORD /* of pins */
} VdacRawKind;

typedef struct
{
  VdacRawKind kind;
  guint bytes; /* of one value */
  gboolean big_endian;
} VdacRawType;

/* Sets the reader's channels. Fails if a waveform cannot have so many. */
gboolean vdac_raw_set_channels (
    VdacReader *reader, gint64 channels, GError **error);

/* Bytes in one sample of the file. */
static inline gsize
vdac_raw_stride (const VdacReader *reader, const VdacRawType *type)
{
  return type->bytes * MAX (reader->contents.channels, 1);
}

/* As VdacFormat's `read`, but 0 means only that the file has ended. Integers
 * span -1 to 1. */
gsize vdac_raw_read (VdacReader *reader, const VdacRawType *type,
    gpointer samples, gsize max, GError **error);
