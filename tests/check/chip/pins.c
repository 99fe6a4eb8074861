/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chips' truth tables, latches, demultiplexers and delays, through pins. */

#include "lab.h"
#include "support.h"

#define CLOCK_HZ 80000000

static void
assert_millivolts (const float *sample, const double expected[3], double within)
{
  for (guint c = 0; c < 3; c++)
    fail_unless (fabs (sample[c] * 1e3 - expected[c]) <= within,
        "channel %u is at %.3f mV, not %g", c, sample[c] * 1e3, expected[c]);
}

/* Holds @pins after @words, and checks where the outputs settle. */
static void
assert_settles (GArray *words, guint64 pins, const char *properties,
    const double millivolts[3], double within)
{
  lab_hold (words, pins, LAB_SETTLE);

  g_autofree float *out = lab_run (words, CLOCK_HZ, "%s", properties);
  assert_millivolts (out + 3 * (words->len - 1), millivolts, within);
}

/* SLAS343 Table 3, in GBR with sync on all. The data are 700, 350 and 0 mV. */
static const struct
{
  guint64 pins;
  double millivolts[3];
} table_3[] = {
  { SYNC | BLANK | SYNC_T, { 700, 350, 0 } },
  { SYNC | SYNC_T, { 0, 0, 0 } },
  { SYNC | BLANK, { 1050, 700, 350 } },
  { SYNC, { 350, 350, 350 } },
  { M2, { 50, 50, 50 } },
  { M2 | BLANK, { 50, 50, 50 } },
  { M2 | SYNC_T, { 650, 650, 650 } },
  { M2 | BLANK | SYNC_T, { 650, 650, 650 } },
  /* With INS3_INT low, B and R are blanked (SLVS204C Table 8, last row). */
  { 0, { 50, 350, 350 } },
  { BLANK, { 50, 350, 350 } },
  { SYNC_T, { 650, 350, 350 } },
  { BLANK | SYNC_T, { 650, 350, 350 } },
};

GST_START_TEST (test_ths8135_table_3)
{
  g_autoptr (GArray) words = lab_words ();

  lab_program (words, M2, 0);
  assert_settles (words, table_3[__i__].pins | BUSES (1023, 512, 0),
      "variant=ths8135", table_3[__i__].millivolts, 0.5);
}

GST_END_TEST;

/* SLAS343 Table 7: the blanking codes, and their levels from Figures 1 to 4. */
static const struct
{
  guint64 m1_m2_int, blnk_int;
  guint codes[3];
  gboolean in_generic_mode;
  double video_mv[3], generic_mv[3];
} table_7[] = {
  { 0, 0, { 0, 0, 0 }, TRUE, { 350, 350, 350 }, { 0, 0, 0 } },
  { 0, M1, { 64, 64, 64 }, FALSE, { 401, 401, 401 }, { 0 } },
  { M2, 0, { 0, 512, 512 }, TRUE, { 350, 350, 350 }, { 0, 350, 350 } },
  { M2, M1, { 64, 512, 512 }, FALSE, { 401, 400, 400 }, { 0 } },
  { M1, 0, { 64, 512, 512 }, FALSE, { 401, 400, 400 }, { 0 } },
  { M1, M1, { 0, 512, 512 }, TRUE, { 350, 350, 350 }, { 0, 350, 350 } },
  { M1 | M2, 0, { 64, 512, 512 }, FALSE, { 401, 400, 400 }, { 0 } },
  { M1 | M2, M1, { 0, 512, 512 }, TRUE, { 350, 350, 350 }, { 0, 350, 350 } },
};

/* A flat colour, on the buses that M1_INT and M2_INT choose. */
static void
add_colour (GArray *words, guint64 m1_m2_int, const guint codes[3])
{
  for (guint i = 0; i < LAB_SETTLE; i++) {
    guint64 buses = BUSES (codes[0], codes[1], codes[2]);

    if (m1_m2_int == M1)
      buses = BUSES (codes[0], 0, codes[1 + i % 2]);
    else if (m1_m2_int == (M1 | M2))
      buses = i % 2 ? codes[0] : codes[1 + i / 2 % 2];
    lab_hold (words, ACTIVE | buses, 1);
  }
}

GST_START_TEST (test_ths8135_table_7)
{
  const guint64 mode = table_7[__i__].m1_m2_int;
  g_autoptr (GArray) words = lab_words ();

  lab_program (words, table_7[__i__].blnk_int, mode);
  lab_hold (words, SYNC | ALL_BUSES (777), LAB_SETTLE);
  add_colour (words, mode, table_7[__i__].codes);

  g_autofree float *out = lab_run (words, CLOCK_HZ, "variant=ths8135");
  const float *blanked = out + 3 * (2 * LAB_SETTLE - 1);
  const float *coded = out + 3 * (3 * LAB_SETTLE - 1);
  assert_millivolts (blanked, table_7[__i__].video_mv, 0.5);
  for (guint c = 0; c < 3; c++)
    fail_unless_equals_float (blanked[c], coded[c]);

  /* Generic mode reads M1 and M2 directly, whatever the latches hold. */
  if (table_7[__i__].in_generic_mode) {
    lab_program (words, mode, mode ^ (M1 | M2));
    assert_settles (words, SYNC | SYNC_T | mode | ALL_BUSES (777),
        "variant=ths8135", table_7[__i__].generic_mv, 0.5);
  }
}

GST_END_TEST;

/* FMS3818 Table 1, which rounds to the millivolt and adds 307 to the result. */
static const struct
{
  guint code;
  guint64 pins;
  double red_blue_mv, green_mv;
} fms3818_table_1[] = {
  { 0xff, SYNC | BLANK, 700, 1007 },
  { 0xff, BLANK, 700, 700 },
  { 0xfe, SYNC | BLANK, 697, 1004 },
  { 0xfd, SYNC | BLANK, 695, 1001 },
  { 0x80, SYNC | BLANK, 351, 658 },
  { 0x7f, SYNC | BLANK, 349, 656 },
  { 0x7f, BLANK, 349, 349 },
  { 0x02, SYNC | BLANK, 5, 312 },
  { 0x01, SYNC | BLANK, 3, 310 },
  { 0x00, SYNC | BLANK, 0, 307 },
  { 0x00, BLANK, 0, 0 },
  { 0xa5, SYNC, 0, 307 },
  { 0xa5, 0, 0, 0 },
};

GST_START_TEST (test_fms3818_table_1)
{
  const double red_blue = fms3818_table_1[__i__].red_blue_mv;
  const double expected[] = { fms3818_table_1[__i__].green_mv, red_blue,
    red_blue };
  const guint64 pins =
      fms3818_table_1[__i__].pins | ALL_BUSES (fms3818_table_1[__i__].code);
  g_autoptr (GArray) words = lab_words ();

  assert_settles (words, pins, "variant=fms3818", expected, 1);
  /* It has no such pins. */
  assert_settles (words, pins | SYNC_T | M1 | M2 | ALL_BUSES (0x300),
      "variant=fms3818", expected, 1);
}

GST_END_TEST;

/* SLVS204C Tables 8, 9 and 10, and Note 1 under Table 1. */
static const struct
{
  const char *variant;
  guint64 ins3_int, m2_int, pins;
  double millivolts[3];
} ths8133_levels[] = {
  { "ths8133", 0, 0, ACTIVE | ALL_BUSES (0x3ff), { 1000, 700, 700 } },
  { "ths8133", 0, 0, ACTIVE, { 300, 0, 0 } },
  { "ths8133", 0, 0, SYNC | ALL_BUSES (0x155), { 300, 0, 0 } },
  { "ths8133", 0, 0, ALL_BUSES (0x155), { 0, 0, 0 } },
  { "ths8133b", 0, 0, BLANK | ALL_BUSES (0x3ff), { 0, 0, 0 } },

  { "ths8133", M2, 0, ACTIVE | SYNC_T | ALL_BUSES (0x3ff),
      { 1000, 1000, 1000 } },
  { "ths8133", M2, 0, M2 | BLANK | SYNC_T | ALL_BUSES (0x155),
      { 600, 600, 600 } },
  { "ths8133", M2, 0, ACTIVE, { 300, 300, 300 } },
  { "ths8133", M2, 0, SYNC | SYNC_T | ALL_BUSES (0x155), { 300, 300, 300 } },
  { "ths8133", M2, 0, M2 | BLANK | ALL_BUSES (0x155), { 0, 0, 0 } },

  { "ths8133", M2, M2, ACTIVE | ALL_BUSES (0x3ff), { 1000, 700, 700 } },
  { "ths8133", M2, M2, M2 | SYNC_T, { 600, 650, 650 } },
  { "ths8133", M2, M2, SYNC, { 300, 350, 350 } },
  { "ths8133", M2, M2, M2, { 0, 50, 50 } },
  { "ths8133", M2, M2, ACTIVE, { 300, 0, 0 } },

  { "ths8133", 0, M2, SYNC, { 300, 0, 0 } },
  { "ths8133a", 0, M2, SYNC, { 300, 0, 0 } },
  { "ths8133b", 0, M2, SYNC, { 300, 350, 350 } },
  { "ths8133b", 0, M2, 0, { 0, 350, 350 } },
};

GST_START_TEST (test_ths8133_levels)
{
  g_autofree char *variant =
      g_strconcat ("variant=", ths8133_levels[__i__].variant, NULL);
  g_autoptr (GArray) words = lab_words ();

  lab_program (
      words, ths8133_levels[__i__].ins3_int, ths8133_levels[__i__].m2_int);
  assert_settles (words, ths8133_levels[__i__].pins, variant,
      ths8133_levels[__i__].millivolts, 0.7);
}

GST_END_TEST;

/* M2 is high for one word only, at each place round an edge of SYNC. */
GST_START_TEST (test_latch_takes_the_second_word)
{
  const gboolean rising = __i__ / 4;
  const guint high_at = __i__ % 4; /* the edge's first word is number 1 */
  const guint64 before = rising ? 0 : SYNC, after = before ^ SYNC;
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, before, 4);
  for (guint i = 0; i < 4; i++)
    lab_hold (words, (i == 0 ? before : after) | (i == high_at ? M2 : 0), 1);
  lab_hold (words, after, LAB_SETTLE);

  /* M2_INT lifts blue to mid-scale; INS3_INT gives it the sync tip. */
  g_autofree float *ths8133 = lab_run (words, CLOCK_HZ, "variant=ths8133b");
  g_autofree float *ths8135 = lab_run (words, CLOCK_HZ, "variant=ths8135");
  const guint blue = 3 * (words->len - 1) + 1;
  if (rising)
    assert_near (ths8133[blue], high_at == 2 ? 0.350 : 0, 0.001);
  else
    assert_near (ths8135[blue], high_at == 2 ? 0.050 : 0.350, 0.001);
}

GST_END_TEST;

GST_START_TEST (test_m1_is_latched_only_on_the_ths8135)
{
  g_autoptr (GArray) words = lab_words ();
  const guint64 pins = ACTIVE | M1 | BUSES (0, 1023, 0);

  /* In 2x10, blue comes from the red bus. */
  lab_program (words, 0, 0);
  assert_settles (
      words, pins, "variant=ths8133b", (const double[]){ 300, 0, 0 }, 0.5);
  assert_settles (
      words, pins, "variant=ths8135", (const double[]){ 350, 1050, 350 }, 0.5);
}

GST_END_TEST;

GST_START_TEST (test_latches_start_with_the_first_word)
{
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, SYNC | M2, 1);
  assert_settles (
      words, SYNC, "variant=ths8133", (const double[]){ 300, 350, 350 }, 0.5);
}

GST_END_TEST;

/* Four pixels: Y is 100 to 400, Cb 500 and 700, and Cr 600 and 800. */
static const struct
{
  const char *variant;
  guint64 mode;
  double delay;
} pipelines[] = {
  { "ths8133b", 0, 7 },
  { "ths8133b", M2, 7 },
  { "ths8133b", M1, 8 },
  { "ths8133b", M1 | M2, 9 },
  { "ths8135", 0, 7.5 },
  { "ths8135", M2, 7.5 },
  { "ths8135", M1, 9.5 },
  { "ths8135", M1 | M2, 10.5 },
};

static void
add_four_pixels (GArray *words, guint64 mode)
{
  static const guint64 on_three[] = { BUSES (100, 500, 600),
    BUSES (200, 500, 600), BUSES (300, 700, 800), BUSES (400, 700, 800) };
  static const guint64 on_two[] = { BUSES (100, 9, 500), BUSES (200, 9, 600),
    BUSES (300, 9, 700), BUSES (400, 9, 800) };
  static const guint64 on_one[] = { 500, 100, 600, 200, 700, 300, 800, 400 };
  const guint64 *buses = mode == (M1 | M2) ? on_one
      : mode == M1                         ? on_two
                                           : on_three;

  for (guint i = 0; i < (buses == on_one ? 8 : 4); i++)
    lab_hold (words, ACTIVE | mode | buses[i], 1);
}

/* An odd pause before each line: the sequence restarts when BLANK rises. */
GST_START_TEST (test_demultiplexer_and_delay)
{
  static const guint pixels[4][3] = { { 100, 500, 600 }, { 200, 500, 600 },
    { 300, 700, 800 }, { 400, 700, 800 } };
  const guint64 mode = pipelines[__i__].mode;
  const guint clocks = mode == (M1 | M2) ? 2 : 1, pause = 17;
  const double blanking[] = { 0, mode ? 512 : 0, mode ? 512 : 0 };
  g_autoptr (GArray) words = lab_words ();

  for (guint line = 0; line < 4; line++) {
    lab_hold (words, SYNC | mode | ALL_BUSES (33), pause);
    add_four_pixels (words, mode);
  }
  lab_hold (words, SYNC | mode, pause);

  for (guint oversample = 1; oversample <= 4; oversample++) {
    g_autofree float *out =
        lab_run (words, CLOCK_HZ, "variant=%s oversample=%u clamp=true",
            pipelines[__i__].variant, oversample);
    const guint late = (guint) ceil (pipelines[__i__].delay * oversample);

    for (guint i = 0; i < words->len * oversample; i++) {
      const guint clock =
          i < late ? 0 : (i - late) / oversample % (pause + 4 * clocks);
      const guint *pixel =
          clock < pause ? NULL : pixels[(clock - pause) / clocks];

      for (guint c = 0; c < 3; c++)
        assert_near (out[3 * i + c] / 0.7 * 1023,
            pixel ? pixel[c] - blanking[c] : 0, 0.3);
    }
  }
}

GST_END_TEST;

GST_START_TEST (test_sync_has_the_delay_of_the_data)
{
  const guint64 mode = pipelines[__i__].mode;
  const guint first = (guint) (2 * (20 + pipelines[__i__].delay));
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, SYNC | mode, 20);
  lab_hold (words, mode, 3);
  lab_hold (words, SYNC_T | mode, 3);
  lab_hold (words, SYNC | mode, 20);

  g_autofree float *out = lab_run (words, CLOCK_HZ,
      "variant=%s oversample=2 clamp=true", pipelines[__i__].variant);
  for (guint i = 0; i < 2 * words->len; i++)
    assert_near (out[3 * i],
        i < first || i >= first + 12 ? 0
            : i < first + 6          ? -0.3
                                     : 0.3,
        0.001);
}

GST_END_TEST;

GST_START_TEST (test_fms3818_has_no_delay)
{
  g_autoptr (GArray) words = lab_words ();

  lab_hold (words, BLANK | 255, 1);
  lab_hold (words, SYNC, 1);

  g_autofree float *out = lab_run (words, CLOCK_HZ, "variant=fms3818");
  assert_near (out[0], 0.700, 0.001);
  assert_near (out[3], 0.307, 0.001);
}

GST_END_TEST;

GST_START_TEST (test_other_bits_are_ignored)
{
  const guint64 others = ~(ALL_BUSES (1023) | ACTIVE | SYNC_T | M1 | M2);
  g_autoptr (GArray) words = lab_words ();

  assert_settles (words, others | ACTIVE | BUSES (1023, 0, 1023),
      "variant=ths8135", (const double[]){ 1050, 350, 1050 }, 0.5);
}

GST_END_TEST;

static Suite *
pins_suite (void)
{
  Suite *suite = suite_create ("pins");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, test_ths8135_table_3, table_3);
  add_row_test (tcase, test_ths8135_table_7, table_7);
  add_row_test (tcase, test_fms3818_table_1, fms3818_table_1);
  add_row_test (tcase, test_ths8133_levels, ths8133_levels);
  tcase_add_loop_test (tcase, test_latch_takes_the_second_word, 0, 8);
  tcase_add_test (tcase, test_m1_is_latched_only_on_the_ths8135);
  tcase_add_test (tcase, test_latches_start_with_the_first_word);
  add_row_test (tcase, test_demultiplexer_and_delay, pipelines);
  add_row_test (tcase, test_sync_has_the_delay_of_the_data, pipelines);
  tcase_add_test (tcase, test_fms3818_has_no_delay);
  tcase_add_test (tcase, test_other_bits_are_ignored);
  return suite;
}

GST_CHECK_MAIN (pins);
