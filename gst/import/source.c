/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/source.h"

#include "common/error.h"

#include <glib/gstdio.h>

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#define MAX_KEPT_GIB 4
#define EXCERPT_BYTES 40

static gboolean
fail_errno (const VdacSource *self, const char *verb, GError **error)
{
  const int code = errno;

  g_set_error (error, G_FILE_ERROR, g_file_error_from_errno (code),
      "Cannot %s \"%s\": %s.", verb, self->name, g_strerror (code));
  return FALSE;
}

static void
empty_window (VdacSource *self, guint64 offset)
{
  self->at = self->end = self->window;
  self->window[0] = '\0';
  self->end_offset = offset;
  self->ended = FALSE;
}

VdacSource *
vdac_source_new (const char *path, GCancellable *cancellable, GError **error)
{
  if (!path || !*path) {
    vdac_fail (error, VDAC_ERROR_SETTINGS,
        "No file is named. Set location to a VCD, a table, SigMF, WAV or "
        "pins.");
    return NULL;
  }

  VdacSource *self = g_new0 (VdacSource, 1);
  const gboolean is_stdin = g_str_equal (path, "-");
  struct stat status;

  self->path = g_strdup (path);
  self->name = g_filename_display_name (is_stdin ? "standard input" : path);
  self->window = g_malloc0 (VDAC_SOURCE_WINDOW + sizeof (guint64));
  self->kept_fd = -1;
  g_set_object (&self->cancellable, cancellable);
  empty_window (self, 0);

  self->fd = is_stdin ? fcntl (STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                      : open (path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (self->fd < 0 || fstat (self->fd, &status) != 0) {
    fail_errno (self, "open", error);
    vdac_source_free (self);
    return NULL;
  }
  self->size = S_ISREG (status.st_mode) ? status.st_size : -1;
  self->keeping = self->size < 0;
  return self;
}

VdacSource *
vdac_source_new_beside (
    const VdacSource *self, const char *path, GError **error)
{
  return vdac_source_new (path, self->cancellable, error);
}

void
vdac_source_free (VdacSource *self)
{
  if (self->fd >= 0)
    close (self->fd);
  if (self->kept_fd >= 0)
    close (self->kept_fd);
  g_clear_object (&self->cancellable);
  g_free (self->window);
  g_free (self->name);
  g_free (self->path);
  g_free (self);
}

/* Appends to the temporary file *@fd, which is made if it is -1. */
static gboolean
put_aside (const VdacSource *self, int *fd, const char *bytes, gsize size,
    GError **error)
{
  if (*fd < 0) {
    g_autofree char *path = NULL;
    *fd = g_file_open_tmp ("videodac-XXXXXX", &path, error);
    if (*fd < 0)
      return FALSE;
    g_unlink (path);
  }
  while (size > 0) {
    const gssize written = write (*fd, bytes, size);
    if (written < 0)
      return fail_errno (self, "keep a copy, in TMPDIR, of", error);
    bytes += written;
    size -= written;
  }
  return TRUE;
}

static gboolean
wait_for_pipe (const VdacSource *self, GError **error)
{
  GPollFD fds[2] = { { .fd = self->fd, .events = G_IO_IN } };
  const gboolean both = g_cancellable_make_pollfd (self->cancellable, &fds[1]);

  while (g_poll (fds, both ? 2 : 1, -1) < 0 && errno == EINTR)
    continue;
  if (both)
    g_cancellable_release_fd (self->cancellable);
  return !g_cancellable_set_error_if_cancelled (self->cancellable, error);
}

static gssize
read_pipe (VdacSource *self, char *to, gsize room, GError **error)
{
  gssize got;

  do {
    if (!wait_for_pipe (self, error))
      return -1;
    got = read (self->fd, to, room);
  } while (got < 0 && (errno == EAGAIN || errno == EINTR));
  if (got < 0) {
    fail_errno (self, "read", error);
    return -1;
  }
  if (!self->keeping)
    return got;

  self->kept += got;
  if (self->kept >> 30 >= MAX_KEPT_GIB) {
    vdac_fail (error, VDAC_ERROR_LIMIT,
        "More than %d GiB of \"%s\" would have to be kept, to be read twice. "
        "Save it as a file first.",
        MAX_KEPT_GIB, self->name);
    return -1;
  }
  return put_aside (self, &self->kept_fd, to, got, error) ? got : -1;
}

static gssize
read_more (VdacSource *self, char *to, gsize room, GError **error)
{
  if (g_cancellable_set_error_if_cancelled (self->cancellable, error))
    return -1;
  if (self->size < 0 && self->end_offset >= self->kept)
    return read_pipe (self, to, room, error);

  const gssize got = pread (self->size < 0 ? self->kept_fd : self->fd, to, room,
      (off_t) self->end_offset);
  if (got < 0)
    fail_errno (self, "read", error);
  return got;
}

gboolean
vdac_source_fill (VdacSource *self, gsize bytes, GError **error)
{
  gsize have = vdac_source_available (self);
  gssize got = 0;

  memmove (self->window, self->at, have);
  while (have < bytes && !self->ended) {
    got =
        read_more (self, self->window + have, VDAC_SOURCE_WINDOW - have, error);
    if (got < 0)
      break;
    have += got;
    self->end_offset += got;
    self->ended = got == 0;
  }
  self->window[have] = '\0';
  self->at = self->window;
  self->end = self->window + have;
  return got >= 0;
}

gssize
vdac_source_read (VdacSource *self, gpointer to, gsize bytes, GError **error)
{
  gsize done = 0;

  while (done < bytes) {
    if (!vdac_source_want (self, 1, error))
      return -1;

    const gsize part = MIN (bytes - done, vdac_source_available (self));
    if (part == 0)
      break;
    memcpy ((char *) to + done, self->at, part);
    self->at += part;
    done += part;
  }
  return (gssize) done;
}

gboolean
vdac_source_seek (VdacSource *self, guint64 offset, GError **error)
{
  while (self->size < 0 && offset > self->end_offset && !self->ended) {
    self->at = self->end;
    if (!vdac_source_fill (self, 1, error))
      return FALSE;
  }

  const guint64 held = self->end - self->window;
  if (offset <= self->end_offset && self->end_offset - offset <= held)
    self->at = self->end - (self->end_offset - offset);
  else if (self->size >= 0)
    empty_window (self, MIN (offset, (guint64) self->size));
  else if (offset > self->end_offset)
    self->at = self->end;
  else if (self->keeping)
    empty_window (self, offset);
  else
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "Cannot go back in \"%s\", which is a pipe. Save it as a file first.",
        self->name);
  return TRUE;
}

void
vdac_source_stop_keeping (VdacSource *self)
{
  self->keeping = FALSE;
}

static gboolean
convert_into (VdacSource *self, const char *charset, int *fd, GError **error)
{
  while (vdac_source_want (self, VDAC_SOURCE_WINDOW, error)) {
    gsize used = 0, made = 0;
    g_autofree char *text = g_convert (self->at, vdac_source_available (self),
        "UTF-8", charset, &used, &made, NULL);

    if (!text || (self->ended && used < vdac_source_available (self)))
      return vdac_fail (error, VDAC_ERROR_FORMAT,
          "\"%s\" starts as %s text, but is not that at byte %" G_GUINT64_FORMAT
          ". Save it again, as UTF-8.",
          self->name, charset, vdac_source_tell (self) + used);
    self->at += used;
    if (!put_aside (self, fd, text, made, error))
      return FALSE;
    if (self->ended)
      return TRUE;
  }
  return FALSE;
}

gboolean
vdac_source_convert (VdacSource *self, const char *charset, GError **error)
{
  int fd = -1;
  const gboolean converted = convert_into (self, charset, &fd, error);

  close (self->fd);
  self->fd = fd;
  self->size = converted ? lseek (fd, 0, SEEK_END) : 0;
  empty_window (self, 0);
  return converted;
}

char *
vdac_excerpt (const char *text, gsize length)
{
  char *excerpt = g_utf8_make_valid (text, MIN (length, EXCERPT_BYTES));

  for (char *c = excerpt; *c; c++) {
    if (g_ascii_iscntrl (*c))
      *c = ' ';
  }
  return excerpt;
}
