/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* SigMF, WAV and pins, and all that videodacfilesink writes or wrote. */

#include "config.h"

#include "reading.h"

#include <unistd.h>

static char *
released (const char *name)
{
  return g_build_filename (g_getenv ("VIDEODAC_SOURCE_DIR"), "tests", "check",
      "filesrc", "released", name, NULL);
}

static const struct
{
  const char *name;
  guint channels;
  double scale; /* from volts */
} old_files[] = {
  { "red.csv", 3, 1 },
  { "red-ma.csv", 3, 1000 / 37.5 },
  { "red.pwl", 1, 1 },
#ifdef HAVE_JSON_GLIB
  { "red.sigmf-data", 3, 1 },
  { "red.sigmf-meta", 3, 1 },
#endif
};

GST_START_TEST (test_released_waveform)
{
  g_autofree char *path = released (old_files[__i__].name);
  g_autofree char *raw_path = released ("red.sigmf-data");
  g_autoptr (Reading) reading = read_file (path, 0, NULL);
  const guint channels = old_files[__i__].channels;
  const double scale = old_files[__i__].scale;
  g_autofree float *volts = NULL;

  fail_unless (g_file_get_contents (raw_path, (char **) &volts, NULL, NULL));
  assert_clean (reading);
  assert_equals_int (reading->count, 52);
  assert_equals_int (reading->contents.channels, channels);
  assert_near (reading->rate_hz, 1234500, 0);
  fail_unless (reading->contents.calibrated);
  assert_equals_int (reading->contents.unit,
      scale == 1 ? VDAC_UNIT_VOLTS : VDAC_UNIT_MILLIAMPS);
  for (guint i = 0; i < 52 * channels; i++)
    assert_near (reading->values[i],
        volts[channels == 1 ? 3 * i + 2 : i] * scale, 1e-7 * scale);
  assert_near (reading->values[31 * channels - 1], 0.7 * scale, 0.002 * scale);
}
GST_END_TEST

GST_START_TEST (test_released_pins)
{
  g_autofree char *path = released ("red.pins");
  g_autoptr (Reading) refused = read_file (path, 0, NULL);
  g_autoptr (Reading) reading = read_file (path, 1234500, NULL);
  g_autofree char *bytes = NULL;
  gsize size;

  assert_holds (refused->error, "Set rate");
  fail_unless (g_file_get_contents (path, &bytes, &size, NULL));
  assert_clean (reading);
  assert_equals_int (reading->count, 52 * 6);
  fail_unless (memcmp (reading->words, bytes, size) == 0);
}
GST_END_TEST

static const struct
{
  const char *name, *settings;
  gboolean keeps_hints;
} round_trips[] = {
  { "a.csv", "", FALSE },
  { "a.csv", "sync-on=separate unit=milliamps", FALSE },
  { "a.csv", "sync-on=csync", FALSE },
  { "a.pwl", "", FALSE },
#ifdef HAVE_JSON_GLIB
  { "A.SIGMF-DATA", "sync-on=separate unit=milliamps", TRUE },
#endif
#ifdef HAVE_SNDFILE
  { "a.wav", "sync-on=csync unit=milliamps load=75", TRUE },
#endif
};

GST_START_TEST (test_round_trip)
{
  const char *name = round_trips[__i__].name;
  g_autoptr (TestRun) out =
      test_run ("videotestsrc num-buffers=1 ! videodac standard=720p59.94 %s ! "
                "tee name=t ! queue ! "
                "videodacfilesink location=%s lines=30 t. ! queue ! " TEST_SINK,
          round_trips[__i__].settings, name);
  g_autoptr (TestRun) back =
      test_run ("videodacfilesrc location=%s ! " TEST_SINK, name);
  const GstStructure *was = test_run_caps (out, 0),
                     *is = test_run_caps (back, 0);
  const char *fields[] = { "exact-rate", "unit", "variant", "standard",
    "colorspace", "load", "line-rate" };
  int all, kept;
  gsize size;

  for (guint i = 0;
       i < (round_trips[__i__].keeps_hints ? G_N_ELEMENTS (fields) : 2); i++)
    fail_unless (gst_structure_has_field (is, fields[i]) &&
            gst_value_compare (gst_structure_get_value (was, fields[i]),
                gst_structure_get_value (is, fields[i])) == GST_VALUE_EQUAL,
        "%s", fields[i]);
  gst_structure_get_int (was, "channels", &all);
  gst_structure_get_int (is, "channels", &kept);
  assert_equals_int (kept, g_str_has_suffix (name, ".pwl") ? 1 : all);
  assert_equals_int (back->warnings->len, 0);

  g_autofree float *expected = test_run_join (out, &size);
  g_autofree float *values = test_run_join (back, &size);
  assert_equals_int (size, 30 * 1650 * sizeof (float) * kept);
  for (gsize i = 0; i < size / sizeof (float); i++) {
    if (fabsf (values[i] - expected[i / kept * all + i % kept]) > 1e-9)
      fail ("value %zu is %.9g", i, values[i]);
  }
}
GST_END_TEST

#ifdef HAVE_JSON_GLIB
static Reading *
read_sigmf (
    const char *global, const char *rest, gconstpointer data, gsize size)
{
  g_autofree char *meta = g_strdup_printf ("{'global': {%s}%s}", global, rest);

  write_file ("a.sigmf-meta", g_strdelimit (meta, "'", '"'), -1);
  write_file ("a.sigmf-data", data, size);
  return read_file ("a.sigmf-data", 0, NULL);
}

/* Each is -0.5 and then 0.25. */
static const struct
{
  const char *type, *bytes;
  gsize size;
} types[] = {
  { "ru8", "\x40\xa0", 2 },
  { "ri8", "\xc0\x20", 2 },
  { "ri16_le", "\0\xc0\0\x20", 4 },
  { "ri16_be", "\xc0\0\x20\0", 4 },
  { "ru16_le", "\0\x40\0\xa0", 4 },
  { "ru16_be", "\x40\0\xa0\0", 4 },
  { "ri32_le", "\0\0\0\xc0\0\0\0\x20", 8 },
  { "ri32_be", "\xc0\0\0\0\x20\0\0\0", 8 },
  { "ru32_le", "\0\0\0\x40\0\0\0\xa0", 8 },
  { "ru32_be", "\x40\0\0\0\xa0\0\0\0", 8 },
  { "rf32_le", "\0\0\0\xbf\0\0\x80\x3e", 8 },
  { "rf32_be", "\xbf\0\0\0\x3e\x80\0\0", 8 },
  { "rf64_le", "\0\0\0\0\0\0\xe0\xbf\0\0\0\0\0\0\xd0\x3f", 16 },
  { "rf64_be", "\xbf\xe0\0\0\0\0\0\0\x3f\xd0\0\0\0\0\0\0", 16 },
};

GST_START_TEST (test_sigmf_type)
{
  g_autofree char *global = g_strdup_printf (
      "'core:datatype': '%s', 'core:sample_rate': 4e7", types[__i__].type);
  g_autoptr (Reading) reading =
      read_sigmf (global, "", types[__i__].bytes, types[__i__].size);

  assert_clean (reading);
  assert_equals_int (reading->count, 2);
  assert_near (reading->values[0], -0.5, 0);
  assert_near (reading->values[1], 0.25, 0);
  assert_near (reading->rate_hz, 4e7, 0);
  fail_if (reading->contents.calibrated);
}
GST_END_TEST

#define BYTES "'core:datatype': 'ri8', 'core:sample_rate': 1000"

static const struct
{
  const char *global, *rest, *error;
} bad_metadata[] = {
  { "'core:datatype': 'cf32_le'", "", "Demodulate" },
  { "'core:datatype': 'rf32'", "", "no type of" },
  { "'core:datatype': 'ri8'", "", "Set rate" },
  { BYTES ", 'core:num_channels': 6", "", "6 channels" },
  { BYTES, ",,", "not the JSON" },
  { BYTES, ", 'captures': [{'core:sample_start': 9}]", "8 of 9" },
  { BYTES, ", 'captures': [{'core:sample_start': 4}, {}]", "out of order" },
  { BYTES,
      ", 'annotations': [{'core:sample_start': 4, 'core:sample_count': 6}]",
      "8 of 10" },
  { BYTES,
      ", 'a': [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[["
      "[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[",
      "64 levels" },
};

GST_START_TEST (test_sigmf_refused)
{
  g_autoptr (Reading) reading = read_sigmf (
      bad_metadata[__i__].global, bad_metadata[__i__].rest, "abcdefgh", 8);

  assert_holds (reading->error, bad_metadata[__i__].error);
}
GST_END_TEST

GST_START_TEST (test_sigmf_captures)
{
  reading_free (read_sigmf (BYTES ", 'core:trailing_bytes': 1",
      ", 'captures': [{'core:sample_start': 0, 'core:global_index': 50, "
      "'core:header_bytes': 2},"
      "{'core:sample_start': 2, 'core:global_index': 60, 'videodac:variant': "
      "'fms3818'}]",
      "hh\x10\x20\x30\x40\x50t", 8));

  g_autoptr (TestRun) run =
      test_run ("videodacfilesrc location=a.sigmf-meta ! " TEST_SINK);
  GstBuffer *later = test_run_buffer (run, 1);
  gsize size;
  g_autofree float *values = test_run_join (run, &size);

  assert_equals_int (size, 5 * sizeof (float));
  for (guint i = 0; i < 5; i++)
    assert_near (values[i], (i + 1) / 8.0, 0);
  assert_equals_uint64 (GST_BUFFER_PTS (later), 10 * GST_MSECOND);
  fail_unless (GST_BUFFER_IS_DISCONT (later));
  assert_equals_string (
      gst_structure_get_string (test_run_caps (run, 1), "variant"), "fms3818");
  assert_holds ((char *) run->warnings->pdata[0], "8 samples");
}
GST_END_TEST
#endif

#ifdef HAVE_SNDFILE
#define WAV_SAMPLES 3000
#define RAMP                                                     \
  "audiotestsrc wave=saw num-buffers=3 samplesperbuffer=1000 ! " \
  "audio/x-raw,rate=400000000,channels=2,format="

static const struct
{
  const char *format, *container;
} waves[] = { { "U8", "wav" }, { "S16LE", "wav" }, { "S24LE", "wav" },
  { "S32LE", "rf64" }, { "F32LE", "wav" }, { "F32LE", "rf64" },
  { "F64LE", "wav" } };

/* wavenc's byte rate has wrapped at this rate. */
static void
write_wav (const char *format, const char *container)
{
  g_autoptr (TestRun) run =
      test_run (RAMP "%s ! wavenc ! audio/x-%s ! filesink location=wav", format,
          container);

  fail_if (run->error != NULL, "%s", run->error);
}

GST_START_TEST (test_wav_from_wavenc)
{
  g_autoptr (TestRun) run = test_run (RAMP
      "%s ! audioconvert ! audio/x-raw,format=F32LE ! " TEST_SINK,
      waves[__i__].format);
  gsize size;
  g_autofree float *expected = test_run_join (run, &size);

  write_wav (waves[__i__].format, waves[__i__].container);
  g_autoptr (Reading) reading = read_file ("wav", 0, NULL);
  assert_clean (reading);
  assert_equals_int (reading->count, WAV_SAMPLES);
  assert_near (reading->rate_hz, 400e6, 0);
  assert_equals_int (reading->contents.calibrated, *waves[__i__].format == 'F');
  for (guint i = 0; i < 2 * WAV_SAMPLES; i++)
    assert_near (reading->values[i], expected[i], 1e-7);

  fail_unless (truncate ("wav", 5000) == 0);
  g_autoptr (Reading) cut = read_file ("wav", 0, NULL);
  assert_holds (cut->error, "of 3000 samples");

  fail_unless (truncate ("wav", 30) == 0);
  g_autoptr (Reading) stub = read_file ("wav", 0, NULL);
  assert_holds (stub->error, "header is damaged");
}
GST_END_TEST

static const struct
{
  guint32 stated;
  const char *warning;
} lengths[] = { { 400, "goes on past" }, { 0, "goes on past" },
  { 0x7fff0000, "never given" }, { 0xffffffff, "never given" } };

GST_START_TEST (test_wav_with_a_stale_header)
{
  g_autofree char *bytes = NULL;

  write_wav ("S16LE", "wav");
  fail_unless (g_file_get_contents ("wav", &bytes, NULL, NULL));
  fail_unless (memcmp (bytes + 36, "data", 4) == 0);
  GST_WRITE_UINT32_LE (bytes + 40, lengths[__i__].stated);
  write_file ("wav", bytes, 44 + 4 * WAV_SAMPLES);

  g_autoptr (Reading) reading = read_file ("wav", 0, NULL);
  assert_read (reading);
  assert_equals_int (reading->count, WAV_SAMPLES);
  assert_holds (reading->warnings->str, lengths[__i__].warning);
}
GST_END_TEST
#endif

static const struct
{
  const char *bytes;
  gsize size;
  const char *error;
} strangers[] = { { "", 0, "is empty" }, { "\x1f\x8b\x08\x01\x02", 5, "zcat" },
  { "\0\0\0\0\0\0\0\1\x49\0", 10, "fst2vcd" }, { "PK\3\4\1", 5, "ZIP" },
  { "\x89PNG\r\n\x1a\n\0\0\0\1", 12, "is not a VCD" } };

GST_START_TEST (test_other_format)
{
  write_file ("file", strangers[__i__].bytes, strangers[__i__].size);
  g_autoptr (Reading) reading = read_file ("file", 1e6, NULL);
  assert_holds (reading->error, strangers[__i__].error);
}
GST_END_TEST

static Suite *
recordings_suite (void)
{
  Suite *suite = suite_create ("filesrc-recordings");
  TCase *tcase = add_folder_case (suite);

  add_row_test (tcase, test_released_waveform, old_files);
  tcase_add_test (tcase, test_released_pins);
  add_row_test (tcase, test_round_trip, round_trips);
#ifdef HAVE_JSON_GLIB
  add_row_test (tcase, test_sigmf_type, types);
  add_row_test (tcase, test_sigmf_refused, bad_metadata);
  tcase_add_test (tcase, test_sigmf_captures);
#endif
#ifdef HAVE_SNDFILE
  add_row_test (tcase, test_wav_from_wavenc, waves);
  add_row_test (tcase, test_wav_with_a_stale_header, lengths);
#endif
  add_row_test (tcase, test_other_format, strangers);
  return suite;
}

GST_CHECK_MAIN (recordings)
