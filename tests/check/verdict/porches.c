/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The porches that a verdict quotes, and those of CEA-861. */

#include "findings.h"

#define WHITE "num-buffers=3 pattern=white ! videodac" ADV " sync-on=separate"

/* CEA-861's formats 8, 6, 23 and 21, without their repeated pixels. */
static const char *const cea_modelines[] = {
  "720 739 801 858 240 244 247 262",
  "720 739 801 858 480 488 494 525 interlace",
  "720 732 795 864 288 290 293 312",
  "720 732 795 864 576 580 586 625 interlace",
};

GST_START_TEST (the_porches_of_cea_861_comply)
{
  g_autoptr (Findings) f =
      judge (WHITE " modeline=\"13.5 %s -hsync -vsync\" ! videoadc",
          cea_modelines[__i__]);

  expect_clean (f);
}
GST_END_TEST;

/* Sync of 62 pixels is CEA-861's, with 57 after it. BT.601 has 63 and 59. */
GST_START_TEST (late_sync_is_sized_by_its_own_standard)
{
  g_autoptr (Findings) f =
      judge (WHITE " modeline=\"13.5 720 %d 809 858 480 488 494 525 "
                   "interlace -hsync -vsync\" ! videoadc",
          747 - __i__);

  assert_near (blamed (f, "Line sync is # pixels late"), __i__ ? 10 : 8, 0);
  fail_unless (strstr (f->violations, __i__ ? "480i is 59." : "480i is 57."));
}
GST_END_TEST;

/* VESA DMT has 96 pixels of sync and 48 of porch, and 2 lines and 33. */
GST_START_TEST (a_wrong_width_does_not_change_the_standards_porch)
{
  g_autoptr (Findings) f =
      judge (WHITE " modeline=\"25.175 640 659 754 800 480 493 "
                   "497 525 -hsync -vsync\" ! videoadc");

  fail_unless (strstr (f->violations,
                   "141 pixels after sync starts; that of "
                   "vesa-640x480-60 ends after 144."),
      "%s", f->violations);
  fail_unless (strstr (f->violations,
                   "32 lines after sync starts; that of "
                   "vesa-640x480-60 ends after 35."),
      "%s", f->violations);
}
GST_END_TEST;

GST_START_TEST (picture_in_vertical_sync_leaves_no_porch)
{
  g_autoptr (Signal) signal = signal_new (WHITE VGA);

  for (gsize i = 0; i < signal->n_samples; i++)
    SAMPLE (signal, i, 0) = i % 800 >= 144 && i % 800 < 784 ? 0.7f : 0;

  g_autoptr (Findings) f = signal_judge (signal, "");
  assert_near (field (f, "v-back-porch"), 0, 0);
  blamed (f, "picture during blanking");
}
GST_END_TEST;

static Suite *
porches_suite (void)
{
  Suite *suite = suite_create ("porches");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, the_porches_of_cea_861_comply, cea_modelines);
  tcase_add_loop_test (tcase, late_sync_is_sized_by_its_own_standard, 0, 2);
  tcase_add_test (tcase, a_wrong_width_does_not_change_the_standards_porch);
  tcase_add_test (tcase, picture_in_vertical_sync_leaves_no_porch);
  return suite;
}

GST_CHECK_MAIN (porches);
