/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "export/outfile.h"

#include <glib/gstdio.h>

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#define MAX_LINKS 40
/* With a tag and an extension, a file's name must stay within 255 bytes. */
#define MAX_STEM_BYTES 200

struct _VdacOutFile
{
  char *name;    /* as the user gave it, for messages */
  char *target;  /* with symbolic links followed; NULL for a device or a pipe */
  char *partial; /* NULL for those too */
  int fd;
  gboolean keeps_owner; /* if it is renamed over the earlier file */
  gboolean is_whole;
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

/* "a.csv" gives "a.TAG.csv", and then "a.TAG-2.csv". */
static char *
add_tag (const char *path, const char *tag, guint number)
{
  const char *slash = strrchr (path, G_DIR_SEPARATOR);
  const char *base = slash ? slash + 1 : path;
  const char *dot = strrchr (base, '.');
  const char *extension = dot ? dot : base + strlen (base);
  const char *end = extension - base > MAX_STEM_BYTES
      ? g_utf8_find_prev_char (base, base + MAX_STEM_BYTES)
      : extension;
  GString *result = g_string_new_len (path, (end ? end : base) - path);

  g_string_append_printf (result, ".%s", tag);
  if (number > 1)
    g_string_append_printf (result, "-%u", number);
  return g_string_free (g_string_append (result, extension), FALSE);
}

/* One number for all, so that the files of a recording still go together. */
static guint
find_free_number (VdacOutFile *const *files, const char *tag)
{
  guint number = 1;

  for (guint i = 0; files[i];) {
    g_autofree char *path =
        files[i]->target ? add_tag (files[i]->target, tag, number) : NULL;
    GStatBuf status;
    const gboolean taken = path && g_lstat (path, &status) == 0;

    number += taken;
    i = taken ? 0 : i + 1;
  }
  return number;
}

/* Without O_NONBLOCK, a pipe that nobody reads would hang the state change. */
static gboolean
find_target (VdacOutFile *self, const char *path)
{
  GStatBuf earlier;
  const gboolean exists = g_stat (path, &earlier) == 0;

  if (exists && !S_ISREG (earlier.st_mode)) {
    self->fd = g_open (path, O_WRONLY | O_NONBLOCK | O_CLOEXEC, 0);
    return self->fd >= 0 && fcntl (self->fd, F_SETFL, 0) == 0;
  }
  if (exists ? g_access (path, W_OK) != 0 : errno != ENOENT)
    return FALSE;
  self->target = follow_links (path);
  return TRUE;
}

static gboolean
open_partial (VdacOutFile *self, guint number, GError **error)
{
  g_autofree char *partial = add_tag (self->target, "partial", number);
  GStatBuf earlier;

  self->fd = g_open (partial, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (self->fd < 0 && errno == EACCES) {
    g_autofree char *absolute = g_canonicalize_filename (partial, NULL);
    g_autofree char *folder = g_path_get_dirname (absolute);
    g_autofree char *name = g_filename_display_name (folder);

    g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_ACCES,
        "Cannot write \"%s\": it starts as a new file in the folder \"%s\", "
        "which is not writable. Allow writing there, or choose another "
        "location.",
        self->name, name);
    return FALSE;
  }
  if (self->fd < 0)
    return fail_with_errno (self, error);

  self->partial = g_steal_pointer (&partial);
  self->keeps_owner = TRUE;
  if (g_stat (self->target, &earlier) == 0) {
    /* File systems without modes refuse this, which does no harm. */
    (void) fchmod (self->fd, earlier.st_mode & 0777);
    self->keeps_owner = fchown (self->fd, earlier.st_uid, earlier.st_gid) == 0;
  }
  return TRUE;
}

gboolean
vdac_out_files_open (
    VdacOutFile **files, const char *const *paths, GError **error)
{
  for (guint i = 0; paths[i]; i++) {
    files[i] = g_new0 (VdacOutFile, 1);
    files[i]->name = g_filename_display_name (paths[i]);
    files[i]->fd = -1;
    if (!find_target (files[i], paths[i]))
      return fail_with_errno (files[i], error);
  }

  const guint number = find_free_number (files, "partial");
  for (guint i = 0; files[i]; i++) {
    if (files[i]->target && !open_partial (files[i], number, error))
      return FALSE;
  }
  return TRUE;
}

gboolean
vdac_out_file_is_partial (const VdacOutFile *self)
{
  return self->partial != NULL;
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

gint64
vdac_out_file_seek (VdacOutFile *self, gint64 offset, int whence)
{
  return lseek (self->fd, offset, whence);
}

/* A full disk may show only here. */
static gboolean
close_file (VdacOutFile *self, GError **error)
{
  const int result = close (self->fd);

  self->fd = -1;
  return result == 0 || fail_with_errno (self, error);
}

/* Only root can give a file away, so another user's is filled instead. */
static gboolean
copy_to_target (VdacOutFile *self, GError **error)
{
  g_autoptr (GMappedFile) data =
      g_mapped_file_new (self->partial, FALSE, error);
  if (!data)
    return FALSE;

  self->fd = g_open (self->target, O_WRONLY | O_TRUNC | O_CLOEXEC, 0);
  if (self->fd < 0)
    return fail_with_errno (self, error);
  if (!vdac_out_file_write (self, g_mapped_file_get_contents (data),
          g_mapped_file_get_length (data), error) ||
      !close_file (self, error))
    return FALSE;
  g_unlink (self->partial);
  return TRUE;
}

static gboolean
take_name (VdacOutFile *self, guint number, char **kept, GError **error)
{
  if (kept && g_file_test (self->target, G_FILE_TEST_IS_REGULAR)) {
    g_autofree char *earlier = add_tag (self->target, "earlier", number);
    g_autofree char *name = g_filename_display_name (earlier);

    if (g_rename (self->target, earlier) != 0)
      return fail_with_errno (self, error);
    if (!*kept)
      *kept = g_strdup_printf ("The stream stopped before its end, so \"%s\" "
                               "may be a fragment. The earlier file of that "
                               "name is kept as \"%s\".",
          self->name, name);
  } else if (!self->keeps_owner) {
    return copy_to_target (self, error);
  }
  return g_rename (self->partial, self->target) == 0 ||
      fail_with_errno (self, error);
}

gboolean
vdac_out_files_commit (VdacOutFile *const *files, char **kept, GError **error)
{
  for (guint i = 0; files[i]; i++) {
    if (!close_file (files[i], error))
      return FALSE;
  }
  for (guint i = 0; files[i]; i++)
    files[i]->is_whole = TRUE;

  const guint number = find_free_number (files, "earlier");
  for (guint i = 0; files[i]; i++) {
    if (files[i]->partial && !take_name (files[i], number, kept, error)) {
      g_autofree char *name = g_filename_display_name (files[i]->partial);

      g_prefix_error (error, "The recording stays in \"%s\". ", name);
      return FALSE;
    }
  }
  return TRUE;
}

void
vdac_out_files_free (VdacOutFile *const *files)
{
  for (VdacOutFile *self; (self = *files); files++) {
    if (self->fd >= 0)
      close (self->fd);
    if (self->partial && !self->is_whole)
      g_unlink (self->partial);
    g_free (self->partial);
    g_free (self->target);
    g_free (self->name);
    g_free (self);
  }
}
