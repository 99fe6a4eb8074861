/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Steps through boards, against ngspice on netlists of the same circuits. */

#include "../chip/lab.h"
#include "support.h"

#include <glib/gstdio.h>

#include <locale.h>

#define SKIPPED 77
/* Of the step's size at the far end of a plain wire. */
#define TOLERANCE 0.01

/* The ADV7123's full scale, with the delay of its one register. */
#define CHIP "variant=adv7123 sync-on=none "
#define CHIP_CLOCKS 1
#define CHIP_AMPS 18.617e-3
#define CHIP_NETLIST "I1 0 out PWL(0 0 1p 18.617m)\n"

#define N_SECTIONS 12

/* For 100 m, from docs/boards.md. */
typedef struct
{
  double speed, loop_ohms, db_at_100_mhz;
} Cable;

static const Cable rg_6 = { 0.83, 3.6, 6.4 }, vga = { 0.78, 21, 18 };
static const Cable lossless_rg_59 = { .speed = 0.66 };

typedef struct
{
  const char *properties;
  /* Everything but the cable, which goes from `near` to `far`. */
  const char *netlist;
  const Cable *cable;
  double metres;
  double step_volts;
  int clock_hz;
  guint oversample, n_clocks;
} Board;

/* sqrt (R^2 + K^2 s) as a chain of resistors with inductors across them, one
 * for each factor of 4 in frequency. It starts at node a@section. */
static void
add_skin (GString *netlist, const Cable *cable, double metres, guint section)
{
  const double r = cable->loop_ohms * metres / 100;
  const double k =
      cable->db_at_100_mhz / 8.686 * 150 / sqrt (G_PI * 100e6) * metres / 100;
  const double corner = r * r / (k * k);
  guint node = 0;

  g_string_append_printf (
      netlist, "Rdc%u a%u n%u_0 %g\n", section, section, section, r);
  for (; corner * pow (4, node - 2.0) < 1e12; node++) {
    const double above = corner * pow (4, node - 2.0), w = corner + above;
    const double ohms = k / G_PI * pow (above, 1.5) / w * log (4);

    g_string_append_printf (netlist, "R%u_%u n%u_%u n%u_%u %g\n", section, node,
        section, node, section, node + 1, ohms);
    g_string_append_printf (netlist, "L%u_%u n%u_%u n%u_%u %g\n", section, node,
        section, node, section, node + 1, ohms / w);
  }
  g_string_append_printf (
      netlist, "Vb%u n%u_%u b%u 0\n", section, section, node, section);
}

/* Lossless lines, with the loss of each stretch in its middle. */
static void
add_cable (GString *netlist, const Cable *cable, double metres)
{
  const double seconds = metres / cable->speed / 299792458;
  const guint n = cable->loop_ohms > 0 ? N_SECTIONS : 0;

  g_string_append_printf (netlist, "Vnear near b0 0\nVfar a%u far 0\n", n + 1);
  for (guint i = 0; i <= n; i++) {
    g_string_append_printf (netlist,
        "T%u b%u 0 a%u 0 Z0=75 TD=%g REL=1e9 ABS=1e9\n", i, i, i + 1,
        n == 0 ? seconds : seconds / n / (i == 0 || i == n ? 2 : 1));
    if (i > 0)
      add_skin (netlist, cable, metres / n, i);
  }
}

/* Pairs of seconds and volts at `far`. */
static GArray *
simulate (const Board *board)
{
  const double clock_seconds = 1.0 / board->clock_hz;
  const double step =
      clock_seconds / MAX (board->oversample, 4) / (board->cable ? 100 : 4);
  g_autoptr (GString) netlist = g_string_new ("A board\n");
  g_autofree char *folder = g_dir_make_tmp ("videodac-XXXXXX", NULL);
  g_autofree char *path = g_build_filename (folder, "board.cir", NULL);
  g_autofree char *table = g_build_filename (folder, "far.txt", NULL);
  g_autofree char *log = NULL, *complaints = NULL, *text = NULL;
  const char *argv[] = { "ngspice", "-n", "-b", "board.cir", NULL };

  g_string_append (netlist, board->netlist);
  if (board->cable)
    add_cable (netlist, board->cable, board->metres);
  g_string_append_printf (netlist,
      ".control\ntran %g %g 0 %g\nwrdata far.txt v(far)\nquit\n.endc\n.end\n",
      step, clock_seconds * (board->n_clocks + 2), step);
  fail_unless (g_file_set_contents (path, netlist->str, -1, NULL));
  fail_unless (g_spawn_sync (folder, (char **) argv, NULL, G_SPAWN_SEARCH_PATH,
      NULL, NULL, &log, &complaints, NULL, NULL));
  fail_unless (
      g_file_get_contents (table, &text, NULL, NULL), "%.1000s", complaints);
  g_remove (path);
  g_remove (table);
  g_rmdir (folder);

  GArray *points = g_array_new (FALSE, FALSE, sizeof (double));
  for (char *at = text, *end;; at = end) {
    const double number = g_ascii_strtod (at, &end);

    if (end == at)
      return points;
    g_array_append_val (points, number);
  }
}

/* The mean of the straight lines through @points from @from to @to seconds. */
static double
mean_between (const GArray *points, guint *cursor, double from, double to)
{
  const double *p = (const double *) points->data;
  double area = 0;

  while (*cursor + 4 < points->len && p[*cursor + 2] <= from)
    *cursor += 2;
  for (guint i = *cursor; i + 3 < points->len && p[i] < to; i += 2) {
    const double a = MAX (p[i], from), b = MIN (p[i + 2], to);

    if (b > a)
      area += (b - a) *
          (p[i + 1] +
              (p[i + 3] - p[i + 1]) * ((a + b) / 2 - p[i]) / (p[i + 2] - p[i]));
  }
  return area / (to - from);
}

#define AT_1_GHZ .clock_hz = 125000000, .oversample = 8

static const Board boards[] = {
  { CHIP "r-source=150 r-end=1e6 cable=rg-6 cable-length=2",
      CHIP_NETLIST "Rs out 0 150\nV1 out near 0\nRe far 0 1meg\n", &rg_6, 2,
      CHIP_AMPS * 150, AT_1_GHZ, .n_clocks = 10 },
  { CHIP "r-source=1e6 r-end=50 cable=vga cable-length=1.8",
      CHIP_NETLIST "Rs out 0 1meg\nV1 out near 0\nRe far 0 50\n", &vga, 1.8,
      CHIP_AMPS * 50, AT_1_GHZ, .n_clocks = 12 },
  /* It rings, since the reflections have opposite signs. */
  { CHIP "r-source=22 r-end=1000 cable=rg-6 cable-length=3",
      CHIP_NETLIST "Rs out 0 22\nV1 out near 0\nRe far 0 1k\n", &rg_6, 3,
      CHIP_AMPS * 21.5, AT_1_GHZ, .n_clocks = 20 },
  /* The round trip is shorter than a sample. */
  { CHIP "r-source=150 r-end=470 cable=rg-59 cable-length=0.5",
      CHIP_NETLIST "Rs out 0 150\nV1 out near 0\nRe far 0 470\n",
      &lossless_rg_59, 0.5, CHIP_AMPS * 113.7, 25175000, 3, 6 },
  /* The tail of the skin, an echo and droop at once. */
  { CHIP "r-end=150 cable=rg-6 cable-length=15 coupling=5e-9",
      CHIP_NETLIST "Rs out 0 75\nC1 out near 5n\nRe far 0 150\n", &rg_6, 15,
      CHIP_AMPS * 50, 25175000, 4, 25 },
  { CHIP "r-source=100 r-end=1e6 cable=rg-6 cable-length=10",
      CHIP_NETLIST "Rs out 0 100\nV1 out near 0\nRe far 0 1meg\n", &rg_6, 10,
      CHIP_AMPS * 100, 65000000, 1, 20 },
  { "ladder=\"510 1k 2k 4k\" r-end=1e6 cable=vga cable-length=2",
      "V1 pins 0 PWL(0 0 1p 3.3)\nR3 pins near 510\nR2 pins near 1k\n"
      "R1 pins near 2k\nR0 pins near 4k\nRe far 0 1meg\n",
      &vga, 2, 3.3, AT_1_GHZ, .n_clocks = 12 },
  { "ladder=\"r-2r 2 180 358\" r-driver=30 coupling=1e-6",
      "V1 pins 0 PWL(0 0 1p 3.3)\nR1 pins out 388\nR0 pins low 388\n"
      "R01 out low 180\nRg low 0 358\nC1 out far 1u\nRe far 0 75\n",
      NULL, 0, 0.68, 1000000, 2, 1500 },
  { CHIP "coupling=220e-6",
      CHIP_NETLIST "Rs out 0 75\nC1 out far 220u\nRe far 0 75\n", NULL, 0,
      CHIP_AMPS * 37.5, 20000, 1, 3000 },
  { CHIP "r-source=50 r-end=1000 coupling=100e-12",
      CHIP_NETLIST "Rs out 0 50\nC1 out far 100p\nRe far 0 1k\n", NULL, 0,
      CHIP_AMPS * 47.6, AT_1_GHZ, .n_clocks = 80 },
};

GST_START_TEST (test_step)
{
  const Board *board = &boards[__i__];
  const guint oversample = board->oversample;
  const guint lead = LAB_SETTLE +
      (g_str_has_prefix (board->properties, CHIP) ? CHIP_CLOCKS : 0);
  const double seconds = 1.0 / board->clock_hz / oversample;
  /* Without oversampling, a sample is the level just before the next edge. */
  const double flight =
      board->cable ? board->metres / board->cable->speed / 299792458 : 0;
  const double shift = oversample > 1
      ? 0
      : flight - (round (flight / seconds) + 0.005) * seconds;
  const double window = oversample > 1 ? seconds : seconds / 12;
  g_autoptr (GArray) points = simulate (board);
  g_autoptr (GArray) words = lab_words ();
  gsize n_floats;

  lab_hold (words, BLANK, LAB_SETTLE);
  lab_hold (words, BLANK | ALL_BUSES (1023), board->n_clocks + CHIP_CLOCKS);

  g_autofree char *caps =
      g_strdup_printf ("application/x-videodac-pins, rate=%d", board->clock_hz);
  g_autofree char *properties =
      g_strdup_printf ("%s oversample=%u", board->properties, oversample);
  g_autofree float *out =
      lab_run_cut (words, caps, properties, 0, NULL, &n_floats);
  const gsize channels = n_floats / words->len / oversample;
  double worst = 0;
  guint cursor = 0, where = 0;

  for (guint i = 0; i < board->n_clocks * oversample; i++) {
    const double end = (i + 1) * seconds + shift;
    const double expected = mean_between (points, &cursor, end - window, end);

    for (guint c = 0; c < 3; c++) {
      const double miss =
          fabs (out[(lead * oversample + i) * channels + c] - expected) /
          board->step_volts;

      if (!(miss <= worst)) {
        worst = miss;
        where = i;
      }
    }
  }
  fail_unless (worst < TOLERANCE, "%s: sample %u is out by %.2f %%", properties,
      where, 100 * worst);
}

GST_END_TEST;

static Suite *
spice_suite (void)
{
  Suite *suite = suite_create ("spice");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, test_step, boards);
  return suite;
}

int
main (int argc, char **argv)
{
  g_autofree char *ngspice = g_find_program_in_path ("ngspice");

  if (!ngspice) {
    g_print ("This suite needs ngspice.\n");
    return SKIPPED;
  }
  gst_check_init (&argc, &argv);
  /* The netlists' numbers have points. */
  setlocale (LC_NUMERIC, "C");
  return gst_check_run_suite (spice_suite (), "spice", __FILE__);
}
