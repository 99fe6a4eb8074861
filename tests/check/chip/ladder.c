/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Resistor ladders: their text, and their levels against ngspice. */

#include "lab.h"
#include "support.h"

#include "chip/ladder.h"

#include <glib/gstdio.h>

#define CLOCK_HZ 25000000
#define MAX_CODES 1024

typedef struct
{
  guint bits;
  double legs[10]; /* from the highest bit down; just 2R if there is an R */
  double r;
  double r_driver, r_source, r_end, v_logic; /* r_source 0: none */
  double white_mv; /* from the board's own documents, or 0 */
} Board;

static char *
properties_of (const Board *board)
{
  GString *text = g_string_new ("variant=ladder sync-on=none ladder=\"");

  if (board->r > 0)
    g_string_append_printf (
        text, "r-2r %u %g %g", board->bits, board->r, board->legs[0]);
  for (guint i = 0; board->r == 0 && i < board->bits; i++)
    g_string_append_printf (text, " %g", board->legs[i]);
  g_string_append_printf (text,
      "\" r-driver=%g r-source=%g r-end=%g v-logic=%g", board->r_driver,
      board->r_source, board->r_end, board->v_logic);
  return g_string_free (text, FALSE);
}

/* A sweep of one source counts through the codes. */
static char *
netlist_of (const Board *board)
{
  GString *net = g_string_new ("ladder\nvcode code 0 0\n");

  for (guint i = 0; i < board->bits; i++) {
    const guint weight = 1u << (board->bits - 1 - i);

    g_string_append_printf (net,
        "b%u p%u 0 v=%g*(floor((v(code)+0.5)/%u)-2*floor((v(code)+0.5)/%u))\n",
        i, i, board->v_logic, weight, 2 * weight);
    g_string_append_printf (
        net, "rd%u p%u q%u %g\n", i, i, i, MAX (board->r_driver, 1e-3));
    if (board->r == 0) {
      g_string_append_printf (net, "rl%u q%u n0 %g\n", i, i, board->legs[i]);
      continue;
    }
    g_string_append_printf (net, "rl%u q%u n%u %g\n", i, i, i, board->legs[0]);
    if (weight > 1)
      g_string_append_printf (net, "rs%u n%u n%u %g\n", i, i, i + 1, board->r);
    else
      g_string_append_printf (net, "rs%u n%u 0 %g\n", i, i, board->legs[0]);
  }
  if (board->r_source > 0)
    g_string_append_printf (net, "rsource n0 0 %g\n", board->r_source);
  g_string_append_printf (net,
      "rend n0 0 %g\n.options reltol=1e-6 nopage\n.dc vcode 0 %u 1\n.print dc "
      "v(n0)\n.end\n",
      board->r_end, (1u << board->bits) - 1);
  return g_string_free (net, FALSE);
}

/* The volts of each code. */
static void
ask_ngspice (const Board *board, double volts[MAX_CODES])
{
  g_autofree char *netlist = netlist_of (board), *path = NULL, *text = NULL,
                  *complaints = NULL;
  guint n = 0;

  g_close (g_file_open_tmp ("ladder-XXXXXX.cir", &path, NULL), NULL);
  g_file_set_contents (path, netlist, -1, NULL);

  const char *argv[] = { "ngspice", "-b", path, NULL };
  const gboolean ran = g_spawn_sync (NULL, (char **) argv, NULL,
      G_SPAWN_SEARCH_PATH, NULL, NULL, &text, &complaints, NULL, NULL);
  g_unlink (path);
  fail_unless (ran, "ngspice did not run; is it installed?");

  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  for (char **line = lines; *line && n < 1u << board->bits; line++) {
    g_auto (GStrv) cells = g_strsplit (*line, "\t", -1);
    if (g_strv_length (cells) >= 3 && g_ascii_isdigit (**line))
      volts[n++] = g_ascii_strtod (cells[2], NULL);
  }
  fail_unless (n == 1u << board->bits, "ngspice said %s", complaints);
}

/* A ladder has no BLANK pin, so that bit stays low. */
static GArray *
count_up (guint bits)
{
  GArray *words = lab_words ();

  for (guint code = 0; code < 1u << bits; code++)
    lab_hold (words, ALL_BUSES (code), 1);
  return words;
}

static double
number (const GstStructure *info, const char *field)
{
  double value;

  fail_unless (gst_structure_get_double (info, field, &value), "no %s", field);
  return value;
}

static void
expect_info (const GstStructure *info, const Board *board, const double *volts)
{
  const guint top = (1u << board->bits) - 1;
  const double lsb = volts[top] / top;
  double inl = 0, dnl = 0;
  double open_volts[MAX_CODES] = { 0 };
  Board open = *board;

  open.r_end = 1e12;
  ask_ngspice (&open, open_volts);

  const double source_ohms = board->r_end * (open_volts[top] / volts[top] - 1);

  for (guint code = 1; code <= top; code++) {
    inl = fmax (inl, fabs (volts[code] / lsb - code));
    dnl = fmax (dnl, fabs ((volts[code] - volts[code - 1]) / lsb - 1));
  }
  assert_near (number (info, "white"), volts[top], 1e-4);
  assert_near (number (info, "inl"), inl, 0.005);
  assert_near (number (info, "dnl"), dnl, 0.005);
  assert_near (number (info, "source-resistance") / source_ohms, 1, 0.001);
  fail_if (gst_structure_has_field (info, "r-fs"));
}

static void
expect_ngspice (const Board *board)
{
  double volts[MAX_CODES] = { 0 };

  ask_ngspice (board, volts);

  g_autofree char *properties = properties_of (board);
  g_autoptr (GArray) words = count_up (board->bits);
  GstBuffer *input[] = { lab_buffer (words), NULL };
  g_autoptr (TestRun) run = test_run_fed (PINS_CAPS, input,
      "appsrc name=in ! videodacchip %s ! " TEST_SINK, properties);
  gsize size;
  g_autofree float *out = test_run_join (run, &size);
  const double white = volts[words->len - 1];

  assert_equals_int (size, 3 * words->len * sizeof *out);
  for (guint i = 0; i < 3 * words->len; i++)
    fail_unless (fabs (out[i] - volts[i / 3]) <= 1e-4 * white,
        "%s: code %u is %g V, not %g", properties, i / 3, out[i], volts[i / 3]);
  if (board->white_mv > 0)
    assert_near (out[3 * words->len - 1] * 1e3, board->white_mv, 1);
  expect_info (test_run_message (run, "videodacchip"), board, volts);
}

#define PLAIN .r_end = 75, .v_logic = 3.3

/* VGA666, Basys 3, MiSTer I/O and Tiny VGA. */
static const Board boards[] = {
  { .bits = 6,
      .legs = { 499, 1e3, 2e3, 4e3, 8e3, 16e3 },
      PLAIN,
      .white_mv = 753 },
  { .bits = 4, .legs = { 510, 1e3, 2e3, 4e3 }, PLAIN, .white_mv = 718 },
  { .bits = 6, .r = 240, .legs = { 475 }, PLAIN, .white_mv = 778 },
  { .bits = 2, .r = 180, .legs = { 358 }, PLAIN, .white_mv = 730 },
};

GST_START_TEST (test_real_boards)
{
  expect_ngspice (&boards[__i__]);
}
GST_END_TEST;

GST_START_TEST (test_random_boards)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  Board board = { .bits = 1 + __i__ % 10,
    .r = __i__ % 3 ? g_rand_int_range (rand, 50, 500) : 0 };

  board.r_driver = g_rand_int_range (rand, 0, 60);
  board.r_source = g_rand_boolean (rand) ? g_rand_int_range (rand, 50, 500) : 0;
  board.r_end = g_rand_int_range (rand, 50, 300);
  board.v_logic = g_rand_int_range (rand, 18, 51) / 10.0;
  for (guint i = 0; i < board.bits; i++)
    board.legs[i] = g_rand_int_range (rand, 400, 600) << i;
  expect_ngspice (&board);
}
GST_END_TEST;

/* The resistor of one bit, from its level into 75 ohms. */
GST_START_TEST (test_typical_resistors_are_within_1_percent)
{
  g_autoptr (GArray) words = lab_words ();
  double least = INFINITY, most = 0;

  lab_hold (words, ALL_BUSES (1), LAB_SETTLE);
  for (guint seed = 0; seed < 12; seed++) {
    const char *board = "ladder=1k sync-on=none model=typical seed=%u";
    g_autofree float *out = lab_run (words, CLOCK_HZ, board, seed);
    g_autofree float *again = lab_run (words, CLOCK_HZ, board, seed);

    fail_if (memcmp (out, again, 3 * words->len * sizeof *out) != 0);
    fail_if (out[0] == out[1] || out[1] == out[2]);
    for (guint c = 0; c < 3; c++) {
      least = fmin (least, 75 * (3.3 / out[c] - 1));
      most = fmax (most, 75 * (3.3 / out[c] - 1));
    }
  }
  assert_near (least, 993, 3);
  assert_near (most, 1007, 3);
}
GST_END_TEST;

static const struct
{
  const char *text;
  double legs[4], r; /* as in Board, but with every leg */
} spellings[] = {
  { .text = "510 1k 2k 4k", .legs = { 510, 1000, 2000, 4000 } },
  { .text = "510,1k,2K,4000", .legs = { 510, 1000, 2000, 4000 } },
  { .text = "510,1000,2000", .legs = { 510, 1000, 2000 } },
  { .text = "499, 1 k, 2 k, 4 k,", .legs = { 499, 1000, 2000, 4000 } },
  { .text = "470R 1,5K 4k7 4k99", .legs = { 470, 1500, 4700, 4990 } },
  { .text = "1,5k,3,3k", .legs = { 1500, 3300 } },
  { .text = "49R9; 100,5; 4.020k; 1M2", .legs = { 49.9, 100.5, 4020, 1.2e6 } },
  { .text = "510 ohms / 1 kOhm / 2e3 / 1meg",
      .legs = { 510, 1000, 2000, 1e6 } },
  { .text = "\ufeff510\u03a9\u00a01\u202fk\u2126\t.5M\r\n",
      .legs = { 510, 1000, 5e5 } },
  { .text = "\u201c[510, 1k]\u201d", .legs = { 510, 1000 } },
  { .text = "r-2r 2 240 475", .legs = { 475, 475 }, .r = 240 },
  { .text = "R2R,2,240,475", .legs = { 475, 475 }, .r = 240 },
  { .text = "R/2R: 3-bit, 1k1", .legs = { 2200, 2200, 2200 }, .r = 1100 },
  { .text = "R\u20132R 2 bits 180R 358R", .legs = { 358, 358 }, .r = 180 },
};

GST_START_TEST (test_spellings)
{
  const double *legs = spellings[__i__].legs;
  g_autoptr (GError) error = NULL;
  VdacLadder ladder;
  guint bits = 0;

  while (bits < 4 && legs[bits] > 0)
    bits++;
  fail_unless (vdac_ladder_parse (spellings[__i__].text, &ladder, &error), "%s",
      error ? error->message : "");
  assert_equals_int (ladder.bits, bits);
  for (guint i = 0; i < bits; i++)
    assert_near (ladder.leg_ohms[bits - 1 - i], legs[i], 1e-6);
  assert_near (ladder.link_ohms[1], spellings[__i__].r, 1e-6);
}
GST_END_TEST;

static const struct
{
  const char *text, *cause;
} nonsense[] = {
  { "", "needs its resistors" },
  { "510 4k7k", "\"4k7k\"" },
  { "510 -1k", "\"-1k\"" },
  { "510 0", "\"0\"" },
  { "510 1.5k5", "\"1.5k5\"" },
  { "510 1m", "\"1m\"" },
  { "k 510", "\"k\"" },
  { "510,,2k", "empty place" },
  { "; 1k; 2k", "empty place" },
  { "510 nan", "\"nan\"" },
  { "510 1e999", "\"1e999\"" },
  { "510 1,000", "ambiguous" },
  { "510 4.020", "ambiguous" },
  { "510 2 200", "\"2\"" },
  { "1k 1k 1k 1k 1k 1k 1k 1k 1k 1k 1k", "11 bits" },
  { "r-2r 40 240 475", "40 bits" },
  { "r-2r 0 240 475", "0 bits" },
  { "r-2r 6.5 240 475", "whole number" },
  { "r-2r 6", "0 resistors" },
  { "r-2r 6 240 475 475", "3 resistors" },
};

GST_START_TEST (test_nonsense)
{
  g_autoptr (GError) error = NULL;
  VdacLadder ladder;

  fail_if (vdac_ladder_parse (nonsense[__i__].text, &ladder, &error));
  fail_unless (
      strstr (error->message, nonsense[__i__].cause), "%s", error->message);
}
GST_END_TEST;

static Suite *
ladder_suite (void)
{
  Suite *suite = suite_create ("ladder");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, test_real_boards, boards);
  tcase_add_loop_test (tcase, test_random_boards, 0, 20);
  tcase_add_test (tcase, test_typical_resistors_are_within_1_percent);
  add_row_test (tcase, test_spellings, spellings);
  add_row_test (tcase, test_nonsense, nonsense);
  return suite;
}

GST_CHECK_MAIN (ladder);
