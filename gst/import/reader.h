/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Reads a user's file, whose content tells its format, as a waveform or as
 * pins. Memory does not grow with the file's length. */

#include "chip/levels.h"
#include "import/source.h"

#define VDAC_READER_MAX_CHANNELS 5

typedef struct
{
  double rate_hz;      /* 0: the file's */
  const char *signals; /* see import/signalmap.h; may be NULL */
} VdacReaderSettings;

typedef enum
{
  VDAC_RATE_FROM_FILE,
  VDAC_RATE_FROM_SETTINGS,
  VDAC_RATE_GUESSED
} VdacRateOrigin;

/* Each is NULL or 0 if unknown. Strings are static or interned. */
typedef struct
{
  const char *variant, *standard, *colorspace;
  double load_ohms, line_rate_hz;
  VdacSyncOn sync_on; /* of pins */
  guint bus_bits;     /* pins fill so many bits of a bus, whatever the chip */
} VdacHints;

/* What a reader gives. */
typedef struct
{
  const char *format; /* "vcd", "table", "sigmf", "wav" or "pins" */
  guint channels;     /* of floats; 0 for words of chip/pins.h */
  guint64 rate_n, rate_d;
  VdacRateOrigin rate_origin;
  gint64 samples; /* -1 if unknown; for a VCD, from its last time */
  VdacUnit unit;
  gboolean calibrated; /* the samples are truly in that unit */
  gboolean unclocked;  /* pins taken on a grid, not at a clock's edges */
  char *signals;       /* what was chosen, as a setting; or NULL */
  char *remark;        /* a sentence more for the user, or NULL */
  VdacHints hints;     /* for the samples last read */
} VdacContents;

static inline double
vdac_contents_rate_hz (const VdacContents *self)
{
  return (double) self->rate_n / (double) self->rate_d;
}

/* The time of the sample @index, and the first sample from a time on. */
guint64 vdac_contents_time_ns (const VdacContents *self, guint64 index);
guint64 vdac_contents_index (const VdacContents *self, guint64 time_ns);

typedef struct _VdacReader VdacReader;

/* Takes @source, and reads as much of it as the contents depend on. */
VdacReader *vdac_reader_new (
    VdacSource *source, const VdacReaderSettings *settings, GError **error);
void vdac_reader_free (VdacReader *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VdacReader, vdac_reader_free)

const VdacContents *vdac_reader_contents (const VdacReader *self);
/* The contents in a sentence or two. */
char *vdac_reader_describe (const VdacReader *self);
/* Bytes in one sample of all channels. */
gsize vdac_reader_stride (const VdacReader *self);

/* Reads up to @max samples. Returns how many: 0 at the end, -1 on an error.
 * @index is the number of the first, which jumps where a recording has a gap. A
 * file that is shorter than its header says gives what it has, then an error.
 */
gssize vdac_reader_read (VdacReader *self, gpointer samples, gsize max,
    guint64 *index, GError **error);

/* Goes to the sample @index. Text is read again from its start. */
gboolean vdac_reader_seek (VdacReader *self, guint64 index, GError **error);

/* The oldest warning that has not been taken, or NULL. Each kind comes once. */
char *vdac_reader_take_warning (VdacReader *self);
