/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A file that takes its name only once it is complete, so that a run which
 * fails leaves an earlier file of that name as it was. A device or a named pipe
 * is written directly. Errors are of G_FILE_ERROR and name the file. */

#include <glib.h>

typedef struct _VdacOutFile VdacOutFile;

VdacOutFile *vdac_out_file_open (const char *path, GError **error);
gboolean vdac_out_file_write (
    VdacOutFile *self, gconstpointer data, gsize size, GError **error);
/* Ends the writing. A full disk may show only here. */
gboolean vdac_out_file_close (VdacOutFile *self, GError **error);
/* Puts the closed file in the place of the earlier one. */
gboolean vdac_out_file_commit (VdacOutFile *self, GError **error);
/* Removes what has not been committed. */
void vdac_out_file_free (VdacOutFile *self);
