/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "files.h"

#include <glib/gstdio.h>

#include <string.h>

static char *folder;

static void
enter_folder (void)
{
  folder = g_dir_make_tmp ("videodac-test-XXXXXX", NULL);
  fail_unless (folder && g_chdir (folder) == 0);
}

static void
remove_tree (const char *path)
{
  if (g_remove (path) == 0)
    return;

  g_autoptr (GDir) dir = g_dir_open (path, 0, NULL);
  for (const char *name; dir && (name = g_dir_read_name (dir));) {
    g_autofree char *child = g_build_filename (path, name, NULL);
    remove_tree (child);
  }
  g_remove (path);
}

static void
leave_folder (void)
{
  fail_unless (g_chdir (g_get_tmp_dir ()) == 0);
  remove_tree (folder);
  g_clear_pointer (&folder, g_free);
}

TCase *
add_folder_case (Suite *suite)
{
  TCase *tcase = tcase_create ("general");

  tcase_add_checked_fixture (tcase, enter_folder, leave_folder);
  suite_add_tcase (suite, tcase);
  return tcase;
}

char *
read_text (const char *path)
{
  char *text = NULL;

  fail_unless (g_file_get_contents (path, &text, NULL, NULL), "no %s", path);
  return text;
}

void
write_text (const char *path, const char *text)
{
  fail_unless (g_file_set_contents (path, text, -1, NULL));
}

GStrv
read_rows (const char *path)
{
  g_autofree char *text = read_text (path);
  GPtrArray *rows = g_ptr_array_new ();

  for (const char *row = text, *end = text + strlen (text); row < end;) {
    const char *newline = memchr (row, '\n', end - row);
    if (!newline)
      g_error ("%s does not end in a newline", path);
    g_ptr_array_add (rows, g_strndup (row, newline - row));
    row = newline + 1;
  }
  g_ptr_array_add (rows, NULL);
  return (GStrv) g_ptr_array_free (rows, FALSE);
}

GStrv
read_pwl_rows (const char *path)
{
  GStrv rows = read_rows (path);
  const guint n = g_strv_length (rows);

  fail_unless (n >= 2);
  assert_equals_string (strchr (rows[n - 1], ' '), strchr (rows[n - 2], ' '));
  g_clear_pointer (&rows[n - 1], g_free);
  return rows;
}

void
expect_files (const char *names)
{
  g_autofree char *listing = run_program ("env LC_ALL=C ls -A");

  assert_equals_string (g_strstrip (g_strdelimit (listing, "\n", ' ')), names);
}

void
expect_clean (TestRun *run)
{
  fail_if (run->error != NULL, "%s", run->error);
  if (run->warnings->len > 0)
    fail ("%s", (const char *) run->warnings->pdata[0]);
  test_run_free (run);
}

GstBuffer *
make_ramp (gsize n)
{
  float *values = g_new (float, n);

  for (gsize i = 0; i < n; i++)
    values[i] = (float) i;
  return gst_buffer_new_wrapped (values, n * sizeof (float));
}

GstBuffer **
cut_anyhow (GstBuffer *buffer, GRand *rand, gsize max_bytes)
{
  GPtrArray *pieces = g_ptr_array_new ();
  const gsize size = gst_buffer_get_size (buffer);

  for (gsize at = 0; at < size;) {
    const gsize wanted = g_rand_int_range (rand, 1, (int) max_bytes + 1);
    const gsize n = MIN (wanted, size - at);
    g_ptr_array_add (
        pieces, gst_buffer_copy_region (buffer, GST_BUFFER_COPY_MEMORY, at, n));
    at += n;
  }
  g_ptr_array_add (pieces, NULL);
  return (GstBuffer **) g_ptr_array_free (pieces, FALSE);
}

char *
run_program (const char *command)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *complaints = NULL;
  char *output = NULL;
  int status;

  if (!g_spawn_command_line_sync (
          command, &output, &complaints, &status, &error) ||
      !g_spawn_check_wait_status (status, &error))
    fail ("%s: %s %s", command, error->message, complaints ? complaints : "");
  return output;
}
