/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each analog figure of the datasheets, measured on the element's output. */

#include "datasheets.h"
#include "support.h"

#include <string.h>

static Range
check_figure (const Figure *figure, const Expected *expected, const char *model)
{
  const Range is = figure_measure (figure, expected, model);

  fail_unless (is.min >= expected->min && is.max <= expected->max,
      "%s, %s, %s: %g to %g, where the datasheet has %s", figure->variant,
      figure->name, model, is.min, is.max, expected->published);
  return is;
}

GST_START_TEST (test_figure)
{
  const Figure *figure = &figures[__i__];
  const Range typical = check_figure (figure, &figure->typical, "typical");
  const Range worst = check_figure (figure, &figure->worst_case, "worst-case");
  g_autofree char *row = figure_format (figure, typical, worst);
  g_autofree char *path = g_build_filename (
      g_getenv ("VIDEODAC_SOURCE_DIR"), "docs", "analog.md", NULL);
  g_autofree char *page = NULL;

  fail_unless (g_file_get_contents (path, &page, NULL, NULL));
  fail_unless (strstr (page, row) != NULL,
      "docs/analog.md lacks %s: paste in what `meson compile analog-table` "
      "prints",
      row);
}

GST_END_TEST;

/* For each measurement that has a worse side: its sign, and by how much noise
 * or the samples' width can move a reading. */
static const struct
{
  Measure measure;
  double worse, blur;
} senses[] = { { measure_inl_low, -1, 1e-3 }, { measure_inl_high, 1, 1e-3 },
  { measure_dnl_low, -1, 1e-3 }, { measure_dnl_high, 1, 1e-3 },
  { measure_snr, -1, 0.02 }, { measure_sfdr, -1, 0.02 },
  { measure_rise, 1, 0.06 }, { measure_fall, 1, 0.06 },
  { measure_settling, 1, 0.02 }, { measure_delay, 1, 0.01 },
  { measure_excess_droop, -1, 0.01 }, { measure_crosstalk, 1, 0.1 },
  { measure_ripple_rejection, -1, 0.01 }, { measure_glitch, 1, 0.01 } };

static void
assert_no_better (const Figure *figure, guint seed)
{
  const Trial typical = figure_trial (figure, "typical", seed);
  const Trial worst = figure_trial (figure, "worst-case", seed);

  for (guint i = 0; i < G_N_ELEMENTS (senses); i++) {
    if (senses[i].measure != figure->measure)
      continue;

    const double usual = figure->measure (&typical),
                 is = figure->measure (&worst);
    fail_unless ((is - usual) * senses[i].worse >= -senses[i].blur,
        "%s, %s, seed %u: worst-case has %g, typical %g", figure->variant,
        figure->name, seed, is, usual);
  }
}

/* Where a limit is published, test_figure keeps the two models apart. */
GST_START_TEST (test_worst_case_is_no_better)
{
  if (!figures[__i__].worst_case.published)
    assert_no_better (&figures[__i__], __i__);
}

GST_END_TEST;

static const char *const variants[] = { "ths8133", "ths8134", "ths8135",
  "fms3818", "adv7123", "adv7125" };

/* This figure is the luck of the curve's shape, published or not. */
GST_START_TEST (test_worst_case_has_more_spurs)
{
  const Figure sfdr = { variants[__i__], "SFDR", measure_sfdr, 80000000,
    .hz = 1e6 };

  for (guint seed = 0; seed < 4; seed++)
    assert_no_better (&sfdr, seed);
}

GST_END_TEST;

static Suite *
figures_suite (void)
{
  Suite *suite = suite_create ("figures");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_figure, 0, (int) n_figures);
  tcase_add_loop_test (tcase, test_worst_case_is_no_better, 0, (int) n_figures);
  add_row_test (tcase, test_worst_case_has_more_spurs, variants);
  return suite;
}

GST_CHECK_MAIN (figures);
