/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Prints the datasheets' figures beside the measured ones, as Markdown. */

#include "datasheets.h"

#include <gst/gst.h>

#include <stdio.h>

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  printf ("|Chip|Figure|Datasheet|`typical`|Limit|`worst-case`|\n"
          "|---|---|---|---|---|---|\n");
  for (guint i = 0; i < n_figures; i++) {
    const Figure *figure = &figures[i];
    g_autofree char *row = figure_format (figure,
        figure_measure (figure, &figure->typical, "typical"),
        figure_measure (figure, &figure->worst_case, "worst-case"));

    printf ("%s\n", row);
  }
  return 0;
}
