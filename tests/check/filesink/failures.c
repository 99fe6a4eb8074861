/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Errors that explain, and earlier files that survive them. */

#include "config.h"

#include "files.h"

#include <glib/gstdio.h>
#include <gst/check/gstharness.h>

#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#define TONE "audiotestsrc num-buffers=20 ! " PLAIN_CAPS (1, 48000)
#define SINK " ! videodacfilesink location=old.csv "
#define EARLIER "an earlier run\n"

static void
expect_earlier_file (const char *path)
{
  g_autofree char *text = read_text (path);

  assert_equals_string (text, EARLIER);
}

static const struct
{
  const char *line;
  const char *words[3];
} failures[] = {
  { TONE " ! videodacfilesink", { "No file", "location" } },
  { TONE " ! videodacfilesink location=a.raw",
      { "a.raw", ".csv", "filesink" } },
  { TONE " ! videodacfilesink location=a.sigmf-meta", { ".sigmf-data" } },
  { TONE " ! videodacfilesink location=none/a.csv",
      { "none/a.csv", "folder" } },
  { TONE " ! videodacfilesink location=old.csv/a.csv", { "old.csv/a.csv" } },
  { TONE " ! videodacfilesink location=a.pwl channel=rpr",
      { "RPr", "1-channel", "channel=gy" } },
  { TONE SINK "lines=2", { "no whole frame", "lines=-1" } },
  { TONE SINK "first-line=2", { "no whole frame", "first-line=0" } },
  { "audiotestsrc ! " PLAIN_CAPS (1, 48000) SINK "lines=2", { "0.2 s" } },
  { WHITE_576I SINK "first-line=626", { "first-line=626", "625 lines" } },
  { WHITE_576I SINK "first-line=4294967295 lines=2147483647", { "625 lines" } },
  { "audiotestsrc num-buffers=0" SINK, { "before its first sample" } },
  { "fakesrc num-buffers=1 sizetype=fixed" SINK, { "rawaudioparse" } },
  { "filesrc location=none.wav ! wavparse" SINK, { "" } },
  { "videotestsrc ! videodac variant=ths8133 standard=1080p60" SINK,
      { "THS8133" } },
#ifndef HAVE_SNDFILE
  { TONE " ! videodacfilesink location=a.wav",
      { "a.wav", "libsndfile", ".csv" } },
#endif
#ifndef HAVE_JSON_GLIB
  { TONE " ! videodacfilesink location=a.sigmf-data",
      { "a.sigmf-data", "json-glib", ".csv" } },
#endif
};

GST_START_TEST (test_failure)
{
  const char *const *words = failures[__i__].words;

  write_text ("old.csv", EARLIER);
  g_autoptr (TestRun) run = test_run ("%s", failures[__i__].line);
  test_run_expect_error (run, words[0], words[1], words[2], NULL);
  expect_earlier_file ("old.csv");
  expect_files ("old.csv");
}
GST_END_TEST

static const char *const other_audio[] = { "format=S16LE, channels=1",
  "format=F32LE, channels=6, channel-mask=(bitmask)0x3f" };

GST_START_TEST (test_other_audio)
{
  expect_clean (test_run ("audiotestsrc num-buffers=1 ! audio/x-raw, %s ! "
                          "wavenc ! filesink location=a.wav",
      other_audio[__i__]));

  g_autoptr (TestRun) run = test_run ("filesrc location=a.wav ! wavparse" SINK);
  test_run_expect_error (run, "F32LE", "audioconvert", NULL);
  expect_files ("a.wav");
}
GST_END_TEST

GST_START_TEST (test_spice_takes_no_nan)
{
  static const float values[] = { 0, 1, NAN };
  GstBuffer *buffers[] = { gst_buffer_new_memdup (values, sizeof values),
    NULL };
  g_autoptr (TestRun) run = test_run_fed (PLAIN_CAPS (1, 1000), buffers,
      "appsrc name=in ! videodacfilesink location=a.pwl lines=-1");

  test_run_expect_error (run, "Sample 2", "SPICE", NULL);
  expect_files ("");
}
GST_END_TEST

static const struct
{
  const char *location, *full;
} full_disks[] = {
  { "a.csv", "a.csv" },
  { "a.pwl", "a.pwl" },
#ifdef HAVE_SNDFILE
  { "a.wav", "a.wav" },
#endif
#ifdef HAVE_JSON_GLIB
  { "a.sigmf-data", "a.sigmf-data" },
  { "a.sigmf-data", "a.sigmf-meta" },
#endif
};

GST_START_TEST (test_full_disk)
{
  const char *full = full_disks[__i__].full;

  fail_unless (symlink ("/dev/full", full) == 0);
  g_autoptr (TestRun) run =
      test_run (TONE " ! videodacfilesink lines=-1 location=%s",
          full_disks[__i__].location);
  test_run_expect_error (run, full, "Make room", NULL);
  expect_files (full);
}
GST_END_TEST

GST_START_TEST (test_failed_write_keeps_the_earlier_file)
{
  struct rlimit limit;

  write_text ("old.csv", EARLIER);
  fail_unless (getrlimit (RLIMIT_FSIZE, &limit) == 0);
  fail_unless (signal (SIGXFSZ, SIG_IGN) != SIG_ERR);
  fail_unless (setrlimit (RLIMIT_FSIZE,
                   &(struct rlimit){ 1000000, limit.rlim_max }) == 0);
  g_autoptr (TestRun) run = test_run (WHITE_576I SINK "lines=-1");
  fail_unless (setrlimit (RLIMIT_FSIZE, &limit) == 0);

  test_run_expect_error (run, "old.csv", "fewer lines", NULL);
  expect_earlier_file ("old.csv");
  expect_files ("old.csv");
}
GST_END_TEST

static const char *const changes[] = { PLAIN_CAPS (1, 2000),
  PLAIN_CAPS (3, 1000), PLAIN_CAPS (1, 1000) ", unit=milliamps" };

GST_START_TEST (test_change_of_kind_keeps_what_came_before)
{
  GstElement *sink = gst_element_factory_make ("videodacfilesink", NULL);
  g_autoptr (GstBus) bus = gst_bus_new ();
  g_autoptr (GError) error = NULL;

  g_object_set (sink, "location", "a.pwl", "lines", -1, NULL);
  gst_element_set_bus (sink, bus);
  GstHarness *h = gst_harness_new_with_element (sink, "sink", NULL);
  gst_harness_set_src_caps_str (h, PLAIN_CAPS (1, 1000));
  assert_equals_int (gst_harness_push (h, make_ramp (6)), GST_FLOW_OK);
  gst_harness_set_src_caps_str (h, changes[__i__]);
  assert_equals_int (gst_harness_push (h, make_ramp (6)), GST_FLOW_ERROR);
  gst_harness_teardown (h);

  g_autoptr (GstMessage) message =
      gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
  gst_message_parse_error (message, &error, NULL);
  fail_unless (g_str_has_prefix (error->message,
      "The waveform changed from 1-channel volts at 0.001 MHz"));
  gst_bus_set_flushing (bus, TRUE);
  gst_object_unref (sink);
  g_auto (GStrv) rows = read_pwl_rows ("a.pwl");
  assert_equals_int (g_strv_length (rows), 6);
}
GST_END_TEST

GST_START_TEST (test_replacing_keeps_links_and_modes)
{
  GStatBuf status;

  write_text ("real", EARLIER);
  fail_unless (g_chmod ("real", 0640) == 0);
  fail_unless (symlink ("real", "old.csv") == 0);
  expect_clean (test_run (TONE SINK "lines=-1"));

  g_autofree char *text = read_text ("real");
  fail_unless (g_str_has_prefix (text, "time_s,"));
  fail_unless (g_file_test ("old.csv", G_FILE_TEST_IS_SYMLINK));
  fail_unless (g_stat ("real", &status) == 0);
  assert_equals_int (status.st_mode & 0777, 0640);
  expect_files ("old.csv real");
}
GST_END_TEST

#define NOBODY 65534

static void
expect_new_file_of (const char *path, uid_t owner)
{
  g_autofree char *text = read_text (path);
  GStatBuf status;

  fail_unless (g_str_has_prefix (text, "time_s,"));
  fail_unless (g_stat (path, &status) == 0);
  assert_equals_int (status.st_uid, owner);
  expect_files (path);
}

/* Runs as another user, once the plugins are loaded. */
static TestRun *
run_as_nobody (const char *line)
{
  expect_clean (test_run ("%s location=warm.csv", line));
  g_unlink ("warm.csv");
  fail_unless (seteuid (NOBODY) == 0);
  TestRun *run = test_run ("%s", line);
  fail_unless (seteuid (0) == 0);
  return run;
}

GST_START_TEST (test_replacing_keeps_the_owner)
{
  write_text ("old.csv", EARLIER);
  fail_unless (g_chmod (".", 0777) == 0 && g_chmod ("old.csv", 0666) == 0);
  expect_clean (run_as_nobody (TONE SINK "lines=-1"));
  expect_new_file_of ("old.csv", 0);

  write_text ("old.csv", EARLIER);
  fail_unless (chown ("old.csv", NOBODY, NOBODY) == 0);
  expect_clean (test_run (TONE SINK "lines=-1"));
  expect_new_file_of ("old.csv", NOBODY);
}
GST_END_TEST

GST_START_TEST (test_unwritable_folder_is_named)
{
  g_autofree char *folder = g_get_current_dir ();
  g_autofree char *quoted = g_strdup_printf ("folder \"%s\"", folder);

  write_text ("old.csv", EARLIER);
  fail_unless (g_chmod (".", 0555) == 0 && g_chmod ("old.csv", 0666) == 0);
  g_autoptr (TestRun) run = geteuid () == 0
      ? run_as_nobody (TONE SINK "lines=-1")
      : test_run (TONE SINK "lines=-1");
  fail_unless (g_chmod (".", 0700) == 0);
  test_run_expect_error (run, "old.csv", quoted, NULL);
  expect_earlier_file ("old.csv");
}
GST_END_TEST

GST_START_TEST (test_named_pipe)
{
  fail_unless (mkfifo ("a.pwl", 0600) == 0);
  g_autoptr (TestRun) run =
      test_run (TONE " ! videodacfilesink location=a.pwl");
  test_run_expect_error (run, "a.pwl", "reader", NULL);

  const int reader = g_open ("a.pwl", O_RDONLY | O_NONBLOCK, 0);
  GstBuffer *buffers[] = { make_ramp (1), NULL };
  char text[128] = "";
  expect_clean (test_run_fed (PLAIN_CAPS (1, 1000), buffers,
      "appsrc name=in ! videodacfilesink location=a.pwl"));
  fail_unless (read (reader, text, sizeof text - 1) > 0);
  close (reader);
  assert_equals_string (text,
      "0.000000000000000000 0.000000000\n0.001500000000000000 0.000000000\n");
}
GST_END_TEST

static Suite *
failures_suite (void)
{
  Suite *suite = suite_create ("filesink-failures");
  TCase *tcase = add_folder_case (suite);

  add_row_test (tcase, test_failure, failures);
  add_row_test (tcase, test_other_audio, other_audio);
  tcase_add_test (tcase, test_spice_takes_no_nan);
  add_row_test (tcase, test_full_disk, full_disks);
  tcase_add_test (tcase, test_failed_write_keeps_the_earlier_file);
  add_row_test (tcase, test_change_of_kind_keeps_what_came_before, changes);
  tcase_add_test (tcase, test_replacing_keeps_links_and_modes);
  if (geteuid () == 0)
    tcase_add_test (tcase, test_replacing_keeps_the_owner);
  tcase_add_test (tcase, test_unwritable_folder_is_named);
  tcase_add_test (tcase, test_named_pipe);
  return suite;
}

GST_CHECK_MAIN (failures)
