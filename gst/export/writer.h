/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Writes samples to a file, in the format that the file's extension names. */

#include "export/recording.h"

#define VDAC_WRITER_EXTENSIONS ".sigmf-data, .wav, .csv or .pwl"

/* The one channel that a .pwl file holds. */
typedef enum
{
  VDAC_PWL_GY,
  VDAC_PWL_BPB,
  VDAC_PWL_RPR,
  VDAC_PWL_HSYNC,
  VDAC_PWL_VSYNC,
  VDAC_PWL_CSYNC
} VdacPwlChannel;

/* What the user should know about a finished file. Each may be NULL, and is the
 * caller's to free. */
typedef struct
{
  char *shortfall; /* it holds less than was asked for */
  char *gaps;      /* it runs on where the stream dropped samples */
  char *earlier;   /* where the earlier file of its name is */
} VdacWarnings;

typedef struct _VdacWriter VdacWriter;

/* The file starts at 0H of @first_line, unless that is 0. */
VdacWriter *vdac_writer_new (
    const char *path, VdacPwlChannel channel, guint first_line, GError **error);
/* Unless the writer was finished, an earlier file of its name stays. */
void vdac_writer_free (VdacWriter *self);

gboolean vdac_writer_is_text (const VdacWriter *self);
guint64 vdac_writer_count (const VdacWriter *self);

/* Describes the stream from @capture's start on, which may be well before or
 * after the samples written. After the first call only hints may change; a
 * refusal leaves the writer fit to finish. */
gboolean vdac_writer_add_capture (
    VdacWriter *self, const VdacCapture *capture, GError **error);
/* Appends the stream's samples from @start on: little-endian, of any
 * alignment. */
gboolean vdac_writer_write (VdacWriter *self, guint64 start,
    const guint8 *samples, gsize n_samples, GError **error);
/* Gives the file its name. */
gboolean vdac_writer_finish (VdacWriter *self, gboolean keep_earlier,
    VdacWarnings *warnings, GError **error);
