/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "reading.h"

#include <glib/gstdio.h>

#define BLOCK 1000

static char *folder;

static void
enter_folder (void)
{
  folder = g_dir_make_tmp ("videodac-test-XXXXXX", NULL);
  fail_unless (folder && g_chdir (folder) == 0);
}

static void
remove_folder (void)
{
  g_autoptr (GDir) dir = g_dir_open (".", 0, NULL);
  const char *name;

  while ((name = g_dir_read_name (dir)))
    g_remove (name);
  fail_unless (g_chdir ("/") == 0 && g_rmdir (folder) == 0);
  g_clear_pointer (&folder, g_free);
}

TCase *
add_folder_case (Suite *suite)
{
  TCase *tcase = tcase_create ("general");

  tcase_add_checked_fixture (tcase, enter_folder, remove_folder);
  suite_add_tcase (suite, tcase);
  return tcase;
}

void
write_file (const char *path, gconstpointer bytes, gssize size)
{
  g_remove (path);
  fail_unless (g_file_set_contents_full (
      path, bytes, size, G_FILE_SET_CONTENTS_NONE, 0644, NULL));
}

static void
read_samples (Reading *self, GError **error)
{
  const gsize stride = vdac_reader_stride (self->reader);
  GByteArray *bytes = g_byte_array_new ();
  guint64 index;
  gssize n;
  char *warning;

  do {
    g_byte_array_set_size (bytes, (self->count + BLOCK) * stride);
    n = vdac_reader_read (
        self->reader, bytes->data + self->count * stride, BLOCK, &index, error);
    self->count += MAX (n, 0);
  } while (n > 0);
  self->values = (float *) g_byte_array_free (bytes, FALSE);
  self->contents = *vdac_reader_contents (self->reader);
  self->rate_hz = vdac_contents_rate_hz (&self->contents);
  while ((warning = vdac_reader_take_warning (self->reader))) {
    g_string_append_printf (self->warnings, "%s\n", warning);
    g_free (warning);
  }
}

Reading *
read_file (const char *path, double rate_hz, const char *signals)
{
  const VdacReaderSettings settings = { rate_hz, signals };
  g_autoptr (GError) error = NULL;
  VdacSource *source = vdac_source_new (path, NULL, &error);
  Reading *self = g_new0 (Reading, 1);

  self->warnings = g_string_new (NULL);
  self->reader = source ? vdac_reader_new (source, &settings, &error) : NULL;
  if (self->reader)
    read_samples (self, &error);
  self->error = error ? g_strdup (error->message) : NULL;
  return self;
}

Reading *
read_text (const char *text, double rate_hz, const char *signals)
{
  write_file ("file", text, -1);
  return read_file ("file", rate_hz, signals);
}

void
reading_free (Reading *self)
{
  g_clear_pointer (&self->reader, vdac_reader_free);
  g_string_free (self->warnings, TRUE);
  g_free (self->values);
  g_free (self->error);
  g_free (self);
}

void
assert_read (const Reading *self)
{
  fail_if (self->error != NULL, "%s", self->error);
  if (self->contents.samples >= 0)
    assert_equals_int64 (self->count, self->contents.samples);
}

void
assert_clean (const Reading *self)
{
  assert_read (self);
  assert_equals_string (self->warnings->str, "");
}
