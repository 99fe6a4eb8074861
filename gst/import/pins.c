/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Words of chip/pins.h, with no header. */

#include "import/raw.h"

static const VdacRawType words = { VDAC_RAW_WORD, sizeof (guint64), FALSE };

static gboolean
pins_open (VdacReader *reader, GError **error)
{
  reader->contents.calibrated = TRUE;
  if (reader->source->size >= 0)
    reader->contents.samples = reader->source->size / words.bytes;
  return vdac_reader_set_rate (reader, 0, error);
}

static gsize
pins_read (VdacReader *reader, gpointer samples, gsize max, GError **error)
{
  return vdac_raw_read (reader, &words, samples, max, error);
}

static gboolean
pins_seek (VdacReader *reader, guint64 index, GError **error)
{
  reader->position = MIN (index, (guint64) reader->contents.samples);
  return vdac_source_seek (
      reader->source, reader->position * words.bytes, error);
}

const VdacFormat vdac_format_pins = { .name = "pins",
  .noun = "a file of pins",
  .size = sizeof (VdacReader),
  .open = pins_open,
  .read = pins_read,
  .seek = pins_seek };
