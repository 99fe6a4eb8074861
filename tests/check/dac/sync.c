/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sync on wires of its own, against edid-decode. */

#include "wave.h"

#include <stdio.h>

#define WHITE \
  "videotestsrc num-buffers=1 pattern=white ! video/x-raw,format=RGB"

enum
{
  H = 3,
  V
};

/* In pixels or lines. A border counts as porch. */
typedef struct
{
  int active, front, sync, back;
  gboolean positive;
} Axis;

static void
read_axis (const char *text, char letter, Axis *axis)
{
  g_autofree char *front = g_strdup_printf ("%cfront", letter);
  g_autofree char *border = g_strdup_printf ("%cborder", letter);
  int width = 0;
  char polarity;

  fail_unless (strstr (text, front) &&
          sscanf (strstr (text, front), "%*s %d %*s %d %*s %d %*s %c",
              &axis->front, &axis->sync, &axis->back, &polarity) == 4,
      "edid-decode printed %s", text);
  if (strstr (text, border))
    width = atoi (strstr (text, border) + strlen (border));
  axis->front += width;
  axis->back += width;
  axis->positive = polarity == 'P';
}

static void
ask_edid_decode (const char *option, Axis *h, Axis *v)
{
  g_autofree char *command = g_strconcat ("edid-decode ", option, NULL);
  g_autofree char *text = NULL;

  fail_unless (g_spawn_command_line_sync (command, &text, NULL, NULL, NULL),
      "edid-decode did not run; is it installed?");
  assert_equals_int (sscanf (text, "%*[^:]: %dx%d", &h->active, &v->active), 2);
  read_axis (text, 'H', h);
  read_axis (text, 'V', v);
}

static int
total (const Axis *axis)
{
  return axis->active + axis->front + axis->sync + axis->back;
}

static float
wire_at (const Axis *axis, int place)
{
  return (place < axis->sync) == axis->positive ? 3.3f : 0;
}

static gboolean
is_picture (const Axis *axis, int place)
{
  return place >= axis->sync + axis->back && place < total (axis) - axis->front;
}

/* The output of a run of one frame, which has @channels. */
static float *
take_frame (const TestRun *run, int channels, gsize *n_samples)
{
  int in_caps;
  float *samples = test_run_join (run, n_samples);

  gst_structure_get_int (test_run_caps (run, 0), "channels", &in_caps);
  assert_equals_int (in_caps, channels);
  assert_equals_int (run->warnings->len, 0);
  *n_samples /= channels * sizeof (float);
  return samples;
}

static void
expect_timing (const char *properties, const Axis *h, const Axis *v)
{
  g_autoptr (TestRun) run = test_run (
      WHITE " ! videodac variant=adv7123 %s ! " TEST_SINK, properties);
  gsize n;
  g_autofree float *samples = take_frame (run, 5, &n);
  const float *s = samples;

  assert_equals_uint64 (n, total (h) * total (v));
  for (int y = 0; y < total (v); y++) {
    for (int x = 0; x < total (h); x++, s += 5) {
      const float video = is_picture (h, x) && is_picture (v, y) ? 0.698f : 0;

      if (fabsf (s[GY] - video) > 0.001f || s[BPB] != s[GY] ||
          s[RPR] != s[GY] || s[H] != wire_at (h, x) || s[V] != wire_at (v, y))
        ck_abort_msg ("%s: line %d, sample %d is %g %g %g %g %g", properties,
            y + 1, x, s[0], s[1], s[2], s[3], s[4]);
    }
  }
}

static const struct
{
  const char *option, *properties;
} exact[] = {
  { "--dmt 0x04", "standard=vesa-640x480-60" },
  { "--dmt 0x06", "standard=vesa-640x480-75" },
  { "--dmt 0x07", "standard=vesa-640x480-85" },
  { "--dmt 0x09", "standard=vesa-800x600-60" },
  { "--dmt 0x0b", "standard=vesa-800x600-75" },
  { "--dmt 0x0c", "standard=vesa-800x600-85" },
  { "--dmt 0x10", "standard=vesa-1024x768-60" },
  { "--dmt 0x12", "standard=vesa-1024x768-75" },
  { "--dmt 0x13", "standard=vesa-1024x768-85" },
  { "--dmt 0x23", "standard=vesa-1280x1024-60" },
  { "--dmt 0x24", "standard=vesa-1280x1024-75" },
  { "--dmt 0x25", "standard=vesa-1280x1024-85" },
  { "--dmt 0x51", "standard=vesa-1366x768-60" },
  { "--dmt 0x33", "standard=vesa-1600x1200-60" },
  { "--dmt 0x36", "standard=vesa-1600x1200-75" },
  { "--dmt 0x37", "standard=vesa-1600x1200-85" },
  { "--vic 4", "standard=720p60 sync-on=separate" },
  { "--vic 31", "standard=1080p50 sync-on=separate" },
  { "--dmt 0x01",
      "modeline=\"31.5 640 672 736 832 350 382 385 445 +hsync -vsync\"" },
  { "--dmt 0x02",
      "modeline=\"31.5 640 672 736 832 400 401 404 445 -hsync +vsync\"" },
};

GST_START_TEST (test_against_edid_decode)
{
  Axis h, v;

  ask_edid_decode (exact[__i__].option, &h, &v);
  expect_timing (exact[__i__].properties, &h, &v);
}
GST_END_TEST;

GST_START_TEST (test_vga_text_mode)
{
  expect_timing ("standard=vesa-720x400-70", &(Axis){ 720, 18, 108, 54, FALSE },
      &(Axis){ 400, 12, 2, 35, TRUE });
}
GST_END_TEST;

/* The lines before each field's V are those of its first broad pulse. */
static const struct
{
  const char *option, *standard;
  guint samples, h_width;
  double v_starts[2];
} television[] = {
  { "--vic 6", "480i", 858, 63, { 3, 265.5 } },
  { "--vic 21", "576i", 864, 63, { 0, 312.5 } },
  { "--vic 2", "480p", 858, 63, { 6, 6 } },
  { "--vic 17", "576p", 864, 63, { 0, 0 } },
  { "--vic 8", "240p", 858, 63, { 3, 3 } },
  { "--vic 23", "288p", 864, 63, { 0, 0 } },
  { "--vic 5", "1080i60", 2200, 44, { 0, 562.5 } },
};

GST_START_TEST (test_television)
{
  g_autoptr (TestRun) run = test_run (WHITE
      " ! videodac sync-on=separate v-logic=5 standard=%s ! " TEST_SINK,
      television[__i__].standard);
  const guint length = television[__i__].samples;
  gsize n;
  g_autofree float *samples = take_frame (run, 5, &n);
  Axis h, v;

  ask_edid_decode (television[__i__].option, &h, &v);
  for (gsize i = 0; i < n; i++) {
    const gboolean in_h = i % length < television[__i__].h_width;
    gboolean in_v = FALSE;

    for (guint field = 0; field < 2; field++) {
      const double lines =
          (double) i / length - television[__i__].v_starts[field];
      in_v |= lines >= 0 && lines < v.sync;
    }
    if (samples[5 * i + H] != 5 * (in_h == h.positive) ||
        samples[5 * i + V] != 5 * (in_v == v.positive) ||
        samples[5 * i + GY] < 0.349f)
      ck_abort_msg ("line %zu, sample %zu", i / length + 1, i % length);
  }
}
GST_END_TEST;

static const char *const composite[] = { "standard=576i", "standard=240p",
  "standard=720p60 sync-type=bi-level", "standard=vesa-800x600-60" };

/* Low wherever green would have its sync tip, whatever H and V's polarity. */
GST_START_TEST (test_csync_is_the_sync_of_green)
{
  g_autoptr (TestRun) wired =
      test_run (WHITE " ! videodac clamp=true sync-on=csync %s ! " TEST_SINK,
          composite[__i__]);
  g_autoptr (TestRun) on_green =
      test_run (WHITE " ! videodac clamp=true sync-on=green %s ! " TEST_SINK,
          composite[__i__]);
  gsize n, n_green;
  g_autofree float *got = take_frame (wired, 4, &n);
  g_autofree float *green = take_frame (on_green, 3, &n_green);

  assert_equals_uint64 (n, n_green);
  for (gsize i = 0; i < n; i++) {
    if (got[4 * i + H] != (green[3 * i] < 0 ? 0 : 3.3f) ||
        got[4 * i] != fmaxf (green[3 * i], 0))
      ck_abort_msg ("sample %zu", i);
  }
}
GST_END_TEST;

GST_START_TEST (test_pins_have_the_levels_on_the_wires)
{
  g_autoptr (TestRun) run =
      test_run (WHITE " ! videodac variant=adv7123 standard=vesa-720x400-70 ! "
                      "application/x-videodac-pins ! " TEST_SINK);
  gsize size;
  g_autofree guint64 *words = test_run_join (run, &size);

  assert_equals_uint64 (size, 900 * 449 * sizeof *words);
  for (guint i = 0; i < 900 * 449; i++) {
    const guint64 word = GUINT64_FROM_LE (words[i]);

    if (word >> 37 != (guint64) (i % 900 >= 108) + 2 * (i < 2 * 900) ||
        word >> 32 & 1)
      ck_abort_msg ("word %u is %" G_GINT64_MODIFIER "x", i, word);
  }
}
GST_END_TEST;

static const struct
{
  const char *properties, *sync_on, *input_mode;
} automatic[] = {
  { "variant=adv7125 " TINY_MODELINE, "separate", "gbr-444" },
  { "variant=adv7125 standard=240p", "green", "ypbpr-444" },
  { "variant=fms3818 " TINY_MODELINE, "green", "ypbpr-444" },
  { "ladder=270 standard=240p", "separate", "gbr-444" },
  { "dac-mode=generic sync-on=csync standard=240p", "csync", "gbr-444" },
};

GST_START_TEST (test_auto)
{
  g_autoptr (TestRun) run =
      test_run ("videotestsrc num-buffers=1 ! video/x-raw,format=I420 ! "
                "videodac %s ! " TEST_SINK,
          automatic[__i__].properties);
  const GstStructure *info = test_run_message (run, "videodac");

  assert_equals_string (
      gst_structure_get_string (info, "sync-on"), automatic[__i__].sync_on);
  assert_equals_string (gst_structure_get_string (info, "input-mode"),
      automatic[__i__].input_mode);
}
GST_END_TEST;

static Suite *
sync_suite (void)
{
  Suite *suite = suite_create ("videodac-sync");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, test_against_edid_decode, exact);
  tcase_add_test (tcase, test_vga_text_mode);
  add_row_test (tcase, test_television, television);
  add_row_test (tcase, test_csync_is_the_sync_of_green, composite);
  tcase_add_test (tcase, test_pins_have_the_levels_on_the_wires);
  add_row_test (tcase, test_auto, automatic);
  return suite;
}

GST_CHECK_MAIN (sync);
