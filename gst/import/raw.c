/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/raw.h"

#include <string.h>

gboolean
vdac_raw_set_channels (VdacReader *reader, gint64 channels, GError **error)
{
  if (channels < 1 || channels > VDAC_READER_MAX_CHANNELS)
    return vdac_fail (error, VDAC_ERROR_LIMIT,
        "\"%s\" has %" G_GINT64_FORMAT " channels, and a waveform has 1 to %d. "
        "Save only those of the video.",
        reader->source->name, channels, VDAC_READER_MAX_CHANNELS);
  reader->contents.channels = (guint) channels;
  return TRUE;
}

static inline float
convert (const guint8 *bytes, VdacRawKind kind, guint size, gboolean big_endian)
{
  union {
    guint64 bits;
    gint64 integer;
    double wide;
    float halves[2];
  } value = { 0 };

  for (guint i = 0; i < size; i++)
    value.bits |= (guint64) bytes[big_endian ? i : size - 1 - i]
        << (56 - 8 * i);
  if (kind == VDAC_RAW_FLOAT)
    return size == sizeof (float) ? value.halves[1] : (float) value.wide;
  value.bits ^= (guint64) (kind == VDAC_RAW_UNSIGNED) << 63;
  return (float) value.integer * 0x1p-63F;
}

static void
convert_all (
    const guint8 *from, const VdacRawType *type, float *to, gsize count)
{
  const VdacRawKind kind = type->kind;

  /* The common sizes get loops of their own. */
  if (type->bytes == 1) {
    for (gsize i = 0; i < count; i++)
      to[i] = convert (from + i, kind, 1, FALSE);
  } else if (type->bytes == 2 && !type->big_endian) {
    for (gsize i = 0; i < count; i++)
      to[i] = convert (from + 2 * i, kind, 2, FALSE);
  } else {
    for (gsize i = 0; i < count; i++)
      to[i] =
          convert (from + i * type->bytes, kind, type->bytes, type->big_endian);
  }
}

gsize
vdac_raw_read (VdacReader *reader, const VdacRawType *type, gpointer samples,
    gsize max, GError **error)
{
  VdacSource *source = reader->source;
  const gsize stride = vdac_raw_stride (reader, type);

  if (!vdac_source_want (source, MIN (max * stride, VDAC_SOURCE_WINDOW), error))
    return 0;

  const gsize n = MIN (max, vdac_source_available (source) / stride);
  if (n == 0 && max > 0 && vdac_source_available (source) > 0)
    vdac_reader_warn (reader,
        "\"%s\" ends within a sample, as when a recording is stopped or a copy "
        "is cut short. That part is dropped.",
        source->name);

  if (type->kind == VDAC_RAW_WORD ||
      (type->kind == VDAC_RAW_FLOAT && type->bytes == sizeof (float) &&
          !type->big_endian))
    memcpy (samples, source->at, n * stride);
  else
    convert_all ((const guint8 *) source->at, type, samples,
        n * reader->contents.channels);
  source->at += n * stride;
  return n;
}
