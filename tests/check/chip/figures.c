/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each analog figure of the datasheets, measured on the element's output. */

#include "datasheets.h"
#include "support.h"

static void
check_figure (const Figure *figure, const Expected *expected, const char *model)
{
  double min, max;

  if (!expected->published)
    return;
  figure_measure (figure, model, &min, &max);
  fail_unless (min >= expected->min && max <= expected->max,
      "%s, %s, %s: %g to %g, where the datasheet has %s", figure->variant,
      figure->name, model, min, max, expected->published);
}

GST_START_TEST (test_figure)
{
  const Figure *figure = &figures[__i__];

  check_figure (figure, &figure->typical, "typical");
  check_figure (figure, &figure->worst_case, "worst-case");
}

GST_END_TEST;

static Suite *
figures_suite (void)
{
  Suite *suite = suite_create ("figures");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_figure, 0, (int) n_figures);
  return suite;
}

GST_CHECK_MAIN (figures);
