/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The properties, and changes to them and to the caps while playing. */

#include "bench.h"

#define WHITE                                                     \
  "videotestsrc name=in pattern=white ! video/x-raw,format=I420," \
  "width=64,height=48,framerate=50/1 ! "
#define STEPPED " dac.waveform ! appsink name=out sync=false max-buffers=1"

static void
expect_properties_of (const char *factory, const char *prefix)
{
  g_autoptr (GstElement) sink = gst_element_factory_make ("videodacsink", NULL);
  g_autoptr (GstElement) child = gst_element_factory_make (factory, NULL);
  guint n_specs;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (child), &n_specs);

  for (guint i = 0; i < n_specs; i++) {
    g_autofree char *name = g_strconcat (prefix, specs[i]->name, NULL);
    GParamSpec *spec =
        g_object_class_find_property (G_OBJECT_GET_CLASS (sink), name);
    g_auto (GValue) ours = G_VALUE_INIT, theirs = G_VALUE_INIT;

    if (specs[i]->owner_type == GST_TYPE_OBJECT)
      continue;
    fail_unless (spec && spec->value_type == specs[i]->value_type, "%s", name);
    assert_equals_string (
        g_param_spec_get_blurb (spec), g_param_spec_get_blurb (specs[i]));
    g_object_get_property (G_OBJECT (sink), name, &ours);
    g_object_get_property (G_OBJECT (child), specs[i]->name, &theirs);
    assert_equals_int (g_param_values_cmp (spec, &ours, &theirs), 0);
    fail_unless (g_param_value_defaults (spec, &ours), "%s", name);
  }
}

GST_START_TEST (has_its_childrens_properties)
{
  expect_properties_of ("videodac", "");
  if (bench_has ("videodacscope"))
    expect_properties_of ("videodacscope", "scope-");
}
GST_END_TEST;

#define OWN_576P "modeline=\"27 720 740 804 880 576 581 586 625\""

static const char *const twins[][2] = {
  { "videodacsink scope-mode=vector", "videodac ! videodacscope mode=vector" },
  { "videodacsink scope-mode=overview " OWN_576P,
      "videodacsink " OWN_576P " ! videodacscope mode=overview " OWN_576P },
};

GST_START_TEST (scope_pad_is_videodacscope)
{
  if (!bench_has ("videodacscope"))
    return;

  static const char source[] =
      "videotestsrc num-buffers=2 ! video/x-raw,format=I420,width=720,"
      "height=576,framerate=25/1";
  static const char end[] = "video/x-raw,width=480,height=270 ! " TEST_SINK;
  g_autoptr (TestRun) ours =
      test_run ("%s ! %s ! %s", source, twins[__i__][0], end);
  g_autoptr (TestRun) theirs =
      test_run ("%s ! %s ! %s", source, twins[__i__][1], end);
  gsize our_size, their_size;
  g_autofree guint8 *our_data = test_run_join (ours, &our_size);
  g_autofree guint8 *their_data = test_run_join (theirs, &their_size);

  assert_equals_uint64 (our_size, their_size);
  fail_unless (memcmp (our_data, their_data, our_size) == 0);
}
GST_END_TEST;

static void
count (guint *n)
{
  ++*n;
}

GST_START_TEST (info_comes_from_the_sink_and_settings_read_back)
{
  g_autoptr (Bench) bench = bench_new (WHITE DAC "standard=smpte-296m");
  g_autoptr (GstStructure) info = NULL;
  g_auto (GValue) standard = G_VALUE_INIT;
  guint n_notified = 0;

  g_signal_connect_swapped (
      bench->dac, "notify::info", G_CALLBACK (count), &n_notified);
  gst_element_set_state (bench->pipeline, GST_STATE_PAUSED);
  g_autoptr (GstMessage) message = bench_wait (bench, GST_MESSAGE_ELEMENT);
  bench_wait_for_preroll (bench);

  g_object_get (bench->dac, "info", &info, NULL);
  fail_unless (GST_MESSAGE_SRC (message) == GST_OBJECT (bench->dac));
  fail_unless (
      gst_structure_is_equal (info, gst_message_get_structure (message)));
  assert_equals_string (gst_structure_get_string (info, "standard"), "720p50");
  assert_equals_int (n_notified, 1);

  g_object_get_property (G_OBJECT (bench->dac), "standard", &standard);
  g_autofree char *nick = gst_value_serialize (&standard);
  assert_equals_string (nick, "smpte-296m");
}
GST_END_TEST;

/* Pulls frames of the raster @from, then one of @to. Each must follow on from
 * the last, and be white in both halves. */
static void
pull_until (Bench *bench, const char *from, const char *to, GstClockTime *next)
{
  for (guint i = 0; i < 10; i++) {
    g_autoptr (GstSample) sample = bench_pull (bench);
    GstBuffer *frame = gst_sample_get_buffer (sample);
    const guint n = gst_buffer_get_size (frame) / 12;
    const guint lines = n == 4000 ? 50 : n == 540000 ? 625 : 525;

    assert_near ((double) GST_BUFFER_PTS (frame), (double) *next, 2);
    *next = GST_BUFFER_PTS (frame) + GST_BUFFER_DURATION (frame);
    for (guint line = lines / 4; line < lines; line += lines / 2 + 1)
      assert_equals_int (
          bench_level (frame, n / lines, line, n / lines / 2), 255);
    if (g_str_equal (bench_standard (sample), to))
      return;
    assert_equals_string (bench_standard (sample), from);
  }
  fail ("%s does not come", to);
}

GST_START_TEST (raster_changes_between_frames)
{
  static const char *const steps[][3] = {
    { "standard", "480i", "480i" },
    { "standard", "576p", "576p" },
    { "modeline", "0.1 64 66 72 80 48 48 49 50", "modeline" },
    { "modeline", "", "576p" },
    { "standard", "auto", "vesa-640x480-60" },
    { "standard", "smpte-253m", "480i" },
    { "standard", "576i", "576i" },
  };
  /* One picture that lasts a minute is refitted as it is repeated. */
  g_autoptr (Bench) bench = bench_new ("%s" DAC "standard=576i" STEPPED,
      __i__ ? "videotestsrc pattern=white ! video/x-raw,format=I420,"
              "width=64,height=48,framerate=1/60 ! "
            : WHITE);
  const char *standard = "576i";
  GstClockTime next = 0;

  bench_set_state (bench, GST_STATE_PLAYING);
  for (guint i = 0; i < G_N_ELEMENTS (steps); i++) {
    gst_util_set_object_arg (G_OBJECT (bench->dac), steps[i][0], steps[i][1]);
    pull_until (bench, standard, steps[i][2], &next);
    standard = steps[i][2];
  }
}
GST_END_TEST;

GST_START_TEST (slower_chip_gets_a_slower_raster)
{
  g_autoptr (Bench) bench =
      bench_new ("videotestsrc pattern=black ! video/x-raw,format=I420,"
                 "width=1920,height=1080,framerate=60/1 ! " DAC STEPPED);

  bench_set_state (bench, GST_STATE_PLAYING);
  gst_util_set_object_arg (G_OBJECT (bench->dac), "variant", "ths8133");
  for (guint i = 0;; i++) {
    g_autoptr (GstSample) sample = bench_pull (bench);

    if (g_str_equal (bench_standard (sample), "1080i60"))
      break;
    fail_unless (i < 10);
  }
}
GST_END_TEST;

/* Either property alone would give another level than the pair does. */
GST_START_TEST (properties_set_together_reach_one_frame)
{
  g_autoptr (Bench) bench =
      bench_new (WHITE DAC "range=full " TINY (0.2) STEPPED);
  guint n_changes = 0;
  double last = 0.7;

  bench_set_state (bench, GST_STATE_PLAYING);
  for (guint i = 0; i < 300; i++) {
    const gboolean doubled = i / 3 % 2;
    g_object_set (bench->dac, "load", doubled ? 150.0 : 37.5, "r-fs",
        doubled ? 7600.0 : 3800.0, NULL);

    g_autoptr (GstSample) sample = bench_pull (bench);
    GstBuffer *frame = gst_sample_get_buffer (sample);
    const double white = bench_volts (frame, TINY_SAMPLES, 3, 14, 0);
    assert_near (white, white > 1 ? 1.4 : 0.7, 1e-3);
    assert_near (bench_volts (frame, TINY_SAMPLES, 50, 77, 0), white, 0);
    n_changes += fabs (white - last) > 0.1;
    last = white;
  }
  fail_unless (n_changes > 10);
}
GST_END_TEST;

#define TO_WAV \
  " dac.waveform ! %s wavenc ! appsink name=out sync=false max-buffers=1"

static const char *const before_wavenc[] = { "", "queue max-size-buffers=1 !",
  "audioconvert !" };

/* The THS8135 blanks green at 350 mV, and the FMS3818 at 112 LSB of 73.2 uA. */
GST_START_TEST (variant_changes_within_a_wav)
{
  g_autoptr (Bench) bench = bench_new (WHITE
      "videodacsink name=dac range=full " TINY (0.2) TO_WAV " %s",
      before_wavenc[__i__],
      bench_has ("videodacscope")
          ? "dac.scope ! video/x-raw,width=320,height=200 ! fakesink"
          : "");
  static const struct
  {
    const char *variant;
    double blanking;
  } steps[] = { { "auto", 0.35 }, { "fms3818", 0.3074 }, { "auto", 0.35 } };

  bench_set_state (bench, GST_STATE_PLAYING);
  for (guint i = 0, n = 0; i < G_N_ELEMENTS (steps); n++) {
    gst_util_set_object_arg (
        G_OBJECT (bench->dac), "variant", steps[i].variant);

    g_autoptr (GstSample) sample = bench_pull (bench);
    const double volts =
        bench_volts (gst_sample_get_buffer (sample), TINY_SAMPLES, 9, 10, 0);
    i += fabs (volts - steps[i].blanking) < 1e-3;
    fail_unless (n < 100, "step %u", i);
  }
}
GST_END_TEST;

static void
push_video (Bench *bench, const char *caps_text)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (caps_text);
  g_autoptr (GstBuffer) buffer = bench_grey (caps_text, 255);
  g_autoptr (GstSample) sample = gst_sample_new (buffer, caps, NULL, NULL);

  gst_app_src_push_sample (GST_APP_SRC (bench->in), sample);
}

/* With standard=auto the raster follows the video, unless that would break a
 * file. */
GST_START_TEST (new_caps_in_mid_stream)
{
  g_autoptr (Bench) bench = bench_new ("appsrc name=in format=time ! " DAC
                                       "dac.waveform ! %s" TEST_SINK,
      __i__ ? "wavenc ! " : "");
  g_autoptr (GString) sizes = g_string_new (NULL);

  gst_element_set_state (bench->pipeline, GST_STATE_PLAYING);
  push_video (
      bench, "video/x-raw,format=I420,width=720,height=576,framerate=25/1");
  gst_sample_unref (gst_app_sink_pull_preroll (GST_APP_SINK (bench->out)));
  push_video (
      bench, "video/x-raw,format=RGB,width=1280,height=720,framerate=25/1");
  gst_app_src_end_of_stream (GST_APP_SRC (bench->in));
  for (GstSample *sample; (sample = bench_pull (bench));
       gst_sample_unref (sample)) {
    const guint n = gst_buffer_get_size (gst_sample_get_buffer (sample)) / 12;
    if (n > 100)
      g_string_append_printf (sizes, "%u ", n);
  }
  /* 864 x 625, and 3960 x 750. */
  assert_equals_string (
      sizes->str, __i__ ? "540000 540000 " : "540000 2970000 ");
}
GST_END_TEST;

GST_START_TEST (wav_cannot_change_its_rate)
{
  g_autoptr (Bench) bench =
      bench_new (WHITE DAC "standard=576i ! wavenc ! fakesink");
  g_autoptr (GError) error = NULL;

  bench_set_state (bench, GST_STATE_PLAYING);
  gst_util_set_object_arg (G_OBJECT (bench->dac), "standard", "576p");

  g_autoptr (GstMessage) message = bench_wait (bench, GST_MESSAGE_ERROR);
  gst_message_parse_error (message, &error, NULL);
  fail_unless (
      strstr (error->message, "from 13.5 MHz to 27 MHz"), "%s", error->message);
  gst_element_set_state (bench->pipeline, GST_STATE_NULL);
}
GST_END_TEST;

static Suite *
sink_properties_suite (void)
{
  Suite *suite = suite_create ("sink-properties");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, has_its_childrens_properties);
  add_row_test (tcase, scope_pad_is_videodacscope, twins);
  tcase_add_test (tcase, info_comes_from_the_sink_and_settings_read_back);
  tcase_add_loop_test (tcase, raster_changes_between_frames, 0, 2);
  tcase_add_test (tcase, slower_chip_gets_a_slower_raster);
  tcase_add_test (tcase, properties_set_together_reach_one_frame);
  add_row_test (tcase, variant_changes_within_a_wav, before_wavenc);
  tcase_add_loop_test (tcase, new_caps_in_mid_stream, 0, 2);
  tcase_add_test (tcase, wav_cannot_change_its_rate);
  return suite;
}

GST_CHECK_MAIN (sink_properties);
