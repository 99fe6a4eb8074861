/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* videodac ! pins ! videodacchip is videodac, but for the delay. */

#include "support.h"

#include <string.h>

#define PICK(rand, array) \
  ((array)[g_rand_int_range (rand, 0, G_N_ELEMENTS (array))])

static const char *const input_modes[] = { "gbr-444", "ypbpr-444",
  "ypbpr-422-2x10", "ypbpr-422-1x10" };
static const char *const sync_ons[] = { "none", "separate", "csync", "green",
  "all" };

/* Each row is tried in every input mode and with every sync-on that it has. */
static const struct
{
  const char *variant, *settings;
  guint n_input_modes, n_sync_ons;
  gboolean has_tri_level;
  double delays[4];
} chips[] = {
  { "ths8133", "range=full", 4, 5, TRUE, { 7, 7, 8, 9 } },
  { "ths8133a", "range=full", 4, 5, TRUE, { 7, 7, 8, 9 } },
  { "ths8133b", "range=full", 4, 5, TRUE, { 7, 7, 8, 9 } },
  { "ths8135", "range=full", 4, 5, TRUE, { 7.5, 7.5, 9.5, 10.5 } },
  { "ths8135", "range=reduced", 4, 5, TRUE, { 7.5, 7.5, 9.5, 10.5 } },
  { "ths8135", "dac-mode=generic", 4, 3, FALSE, { 7.5, 7.5, 9.5, 10.5 } },
  { "fms3818", "range=full", 2, 4, FALSE, { 0, 0 } },
  { "ths8134", "range=full", 4, 5, TRUE, { 7, 7, 8, 9 } },
  { "adv7123", "range=full", 2, 4, FALSE, { 1, 1 } },
  { "adv7125", "range=full", 2, 4, FALSE, { 1, 1 } },
  { "ladder ladder=\"510 1k 2k 4k\"", "range=full", 2, 3, FALSE, { 0, 0 } },
};

typedef struct
{
  const char *video;    /* its caps */
  const char *settings; /* videodac's properties for the picture */
  const char *board;    /* the properties that both elements have */
  guint oversample, clocks_per_pixel;
  double delay_clocks;
  guint unsettled_pixels; /* until SYNC has fallen and risen */
} Case;

/* Random bytes: every code, legal or not. */
static GstBuffer *
make_frame (const char *video, GRand *rand)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (video);
  GstVideoInfo info;

  fail_unless (gst_video_info_from_caps (&info, caps));

  guint8 *bytes = g_malloc (info.size);
  for (gsize i = 0; i < info.size; i++)
    bytes[i] = (guint8) g_rand_int (rand);
  return gst_buffer_new_wrapped (bytes, info.size);
}

static TestRun *
run_frames (
    const Case *c, GstBuffer *frame, const char *between, guint oversample)
{
  const gboolean is_small = gst_buffer_get_size (frame) < 100000;
  GstBuffer *frames[] = { gst_buffer_ref (frame),
    is_small ? gst_buffer_ref (frame) : NULL, NULL };

  return test_run_fed (c->video, frames,
      "appsrc name=in ! videodac %s %s %s oversample=%u ! " TEST_SINK,
      c->settings, between, c->board, oversample);
}

static void
assert_twins (const Case *c, GRand *rand)
{
  g_autoptr (GstBuffer) frame = make_frame (c->video, rand);
  /* In 1x10, videodacchip has two clocks for each of videodac's. */
  g_autoptr (TestRun) alone =
      run_frames (c, frame, "", c->oversample * c->clocks_per_pixel);
  g_autoptr (TestRun) paired = run_frames (
      c, frame, "! application/x-videodac-pins ! videodacchip", c->oversample);
  gsize size, paired_size;
  g_autofree float *expected = test_run_join (alone, &size);
  g_autofree float *got = test_run_join (paired, &paired_size);
  int channels;

  gst_structure_get_int (test_run_caps (alone, 0), "channels", &channels);

  const gsize late = channels * (gsize) ceil (c->delay_clocks * c->oversample);

  fail_unless_equals_uint64 (paired_size, size);
  for (guint i = 0; i < paired->warnings->len; i++)
    fail_if (strstr (paired->warnings->pdata[i], "SYNC"), "%s: %s", c->settings,
        (char *) paired->warnings->pdata[i]);
  for (gsize i =
           channels * c->unsettled_pixels * c->clocks_per_pixel * c->oversample;
       i + late < size / sizeof (float); i++) {
    if (got[i + late] != expected[i])
      fail (
          "%s, %s %s oversample=%u: sample %u of channel %u is %.9g, not %.9g",
          c->video, c->settings, c->board, c->oversample,
          (guint) (i / channels), (guint) (i % channels), got[i + late],
          expected[i]);
  }
}

/* A small raster, so that many can be tried. Returns the line's length. */
static guint
make_raster (GRand *rand, GString *video, GString *settings)
{
  static const char *const formats[] = { "RGB", "BGRx", "r210", "I420", "UYVY",
    "Y444", "v210", "AYUV64", "GRAY8" };
  const guint width = g_rand_int_range (rand, 16, 50);
  const guint sync = width + g_rand_int_range (rand, 6, 10);
  const guint total = sync + 5 + g_rand_int_range (rand, 6, 10);

  g_string_printf (video,
      "video/x-raw, format=%s, width=%u, height=12, framerate=0/1",
      PICK (rand, formats), width);
  g_string_printf (settings, "modeline=\"1 %u %u %u %u 12 14 16 21%s\"", width,
      sync, sync + 5, total, g_rand_boolean (rand) ? " Interlace" : "");
  return total;
}

static char *
make_board (GRand *rand, const char *variant)
{
  GString *board = g_string_new (NULL);

  g_string_printf (board, "variant=%s", variant);
  if (g_rand_boolean (rand))
    g_string_append (board, " clamp=true");
  if (g_rand_boolean (rand))
    g_string_append (board, " unit=milliamps");
  if (g_rand_boolean (rand))
    g_string_append_printf (board, " load=%d", g_rand_int_range (rand, 25, 76));
  if (g_rand_boolean (rand) && !g_str_has_prefix (variant, "ladder"))
    g_string_append_printf (
        board, " r-fs=%d", g_rand_int_range (rand, 300, 5000));
  if (g_rand_int_range (rand, 0, 4) == 0)
    g_string_append (board, " data-bits=4");
  return g_string_free (board, FALSE);
}

static void
try_mode (guint chip, guint input_mode, guint sync_on, GRand *rand)
{
  g_autoptr (GString) video = g_string_new (NULL);
  g_autoptr (GString) settings = g_string_new (NULL);
  g_autofree char *board = make_board (rand, chips[chip].variant);
  const guint line_pixels = make_raster (rand, video, settings);

  g_string_append_printf (settings, " variant=%s %s input-mode=%s sync-on=%s",
      chips[chip].variant, chips[chip].settings, input_modes[input_mode],
      sync_ons[sync_on]);
  if (chips[chip].has_tri_level && sync_on != 1 && sync_on != 2 &&
      g_rand_boolean (rand))
    g_string_append (settings, " sync-type=tri-level");
  if (g_rand_int_range (rand, 0, 4) == 0)
    g_string_append (settings, " code-mapping=raw");
  else if (g_rand_int_range (rand, 0, 3) == 0)
    g_string_append (settings, " setup=7.5");

  assert_twins (&(Case){ .video = video->str,
                    .settings = settings->str,
                    .board = board,
                    .oversample = g_rand_int_range (rand, 1, 5),
                    .clocks_per_pixel = input_mode == 3 ? 2 : 1,
                    .delay_clocks = chips[chip].delays[input_mode],
                    .unsettled_pixels = line_pixels + 2 },
      rand);
}

GST_START_TEST (test_every_mode)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);

  for (guint mode = 0; mode < chips[__i__].n_input_modes; mode++) {
    for (guint sync_on = 0; sync_on < chips[__i__].n_sync_ons; sync_on++) {
      for (guint i = 0; i < 4; i++)
        try_mode (__i__, mode, sync_on, rand);
    }
  }
}

GST_END_TEST;

#define UYVY(w, h) \
  "video/x-raw, format=UYVY, framerate=0/1, width=" #w ", height=" #h

/* Half lines, tri-level sync in the field interval, and analog stages that have
 * no noise to differ in. */
static const Case standards[] = {
  { UYVY (720, 486), "standard=480i input-mode=ypbpr-422-1x10", "", 1, 2, 10.5,
      860 },
  { UYVY (704, 576), "standard=576i", "variant=ths8133b", 2, 1, 8, 866 },
  { UYVY (1920, 1080), "standard=1080i60", "", 1, 1, 9.5, 2202 },
  { UYVY (640, 480), "standard=vesa-640x480-60",
      "variant=fms3818 model=worst-case", 1, 1, 0, 802 },
  { UYVY (720, 576), "standard=576p", "model=typical seed=3", 2, 1, 9.5, 900 },
};

GST_START_TEST (test_standard)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);

  assert_twins (&standards[__i__], rand);
}

GST_END_TEST;

static Suite *
twins_suite (void)
{
  Suite *suite = suite_create ("twins");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, test_every_mode, chips);
  add_row_test (tcase, test_standard, standards);
  return suite;
}

GST_CHECK_MAIN (twins);
