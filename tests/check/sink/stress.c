/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Random state changes, seeks, pad requests, caps and property changes. The
 * pipeline must neither fail nor hang, and every frame must be whole. */

#include "bench.h"

#define N_STEPS 150

static const char *const settings[][2] = {
  { "variant", "auto" },
  { "variant", "ths8133b" },
  { "variant", "fms3818" },
  { "modeline", "0.1 64 66 72 80 48 48 49 50" },
  { "modeline", "0.2 64 66 72 80 48 48 49 50" },
  { "modeline", "0.11 64 66 72 80 48 50 52 55 interlace" },
  { "standard", "vesa" },
  { "standard", "auto" },
  { "model", "typical" },
  { "model", "ideal" },
  { "n-threads", "1" },
  { "n-threads", "3" },
  { "setup", "7.5" },
  { "setup", "0" },
  { "sync", "true" },
  { "sync", "false" },
};

static const char *const videos[] = {
  TINY_VIDEO ",framerate=25/1",
  TINY_VIDEO ",framerate=50/1",
  "video/x-raw,format=I420,width=91,height=37,framerate=30/1",
  "video/x-raw,format=v210,width=64,height=48,framerate=25/1,"
  "interlace-mode=interleaved",
};

typedef struct
{
  const char *name;
  GstPad *pad;
  GstElement *sink;
} Tap;

/* White is the same in both halves of the frame. */
static void
check_frame (GstElement *sink, GstBuffer *frame, GstPad *pad, gpointer data)
{
  const guint lines = gst_buffer_get_size (frame) / 12 / TINY_SAMPLES;

  fail_unless (lines == 50 || lines == 55);
  assert_near (bench_volts (frame, TINY_SAMPLES, lines == 50 ? 20 : 15, 46, 0),
      0.7, 0.07);
  assert_near (bench_volts (frame, TINY_SAMPLES, lines == 50 ? 32 : 42, 46, 0),
      bench_volts (frame, TINY_SAMPLES, lines == 50 ? 20 : 15, 46, 0), 0.004);
}

static void
attach (Bench *bench, Tap *tap, GRand *rand)
{
  GstState state;

  gst_element_get_state (bench->pipeline, &state, NULL, 0);
  tap->pad = gst_element_request_pad_simple (bench->dac, tap->name);
  if (g_rand_int_range (rand, 0, 4) == 0)
    return;

  tap->sink = gst_element_factory_make ("fakesink", NULL);
  g_object_set (tap->sink, "sync", g_rand_boolean (rand), NULL);
  if (g_str_equal (tap->name, "waveform")) {
    g_object_set (tap->sink, "signal-handoffs", TRUE, NULL);
    g_signal_connect (tap->sink, "handoff", G_CALLBACK (check_frame), NULL);
  }
  gst_bin_add (GST_BIN (bench->pipeline), tap->sink);
  fail_unless (
      gst_element_link_pads (bench->dac, tap->name, tap->sink, "sink"));

  /* The pipeline takes it on to PLAYING. */
  gst_element_set_state (tap->sink, MIN (state, GST_STATE_PAUSED));
}

static void
detach (Bench *bench, Tap *tap)
{
  gst_element_release_request_pad (bench->dac, tap->pad);
  gst_clear_object (&tap->pad);
  if (tap->sink) {
    gst_element_set_locked_state (tap->sink, TRUE);
    gst_element_set_state (tap->sink, GST_STATE_NULL);
    gst_bin_remove (GST_BIN (bench->pipeline), g_steal_pointer (&tap->sink));
  }
}

#define PICK(rand, array) \
  (array)[g_rand_int_range (rand, 0, G_N_ELEMENTS (array))]

static void
step (Bench *bench, Tap *tap, GRand *rand)
{
  static const GstState states[] = { GST_STATE_NULL, GST_STATE_READY,
    GST_STATE_PAUSED, GST_STATE_PAUSED, GST_STATE_PLAYING, GST_STATE_PLAYING,
    GST_STATE_PLAYING, GST_STATE_PLAYING };
  const char *const *setting = PICK (rand, settings);
  const GstState state = PICK (rand, states);
  const int action = g_rand_int_range (rand, 0, 8);

  GST_INFO ("action %d, %s", action, tap->name);
  /* The core's bins and sinks can lose a preroll to a state change that
   * overlaps it, with no part played by videodacsink. */
  const gboolean prerolls = action >= 2 && action <= 4;
  if (prerolls || (action < 2 && state >= GST_STATE_PAUSED))
    bench_wait_for_preroll (bench);

  switch (action) {
    case 0:
    case 1:
      gst_element_set_state (bench->pipeline, state);
      break;
    case 2:
      gst_element_seek_simple (bench->pipeline, GST_FORMAT_TIME,
          GST_SEEK_FLAG_FLUSH, g_rand_int_range (rand, 0, 999) * GST_MSECOND);
      break;
    case 3:
    case 4:
      if (tap->pad)
        detach (bench, tap);
      else
        attach (bench, tap, rand);
      break;
    case 5:
      gst_util_set_object_arg (
          G_OBJECT (bench->in), "caps", PICK (rand, videos));
      break;
    default:
      gst_util_set_object_arg (G_OBJECT (bench->dac), setting[0], setting[1]);
  }
  if (prerolls)
    bench_wait_for_preroll (bench);
}

/* VIDEODAC_STRESS_SEED picks other runs. */
GST_START_TEST (random_steps)
{
  const char *first = g_getenv ("VIDEODAC_STRESS_SEED");
  g_autoptr (GRand) rand = g_rand_new_with_seed (
      (first ? (guint32) g_ascii_strtoull (first, NULL, 10) : 0) + __i__);
  g_autoptr (Bench) bench =
      bench_new ("videotestsrc pattern=white ! capsfilter name=in "
                 "caps-change-mode=delayed "
                 "caps=\"%s\" ! " DAC TINY (0.1),
          videos[0]);
  Tap taps[] = { { .name = "waveform" }, { .name = "scope" } };
  const int n_taps = bench_has ("videodacscope") ? 2 : 1;

  bench_set_state (bench, GST_STATE_PLAYING);
  for (guint i = 0; i < N_STEPS; i++) {
    step (bench, &taps[g_rand_int_range (rand, 0, n_taps)], rand);
    if (g_rand_int_range (rand, 0, 3) == 0)
      bench_wait_for_preroll (bench);
    else
      g_usleep (g_rand_int_range (rand, 0, 2000));
  }

  bench_wait_for_preroll (bench);
  bench_set_state (bench, GST_STATE_PLAYING);
  gst_element_send_event (bench->pipeline, gst_event_new_eos ());
  bench_wait_for_eos (bench);
  for (int i = 0; i < n_taps; i++)
    gst_clear_object (&taps[i].pad);
}
GST_END_TEST;

static Suite *
sink_stress_suite (void)
{
  Suite *suite = suite_create ("sink-stress");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, random_steps, 0, 6);
  return suite;
}

GST_CHECK_MAIN (sink_stress);
