/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Between import/reader.c and the file formats. */

#include "common/error.h"
#include "import/reader.h"

typedef struct
{
  const char *name;
  const char *noun; /* as in "a VCD" */
  gsize size;       /* of a struct that starts with VdacReader, made zero */

  /* Fills in the contents, rate included. The source is at the start. */
  gboolean (*open) (VdacReader *reader, GError **error);
  /* Returns how many it read, which are the last if it also sets @error; 0 at
   * the end. @error is never NULL. It moves `position` only over a gap before
   * them. */
  gsize (*read) (
      VdacReader *reader, gpointer samples, gsize max, GError **error);
  /* Goes to @index or to anywhere before it, and sets `position`. */
  gboolean (*seek) (VdacReader *reader, guint64 index, GError **error);
  /* Also after a failure to open. */
  void (*clear) (VdacReader *reader);
} VdacFormat;

struct _VdacReader
{
  const VdacFormat *format;
  VdacSource *source;
  const VdacReaderSettings *settings; /* while opening */
  VdacContents contents;
  guint64 position; /* of the next sample, at the file's own rate */

  /*< private >*/
  GError *failure; /* to give after the samples before it */
  GQueue warnings;
  GSList *warned; /* their formats */
  guint factor;   /* so many samples are averaged into one */
  guint64 wanted; /* samples before this one are dropped */
};

extern const VdacFormat vdac_format_vcd, vdac_format_table, vdac_format_sigmf,
    vdac_format_wav, vdac_format_pins;

/* Does nothing if there has been a warning with this @format. */
void vdac_reader_warn (VdacReader *self, const char *format, ...)
    G_GNUC_PRINTF (2, 3);

/* Sets the rate to @hz, or to the settings' if they have one. Fails if neither
 * is known. */
gboolean vdac_reader_set_rate (VdacReader *self, double hz, GError **error);

/* Takes @n / @d as the file's rate, if that is what was set, more exactly. */
void vdac_reader_refine_rate (VdacReader *self, guint64 n, guint64 d);

/* The error for a file that has @found samples and promised @stated. */
gboolean vdac_reader_fail_short (
    const VdacReader *self, guint64 found, guint64 stated, GError **error);
