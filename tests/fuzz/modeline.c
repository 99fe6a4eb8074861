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

/* Random text seldom has a form's words, or numbers that rise, so the data also
 * fills in these: `@` is a byte, `^` the sum of the bytes since the last `@`,
 * `?` a bit, and `~` the rest of the data as text. */
static const char *const forms[] = {
  "@.@ @ ^ ^ ^ @ ^ ^ ^ ~",
  "@.@MHz,@,^,^,^,@,^,^,^,interlace",
  "[@.@] (II) Modeline \"x\"x@.0 @,@ @ ^ ^ ^ @ ^ ^ ^ doublescan (@ kHz ~)",
  ("x (0x@) @.@MHz ~\nh: width @ start ^ end ^ total ^\n"
   "v: height @ start ^ end ^ total ^"),
  "geometry @ @ 1 1 8\ntimings @00 @ @ @ @ @ @ laced true ~",
  "hdmi_timings=@ ? @ @ @ @ ? @ @ @ 0 0 0 @ ? @0000 1 ~",
  "video_mode=@,@,@,@,@,@,@,@,@00,?,?~",
};

static void
check_form (const char *form, const guint8 *data, const guint8 *end)
{
  g_autoptr (GString) text = g_string_new (NULL);
  guint sum = 0;

  for (; *form; form++) {
    if (*form == '~') {
      g_string_append_len (text, (const char *) data, end - data);
    } else if (strchr ("@^?", *form)) {
      const guint byte = data < end ? *data++ : 0;

      sum = *form == '^' ? sum + byte : byte;
      g_string_append_printf (text, "%u", *form == '?' ? byte % 2 : sum);
    } else {
      g_string_append_c (text, *form);
    }
  }
  check_text (text->str);
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  g_autofree char *text = g_strndup ((const char *) data, size);

  check_text (text ? text : "");
  if (size > 0)
    check_form (forms[data[0] % G_N_ELEMENTS (forms)], data + 1, data + size);
  return 0;
}
