/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Any file is refused with a message, or gives samples and can be seeked. */

#include "import/reader.h"

#include <glib/gstdio.h>
#include <gst/gst.h>

#include <stdlib.h>

#define BLOCK 4096
#define MAX_BLOCKS 16
#define MAX_EDITS 8

int LLVMFuzzerTestOneInput (const guint8 *data, size_t size);

static char *folder;

static void
remove_folder (void)
{
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  const char *name;

  while ((name = g_dir_read_name (dir))) {
    g_autofree char *path = g_build_filename (folder, name, NULL);
    g_remove (path);
  }
  g_rmdir (folder);
}

/* Returns its path. */
static char *
write_file (const char *name, const char *bytes, gsize size)
{
  if (!folder) {
    g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL);
    g_setenv ("GST_REGISTRY_DISABLE", "yes", TRUE);
    gst_init (NULL, NULL);
    folder = g_dir_make_tmp ("videodac-fuzz-XXXXXX", NULL);
    atexit (remove_folder);
  }

  char *path = g_build_filename (folder, name, NULL);
  g_remove (path);
  g_file_set_contents_full (
      path, bytes, (gssize) size, G_FILE_SET_CONTENTS_NONE, 0600, NULL);
  return path;
}

static void
check_text (const char *text)
{
  g_assert (text && *text && g_utf8_validate (text, -1, NULL));
}

static void
check_samples (VdacReader *reader, GError **error)
{
  g_autofree char *block = g_malloc (BLOCK * vdac_reader_stride (reader));
  g_autofree char *summary = vdac_reader_describe (reader);
  const double hz = vdac_contents_rate_hz (vdac_reader_contents (reader));
  guint64 index;
  char *warning;

  check_text (summary);
  g_assert (hz >= 0.5 && hz <= G_MAXINT);
  for (guint i = 0; i < MAX_BLOCKS &&
       vdac_reader_read (reader, block, BLOCK, &index, error) > 0;
       i++)
    continue;
  if (!*error && vdac_reader_seek (reader, 3, error))
    vdac_reader_read (reader, block, BLOCK, &index, error);
  while ((warning = vdac_reader_take_warning (reader))) {
    check_text (warning);
    g_free (warning);
  }
}

static void
check_file (const char *name, const char *bytes, gsize size,
    const VdacReaderSettings *settings)
{
  g_autofree char *path = write_file (name, bytes, size);
  g_autoptr (GError) error = NULL;
  g_autoptr (VdacReader) reader =
      vdac_reader_new (vdac_source_new (path, NULL, NULL), settings, &error);

  if (reader)
    check_samples (reader, &error);
  if (error)
    check_text (error->message);
  else if (!reader)
    g_error ("A file was refused without a reason");
}

/* Random bytes seldom make a file, so @data also edits the good one in @seed:
 * each four bytes overwrite, delete or insert a byte, or repeat a stretch. */
static GString *
edit (const char *seed, gsize seed_size, const guint8 *data, gsize size)
{
  GString *text = g_string_new_len (seed, (gssize) seed_size);

  for (size = MIN (size, 4 * (1 + size / 4 % MAX_EDITS));
       size >= 4 && text->len > 0; data += 4, size -= 4) {
    const gssize at = (gssize) (GST_READ_UINT16_LE (data) % text->len);

    if (data[2] % 4 == 0)
      text->str[at] = (char) data[3];
    else if (data[2] % 4 == 1)
      g_string_erase (text, at, 1);
    else if (data[2] % 4 == 2)
      g_string_insert_c (text, at, (char) data[3]);
    else
      g_string_insert_len (
          text, at, text->str + at, MIN (data[3], (gssize) text->len - at));
  }
  return text;
}
