/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The boards that are built in, and the users' own. */

#include "support.h"

#include <glib/gstdio.h>

#define WHITE                                   \
  "videotestsrc num-buffers=1 pattern=white ! " \
  "video/x-raw,format=I420,width=640,height=480,framerate=60/1 ! "

/* From each board's parts, by Ohm's law. */
static const struct
{
  const char *name;
  double white_mv;
} boards[] = { { "mister-av", 698 }, { "mister-io", 778 }, { "pano-g1", 677 },
  { "vga666", 753 }, { "basys3", 718 }, { "tiny-vga", 730 } };

/* Of each channel, in the middle of the picture. */
static void
expect_white (const TestRun *run, double mv)
{
  float pixel[5];
  int channels;

  gst_structure_get_int (test_run_caps (run, 0), "channels", &channels);
  fail_unless_equals_int (channels, 5);
  gst_buffer_extract (test_run_buffer (run, 0),
      (250 * 800 + 400) * sizeof pixel, pixel, sizeof pixel);
  for (guint c = 0; c < 3; c++)
    assert_near (pixel[c] * 1000, mv, 0.6);
}

GST_START_TEST (each_board_has_its_white)
{
  static const char *const ways[] = { "videodacsink", "videodac",
    "videodac ! videodacchip" };

  for (guint i = 0; i < G_N_ELEMENTS (ways); i++) {
    g_autoptr (TestRun) run = test_run (
        WHITE "%s @preset=%s ! " TEST_SINK, ways[i], boards[__i__].name);

    expect_white (run, boards[__i__].white_mv);
    fail_unless_equals_int (run->warnings->len, 0);
  }
}
GST_END_TEST;

GST_START_TEST (properties_beside_a_preset_count)
{
  g_autoptr (TestRun) lower =
      test_run (WHITE "videodacsink @preset=mister-av r-fs=560 ! " TEST_SINK);
  g_autoptr (TestRun) green = test_run (
      WHITE "videodacsink sync-on=green @preset=mister-av ! " TEST_SINK);

  expect_white (lower, 661);
  fail_unless_equals_string (
      gst_structure_get_string (
          test_run_message (green, "videodac"), "sync-on"),
      "green");
}
GST_END_TEST;

static char *
describe (GstElement *element)
{
  g_auto (GStrv) names = gst_preset_get_property_names (GST_PRESET (element));
  GString *text = g_string_new (NULL);

  for (guint i = 0; names[i]; i++) {
    g_auto (GValue) value = G_VALUE_INIT;
    g_object_get_property (G_OBJECT (element), names[i], &value);
    g_autofree char *serialized = gst_value_serialize (&value);
    g_string_append_printf (text, "%s=%s ", names[i], serialized);
  }
  return g_string_free (text, FALSE);
}

GST_START_TEST (a_board_leaves_nothing_of_the_last)
{
  g_autoptr (GstElement) fresh =
      gst_element_factory_make ("videodacsink", NULL);

  fail_unless (gst_preset_load_preset (GST_PRESET (fresh), boards[__i__].name));
  g_autofree char *expected = describe (fresh);
  for (guint i = 0; i < G_N_ELEMENTS (boards); i++) {
    g_autoptr (GstElement) used =
        gst_element_factory_make ("videodacsink", NULL);

    gst_preset_load_preset (GST_PRESET (used), boards[i].name);
    gst_preset_load_preset (GST_PRESET (used), boards[__i__].name);
    g_autofree char *found = describe (used);
    fail_unless_equals_string (found, expected);
  }
}
GST_END_TEST;

GST_START_TEST (users_save_their_own)
{
  g_autoptr (GstElement) sink = gst_parse_launch (
      "videodacsink @preset=basys3 ladder=\"470R 1k 2k2\" r-driver=20", NULL);
  g_autoptr (GstElement) other =
      gst_element_factory_make ("videodacsink", NULL);
  g_autofree char *comment = NULL;

  g_object_set (sink, "modeline", "Modeline \"\xc3\xa9\\\" 6.7 352\n368", NULL);
  fail_unless (gst_preset_save_preset (GST_PRESET (sink), "mine"));
  fail_unless (gst_preset_load_preset (GST_PRESET (other), "mine"));
  g_autofree char *saved = describe (sink), *loaded = describe (other);
  fail_unless_equals_string (loaded, saved);
  fail_unless (strstr (loaded, "2k2"));

  g_auto (GStrv) names = gst_preset_get_preset_names (GST_PRESET (other));
  fail_unless_equals_int (g_strv_length (names), G_N_ELEMENTS (boards) + 1);
  fail_unless (gst_preset_get_meta (
      GST_PRESET (other), "mister-io", "comment", &comment));
  fail_unless (strstr (comment, "capacitor"));
  fail_if (gst_preset_load_preset (GST_PRESET (other), "no-such-board"));
}
GST_END_TEST;

static char *home;

static void
make_home (void)
{
  home = g_dir_make_tmp ("videodac-presets-XXXXXX", NULL);
  g_setenv ("XDG_DATA_HOME", home, TRUE);
}

static void
remove_home (void)
{
  g_spawn_sync (NULL, (char *[]){ "rm", "-r", home, NULL }, NULL,
      G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL, NULL, NULL);
  g_free (home);
}

/* GLib reads the user's folders once, so they are set before GStreamer
 * starts. */
int
main (int argc, char **argv)
{
  make_home ();
  gst_check_init (&argc, &argv);

  Suite *suite = suite_create ("presets");
  TCase *tcase = tcase_create ("general");
  suite_add_tcase (suite, tcase);
  add_row_test (tcase, each_board_has_its_white, boards);
  tcase_add_test (tcase, properties_beside_a_preset_count);
  add_row_test (tcase, a_board_leaves_nothing_of_the_last, boards);
  tcase_add_test (tcase, users_save_their_own);

  const int n_failed = gst_check_run_suite (suite, "presets", __FILE__);
  remove_home ();
  return n_failed;
}
