/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The files, as the real sigrok-cli and ngspice read them. */

#include "config.h"

#include "files.h"

#include <locale.h>
#include <string.h>

#define SKIPPED 77

/* The THS8135 in full range, in volts (SLAS343). */
#define SYNC_TIP 0.05
#define BLANKING 0.35
#define WHITE 1.05

/* The number that follows @label in @text. */
static double
number_after (const char *text, const char *label)
{
  const char *at = strstr (text, label);

  fail_unless (at != NULL, "no '%s' in: %.2000s", label, text);
  return at ? g_ascii_strtod (at + strlen (label), NULL) : NAN;
}

static const struct
{
  const char *dac;
  double rate_hz, line_samples;
} rates[] = {
  { "standard=576i", 13500000, 864 },
  { "standard=720p59.94", 74175824, 1650 },
  { "standard=576p oversample=11", 297000000, 864 * 11 },
};

GST_START_TEST (test_sigrok_finds_rate_and_channels)
{
  expect_clean (test_run ("videotestsrc num-buffers=1 ! videodac %s ! "
                          "videodacfilesink location=a.csv first-line=100",
      rates[__i__].dac));

  g_free (
      run_program ("sigrok-cli -I csv:column_formats=t,3a -i a.csv -o a.sr"));
  g_autofree char *shown = run_program ("sigrok-cli -i a.sr --show");
  assert_near (number_after (shown, "Samplerate:"), rates[__i__].rate_hz, 0);
  assert_near (number_after (shown, "Analog sample count:"),
      4 * rates[__i__].line_samples, 0);
  fail_unless (strstr (shown, "GY_V: analog") &&
      strstr (shown, "BPb_V: analog") && strstr (shown, "RPr_V: analog"));
}
GST_END_TEST

GST_START_TEST (test_sigrok_reads_the_levels)
{
  expect_clean (test_run (
      WHITE_576I " ! videodacfilesink location=a.csv first-line=100 lines=1"));

  g_free (
      run_program ("sigrok-cli -I csv:column_formats=t,a,2- -i a.csv -o a.sr"));
  g_autofree char *text = run_program ("sigrok-cli -i a.sr -O csv");
  g_auto (GStrv) rows = g_strsplit (g_strstrip (text), "\n", -1);
  fail_unless (g_strv_length (rows) > 864);

  char **values = rows + g_strv_length (rows) - 864;
  assert_near (g_ascii_strtod (values[62], NULL), SYNC_TIP, 0.001);
  assert_near (g_ascii_strtod (values[63], NULL), BLANKING, 0.001);
  assert_near (g_ascii_strtod (values[132], NULL), WHITE, 0.001);
}
GST_END_TEST

GST_START_TEST (test_ngspice_measures_a_line)
{
  expect_clean (test_run (
      WHITE_576I " ! videodacfilesink location=a.pwl first-line=100 lines=2"));
  write_text ("a.cir",
      "a line\n"
      "a1 %v([y]) wave\n"
      ".model wave filesource (file=\"a.pwl\" amploffset=[0] amplscale=[1])\n"
      "r1 y 0 75\n"
      ".tran 10n 128u 0 10n\n"
      ".meas tran end min v(y) from=127.5u to=128u\n"
      ".meas tran tip find v(y) at=2u\n"
      ".meas tran porch find v(y) at=7u\n"
      ".meas tran white find v(y) at=30u\n"
      ".meas tran period trig v(y) val=0.2 rise=1 targ v(y) val=0.2 rise=2\n"
      ".meas tran width trig v(y) val=0.2 fall=1 targ v(y) val=0.2 rise=2\n"
      ".end\n");

  g_autofree char *log = run_program ("ngspice -n -b a.cir");
  g_autoptr (GRegex) spaces = g_regex_new (" +", 0, 0, NULL);
  g_autofree char *text = g_regex_replace (spaces, log, -1, 0, "", 0, NULL);
  assert_near (number_after (text, "\ntip="), SYNC_TIP, 0.001);
  assert_near (number_after (text, "\nporch="), BLANKING, 0.001);
  assert_near (number_after (text, "\nwhite="), WHITE, 0.001);
  assert_near (number_after (text, "\nend="), BLANKING, 0.001);
  assert_near (number_after (text, "\nperiod="), 64e-6, 5e-9);
  assert_near (number_after (text, "\nwidth="), 4.7e-6, 0.1e-6);
}
GST_END_TEST

static char *
write_and_read (const char *location, const char *path)
{
  expect_clean (test_run (
      WHITE_576I " ! videodacfilesink location=%s lines=1", location));
  return read_text (path);
}

static const struct
{
  const char *location, *text;
} texts[] = {
  { "a.csv", "a.csv" },
  { "a.pwl", "a.pwl" },
#ifdef HAVE_JSON_GLIB
  { "a.sigmf-data", "a.sigmf-meta" },
#endif
};

GST_START_TEST (test_locale_with_a_decimal_comma)
{
  g_autofree char *folder = g_get_current_dir ();
  g_autofree char *plain =
      write_and_read (texts[__i__].location, texts[__i__].text);

  g_free (run_program ("localedef -i de_DE -f ISO-8859-1 ./comma"));
  g_setenv ("LOCPATH", folder, TRUE);
  fail_unless (setlocale (LC_NUMERIC, "comma"));
  assert_equals_string (localeconv ()->decimal_point, ",");
  g_autofree char *local =
      write_and_read (texts[__i__].location, texts[__i__].text);
  g_unsetenv ("LOCPATH");
  fail_unless (setlocale (LC_NUMERIC, "C"));

  fail_unless (strcmp (plain, local) == 0);
}
GST_END_TEST

static Suite *
tools_suite (void)
{
  Suite *suite = suite_create ("filesink-tools");
  TCase *tcase = add_folder_case (suite);

  add_row_test (tcase, test_sigrok_finds_rate_and_channels, rates);
  tcase_add_test (tcase, test_sigrok_reads_the_levels);
  tcase_add_test (tcase, test_ngspice_measures_a_line);
  add_row_test (tcase, test_locale_with_a_decimal_comma, texts);
  return suite;
}

int
main (int argc, char **argv)
{
  g_autofree char *sigrok = g_find_program_in_path ("sigrok-cli");
  g_autofree char *ngspice = g_find_program_in_path ("ngspice");

  if (!sigrok || !ngspice ||
      !g_file_test ("/usr/share/i18n/locales/de_DE", G_FILE_TEST_EXISTS)) {
    g_print ("This suite needs sigrok-cli, ngspice and glibc's locales.\n");
    return SKIPPED;
  }
  gst_check_init (&argc, &argv);
  return gst_check_run_suite (tools_suite (), "tools", __FILE__);
}
