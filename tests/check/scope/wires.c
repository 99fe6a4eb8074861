/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sync on wires of its own, from a VGA signal that videodac did not make. */

#include "screen.h"

/* VESA DMT, 640x480 at 60 Hz, counted from the start of each sync. */
#define LINE 800
#define N_LINES 525
#define H_SYNC 96
#define V_SYNC 2

typedef struct
{
  guint channels;
  gboolean is_positive;
  float volts;
  const char *readout;
} Vga;

static const Vga boards[] = {
  { 5, FALSE, 3.3f, "H− V− 3.3 V" },
  { 5, TRUE, 5, "H+ V+ 5.0 V" },
  { 4, FALSE, 3.3f, "CS− 3.3 V" },
  { 2, FALSE, 1.8f, "CS− 1.8 V" },
};

/* Two frames, with green at 700 mV, and no blue or red. */
static GstBuffer *
vga_frames (const Vga *vga)
{
  const gsize n = (gsize) 2 * LINE * N_LINES, channels = vga->channels;
  float *samples = g_new0 (float, n *channels);

  for (gsize i = 0; i < n; i++) {
    const gsize x = i % LINE, y = i / LINE % N_LINES;
    const gboolean h = x < H_SYNC, v = y < V_SYNC;
    const gboolean composite = v ? x < LINE - H_SYNC : h;
    float *sample = samples + i * channels;

    sample[0] = x >= 144 && x < 784 && y >= 35 && y < 515 ? 0.7f : 0;
    if (channels == 5)
      sample[3] = h == vga->is_positive ? vga->volts : 0;
    sample[channels - 1] =
        (channels == 5 ? v : composite) == vga->is_positive ? vga->volts : 0;
  }
  return gst_buffer_new_wrapped (samples, n * channels * sizeof (float));
}

static Screen *
shoot (const Vga *vga, const char *settings)
{
  g_autofree char *caps = g_strdup_printf (
      "audio/x-raw, format=F32LE, layout=interleaved, rate=25175000, "
      "channels=%u, channel-mask=(bitmask)0",
      vga->channels);

  return screen_shoot_samples (caps, vga_frames (vga), settings, NORMAL);
}

/* The columns in which a wire's trace is at its active level. */
static Box
find_pulse (const Screen *screen, const Vga *vga, Box pane)
{
  const int height = pane.bottom + 1 - pane.top;
  const int top = vga->is_positive ? pane.top : pane.bottom - height / 3;
  Box found = { .left = G_MAXINT, .right = -1 };

  for (int y = top; y <= top + height / 3; y++) {
    for (int x = pane.left; x <= pane.right; x++) {
      if ((screen_pixel (screen, x, y) >> 8 & 0xff) > 170) {
        found.left = MIN (found.left, x);
        found.right = MAX (found.right, x);
      }
    }
  }
  return found;
}

/* By two numbers of the axis; "0" would be found in a wire's label too. */
static double
x_of (const Screen *screen, double us)
{
  const double at_20 = screen_find_x (screen, "20");
  const gboolean is_short = screen_says (screen, VDAC_COLOUR_DIM_TEXT, "10");
  const double step = is_short ? at_20 - screen_find_x (screen, "10")
                               : (screen_find_x (screen, "60") - at_20) / 4;

  return at_20 + step * (us - 20) / 10;
}

GST_START_TEST (test_line_sync_is_under_the_video)
{
  const Vga *vga = &boards[__i__];
  g_autoptr (Screen) screen = shoot (vga, "line=100");
  const Box video = screen_pane (screen, 0);
  const Box wire = screen_pane (screen, vga->channels == 2 ? 1 : 3);
  const Box pulse = find_pulse (screen, vga, wire);

  screen_find (screen, VDAC_COLOUR_TEXT, "vesa-640x480-60");
  screen_find (screen, VDAC_COLOUR_TEXT, vga->readout);
  assert_near (
      screen_find (screen, VDAC_COLOUR_H, vga->channels == 5 ? "H" : "CS").y,
      (wire.top + wire.bottom) / 2.0, 2);
  fail_unless (wire.left == video.left && wire.top > video.bottom);
  assert_near (pulse.left, x_of (screen, 0), 2);
  assert_near (pulse.right + 1, x_of (screen, 3.813), 2);
  assert_near (screen_trace_level (screen, video, x_of (screen, 15)),
      screen_find_level (screen, "700"), 1);
  fail_if (screen_says (screen, VDAC_COLOUR_MARK_TEXT, "SYNC"));
}
GST_END_TEST;

GST_START_TEST (test_vertical_sync_lasts_two_lines)
{
  g_autoptr (Screen) screen =
      shoot (&boards[__i__], "sweep=v-sync channels=gy");
  const Box pulse =
      find_pulse (screen, &boards[__i__], screen_pane (screen, 2));

  assert_near (pulse.left, x_of (screen, 0), 2);
  assert_near (pulse.right + 1, x_of (screen, 63.556), 2);
}
GST_END_TEST;

GST_START_TEST (test_a_parade_has_sync_under_each_channel)
{
  g_autoptr (Screen) screen = shoot (boards, "layout=parade line=100");

  for (guint i = 0; i < 3; i++) {
    const Box video = screen_pane (screen, i);
    const Box pulse = find_pulse (screen, boards, screen_pane (screen, 3 + i));

    assert_near (pulse.right - pulse.left,
        (video.right + 1.0 - video.left) * H_SYNC / LINE, 2);
    assert_near (pulse.left, video.left, 8);
  }
}
GST_END_TEST;

static const char *const modes[] = { "mode=vector", "mode=lightning",
  "mode=diamond", "mode=spectrum", "mode=picture", "mode=overview",
  "layout=overlay restore=fast" };

/* Wires that are taken for video would change the levels or the colours. */
GST_START_TEST (test_every_mode_reads_the_video_alone)
{
  g_autoptr (Screen) five = shoot (&boards[0], modes[__i__]);
  g_autoptr (Screen) four = shoot (&boards[2], modes[__i__]);

  screen_find (five, VDAC_COLOUR_GY, "G 700 to 700 mV");
  screen_find (five, VDAC_COLOUR_RPR, "R 0 to 0 mV");
  screen_find (four, VDAC_COLOUR_BPB, "B 0 to 0 mV");
  if (__i__ < 4)
    fail_if (memcmp (five->pixels, four->pixels, (gsize) 4 * 1280 * 680));
}
GST_END_TEST;

static Suite *
scope_wires_suite (void)
{
  Suite *suite = suite_create ("scope-wires");
  TCase *tcase = screen_add_case (suite);

  add_row_test (tcase, test_line_sync_is_under_the_video, boards);
  tcase_add_loop_test (tcase, test_vertical_sync_lasts_two_lines, 0, 2);
  tcase_add_test (tcase, test_a_parade_has_sync_under_each_channel);
  add_row_test (tcase, test_every_mode_reads_the_video_alone, modes);
  return suite;
}

GST_CHECK_MAIN (scope_wires);
