/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Prints the datasheets' figures beside the measured ones, as Markdown. */

#include "datasheets.h"

#include <gst/gst.h>

static void
print_cells (const Figure *figure, const Expected *expected, const char *model)
{
  double min, max;

  if (!expected->published) {
    g_print (" | |");
    return;
  }
  figure_measure (figure, model, &min, &max);

  const int digits = ABS (min) < 10 ? 2 : 1;
  g_autofree char *low = g_strdup_printf ("%.*f", digits, min);
  g_autofree char *high = g_strdup_printf ("%.*f", digits, max);
  if (g_str_equal (low, high))
    g_print (" %s | %s |", expected->published, low);
  else
    g_print (" %s | %s to %s |", expected->published, low, high);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  g_print ("| Chip | Figure | Datasheet | `typical` | Limit | `worst-case` |\n"
           "|---|---|---|---|---|---|\n");
  for (guint i = 0; i < n_figures; i++) {
    g_autofree char *chip = g_ascii_strup (figures[i].variant, -1);

    g_print ("| %s | %s |", chip, figures[i].name);
    print_cells (&figures[i], &figures[i].typical, "typical");
    print_cells (&figures[i], &figures[i].worst_case, "worst-case");
    g_print ("\n");
  }
  return 0;
}
