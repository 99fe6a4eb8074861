/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Cuts a range of lines out of a stream of samples, and writes it to a file. */

#include "export/writer.h"

#include <gst/gst.h>

#define VDAC_LINES_ALL (-1)
#define VDAC_LINES_AUTOMATIC 0
/* What automatic means for a text file; and for one whose signal has no lines.
 */
#define VDAC_TEXT_LINES 4
#define VDAC_TEXT_SAMPLES 10000

typedef struct
{
  char *location;
  guint first_line; /* 0: the range starts with the stream */
  int lines;        /* a count, or VDAC_LINES_* */
  int channel;      /* VdacPwlChannel */
} VdacRecorderSettings;

typedef struct _VdacRecorder VdacRecorder;

VdacRecorder *vdac_recorder_new (
    const VdacRecorderSettings *settings, GError **error);
/* Unless the recorder was finished, an earlier file of its name stays. */
void vdac_recorder_free (VdacRecorder *self);

/* Describes the samples that follow. */
void vdac_recorder_set_signal (VdacRecorder *self, const VdacRecording *signal);
/* @buffer may end within a sample. A jump in its time is noted as a gap. */
gboolean vdac_recorder_push (
    VdacRecorder *self, GstBuffer *buffer, GError **error);
/* The next buffer's time has nothing to do with the last one's. */
void vdac_recorder_forget_time (VdacRecorder *self);

gboolean vdac_recorder_has_begun (const VdacRecorder *self);
/* TRUE once the range is whole. */
gboolean vdac_recorder_is_full (const VdacRecorder *self);

/* FALSE after an error, unless that only refused a new signal. */
gboolean vdac_recorder_can_finish (const VdacRecorder *self);
/* Completes the file; fails if it would be empty. If the stream was @cut_short
 * of the range, an earlier file is kept too. */
gboolean vdac_recorder_finish (VdacRecorder *self, gboolean cut_short,
    VdacWarnings *warnings, GError **error);
