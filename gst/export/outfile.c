/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "export/outfile.h"

#include <glib/gstdio.h>

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#define MAX_LINKS 40

struct _VdacOutFile
{
  char *name;      /* as the user gave it, for messages */
  char *target;    /* the path, with symbolic links followed */
  char *temporary; /* NULL if the target is written directly, or committed */
  int fd;
};

static const char *
advice (int code)
{
  switch (code) {
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
      return "Make room, or write fewer lines.";
    case ENOENT:
      return "Make its folder first, or choose another location.";
    case ENXIO:
      return "If it is a named pipe, start its reader first.";
    default:
      return "Choose another location.";
  }
}

static gboolean
fail_with_errno (const VdacOutFile *self, GError **error)
{
  const int code = errno;

  g_set_error (error, G_FILE_ERROR, g_file_error_from_errno (code),
      "Cannot write \"%s\": %s. %s", self->name, g_strerror (code),
      advice (code));
  return FALSE;
}

/* Unlike realpath(), this also follows a link to a file not yet there. */
static char *
follow_links (const char *path)
{
  char *result = g_strdup (path);

  for (guint i = 0; i < MAX_LINKS; i++) {
    g_autofree char *link = g_file_read_link (result, NULL);
    if (!link)
      break;

    g_autofree char *folder = g_path_get_dirname (result);
    g_free (result);
    result = g_path_is_absolute (link) ? g_strdup (link)
                                       : g_build_filename (folder, link, NULL);
  }
  return result;
}

/* Without O_NONBLOCK, a pipe that nobody reads would hang the state change. */
static gboolean
open_directly (VdacOutFile *self, const char *path)
{
  self->fd = g_open (path, O_WRONLY | O_NONBLOCK | O_CLOEXEC, 0);
  return self->fd >= 0 && fcntl (self->fd, F_SETFL, 0) == 0;
}

static gboolean
open_temporary (VdacOutFile *self, const char *path)
{
  self->target = follow_links (path);

  g_autofree char *folder = g_path_get_dirname (self->target);
  self->temporary = g_build_filename (folder, "videodac-XXXXXX.part", NULL);
  self->fd = g_mkstemp_full (self->temporary, O_WRONLY | O_CLOEXEC, 0666);
  return self->fd >= 0;
}

static gboolean
open_file (VdacOutFile *self, const char *path)
{
  GStatBuf earlier;

  if (g_stat (path, &earlier) != 0)
    return errno == ENOENT && open_temporary (self, path);
  if (!S_ISREG (earlier.st_mode))
    return open_directly (self, path);
  if (g_access (path, W_OK) != 0 || !open_temporary (self, path))
    return FALSE;

  /* File systems without modes refuse this, which does no harm. */
  (void) fchmod (self->fd, earlier.st_mode & 0777);
  return TRUE;
}

VdacOutFile *
vdac_out_file_open (const char *path, GError **error)
{
  VdacOutFile *self = g_new0 (VdacOutFile, 1);

  self->name = g_filename_display_name (path);
  self->fd = -1;
  if (open_file (self, path))
    return self;

  fail_with_errno (self, error);
  g_clear_pointer (&self->temporary, g_free);
  vdac_out_file_free (self);
  return NULL;
}

gboolean
vdac_out_file_write (
    VdacOutFile *self, gconstpointer data, gsize size, GError **error)
{
  for (gsize done = 0; done < size;) {
    const gssize n = write (self->fd, (const char *) data + done, size - done);

    if (n >= 0)
      done += n;
    else if (errno != EINTR)
      return fail_with_errno (self, error);
  }
  return TRUE;
}

gboolean
vdac_out_file_close (VdacOutFile *self, GError **error)
{
  const int result = close (self->fd);

  self->fd = -1;
  return result == 0 || fail_with_errno (self, error);
}

gboolean
vdac_out_file_commit (VdacOutFile *self, GError **error)
{
  if (self->temporary && g_rename (self->temporary, self->target) != 0)
    return fail_with_errno (self, error);

  g_clear_pointer (&self->temporary, g_free);
  return TRUE;
}

void
vdac_out_file_free (VdacOutFile *self)
{
  if (self->fd >= 0)
    close (self->fd);
  if (self->temporary)
    g_unlink (self->temporary);
  g_free (self->temporary);
  g_free (self->target);
  g_free (self->name);
  g_free (self);
}
