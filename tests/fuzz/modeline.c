/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Any text is refused with a message, or gives a raster whose pulses and
 * picture lie within their lines and clear of each other. */

#include "raster/modeline.h"
#include "raster/picture.h"
#include "raster/pulses.h"

int LLVMFuzzerTestOneInput (const guint8 *data, size_t size);

/* Returns the pixels of picture on @line. */
static guint
check_line (const VdacRaster *raster, gboolean tri_level, guint line)
{
  const VdacPlacement placement = vdac_raster_place (
      raster, raster->width, raster->height, GST_VIDEO_FIELD_ORDER_UNKNOWN);
  VdacActiveLine active = { 0 };
  VdacPulse pulses[VDAC_MAX_PULSES];
  const guint n = vdac_raster_pulses (raster, tri_level, line, pulses);

  vdac_raster_active_line (raster, &placement, line, &active);
  g_assert (n > 0 && active.end <= raster->samples);
  for (guint i = 0; i < n; i++) {
    g_assert (
        pulses[i].start < pulses[i].end && pulses[i].end <= raster->samples);
    g_assert (i == 0 || pulses[i - 1].end <= pulses[i].start);
    g_assert (pulses[i].end <= active.start || pulses[i].start >= active.end);
  }
  return active.end - active.start;
}

static void
check_text (const char *text)
{
  g_autoptr (GError) error = NULL;
  VdacRaster raster;
  guint64 pixels = 0;

  if (!vdac_modeline_parse (text, &raster, &error)) {
    g_assert (g_utf8_validate (error->message, -1, NULL));
    return;
  }
  for (guint line = 1; line <= raster.lines; line++) {
    pixels += check_line (&raster, FALSE, line);
    check_line (&raster, TRUE, line);
  }
  g_assert (pixels ==
      (guint64) raster.width * raster.height * (raster.double_scan ? 2 : 1));
  g_assert (vdac_raster_frame_time (&raster, 1) > 0);
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  static const char *const flags[] = { "", "interlace", "doublescan" };
  g_autofree char *text = g_strndup ((const char *) data, size);

  check_text (text ? text : "");

  /* Random text seldom has nine numbers in order, so make some of it too. */
  if (size > 9) {
    g_autoptr (GString) line = g_string_new (NULL);
    guint sum = 0;

    g_string_append_printf (line, "%u.%u", data[0], data[9]);
    for (guint i = 1; i <= 8; i++) {
      sum = (i == 5 ? 0 : sum) + data[i];
      g_string_append_printf (line, " %u", sum);
    }
    g_string_append_printf (line, " %s", flags[data[9] % 3]);
    check_text (line->str);
  }
  return 0;
}
