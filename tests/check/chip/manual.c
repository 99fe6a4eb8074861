/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The manual's tables that repeat a descriptor. */

#include "support.h"

#include "chip/chip.h"
#include "raster/raster.h"

static void G_GNUC_PRINTF (2, 3)
    expect_row (const char *page, const char *format, ...)
{
  g_autofree char *path =
      g_build_filename (g_getenv ("VIDEODAC_SOURCE_DIR"), "docs", page, NULL);
  g_autofree char *text = NULL;
  va_list arguments;

  va_start (arguments, format);
  g_autofree char *row = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  fail_unless (g_file_get_contents (path, &text, NULL, NULL));
  fail_unless (strstr (text, row) != NULL, "%s lacks %s", page, row);
}

/* A ladder has no datasheet, and the THS8133's revisions share its row. */
GST_START_TEST (test_chips)
{
  const VdacChip *chip = vdac_chip_get (__i__);

  if (chip->is_ladder)
    return;
  expect_row ("chips.md", "| %.7s | %s | %u | %g | %g | %g | %g |", chip->name,
      chip->datasheet, chip->bits, chip->max_clock_hz / 1e6, chip->r_fs_ohms,
      chip->v_ref_volts, chip->supply_volts);
  if (chip->compliance_volts.low > 0)
    expect_row ("chips.md", "| %g V", chip->compliance_volts.low);
}
GST_END_TEST;

GST_START_TEST (test_rasters)
{
  const VdacRaster *r = vdac_raster_get (__i__);

  if (r->tri_level)
    expect_row ("standards.md", "| %u | %u..%u | %u-", r->sync_width,
        r->picture_start, r->picture_start + r->width, r->row_lines[0]);
  else if (r->equalising_width)
    expect_row ("standards.md", "| `%s` | %u | %u | %u |", r->nick,
        r->picture_start, r->equalising_width, r->broad_end);
  else if (r->family == VDAC_FAMILY_SD)
    expect_row ("standards.md", "| `%s` | %u | | %u,", r->nick,
        r->picture_start, r->broad_end);
}
GST_END_TEST;

static Suite *
manual_suite (void)
{
  Suite *suite = suite_create ("manual");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_chips, 0, vdac_chip_count ());
  tcase_add_loop_test (tcase, test_rasters, 0, vdac_raster_count ());
  return suite;
}

GST_CHECK_MAIN (manual);
