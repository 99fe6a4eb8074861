/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "export/text.h"

#include <gst/gst.h>

#include <math.h>

#define TIME_DECIMALS 18
#define TIME_SCALE G_GUINT64_CONSTANT (1000000000000000000)
#define VALUE_DECIMALS 9
#define VALUE_SCALE G_GUINT64_CONSTANT (1000000000)

/* Several times as fast as printf(), which counts: a frame is millions of
 * rows. */
static void
append_decimal (GString *text, guint64 whole, guint64 fraction, guint decimals)
{
  char digits[48];
  char *const end = digits + sizeof digits;
  char *at = end;

  for (guint i = 0; i < decimals; i++, fraction /= 10)
    *--at = (char) ('0' + fraction % 10);
  *--at = '.';
  do {
    *--at = (char) ('0' + whole % 10);
    whole /= 10;
  } while (whole > 0);
  g_string_append_len (text, at, end - at);
}

static void
append_time (GString *text, const VdacRecording *signal, guint64 index)
{
  const guint64 whole =
      gst_util_uint64_scale (index, signal->rate_d, signal->rate_n);
  /* Right even if the products wrap. */
  const guint64 rest = index * signal->rate_d - whole * signal->rate_n;

  append_decimal (text, whole,
      gst_util_uint64_scale_round (rest, TIME_SCALE, signal->rate_n),
      TIME_DECIMALS);
}

static void
append_value (GString *text, double value)
{
  if (isnan (value)) {
    g_string_append (text, "nan");
  } else if (fabs (value) > VALUE_SCALE) {
    char digits[64];
    g_string_append (text,
        g_ascii_formatd (digits, sizeof digits,
            "%." G_STRINGIFY (VALUE_DECIMALS) "f", value));
  } else {
    const guint64 scaled = llrint (fabs (value) * VALUE_SCALE);
    if (value < 0 && scaled > 0)
      g_string_append_c (text, '-');
    append_decimal (
        text, scaled / VALUE_SCALE, scaled % VALUE_SCALE, VALUE_DECIMALS);
  }
}

/* Sync wires are in volts beside any calibrated video. */
static const char *
unit_suffix (const VdacRecording *signal, const char *name)
{
  if (g_str_equal (signal->unit, "arbitrary"))
    return "";
  return g_str_equal (signal->unit, "volts") || g_str_has_suffix (name, "SYNC")
      ? "_V"
      : "_mA";
}

void
vdac_text_append_csv_header (GString *text, const VdacRecording *signal)
{
  g_string_append (text, "time_s");
  for (guint c = 0; c < signal->channels; c++) {
    const char *name = vdac_recording_channel_name (signal, c);

    g_string_append_printf (text, ",%s%s", name, unit_suffix (signal, name));
  }
  g_string_append_c (text, '\n');
}

void
vdac_text_append_pwl_end (
    GString *text, const VdacRecording *signal, guint64 count, float value)
{
  VdacRecording halves = *signal;

  halves.rate_n *= 2;
  vdac_text_append_row (text, &halves, 2 * count + 1, ' ', &value, 1);
}

void
vdac_text_append_row (GString *text, const VdacRecording *signal, guint64 index,
    char separator, const float *values, guint n_values)
{
  append_time (text, signal, index);
  for (guint i = 0; i < n_values; i++) {
    g_string_append_c (text, separator);
    append_value (text, values[i]);
  }
  g_string_append_c (text, '\n');
}
