/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The bytes of a file or a pipe, seen through a window of fixed size. Readers
 * go over the start more than once, so what comes from a pipe is kept in an
 * unnamed temporary file until vdac_source_stop_keeping(). */

#include <gio/gio.h>

/* The most that vdac_source_want() can be asked for. */
#define VDAC_SOURCE_WINDOW (512 * 1024)

typedef struct
{
  /* The unread bytes in the window. Readers move `at`. A NUL stands at `end`,
   * and seven more bytes may be read after it.
   */
  const char *at, *end;
  gboolean ended; /* nothing follows `end` */

  char *path;
  char *name;  /* for messages */
  gint64 size; /* -1 for a pipe */

  /*< private >*/
  char *window;
  guint64 end_offset;
  int fd, kept_fd;
  guint64 kept;
  gboolean keeping;
  GCancellable *cancellable;
} VdacSource;

/* @path "-" is standard input. Does not wait for a pipe's writer. Once
 * @cancellable, which may be NULL, is cancelled, reading fails with
 * G_IO_ERROR_CANCELLED. Other failures to read are G_FILE_ERRORs. */
VdacSource *vdac_source_new (
    const char *path, GCancellable *cancellable, GError **error);
/* Another file, which is cancelled along with @self. */
VdacSource *vdac_source_new_beside (
    const VdacSource *self, const char *path, GError **error);
void vdac_source_free (VdacSource *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VdacSource, vdac_source_free)

static inline gsize
vdac_source_available (const VdacSource *self)
{
  return self->end - self->at;
}

static inline guint64
vdac_source_tell (const VdacSource *self)
{
  return self->end_offset - vdac_source_available (self);
}

gboolean vdac_source_fill (VdacSource *self, gsize bytes, GError **error);

/* Reads until @bytes are available or the input has ended. Pointers into the
 * window become stale. */
static inline gboolean
vdac_source_want (VdacSource *self, gsize bytes, GError **error)
{
  return vdac_source_available (self) >= bytes || self->ended ||
      vdac_source_fill (self, bytes, error);
}

/* Copies @bytes, or all that is left. Returns how many, or -1. */
gssize vdac_source_read (
    VdacSource *self, gpointer to, gsize bytes, GError **error);

/* A pipe can go back only while it is kept. */
gboolean vdac_source_seek (VdacSource *self, guint64 offset, GError **error);
void vdac_source_stop_keeping (VdacSource *self);

/* Replaces all of the input with its text in UTF-8, in a temporary file. */
gboolean vdac_source_convert (
    VdacSource *self, const char *charset, GError **error);

/* Up to 40 bytes of the user's @text, fit to go into a message. */
char *vdac_excerpt (const char *text, gsize length);
