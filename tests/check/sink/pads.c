/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The request pads, and the branches behind them. */

#include "bench.h"

#include <glib/gstdio.h>

#define VIDEO TINY_VIDEO ",framerate=25/1"
#define SCOPE " dac.scope ! video/x-raw,width=320,height=200 ! "

static GstPadProbeReturn
note_memory (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  g_ptr_array_add (
      data, gst_buffer_peek_memory (GST_PAD_PROBE_INFO_BUFFER (info), 0));
  return GST_PAD_PROBE_OK;
}

/* The memory of each buffer that passes a pad. Never to be dereferenced. */
static GPtrArray *
watch (Bench *bench, const char *element_name, const char *pad_name)
{
  g_autoptr (GstElement) element =
      gst_bin_get_by_name (GST_BIN (bench->pipeline), element_name);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, pad_name);
  GPtrArray *memories = g_ptr_array_new ();

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, note_memory,
      g_ptr_array_ref (memories), (GDestroyNotify) g_ptr_array_unref);
  return memories;
}

static guint
count_distinct (const GPtrArray *memories)
{
  g_autoptr (GHashTable) set = g_hash_table_new (NULL, NULL);

  for (guint i = 0; i < memories->len; i++)
    g_hash_table_add (set, memories->pdata[i]);
  return g_hash_table_size (set);
}

static void
play (Bench *bench)
{
  bench_set_state (bench, GST_STATE_PLAYING);
  bench_wait_for_eos (bench);
}

GST_START_TEST (no_buffer_is_copied)
{
  g_autoptr (Bench) bench = bench_new ("videotestsrc num-buffers=20 ! " VIDEO
                                       " ! " DAC TINY (0.1) " ! fakesink");
  g_autoptr (GPtrArray) video = watch (bench, "dac", "sink");
  g_autoptr (GPtrArray) fitted = watch (bench, "videodac", "sink");
  g_autoptr (GPtrArray) made = watch (bench, "videodac", "src");
  g_autoptr (GPtrArray) sent = watch (bench, "dac", "waveform");

  play (bench);
  assert_equals_int (sent->len, 20);
  for (guint i = 0; i < 20; i++) {
    assert_equals_pointer (fitted->pdata[i], video->pdata[i]);
    assert_equals_pointer (sent->pdata[i], made->pdata[i]);
  }
}
GST_END_TEST;

GST_START_TEST (it_is_a_sink_with_no_loose_pads)
{
  g_autoptr (GstElement) sink =
      gst_object_ref_sink (gst_element_factory_make ("videodacsink", NULL));

  fail_unless (GST_OBJECT_FLAG_IS_SET (sink, GST_ELEMENT_FLAG_SINK));
  fail_if (gst_bin_find_unlinked_pad (GST_BIN (sink), GST_PAD_SRC));
  fail_if (gst_bin_find_unlinked_pad (GST_BIN (sink), GST_PAD_SINK));
}
GST_END_TEST;

GST_START_TEST (caps_pick_the_pad)
{
  g_autoptr (Bench) bench = bench_new ("videotestsrc ! " DAC "! %s ! fakesink",
      __i__ ? "videoconvert" : "wavenc");

  assert_equals_int (bench->dac->numsrcpads, 1);
  assert_equals_string (
      GST_PAD_NAME (bench->dac->srcpads->data), __i__ ? "scope" : "waveform");
}
GST_END_TEST;

GST_START_TEST (requested_pad_need_not_be_linked)
{
  g_autoptr (Bench) bench =
      bench_new ("videotestsrc num-buffers=3 ! " VIDEO " ! " DAC TINY (0.1));
  g_autoptr (GPtrArray) made = watch (bench, "videodac", "src");
  g_autoptr (GstPad) pad =
      gst_element_request_pad_simple (bench->dac, __i__ ? "scope" : "waveform");

  play (bench);
  assert_equals_int (made->len, 3);
}
GST_END_TEST;

/* Requests a pad, links it to a new appsink and waits for a buffer. */
static void
tap_once (Bench *bench, const char *name, guint round)
{
  GstPadTemplate *templ = gst_element_get_pad_template (bench->dac, name);
  g_autoptr (GstPad) pad = gst_element_request_pad (bench->dac, templ,
      round % 2 ? name : NULL, round % 3 ? NULL : templ->caps);
  GstElement *sink = gst_element_factory_make_full (
      "appsink", "sync", FALSE, "async", FALSE, "max-buffers", 1, NULL);
  g_autoptr (GstCaps) small =
      gst_caps_from_string ("audio/x-raw; video/x-raw,width=320,height=200");

  fail_unless (pad != NULL);
  fail_if (gst_element_request_pad (bench->dac, templ, NULL, NULL));
  g_object_set (sink, "caps", small, NULL);
  gst_bin_add (GST_BIN (bench->pipeline), sink);
  gst_element_sync_state_with_parent (sink);
  fail_unless (gst_element_link_pads (bench->dac, name, sink, "sink"));

  bench->out = sink;
  gst_sample_unref (bench_pull (bench));
  bench->out = NULL;

  /* Either order, with the sink full and blocking. */
  if (round % 4 < 2)
    gst_element_set_state (sink, GST_STATE_NULL);
  gst_element_release_request_pad (bench->dac, pad);
  gst_element_set_state (sink, GST_STATE_NULL);
  gst_bin_remove (GST_BIN (bench->pipeline), sink);
}

GST_START_TEST (pads_come_and_go_while_playing)
{
  g_autoptr (Bench) bench =
      bench_new ("videotestsrc ! " VIDEO " ! " DAC "sync=false " TINY (0.1));

  bench_set_state (bench, GST_STATE_PLAYING);
  for (guint round = 0; round < 100; round++)
    tap_once (bench, __i__ ? "scope" : "waveform", round);
  gst_element_send_event (bench->pipeline, gst_event_new_eos ());
  bench_wait_for_eos (bench);
}
GST_END_TEST;

static GstPadProbeReturn
link_another_size (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Bench *bench = data;

  if (GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (info)) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;

  g_autoptr (GstPad) scope = gst_element_get_static_pad (bench->dac, "scope");
  g_autoptr (GstPad) first = gst_pad_get_peer (scope);

  gst_pad_unlink (scope, first);
  fail_unless (gst_element_link_pads (bench->dac, "scope", bench->out, "sink"));
  return GST_PAD_PROBE_REMOVE;
}

/* The caps for the first peer are on their way when it is replaced. */
GST_START_TEST (scope_is_relinked_while_it_negotiates)
{
  g_autoptr (Bench) bench =
      bench_new ("videotestsrc ! " VIDEO " ! " DAC "sync=false " TINY (0.1)
              SCOPE "fakesink async=false appsink name=out async=false "
                    "sync=false max-buffers=1 caps=video/x-raw,width=400");
  g_autoptr (GstElement) scope =
      gst_bin_get_by_name (GST_BIN (bench->dac), "videodacscope");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (scope, "src");
  int width = 0;

  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, link_another_size, bench, NULL);
  bench_set_state (bench, GST_STATE_PLAYING);

  g_autoptr (GstSample) sample = bench_pull (bench);
  gst_structure_get_int (
      gst_caps_get_structure (gst_sample_get_caps (sample), 0), "width",
      &width);
  assert_equals_int (width, 400);
}
GST_END_TEST;

GST_START_TEST (pad_is_released_while_its_sink_holds_preroll)
{
  g_autoptr (Bench) bench =
      bench_new ("videotestsrc num-buffers=9 ! " VIDEO " ! " DAC
                 "sync=false " TINY (0.1) " ! fakesink name=out");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (bench->dac, "waveform");

  bench_set_state (bench, GST_STATE_PAUSED);
  gst_element_release_request_pad (bench->dac, pad);
  gst_element_set_state (bench->out, GST_STATE_NULL);
  gst_bin_remove (GST_BIN (bench->pipeline), bench->out);
  play (bench);
}
GST_END_TEST;

static const char *const slow_starters[] = {
  "videorate ! video/x-raw,framerate=1/1",
  "queue min-threshold-buffers=20",
  "videoconvert ! x264enc threads=1 speed-preset=ultrafast rc-lookahead=20 "
  "bframes=3 option-string=mbtree=1 ! mp4mux",
};

GST_START_TEST (one_branch_may_need_many_frames_to_start)
{
  if (strstr (slow_starters[__i__], "x264") && !bench_has ("x264enc"))
    return;

  g_autofree char *path = NULL;
  g_close (g_file_open_tmp ("videodacsink-XXXXXX", &path, NULL), NULL);
  g_autoptr (Bench) bench = bench_new (
      "videotestsrc num-buffers=60 ! " VIDEO " ! " DAC TINY (
          0.1) " dac.waveform ! filesink location=\"%s\"" SCOPE "%s ! fakesink",
      path, slow_starters[__i__]);
  GStatBuf file;

  bench_set_state (bench, GST_STATE_PAUSED);
  bench_set_state (bench, GST_STATE_PLAYING);
  bench_set_state (bench, GST_STATE_PAUSED);
  play (bench);
  g_stat (path, &file);
  g_unlink (path);
  assert_equals_int (file.st_size, 60 * 80 * 50 * 12);
}
GST_END_TEST;

/* The waveform's sink waits out the scope's latency, and must not stall the
 * source while it does. */
GST_START_TEST (live_branches_may_differ_in_latency)
{
  g_autoptr (Bench) bench = bench_new (
      "videotestsrc is-live=true num-buffers=20 ! " VIDEO " ! " DAC TINY (
          0.1) " dac.waveform ! fakesink sync=true" SCOPE
               "queue min-threshold-time=400000000 ! fakesink sync=true");
  g_autoptr (GPtrArray) frames = watch (bench, "dac", "waveform");
  g_autoptr (GPtrArray) pictures = watch (bench, "dac", "scope");

  play (bench);
  assert_equals_int (frames->len, 20);
  assert_equals_int (pictures->len, 20);
}
GST_END_TEST;

GST_START_TEST (waveform_branch_may_be_the_slow_starter)
{
  g_autoptr (Bench) bench = bench_new (
      "videotestsrc num-buffers=25 ! " VIDEO
      " ! " DAC TINY (0.1) " dac.waveform ! queue min-threshold-buffers=20 ! "
                           "fakesink" SCOPE "fakesink");
  g_autoptr (GPtrArray) pictures = watch (bench, "dac", "scope");

  play (bench);
  assert_equals_int (pictures->len, 25);
}
GST_END_TEST;

/* The pool makes a new frame only when all that it has are in use. */
GST_START_TEST (slow_branch_does_not_pile_frames_up)
{
  g_autoptr (Bench) bench = bench_new (
      "videotestsrc num-buffers=30 ! " VIDEO " ! " DAC
      "standard=576i dac.waveform ! identity sleep-time=%d ! fakesink" SCOPE
      "fakesink",
      __i__ ? 30000 : 0);
  g_autoptr (GPtrArray) made = watch (bench, "videodac", "src");

  play (bench);
  assert_equals_int (made->len, 30);
  fail_unless (count_distinct (made) <= 8, "%u", count_distinct (made));
}
GST_END_TEST;

/* Each new sink prerolls, while the waveform's sink would take any number of
 * frames. */
GST_START_TEST (pads_that_come_and_go_do_not_pile_frames_up)
{
  g_autoptr (Bench) bench = bench_new (
      "videotestsrc ! " VIDEO " ! " DAC TINY (0.1) " dac.waveform ! fakesink");
  g_autoptr (GstElement) queue =
      gst_bin_get_by_name (GST_BIN (bench->dac), "scope-queue");

  bench_set_state (bench, GST_STATE_PLAYING);
  for (guint round = 0; round < 40; round++) {
    GstElement *sink = gst_element_factory_make ("fakesink", NULL);
    g_autoptr (GstPad) pad =
        gst_element_request_pad_simple (bench->dac, "scope");
    guint held;

    gst_bin_add (GST_BIN (bench->pipeline), sink);
    fail_unless (gst_element_link_pads (bench->dac, "scope", sink, "sink"));
    gst_element_set_state (sink, GST_STATE_PAUSED);
    bench_wait_for_preroll (bench);
    g_object_get (queue, "current-level-buffers", &held, NULL);
    fail_unless (held <= 2, "%u frames", held);

    gst_element_release_request_pad (bench->dac, pad);
    gst_element_set_locked_state (sink, TRUE);
    gst_element_set_state (sink, GST_STATE_NULL);
    gst_bin_remove (GST_BIN (bench->pipeline), sink);
  }
}
GST_END_TEST;

/* A frame of 480p is 858 x 525 x 12 bytes, so 49 fit in 256 MiB. */
static const char *const closed_valves[][2] = {
  { "dac.waveform ! fakesink" SCOPE "valve drop=true ! jpegenc ! fakesink",
      "waveform pad holds 49 frames" },
  { "dac.waveform ! valve drop=true ! fakesink" SCOPE "fakesink",
      "scope pad holds 49 frames" },
};

GST_START_TEST (closed_valve_is_named_at_the_limit)
{
  g_autoptr (TestRun) run =
      test_run ("videotestsrc pattern=black ! video/x-raw,format=I420 ! " DAC
                "standard=480p %s",
          closed_valves[__i__][0]);

  test_run_expect_error (
      run, closed_valves[__i__][1], "valve", "async=false", NULL);
}
GST_END_TEST;

GST_START_TEST (closed_valve_is_harmless_with_that_advice)
{
  g_autoptr (TestRun) run =
      test_run ("videotestsrc num-buffers=9 ! " VIDEO " ! " DAC TINY (0.1) SCOPE
          "valve drop=true drop-mode=forward-sticky-events ! "
          "fakesink async=false" TO_TEST);

  fail_if (run->error);
  assert_equals_int (run->samples->len, 9);
}
GST_END_TEST;

GST_START_TEST (encoder_may_hold_more)
{
  if (!bench_has ("x264enc"))
    return;
  g_autoptr (TestRun) run = test_run (
      "videotestsrc pattern=black num-buffers=62 ! video/x-raw,format=I420 "
      "! " DAC "standard=480p dac.waveform ! fakesink" SCOPE
      "x264enc threads=1 speed-preset=veryfast rc-lookahead=58 ! fakesink");

  fail_if (run->error, "%s", run->error);
}
GST_END_TEST;

GST_START_TEST (slow_pictures_may_hold_more)
{
  g_autoptr (TestRun) run = test_run (
      "videotestsrc pattern=black num-buffers=62 ! video/x-raw,format=I420 "
      "! " DAC "standard=480p dac.waveform ! fakesink dac.scope ! "
      "video/x-raw,width=64,height=64,framerate=1/1 ! " TEST_SINK);

  fail_if (run->error, "%s", run->error);
  assert_equals_int (run->samples->len, 2);
}
GST_END_TEST;

GST_START_TEST (snapshot_ends_the_stream_only_if_alone)
{
  g_autoptr (TestRun) alone = test_run ("videotestsrc ! " VIDEO " ! " DAC TINY (
      0.1) SCOPE "videoconvert ! pngenc snapshot=true ! " TEST_SINK);
  g_autoptr (TestRun) both =
      test_run ("videotestsrc num-buffers=30 ! " VIDEO " ! " DAC TINY (0.1)
              SCOPE "videoconvert ! pngenc snapshot=true ! fakesink" TO_TEST);

  fail_if (alone->error || both->error);
  assert_equals_int (alone->samples->len, 1);
  assert_equals_int (both->samples->len, 30);
}
GST_END_TEST;

GST_START_TEST (scope_pad_explains_a_build_without_cairo)
{
  g_autoptr (TestRun) run =
      test_run ("videotestsrc ! " DAC "! videoconvert ! fakesink");

  test_run_expect_error (run, "Cairo", "-Dscope=enabled", NULL);
}
GST_END_TEST;

static Suite *
sink_pads_suite (void)
{
  Suite *suite = suite_create ("sink-pads");
  TCase *tcase = tcase_create ("general");
  const int n_pads = bench_has ("videodacscope") ? 2 : 1;

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, no_buffer_is_copied);
  tcase_add_test (tcase, it_is_a_sink_with_no_loose_pads);
  tcase_add_loop_test (tcase, caps_pick_the_pad, 0, 2);
  tcase_add_loop_test (tcase, requested_pad_need_not_be_linked, 0, n_pads);
  tcase_add_loop_test (tcase, pads_come_and_go_while_playing, 0, n_pads);
  tcase_add_test (tcase, pad_is_released_while_its_sink_holds_preroll);
  if (n_pads == 2) {
    add_row_test (
        tcase, one_branch_may_need_many_frames_to_start, slow_starters);
    tcase_add_test (tcase, scope_is_relinked_while_it_negotiates);
    tcase_add_test (tcase, live_branches_may_differ_in_latency);
    tcase_add_test (tcase, waveform_branch_may_be_the_slow_starter);
    tcase_add_loop_test (tcase, slow_branch_does_not_pile_frames_up, 0, 2);
    tcase_add_test (tcase, pads_that_come_and_go_do_not_pile_frames_up);
    add_row_test (tcase, closed_valve_is_named_at_the_limit, closed_valves);
    tcase_add_test (tcase, closed_valve_is_harmless_with_that_advice);
    tcase_add_test (tcase, encoder_may_hold_more);
    tcase_add_test (tcase, slow_pictures_may_hold_more);
    tcase_add_test (tcase, snapshot_ends_the_stream_only_if_alone);
  } else {
    tcase_add_test (tcase, scope_pad_explains_a_build_without_cairo);
  }
  return suite;
}

GST_CHECK_MAIN (sink_pads);
