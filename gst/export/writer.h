/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Writes samples to a file, in the format that the file's extension names. */

#include "export/recording.h"

typedef struct _VdacWriter VdacWriter;

/* @channel is the one that a .pwl file holds. */
VdacWriter *vdac_writer_new (
    const char *path, VdacChannel channel, GError **error);
/* Unless the writer was finished, an earlier file of its name stays. */
void vdac_writer_free (VdacWriter *self);

gboolean vdac_writer_is_text (const VdacWriter *self);
guint64 vdac_writer_count (const VdacWriter *self);

/* Describes the samples that follow. After the first call only hints may
 * change; a refusal leaves the writer fit to finish. */
gboolean vdac_writer_set_signal (
    VdacWriter *self, const VdacRecording *signal, GError **error);
/* @samples are little-endian, of any alignment. */
gboolean vdac_writer_write (
    VdacWriter *self, const guint8 *samples, gsize n_samples, GError **error);
/* Gives the file its name. For the arguments, see vdac_sigmf_describe(). */
gboolean vdac_writer_finish (
    VdacWriter *self, guint64 skipped, guint first_line, GError **error);
