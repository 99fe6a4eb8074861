/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tones of a known level and frequency, and the images of the DAC's hold. */

#include "screen.h"

#define RATE_HZ 20e6
#define N_SAMPLES 100000

/* The highest level within two columns of @mhz. */
static double
read_db (const Screen *screen, const char *label, double mhz)
{
  const Box pane = screen_pane (screen, 0);
  const double x = pane.left +
      (screen_find_x (screen, label) - pane.left) * mhz /
          g_ascii_strtod (label, NULL);
  const double full = screen_find_level (screen, "0");
  const double low = screen_find (screen, VDAC_COLOUR_DIM_TEXT, "−100").y;
  Box found;

  fail_unless (screen_trace_box (screen, VDAC_COLOUR_GY,
      (Box){ (int) x - 2, pane.top, (int) x + 2, pane.bottom }, &found));
  return -100 * (found.top + 1 - full) / (low - full);
}

/* A tone of up to 700 mV peak to peak and a spur, on a large offset. */
GST_START_TEST (test_tones_are_read_at_their_level)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const double mhz[] = { g_rand_double_range (rand, 0.5, 4),
    g_rand_double_range (rand, 6, 9.5) };
  const double db[] = { g_rand_double_range (rand, -20, -2),
    g_rand_double_range (rand, -85, -50) };
  float *samples = g_new (float, N_SAMPLES);

  for (guint i = 0; i < N_SAMPLES; i++) {
    double volts = 0.4;
    for (guint k = 0; k < 2; k++)
      volts +=
          0.35 * pow (10, db[k] / 20) * sin (2e6 * G_PI * mhz[k] * i / RATE_HZ);
    samples[i] = (float) volts;
  }

  g_autoptr (TestRun) run = test_run_fed (
      "audio/x-raw, format=F32LE, layout=interleaved, rate=20000000, "
      "channels=1",
      (GstBuffer *[]){
          gst_buffer_new_wrapped (samples, N_SAMPLES * sizeof (float)), NULL },
      "appsrc name=in ! videodacscope mode=spectrum ! " NORMAL " ! " TEST_SINK);
  g_autoptr (Screen) screen = screen_of_run (run, 0);

  fail_unless (screen_says (screen, VDAC_COLOUR_TEXT, "MHz"));
  fail_unless (screen_says (screen, VDAC_COLOUR_TEXT, "dB"));
  assert_near (read_db (screen, "8", mhz[0]), db[0], 0.6);
  assert_near (read_db (screen, "8", mhz[1]), db[1], 0.6);
  fail_unless (read_db (screen, "8", 5) < -100);
}
GST_END_TEST;

/* A tone at a quarter of the 13.5 MHz clock has images at 3/4 and 5/4. Held for
 * 8 samples, they are weaker by sin (pi / 32) / sin (k pi / 32). */
GST_START_TEST (test_the_holds_images_show)
{
  g_autoptr (Screen) screen = screen_shoot (
      PATTERN ("pattern=zone-plate kx=64") "standard=576i oversample=8 ! "
                                           "videodacscope mode=spectrum "
                                           "channels=gy line=%d ! " NORMAL,
      __i__ ? 100 : 0);
  const double tone = read_db (screen, "50", 3.375);

  fail_unless (tone > -6);
  assert_near (read_db (screen, "50", 10.125) - tone, -9.43, 0.6);
  assert_near (read_db (screen, "50", 16.875) - tone, -13.64, 0.6);
  assert_near (screen_find (screen, VDAC_COLOUR_MARK_TEXT, "2×CLK").x,
      (screen_find_x (screen, "25") * 3 + screen_find_x (screen, "30") * 2) / 5,
      2);
}
GST_END_TEST;

GST_START_TEST (test_a_selected_line_shows_alone)
{
  GstBuffer *frame = pal_frame (0.35f);

  for (guint i = 132; i < 852; i++)
    pal_set (
        frame, 200, i, 1, (float) (0.35 + 0.3 * sin (2 * G_PI * i * 4 / 13.5)));

  g_autoptr (TestRun) run =
      test_run_fed (PAL_CAPS, (GstBuffer *[]){ frame, NULL },
          "appsrc name=in ! videodacscope mode=spectrum line=%d ! " NORMAL
          " ! " TEST_SINK,
          199 + __i__);
  g_autoptr (Screen) screen = screen_of_run (run, 0);

  if (__i__ == 1)
    assert_near (read_db (screen, "6.0", 4), -1.34, 0.6);
  else
    fail_unless (read_db (screen, "6.0", 4) < -60);
}
GST_END_TEST;

static Suite *
scope_spectrum_suite (void)
{
  Suite *suite = suite_create ("scope-spectrum");
  TCase *tcase = screen_add_case (suite);

  tcase_add_loop_test (tcase, test_tones_are_read_at_their_level, 0, 4);
  tcase_add_loop_test (tcase, test_the_holds_images_show, 0, 2);
  tcase_add_loop_test (tcase, test_a_selected_line_shows_alone, 0, 3);
  return suite;
}

GST_CHECK_MAIN (scope_spectrum);
