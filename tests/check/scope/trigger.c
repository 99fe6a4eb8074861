/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Signals without hints, without sync, and without sense. */

#include "screen.h"

#include <glib/gstdio.h>

#define FREE_RUN "NO SYNC: FREE RUN"
#define LINES_ONLY "LINES ONLY"
#define MODELINE "modeline=\"6.7 320 336 368 426 240 244 247 262\""

static const struct
{
  const char *dac, *title, *colorspace;
} unhinted[] = {
  { "standard=480i", "480i", "YPbPr" },
  { "standard=720p50", "720p50", "YPbPr" },
  { "standard=576p input-mode=gbr-444", "576p", "GBR" },
  { "standard=vesa-640x480-60", "vesa-640x480-60", "GBR" },
  { MODELINE " input-mode=gbr-444", "262 lines, 60.03 Hz", "GBR" },
};

static char *
make_file (void)
{
  char *path = NULL;

  fail_unless (
      g_close (g_file_open_tmp ("videodac-XXXXXX", &path, NULL), NULL));
  return path;
}

GST_START_TEST (test_a_wav_needs_no_hints)
{
  g_autofree char *path = make_file ();

  test_run_free (test_run ("videotestsrc num-buffers=3 pattern=smpte100 ! "
                           "video/x-raw, format=Y444 ! "
                           "videodac %s ! wavenc ! filesink location=\"%s\"",
      unhinted[__i__].dac, path));
  g_autoptr (TestRun) run = test_run (
      "filesrc location=\"%s\" ! wavparse ! videodacscope line=100 ! " SMALL
      " ! " TEST_SINK,
      path);
  g_unlink (path);

  g_autoptr (Screen) screen = screen_of_run (run, 2);
  const Box pane = screen_pane (screen, 0);
  Box found;

  fail_unless_equals_int (run->samples->len, 3);
  screen_find (screen, VDAC_COLOUR_TEXT, unhinted[__i__].title);
  screen_find (screen, VDAC_COLOUR_TEXT, "SYNC −300 mV");
  screen_find (screen, VDAC_COLOUR_DIM_TEXT, unhinted[__i__].colorspace);
  fail_unless (screen_trace_box (screen, VDAC_COLOUR_GY, pane, &found));
  assert_near (found.top + 1, screen_find_level (screen, "700"), 1.5);
  fail_if (screen_trace_box (screen, VDAC_COLOUR_ILLEGAL, pane, &found));
}
GST_END_TEST;

GST_START_TEST (test_colorspace_overrides_the_caps)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN ("") "standard=576i ! videodacscope colorspace=gbr ! " SMALL);

  screen_find (screen, VDAC_COLOUR_DIM_TEXT, "GBR");
  screen_find (screen, VDAC_COLOUR_BPB, "B");
}
GST_END_TEST;

/* SMPTE 170M has white at 714 mV and sync at -286 mV: 100 and -40 IRE. */
static const struct
{
  const char *mode, *standard, *sync;
  int rate;
} stations[] = {
  { "pal", "576i", "−42.9", 13500000 },
  { "ntsc", "480i", "−40", 16000000 },
};

GST_START_TEST (test_hacktv)
{
  g_autofree char *path = make_file ();
  g_autofree char *quoted = g_shell_quote (path);
  g_autofree char *script = g_strdup_printf (
      "hacktv -m %s --nocolour --noaudio -s %d -t float -o file:/dev/stdout "
      "test:colourbars 2>/dev/null | head -c %d >%s",
      stations[__i__].mode, stations[__i__].rate, stations[__i__].rate / 10 * 4,
      quoted);

  fail_unless (g_spawn_sync (NULL, (char *[]){ "sh", "-c", script, NULL }, NULL,
      G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL, NULL, NULL));
  g_autoptr (TestRun) run = test_run (
      "filesrc location=\"%s\" ! audio/x-raw, format=F32LE, "
      "layout=interleaved, "
      "channels=1, rate=%d ! videodacscope scale=ire line=100 ! " SMALL
      " ! " TEST_SINK,
      path, stations[__i__].rate);
  g_unlink (path);

  g_autoptr (Screen) screen = screen_of_run (run, 1);
  Box found;
  screen_find (screen, VDAC_COLOUR_TEXT, stations[__i__].standard);
  fail_unless (screen_trace_box (
      screen, VDAC_COLOUR_GY, screen_pane (screen, 0), &found));
  assert_near (found.top + 1, screen_find_level (screen, "100"), 2);
  assert_near (
      found.bottom, screen_find_level (screen, stations[__i__].sync), 2);
}
GST_END_TEST;

/* However the stream is cut, and wherever it starts, the picture is the same.
 */
GST_START_TEST (test_buffers_of_any_size)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autoptr (GstBuffer) all = gst_buffer_append (
      gst_buffer_append (pal_frame (0.5f), pal_frame (0.5f)), pal_frame (0.5f));
  g_autoptr (GPtrArray) pieces = g_ptr_array_new ();
  const gsize size = gst_buffer_get_size (all);

  for (gsize at = sizeof (float) * g_rand_int_range (rand, 20000, PAL_FRAME);
       at < size;) {
    const gsize wanted = g_rand_int_range (rand, 1, 300000);
    const gsize n = MIN (wanted, size - at);

    g_ptr_array_add (
        pieces, gst_buffer_copy_region (all, GST_BUFFER_COPY_MEMORY, at, n));
    at += n;
  }
  g_ptr_array_add (pieces, NULL);

  const char *line = "appsrc name=in ! videodacscope ! " SMALL " ! " TEST_SINK;
  g_autoptr (TestRun) cut =
      test_run_fed (PAL_CAPS, (GstBuffer **) pieces->pdata, "%s", line);
  g_autoptr (TestRun) whole = test_run_fed (
      PAL_CAPS, (GstBuffer *[]){ pal_frame (0.5f), NULL }, "%s", line);
  g_autoptr (Screen) a = screen_of_run (cut, 0), b = screen_of_run (whole, 0);
  fail_unless_equals_int (cut->samples->len, 2);
  fail_unless (screen_equal (a, b));
}
GST_END_TEST;

static const char *const unsynced[] = { "standard=576i sync-on=none",
  "standard=vesa-640x480-60 dac-mode=generic", MODELINE " sync-on=none" };

GST_START_TEST (test_without_sync_it_runs_free_at_the_frame_rate)
{
  g_autoptr (TestRun) run =
      test_run ("videotestsrc num-buffers=3 pattern=white ! videodac %s ! "
                "videodacscope ! " SMALL " ! " TEST_SINK,
          unsynced[__i__]);
  g_autoptr (Screen) screen = screen_of_run (run, 2);

  fail_unless_equals_int (run->samples->len, 3);
  screen_find (screen, VDAC_COLOUR_WARNING, FREE_RUN);
  if (strstr (unsynced[__i__], "standard")) {
    Box found;
    fail_unless (screen_trace_box (
        screen, VDAC_COLOUR_GY, screen_pane (screen, 0), &found));
    assert_near (found.top + 1, screen_find_level (screen, "700"), 1.5);
  }
}
GST_END_TEST;

GST_START_TEST (test_a_tone_runs_free_in_volts)
{
  g_autoptr (TestRun) run = test_run (
      "audiotestsrc num-buffers=10 samplesperbuffer=4800 volume=0.6 ! "
      "audio/x-raw, rate=48000, channels=1 ! videodacscope ! " SMALL
      " ! " TEST_SINK);
  g_autoptr (Screen) screen = screen_of_run (run, 5);
  Box found;

  fail_unless_equals_int (run->samples->len, 25);
  screen_find (screen, VDAC_COLOUR_WARNING, FREE_RUN);
  fail_unless (screen_trace_box (
      screen, VDAC_COLOUR_GY, screen_pane (screen, 0), &found));
  assert_near (
      found.top + 1, screen_find (screen, VDAC_COLOUR_DIM_TEXT, "600").y, 2);
  assert_near (
      found.bottom, screen_find (screen, VDAC_COLOUR_DIM_TEXT, "−600").y, 2);
}
GST_END_TEST;

static GstBuffer *
silence (gsize n_samples)
{
  return gst_buffer_new_wrapped (
      g_new0 (float, n_samples), n_samples * sizeof (float));
}

GST_START_TEST (test_sync_is_lost_and_found)
{
  g_autoptr (TestRun) run = test_run_fed (PAL_CAPS,
      (GstBuffer *[]){ pal_frame (0.5f), silence (3 * PAL_FRAME),
          pal_frame (0.5f), pal_frame (0.5f), NULL },
      "appsrc name=in ! videodacscope ! " SMALL " ! " TEST_SINK);

  fail_unless_equals_int (run->samples->len, 6);
  for (guint i = 0; i < 6; i++) {
    g_autoptr (Screen) screen = screen_of_run (run, i);

    fail_unless_equals_int (
        screen_says (screen, VDAC_COLOUR_WARNING, FREE_RUN), i >= 1 && i <= 3);
    assert_near (GST_BUFFER_PTS (test_run_buffer (run, i)), i * 40e6, 1e5);
  }
}
GST_END_TEST;

static const gsize scraps[] = { 1, 100, PAL_FRAME / 3 };

GST_START_TEST (test_less_than_a_frame_gives_a_picture)
{
  GstBuffer *frame = pal_frame (0.5f);

  gst_buffer_set_size (frame, (gssize) (scraps[__i__] * sizeof (float)));
  g_autoptr (TestRun) run =
      test_run_fed (PAL_CAPS, (GstBuffer *[]){ frame, NULL },
          "appsrc name=in ! videodacscope ! " SMALL " ! " TEST_SINK);
  g_autoptr (Screen) screen = screen_of_run (run, 0);
  Box found;

  fail_unless_equals_int (run->samples->len, 1);
  screen_find (screen, VDAC_COLOUR_WARNING,
      scraps[__i__] < PAL_LINE ? FREE_RUN : LINES_ONLY);
  fail_unless (screen_trace_box (
      screen, VDAC_COLOUR_GY, screen_pane (screen, 0), &found));
}
GST_END_TEST;

/* All sweeps of a white pal_frame() are in step: sync is 4.7 µs from 0H, and
 * nowhere else. */
static void
check_triggered (const Screen *screen)
{
  const double zero = screen_find_x (screen, "0");
  const double per_us = (screen_find_x (screen, "40") - zero) / 40;
  const double tip = screen_find_level (screen, "−300");
  Box pane = screen_pane (screen, 0), found;

  assert_near (screen_trace_level (screen, pane, zero + 25 * per_us),
      screen_find_level (screen, "700"), 1);
  pane.top = (int) tip - 3;
  fail_unless (screen_trace_box (screen, VDAC_COLOUR_GY, pane, &found));
  assert_near (found.left, zero, 2);
  assert_near (found.right, zero + 4.7 * per_us, 2);
  assert_near (found.bottom, tip, 1.5);
}

/* As an oscilloscope saves them: from anywhere in a line. */
GST_START_TEST (test_three_lines_trigger)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  GstBuffer *frame = samples_scale (
      pal_frame (0.7f), __i__ % 2 ? -1 : 1, g_rand_double_range (rand, -2, 2));

  gst_buffer_resize (frame,
      (gssize) sizeof (float) * g_rand_int_range (rand, 40000, 200000),
      sizeof (float) * 3 * PAL_LINE);
  g_autoptr (Screen) screen =
      screen_shoot_samples (PAL_CAPS, frame, "", NORMAL);

  screen_find (screen, VDAC_COLOUR_WARNING, LINES_ONLY);
  screen_find (screen, VDAC_COLOUR_TEXT, "15.625 kHz");
  check_triggered (screen);
}
GST_END_TEST;

GST_START_TEST (test_line_sync_alone_triggers_from_the_start)
{
  g_autoptr (GstBuffer) frame = pal_frame (0.7f);
  GstBuffer *pieces[16 + 1] = { NULL };

  for (guint i = 0; i < 16; i++)
    pieces[i] = gst_buffer_copy_region (frame, GST_BUFFER_COPY_MEMORY,
        sizeof (float) * 30 * PAL_LINE, sizeof (float) * 250 * PAL_LINE);
  g_autoptr (TestRun) run = test_run_fed (PAL_CAPS, pieces,
      "appsrc name=in ! videodacscope ! " SMALL " ! " TEST_SINK);

  fail_unless (run->samples->len >= 3);
  for (guint i = 0; i < run->samples->len; i++) {
    g_autoptr (Screen) screen = screen_of_run (run, i);

    screen_find (screen, VDAC_COLOUR_WARNING, LINES_ONLY);
    check_triggered (screen);
  }
}
GST_END_TEST;

/* The same picture from microvolts to kilovolts, either way up. */
GST_START_TEST (test_any_scale_and_polarity_triggers)
{
  static const struct
  {
    double gain;
    const char *title;
  } scales[] = { { -1, "INVERTED" }, { 1e-3, "SCALED ×1000" },
    { -0.1, "SCALED ×10" }, { 250, "SCALED ×0.004" } };
  const double gain = scales[__i__].gain;
  g_autoptr (Screen) screen = screen_shoot_samples (PAL_CAPS,
      samples_scale (pal_frame (0.7f), gain, 0.4 * gain), "line=100", NORMAL);

  screen_find (screen, VDAC_COLOUR_TEXT, "576i");
  screen_find (screen, VDAC_COLOUR_WARNING, scales[__i__].title);
  check_triggered (screen);
}
GST_END_TEST;

GST_START_TEST (test_a_frame_from_anywhere_gives_one_picture)
{
  g_autoptr (GstBuffer) both =
      gst_buffer_append (pal_frame (0.7f), pal_frame (0.7f));
  g_autoptr (TestRun) run = test_run_fed (PAL_CAPS,
      (GstBuffer *[]){ gst_buffer_copy_region (both, GST_BUFFER_COPY_MEMORY,
                           sizeof (float) * 123457, sizeof (float) * PAL_FRAME),
          NULL },
      "appsrc name=in ! videodacscope line=100 ! " SMALL " ! " TEST_SINK);
  g_autoptr (Screen) screen = screen_of_run (run, 0);

  fail_unless_equals_int (run->samples->len, 1);
  screen_find (screen, VDAC_COLOUR_TEXT, "576i");
  check_triggered (screen);
}
GST_END_TEST;

static const struct
{
  const char *channels, *settings, *word;
} obstacles[] = {
  { "3", "line=626", "a frame has 625" },
  { "1", "mode=vector", "three channels" },
  { "3", "channels=0", "No channel" },
};

GST_START_TEST (test_what_cannot_be_shown_warns_once)
{
  g_autoptr (TestRun) run =
      test_run ("videotestsrc num-buffers=3 ! videodac standard=576i ! %s ! "
                "videodacscope %s ! " SMALL " ! " TEST_SINK,
          *obstacles[__i__].channels == '1' ? "deinterleave" : "identity",
          obstacles[__i__].settings);

  fail_unless_equals_int (run->samples->len, 3);
  fail_unless_equals_int (run->warnings->len, 1);
  fail_unless (strstr (run->warnings->pdata[0], obstacles[__i__].word));
}
GST_END_TEST;

static GstBuffer *
random_samples (GRand *rand, gsize n_values)
{
  static const float odd[] = { NAN, INFINITY, -INFINITY, 1e38f, -1e17f,
    1e-42f };
  const double size = pow (10, g_rand_double_range (rand, -6, 6));
  float *values = g_new (float, n_values);

  for (gsize i = 0; i < n_values; i++)
    values[i] = (float) (size * g_rand_double_range (rand, -1, 1));
  for (guint i = g_rand_int_range (rand, 0, 4); i > 0; i--)
    values[g_rand_int_range (rand, 0, (gint32) n_values)] =
        odd[g_rand_int_range (rand, 0, G_N_ELEMENTS (odd))];
  return gst_buffer_new_wrapped (values, n_values * sizeof (float));
}

/* Sets each number to a limit, to its default or to anything between. */
static char *
random_settings (GRand *rand)
{
  static const struct
  {
    const char *name;
    double values[5];
  } numbers[] = {
    { "delay", { 0, 0, -1e6, 1e6, -33.3 } },
    { "span", { 0, 0, 1e-9, 1e6, 0.5 } },
    { "gain", { 1, 1, 0.1, 1000, 5 } },
    { "offset", { 0, 0, -1e5, 1e5, 700 } },
    { "intensity", { 0, 1, 0.5, 0.5, 0.5 } },
    { "persistence", { 0, -1, 60, 1e-9, 0.1 } },
    { "line", { 0, 0, 0, 1, 625 } },
    { "mode", { 0, 3, 4, 5, 6 } },
    { "restore", { 0, 0, 1, 1, 2 } },
    { "setup", { 0, 0, 0, 7.5, 20 } },
    { "layout", { 0, 1, 2, 0, 1 } },
    { "sweep", { 1, 2, 3, 4, 5 } },
    { "scale", { 0, 1, 2, 0, 0 } },
    { "channels", { 7, 7, 1, 6, 4 } },
  };
  GString *text = g_string_new (NULL);
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++)
    g_string_append_printf (text, "%s=%s ", numbers[i].name,
        g_ascii_dtostr (digits, sizeof digits,
            numbers[i].values[g_rand_int_range (rand, 0, 5)]));
  return g_string_free (text, FALSE);
}

/* It always gives pictures, and they never depend on the threads. */
GST_START_TEST (test_any_signal_size_and_settings)
{
  static const int rates[] = { 1, 44100, 13500000, G_MAXINT };
  static const int sides[] = { 32, 33, 171, 300, 481, 900 };
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const gboolean is_video = __i__ % 3 == 0;
  g_autoptr (GstBuffer) samples = is_video
      ? pal_frame (0.5f)
      : random_samples (rand, g_rand_int_range (rand, 5, 9000));
  g_autofree char *caps = g_strdup_printf (
      "audio/x-raw, format=F32LE, layout=interleaved, rate=%d, channels=%d, "
      "channel-mask=(bitmask)0",
      is_video ? 13500000 : rates[g_rand_int_range (rand, 0, 4)],
      is_video ? 1 : 1 + __i__ % 5);
  g_autofree char *settings = random_settings (rand);
  const int width = sides[g_rand_int_range (rand, 0, G_N_ELEMENTS (sides))];
  const int height = sides[g_rand_int_range (rand, 0, G_N_ELEMENTS (sides))];
  Screen *screens[2];

  for (guint i = 0; i < 2; i++) {
    g_autoptr (TestRun) run =
        test_run_fed (caps, (GstBuffer *[]){ gst_buffer_ref (samples), NULL },
            "appsrc name=in ! videodacscope %s n-threads=%u ! video/x-raw, "
            "format=BGRx, width=%d, height=%d ! " TEST_SINK,
            settings, 1 + 2 * i, width, height);
    screens[i] = screen_of_run (run, 0);
  }
  fail_unless (screen_equal (screens[0], screens[1]), "%s", settings);
  screen_free (screens[0]);
  screen_free (screens[1]);
}
GST_END_TEST;

static Suite *
scope_trigger_suite (void)
{
  Suite *suite = suite_create ("scope-trigger");
  TCase *tcase = screen_add_case (suite);
  g_autofree char *hacktv = g_find_program_in_path ("hacktv");

  add_row_test (tcase, test_a_wav_needs_no_hints, unhinted);
  tcase_add_test (tcase, test_colorspace_overrides_the_caps);
  if (hacktv)
    add_row_test (tcase, test_hacktv, stations);
  else
    g_print ("Without hacktv, its signals are not tested.\n");
  tcase_add_loop_test (tcase, test_buffers_of_any_size, 0, 3);
  add_row_test (
      tcase, test_without_sync_it_runs_free_at_the_frame_rate, unsynced);
  tcase_add_test (tcase, test_a_tone_runs_free_in_volts);
  tcase_add_test (tcase, test_sync_is_lost_and_found);
  add_row_test (tcase, test_less_than_a_frame_gives_a_picture, scraps);
  tcase_add_loop_test (tcase, test_three_lines_trigger, 0, 6);
  tcase_add_test (tcase, test_line_sync_alone_triggers_from_the_start);
  tcase_add_loop_test (tcase, test_any_scale_and_polarity_triggers, 0, 4);
  tcase_add_test (tcase, test_a_frame_from_anywhere_gives_one_picture);
  add_row_test (tcase, test_what_cannot_be_shown_warns_once, obstacles);
  tcase_add_loop_test (tcase, test_any_signal_size_and_settings, 0, 60);
  return suite;
}

GST_CHECK_MAIN (scope_trigger);
