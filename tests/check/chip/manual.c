/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The manual's tables that repeat a descriptor. */

#include "support.h"

#include "chip/chip.h"
#include "raster/picture.h"

static char *
read_page (const char *page)
{
  g_autofree char *path =
      g_build_filename (g_getenv ("VIDEODAC_SOURCE_DIR"), "docs", page, NULL);
  char *text = NULL;

  fail_unless (g_file_get_contents (path, &text, NULL, NULL));
  return text;
}

static void G_GNUC_PRINTF (2, 3)
    expect_row (const char *page, const char *format, ...)
{
  g_autofree char *text = read_page (page);
  va_list arguments;

  va_start (arguments, format);
  g_autofree char *row = g_strdup_vprintf (format, arguments);
  va_end (arguments);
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
}
GST_END_TEST;

GST_START_TEST (test_limits)
{
  const VdacChip *chip = vdac_chip_get (__i__);
  const VdacBounds *volts = &chip->compliance_volts,
                   *ref = &chip->v_ref_range_volts;
  const double milliamps = 1e3 * chip->max_output_amps;

  if (g_str_has_prefix (chip->name, "ADV"))
    expect_row (
        "chips.md", "| %g V | %g-%g |", volts->low, ref->low, ref->high);
  else if (chip->has_generic_mode)
    expect_row ("chips.md", "| %s | %.1f mA; generic %.1f | %g V |", chip->name,
        milliamps, 1e3 * chip->max_generic_output_amps, volts->low);
  else if (volts->low > 0)
    expect_row ("chips.md",
        "| %.1f mA | %g V, rising to %g into 75 ohms | To %g |", milliamps,
        volts->low, volts->high, ref->high);
  else
    fail_unless (
        milliamps == 0 && ref->high == 0, "chips.md lacks %s", chip->name);
}
GST_END_TEST;

#define GBR " input-mode=gbr-444"
#define YPBPR " input-mode=ypbpr-444"
#define ON_ALL " sync-on=all sync-type=tri-level"
#define ON_GREEN " sync-on=green"
#define REDUCED "ths8135 range=reduced r-fs=3254"
#define COLUMNS(output, fourth)                                  \
  {                                                              \
    output "-sync-low", output "-blanking", output "-sync-high", \
        output "-" fourth, output "-full-scale"                  \
  }
#define THS8133(output) COLUMNS (output, "zero-scale")
#define THS8135(output) COLUMNS (output, "white")
#define ON_GREEN_ONLY                                     \
  {                                                       \
    "gy-sync-low", "gy-blanking", "gy-white", "bpb-white" \
  }

/* The rows of levels, in the page's order, and the field of `info` for each
 * column. */
static const struct
{
  const char *row, *variant, *fields[5];
} levels[] = {
  { "G, Y; B, R with sync", "ths8133" GBR ON_ALL, THS8133 ("bpb") },
  { "B, R without", "ths8134" GBR ON_GREEN, THS8133 ("bpb") },
  { "Pb, Pr with sync", "ths8133" YPBPR ON_ALL, THS8133 ("bpb") },
  { "Pb, Pr without: THS8133B", "ths8133b" YPBPR ON_GREEN, THS8133 ("rpr") },
  { "Pb, Pr without: the others", "ths8133a" YPBPR ON_GREEN, THS8133 ("rpr") },
  { "Full range", "ths8135 range=full" GBR ON_ALL, THS8135 ("gy") },
  { "Its Pb, Pr", "ths8135 range=full" YPBPR ON_ALL, THS8135 ("bpb") },
  { "Reduced range, `r-fs=3254`", REDUCED YPBPR ON_ALL, THS8135 ("gy") },
  { "Its Pb, Pr", REDUCED YPBPR ON_ALL, THS8135 ("bpb") },
  { "Generic mode", "ths8135 dac-mode=generic" GBR, THS8135 ("gy") },
  { "Its Pb, Pr", "ths8135 dac-mode=generic" YPBPR, THS8135 ("bpb") },
  { "FMS3818", "fms3818" GBR ON_GREEN, ON_GREEN_ONLY },
  { "ADV712x", "adv7123" GBR ON_GREEN, ON_GREEN_ONLY },
};

/* A cell is empty where the output has no such level. */
GST_START_TEST (test_levels)
{
  g_autofree char *text = read_page ("chips.md");
  g_autoptr (TestRun) run = test_run ("videotestsrc num-buffers=1 ! videodac "
                                      "standard=480p variant=%s ! " TEST_SINK,
      levels[__i__].variant);
  const char *at = text;

  for (int i = 0; i <= __i__; i++) {
    g_autofree char *start = g_strdup_printf ("\n| %s |", levels[i].row);
    const char *row = strstr (at, start);

    fail_unless (row != NULL, "chips.md lacks %s", levels[i].row);
    at = row ? row + strlen (start) : at;
  }

  g_auto (GStrv) cells = g_strsplit (at, "|", 6);
  for (guint i = 0; i < 5 && levels[__i__].fields[i]; i++) {
    double volts;
    g_autofree char *level =
        gst_structure_get_double (
            test_run_message (run, "videodac"), levels[__i__].fields[i], &volts)
        ? g_strdup_printf ("%ld", lround (1e3 * volts))
        : g_strdup ("");

    assert_equals_string (g_strstrip (cells[i]), level);
  }
}
GST_END_TEST;

/* The first and the last line of a field that have any picture. */
static char *
picture_lines (
    const VdacRaster *r, guint height, GstVideoFieldOrder order, guint field)
{
  const VdacPlacement place = vdac_raster_place (r, r->width, height, order);
  guint first = 0, last = 0;
  VdacActiveLine active;

  for (guint line = 1; line <= r->lines; line++) {
    if (vdac_raster_active_line (r, &place, line, &active) &&
        active.field == field) {
      first = first ? first : line;
      last = line;
    }
  }
  return g_strdup_printf ("%u-%u", first, last);
}

GST_START_TEST (test_rasters)
{
  const VdacRaster *r = vdac_raster_get (__i__);
  g_autofree char *first =
      picture_lines (r, r->height, GST_VIDEO_FIELD_ORDER_UNKNOWN, 0);
  g_autofree char *second =
      picture_lines (r, r->height, GST_VIDEO_FIELD_ORDER_UNKNOWN, 1);
  g_autofree char *lines = vdac_raster_has_fields (r)
      ? g_strdup_printf ("%s (row 0), %s", first, second)
      : g_strdup (first);

  if (r->tri_level)
    expect_row ("standards.md", "| %u | %u..%u | %s | %u..%u", r->sync_width,
        r->picture_start, r->picture_start + r->width, lines, r->broad_start,
        r->broad_end);
  else if (r->equalising_width)
    expect_row ("standards.md", "| `%s` | %u | %u | %u | %s |", r->nick,
        r->picture_start, r->equalising_width, r->broad_end,
        r->short_height ? "Below" : lines);
  else if (r->family == VDAC_FAMILY_SD)
    expect_row ("standards.md", "| `%s` | %u | | %u, lines %u-%u | %s |",
        r->nick, r->picture_start, r->broad_end, r->runs->first_line,
        r->runs->last_line, lines);
}
GST_END_TEST;

static const struct
{
  const char *row;
  guint height;
  GstVideoFieldOrder order;
} rows_480i[] = {
  { "486, bottom field first or progressive", 486,
      GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST },
  { "480, top field first or progressive", 480,
      GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST },
  { "480, bottom field first", 480, GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST },
};

GST_START_TEST (test_rows_of_480i)
{
  const VdacRaster *r = vdac_raster_find ("480i");
  const guint height = rows_480i[__i__].height;
  g_autofree char *first = picture_lines (r, height, rows_480i[__i__].order, 0);
  g_autofree char *second =
      picture_lines (r, height, rows_480i[__i__].order, 1);

  expect_row (
      "standards.md", "| %s | %s | %s |", rows_480i[__i__].row, first, second);
}
GST_END_TEST;

static Suite *
manual_suite (void)
{
  Suite *suite = suite_create ("manual");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_chips, 0, vdac_chip_count ());
  tcase_add_loop_test (tcase, test_limits, 0, vdac_chip_count ());
  add_row_test (tcase, test_levels, levels);
  add_row_test (tcase, test_rows_of_480i, rows_480i);
  tcase_add_loop_test (tcase, test_rasters, 0, vdac_raster_count ());
  return suite;
}

GST_CHECK_MAIN (manual);
