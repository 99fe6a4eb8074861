/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The text of .csv and .pwl files. */

#include "files.h"

#include <float.h>
#include <string.h>

static void
write_values (
    const char *caps, const float *values, gsize n, const char *properties)
{
  GstBuffer *buffers[] = { gst_buffer_new_memdup (values, n * sizeof (float)),
    NULL };

  expect_clean (test_run_fed (caps, buffers,
      "appsrc name=in ! videodacfilesink lines=-1 %s", properties));
}

static const struct
{
  const char *caps, *properties, *text;
} layouts[] = {
  { PLAIN_CAPS (3, 13500000), "location=a.csv",
      "time_s,GY_V,BPb_V,RPr_V\n"
      "0.000000000000000000,0.000000000,1.000000000,-0.250000000\n"
      "0.000000074074074074,0.699999988,0.000001000,26.500000000\n" },
  { PLAIN_CAPS (3, 74175824) ", exact-rate=(string)6750000000/91, "
                             "unit=milliamps",
      "location=a.csv",
      "time_s,GY_mA,BPb_mA,RPr_mA\n"
      "0.000000000000000000,0.000000000,1.000000000,-0.250000000\n"
      "0.000000013481481481,0.699999988,0.000001000,26.500000000\n" },
  { PLAIN_CAPS (1, 3), "location=a.csv",
      "time_s,GY_V\n"
      "0.000000000000000000,0.000000000\n"
      "0.333333333333333333,1.000000000\n"
      "0.666666666666666667,-0.250000000\n"
      "1.000000000000000000,0.699999988\n"
      "1.333333333333333333,0.000001000\n"
      "1.666666666666666667,26.500000000\n" },
  { PLAIN_CAPS (3, 1000), "location=a.pwl",
      "0.000000000000000000 0.000000000\n0.001000000000000000 0.699999988\n"
      "0.002500000000000000 0.699999988\n" },
  { PLAIN_CAPS (3, 1000), "location=a.pwl channel=bpb",
      "0.000000000000000000 1.000000000\n0.001000000000000000 0.000001000\n"
      "0.002500000000000000 0.000001000\n" },
  { PLAIN_CAPS (3, 1000), "location=a.PWL channel=rpr",
      "0.000000000000000000 -0.250000000\n"
      "0.001000000000000000 26.500000000\n"
      "0.002500000000000000 26.500000000\n" },
  { PLAIN_CAPS (2, 1) ", calibrated=false", "location=a.csv",
      "time_s,GY,CSYNC\n"
      "0.000000000000000000,0.000000000,1.000000000\n"
      "1.000000000000000000,-0.250000000,0.699999988\n"
      "2.000000000000000000,0.000001000,26.500000000\n" },
  { PLAIN_CAPS (4, 1), "location=a.csv",
      "time_s,GY_V,BPb_V,RPr_V,CSYNC_V\n"
      "0.000000000000000000,0.000000000,1.000000000,-0.250000000,0."
      "699999988\n" },
  { PLAIN_CAPS (5, 1) ", unit=milliamps", "location=a.csv",
      "time_s,GY_mA,BPb_mA,RPr_mA,HSYNC_V,VSYNC_V\n"
      "0.000000000000000000,0.000000000,1.000000000,-0.250000000,0.699999988,"
      "0.000001000\n" },
  { PLAIN_CAPS (4, 1), "location=a.pwl channel=csync",
      "0.000000000000000000 0.699999988\n1.500000000000000000 0.699999988\n" },
  { PLAIN_CAPS (5, 1), "location=a.pwl channel=vsync",
      "0.000000000000000000 0.000001000\n1.500000000000000000 0.000001000\n" },
};

GST_START_TEST (test_layout)
{
  static const float values[] = { 0, 1, -0.25f, 0.7f, 1e-6f, 26.5f };
  g_autofree char *path =
      g_strndup (layouts[__i__].properties + strlen ("location="), 5);

  write_values (layouts[__i__].caps, values, G_N_ELEMENTS (values),
      layouts[__i__].properties);
  g_autofree char *text = read_text (path);
  assert_equals_string (text, layouts[__i__].text);
  expect_files (path);
}
GST_END_TEST

GST_START_TEST (test_extreme_values)
{
  static const float values[] = { NAN, INFINITY, -INFINITY, -FLT_MAX, -1e-12f,
    0.9999999999f };

  write_values (
      PLAIN_CAPS (3, 1), values, G_N_ELEMENTS (values), "location=a.csv");
  g_auto (GStrv) rows = read_rows ("a.csv");
  assert_equals_string (rows[1], "0.000000000000000000,nan,inf,-inf");
  assert_equals_string (rows[2],
      "1.000000000000000000,-340282346638528859811704183484516925440.000000000,"
      "0.000000000,1.000000000");
}
GST_END_TEST

GST_START_TEST (test_values_read_as_printf_writes_them)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  static float values[20000];

  for (guint i = 0; i < G_N_ELEMENTS (values); i++)
    values[i] = (g_rand_boolean (rand) ? 1 : -1) *
        pow (10, g_rand_double_range (rand, -9, 12));
  write_values (
      PLAIN_CAPS (1, 1), values, G_N_ELEMENTS (values), "location=a.pwl");

  g_auto (GStrv) rows = read_pwl_rows ("a.pwl");
  assert_equals_int (g_strv_length (rows), G_N_ELEMENTS (values));
  for (guint i = 0; rows[i]; i++) {
    g_autofree char *expected =
        g_strdup_printf ("%.18f %.9f", (double) i, values[i]);
    assert_equals_string (rows[i], expected);
  }
}
GST_END_TEST

GST_START_TEST (test_default_is_four_lines)
{
  expect_clean (test_run (WHITE_576I " ! videodacfilesink location=a.pwl"));

  g_auto (GStrv) rows = read_pwl_rows ("a.pwl");
  assert_equals_int (g_strv_length (rows), 4 * 864);
  fail_unless (g_str_has_prefix (rows[0], "0.000000000000000000 "));
  fail_unless (g_str_has_prefix (rows[864], "0.000064000000000000 "));
}
GST_END_TEST

static Suite *
text_suite (void)
{
  Suite *suite = suite_create ("filesink-text");
  TCase *tcase = add_folder_case (suite);

  add_row_test (tcase, test_layout, layouts);
  tcase_add_test (tcase, test_extreme_values);
  tcase_add_test (tcase, test_values_read_as_printf_writes_them);
  tcase_add_test (tcase, test_default_is_four_lines);
  return suite;
}

GST_CHECK_MAIN (text)
