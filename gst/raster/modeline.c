/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "raster/modeline.h"

#include "common/error.h"

#include <math.h>
#include <string.h>

#define MAX_TEXT_BYTES 4096
#define MIN_CLOCK_MHZ 0.1
#define MAX_CLOCK_MHZ 1000
/* Slower lines than this are for a television, whose screen is 4:3. */
#define TELEVISION_LINE_RATE_HZ 17000
#define N_NUMBERS 9

typedef struct
{
  guint display, sync_start, sync_end, total;
} Axis;

typedef struct
{
  double clock_mhz;
  Axis h, v;
  gboolean interlace, double_scan;
} Modeline;

/* Word processors and web pages change quotes, spaces and minus signs. */
static gunichar
plain_character (gunichar c)
{
  const GUnicodeType type = g_unichar_type (c);

  if (c == '\'' || c == 0x201e || type == G_UNICODE_INITIAL_PUNCTUATION ||
      type == G_UNICODE_FINAL_PUNCTUATION)
    return '"';
  if (c == 0x2212 || type == G_UNICODE_DASH_PUNCTUATION)
    return '-';
  if (c == '\n' || c == '\r')
    return '\n';
  if (c == '\\' || g_unichar_isspace (c) || type == G_UNICODE_FORMAT)
    return ' ';
  return g_unichar_tolower (c);
}

/* The words of @text, in lower case, less comments and quoted names. */
static GStrv
split_words (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  g_autofree char *normal = g_utf8_normalize (valid, -1, G_NORMALIZE_NFKC);
  g_autoptr (GString) word = g_string_new (NULL);
  GPtrArray *words = g_ptr_array_new ();
  gunichar skip_until = 0;

  for (const char *p = normal;; p = g_utf8_next_char (p)) {
    const gunichar c = plain_character (g_utf8_get_char (p));

    if (c && skip_until) {
      skip_until = c == skip_until ? 0 : skip_until;
    } else if (c && c != '#' && c != '"' && c != ' ' && c != '\n') {
      g_string_append_unichar (word, c);
    } else {
      if (word->len)
        g_ptr_array_add (words, g_strdup (word->str));
      g_string_truncate (word, 0);
      skip_until = c == '#' ? '\n' : c == '"' ? '"' : 0;
    }
    if (!c)
      break;
  }
  g_ptr_array_add (words, NULL);
  return (GStrv) g_ptr_array_free (words, FALSE);
}

static gboolean
is_number (const char *word)
{
  return word && word[strspn (word, "0123456789.,+-")] == '\0';
}

/* Steps over the keyword, or xrandr's command, and an unquoted name. */
static char **
skip_preamble (char **word)
{
  static const char *const keywords[] = { "modeline", "modeline:", "xrandr",
    "--newmode", NULL };

  while (*word && g_strv_contains (keywords, *word))
    word++;
  return *word && !is_number (*word) ? word + 1 : word;
}

static gboolean
read_clock (char *word, double *clock_mhz, GError **error)
{
  char *end;

  *clock_mhz = g_ascii_strtod (g_strdelimit (word, ",", '.'), &end);
  if (*end || !(*clock_mhz >= MIN_CLOCK_MHZ && *clock_mhz <= MAX_CLOCK_MHZ))
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "its clock, '%s', must be from %g to %d, in MHz", word, MIN_CLOCK_MHZ,
        MAX_CLOCK_MHZ);
  return TRUE;
}

static gboolean
read_axis (char **words, const char *name, Axis *axis, GError **error)
{
  guint64 n[4];

  for (guint i = 0; i < G_N_ELEMENTS (n); i++) {
    if (!g_ascii_string_to_unsigned (
            words[i], 10, 1, VDAC_MAX_RASTER_SIZE, &n[i], NULL))
      return vdac_fail (error, VDAC_ERROR_SETTINGS,
          "'%s' among its %s timings must be a whole number from 1 to %d",
          words[i], name, VDAC_MAX_RASTER_SIZE);
  }
  *axis = (Axis){
    .display = n[0], .sync_start = n[1], .sync_end = n[2], .total = n[3]
  };
  if (n[0] > n[1] || n[1] >= n[2] || n[2] > n[3])
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "its %s timings, %u %u %u %u, must rise: display <= sync start < "
        "sync end <= total",
        name, axis->display, axis->sync_start, axis->sync_end, axis->total);
  return TRUE;
}

static gboolean
read_flags (char **word, Modeline *mode, GError **error)
{
  /* Composite sync on the video has no polarity to choose. */
  static const char *const ignored[] = { "+hsync", "-hsync", "+vsync", "-vsync",
    "+csync", "-csync", "csync", "composite", NULL };

  for (; *word; word++) {
    if (g_str_equal (*word, "interlace") || g_str_equal (*word, "interlaced"))
      mode->interlace = TRUE;
    else if (g_str_equal (*word, "doublescan"))
      mode->double_scan = TRUE;
    else if (!g_strv_contains (ignored, *word))
      return vdac_fail (error, VDAC_ERROR_SETTINGS,
          "'%s' is not one of the flags Interlace, DoubleScan, Composite, "
          "+/-HSync, +/-VSync and +/-CSync",
          *word);
  }
  return TRUE;
}

static gboolean
read_modeline (const char *text, Modeline *mode, GError **error)
{
  if (strlen (text) > MAX_TEXT_BYTES)
    return vdac_fail (error, VDAC_ERROR_SETTINGS, "it is longer than %d bytes",
        MAX_TEXT_BYTES);

  g_auto (GStrv) words = split_words (text);
  char **numbers = skip_preamble (words);
  guint count = 0;

  while (is_number (numbers[count]))
    count++;
  if (count != N_NUMBERS && numbers[count])
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "it needs %d numbers, and has %u before '%s'", N_NUMBERS, count,
        numbers[count]);
  if (count != N_NUMBERS)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "it needs %d numbers, and has %u", N_NUMBERS, count);

  return read_clock (numbers[0], &mode->clock_mhz, error) &&
      read_axis (numbers + 1, "horizontal", &mode->h, error) &&
      read_axis (numbers + 5, "vertical", &mode->v, error) &&
      read_flags (numbers + N_NUMBERS, mode, error);
}

static gboolean
set_progressive_lines (const Modeline *mode, VdacRaster *raster, GError **error)
{
  const Axis *v = &mode->v;
  const guint scans = mode->double_scan ? 2 : 1;

  raster->double_scan = mode->double_scan;
  raster->lines = v->total * scans;
  raster->row_lines[0] = (v->total - v->sync_start) * scans + 1;
  raster->serrated_half_lines = 2 * (v->sync_end - v->sync_start) * scans;
  if (raster->lines > VDAC_MAX_RASTER_SIZE)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "DoubleScan gives it %u lines, above the limit of %d", raster->lines,
        VDAC_MAX_RASTER_SIZE);
  return TRUE;
}

/* The vertical timings count a frame's lines, which are a field's half
 * lines. */
static gboolean
set_interlaced_lines (const Modeline *mode, VdacRaster *raster, GError **error)
{
  const Axis *v = &mode->v;

  if (mode->double_scan)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "it cannot have both Interlace and DoubleScan");

  /* Like X11, make the total odd: that is what offsets the fields. */
  raster->scan = VDAC_SCAN_INTERLACED;
  raster->lines = v->total | 1;
  raster->serrated_half_lines = v->sync_end - v->sync_start;

  const guint blanked = MAX ((raster->lines - v->sync_start) / 2,
      (raster->serrated_half_lines + 1) / 2);
  raster->row_lines[0] = blanked + 1;
  raster->row_lines[1] = blanked + 1 + (raster->lines + 1) / 2;
  if (v->display % 2 || blanked + v->display / 2 > raster->lines / 2)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "with Interlace it needs an even number of rows, not %u, and room for "
        "vertical sync between the fields",
        v->display);
  return TRUE;
}

static gboolean
make_raster (const Modeline *mode, VdacRaster *raster, GError **error)
{
  *raster = (VdacRaster){
    .nick = "modeline",
    .family = VDAC_FAMILY_MODELINE,
    .clock_hz = (guint) lround (mode->clock_mhz * 1e6),
    .samples = mode->h.total,
    .width = mode->h.display,
    .height = mode->v.display,
    .par_n = 1,
    .par_d = 1,
    .picture_start = mode->h.total - mode->h.sync_start,
    .sync_width = mode->h.sync_end - mode->h.sync_start,
  };
  if (2 * raster->sync_width >= raster->samples)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "its horizontal sync, %u samples, must be under half of the line",
        raster->sync_width);

  if (vdac_raster_line_rate_hz (raster) < TELEVISION_LINE_RATE_HZ) {
    const guint n = 4 * raster->height, d = 3 * raster->width;
    const guint divisor = gst_util_greatest_common_divisor (n, d);
    raster->par_n = n / divisor;
    raster->par_d = d / divisor;
  }
  return mode->interlace ? set_interlaced_lines (mode, raster, error)
                         : set_progressive_lines (mode, raster, error);
}

gboolean
vdac_modeline_parse (const char *text, VdacRaster *raster, GError **error)
{
  g_autoptr (GError) cause = NULL;
  Modeline mode = { 0 };

  if (read_modeline (text, &mode, &cause) &&
      make_raster (&mode, raster, &cause))
    return TRUE;
  return vdac_fail (error, VDAC_ERROR_SETTINGS,
      "The modeline cannot be used: %s. Give it as cvt prints it, such as "
      "\"25.175 640 656 752 800 480 490 492 525 -hsync -vsync\".",
      cause->message);
}
