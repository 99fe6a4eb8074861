/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The files of one recording. Each is NAME.partial.EXT until all are complete,
 * so that a run which fails leaves earlier files as they were. A device or a
 * named pipe is written directly. Errors are of G_FILE_ERROR and name the file.
 * Lists end in NULL. */

#include <glib.h>

typedef struct _VdacOutFile VdacOutFile;

/* Fills the zeroed list @files, which must be freed also on an error. */
gboolean vdac_out_files_open (
    VdacOutFile **files, const char *const *paths, GError **error);
/* Gives them their names, with the owner and mode of the earlier files. With
 * @kept, those become NAME.earlier.EXT, and if there were any, it says so. */
gboolean vdac_out_files_commit (
    VdacOutFile *const *files, char **kept, GError **error);
/* Removes what has not been written to its end. */
void vdac_out_files_free (VdacOutFile *const *files);

gboolean vdac_out_file_is_partial (const VdacOutFile *self);
gboolean vdac_out_file_write (
    VdacOutFile *self, gconstpointer data, gsize size, GError **error);
/* As lseek(). */
gint64 vdac_out_file_seek (VdacOutFile *self, gint64 offset, int whence);
