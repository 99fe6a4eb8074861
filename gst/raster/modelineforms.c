/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "raster/modelineforms.h"

#include "common/error.h"
#include "raster/modeline.h"
#include "raster/modelinewords.h"

#include <math.h>
#include <string.h>

#define MAX_TEXT_BYTES 4096
#define MIN_CLOCK_MHZ 0.1
#define MAX_CLOCK_MHZ 1000
#define N_X11_NUMBERS 9

#define REFUSE(...) vdac_fail (error, VDAC_ERROR_SETTINGS, __VA_ARGS__)
#define WORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })

static gboolean
is_number (const char *word)
{
  const gsize n = word ? strspn (word, "0123456789.+-") : 0;

  return n > 0 && (!word[n] || g_str_equal (word + n, "mhz"));
}

static guint
count_numbers (char **words)
{
  guint n = 0;

  while (is_number (words[n]))
    n++;
  return n;
}

/* The first of @words that is one of @keys, or their NULL end. */
static char **
find (char **words, const char *const *keys)
{
  while (*words && !g_strv_contains (keys, *words))
    words++;
  return words;
}

static gboolean
expect_numbers (char **words, const char *what, guint n, GError **error)
{
  const guint count = count_numbers (words);

  if (count == n)
    return TRUE;
  return words[count]
      ? REFUSE ("%s needs %u numbers, and has %u before '%s'", what, n, count,
            words[count])
      : REFUSE ("%s needs %u numbers, and has %u", what, n, count);
}

/* NAN unless all of @word is one. */
static double
to_number (const char *word)
{
  char *end;
  const double value = g_ascii_strtod (word, &end);

  return end > word && (!*end || g_str_equal (end, "mhz")) ? value : NAN;
}

static gboolean
set_clock (VdacModeline *mode, const char *word, double mhz, const char *unit,
    GError **error)
{
  mode->clock_mhz = mhz;
  if (g_str_has_suffix (word, "mhz") && mhz != to_number (word))
    return REFUSE ("its clock, '%s', must be in %s", word, unit);
  return (mhz >= MIN_CLOCK_MHZ && mhz <= MAX_CLOCK_MHZ) ||
      REFUSE ("its clock, '%s', must be in %s, and give from %g to %d MHz",
          word, unit, MIN_CLOCK_MHZ, MAX_CLOCK_MHZ);
}

/* @words are positions or, if they @are_lengths, the picture, the front porch,
 * the sync and the back porch. */
static gboolean
read_axis (const char *const *words, gboolean are_lengths, const char *name,
    VdacModelineAxis *axis, GError **error)
{
  guint64 n[4];

  for (guint i = 0; i < G_N_ELEMENTS (n); i++) {
    const guint least = !are_lengths || i % 2 == 0;

    if (!g_ascii_string_to_unsigned (
            words[i], 10, least, VDAC_MAX_RASTER_SIZE, &n[i], NULL))
      return REFUSE (
          "'%s' among its %s timings must be a whole number from %u to %d",
          words[i], name, least, VDAC_MAX_RASTER_SIZE);
    n[i] += are_lengths && i > 0 ? n[i - 1] : 0;
  }
  *axis = (VdacModelineAxis){
    .display = n[0], .sync_start = n[1], .sync_end = n[2], .total = n[3]
  };
  if (n[3] > VDAC_MAX_RASTER_SIZE)
    return REFUSE ("its %s timings add up to %u, above the limit of %d", name,
        axis->total, VDAC_MAX_RASTER_SIZE);
  return (n[0] <= n[1] && n[1] < n[2] && n[2] <= n[3]) ||
      REFUSE ("its %s timings, %u %u %u %u, must rise: display <= sync start < "
              "sync end <= total",
          name, axis->display, axis->sync_start, axis->sync_end, axis->total);
}

static gboolean
read_axes (const char *const *h, const char *const *v, gboolean are_lengths,
    VdacModeline *mode, GError **error)
{
  return read_axis (h, are_lengths, "horizontal", &mode->h, error) &&
      read_axis (v, are_lengths, "vertical", &mode->v, error);
}

/* @values are the words for FALSE and for TRUE. */
static gboolean
read_switch (const char *word, const char *name, const char *const *values,
    gboolean *is_on, GError **error)
{
  *is_on = g_strcmp0 (word, values[1]) == 0;
  return *is_on || g_strcmp0 (word, values[0]) == 0 ||
      REFUSE ("its %s must be %s or %s, not '%s'", name, values[0], values[1],
          word ? word : "");
}

/* @values are the words for negative and for positive. */
static gboolean
read_polarity (const char *word, const char *const *values,
    VdacModelineAxis *axis, GError **error)
{
  gboolean is_positive;

  if (!read_switch (word, "polarity", values, &is_positive, error))
    return FALSE;
  if (axis->polarity == (is_positive ? -1 : 1))
    return REFUSE ("it gives one sync both polarities");
  axis->polarity = is_positive ? 1 : -1;
  return TRUE;
}

/* Composite sync is always negative, and xrandr marks the modes in use. */
static gboolean
read_flag (const char *word, VdacModeline *mode, GError **error)
{
  const char *const *h = WORDS ("-hsync", "+hsync");
  const char *const *v = WORDS ("-vsync", "+vsync");

  if (g_strv_contains (h, word))
    return read_polarity (word, h, &mode->h, error);
  if (g_strv_contains (v, word))
    return read_polarity (word, v, &mode->v, error);
  if (g_strv_contains (WORDS ("interlace", "interlaced"), word))
    mode->interlace = TRUE;
  else if (g_str_equal (word, "doublescan"))
    mode->double_scan = TRUE;
  else if (!g_strv_contains (WORDS ("+csync", "-csync", "csync", "composite",
                                 "*current", "+preferred"),
               word))
    return REFUSE ("'%s' is not one of the flags Interlace, DoubleScan, "
                   "Composite, +/-HSync, +/-VSync and +/-CSync",
        word);
  return TRUE;
}

/* Whether @word begins the next command, or the next entry of xorg.conf. Line
 * breaks cannot tell, since they are often lost. */
static gboolean
ends_flags (const char *word)
{
  return !word || g_str_has_suffix (word, "$") ||
      g_strv_contains (WORDS ("&&", "sudo", "xrandr", "endsection", "option",
                           "identifier", "horizsync", "vertrefresh",
                           "displaysize", "vendorname", "modelname", "gamma"),
          word);
}

/* A form's reader gets all the @words, and in @at those after its key. */

static gboolean
read_x11 (char **words, char **at, VdacModeline *mode, GError **error)
{
  if (*at && g_ascii_isdigit (**at) && !strchr (*at, 'x') && !is_number (*at) &&
      count_numbers (at + 1) == N_X11_NUMBERS - 1)
    return REFUSE ("its clock, '%s', must be a plain number of MHz", *at);
  if (*at && !is_number (*at))
    at++; /* an unquoted name, or the rate that Xorg puts after a quoted one */
  if (!expect_numbers (at, "it", N_X11_NUMBERS, error) ||
      !set_clock (mode, at[0], to_number (at[0]), "MHz", error) ||
      !read_axes (WORDS (at[1], at[2], at[3], at[4]),
          WORDS (at[5], at[6], at[7], at[8]), FALSE, mode, error))
    return FALSE;
  for (at += N_X11_NUMBERS; !ends_flags (*at); at++) {
    if (!read_flag (*at, mode, error))
      return FALSE;
  }
  return TRUE;
}

/* Whether @row reads "@size N start N end N total N". */
static gboolean
is_xrandr_row (char **row, const char *size)
{
  const char *const *labels = WORDS (size, "start", "end", "total");

  for (; *labels; labels++, row += 2) {
    if (g_strcmp0 (row[0], *labels) != 0 || !row[1])
      return FALSE;
  }
  return TRUE;
}

static gboolean
read_xrandr (char **words, char **h, VdacModeline *mode, GError **error)
{
  char **v = find (h, WORDS ("v:")), **clock = h - 1;

  while (clock > words && !g_str_has_suffix (*clock, "mhz"))
    clock--;
  if (!g_str_has_suffix (*clock, "mhz") || !is_xrandr_row (h, "width") ||
      !*v++ || !is_xrandr_row (v, "height"))
    return REFUSE ("from xrandr --verbose it needs three whole rows: the clock "
                   "in MHz, 'h: width' and 'v: height'");
  if (!set_clock (mode, *clock, to_number (*clock), "MHz", error) ||
      !read_axes (WORDS (h[1], h[3], h[5], h[7]),
          WORDS (v[1], v[3], v[5], v[7]), FALSE, mode, error))
    return FALSE;
  while (++clock < h - 1) {
    if (!read_flag (*clock, mode, error))
      return FALSE;
  }
  return TRUE;
}

/* fb.modes(5). A picture's left and upper margins are its back porches. */
static gboolean
read_fb_modes (char **words, char **t, VdacModeline *mode, GError **error)
{
  const char *const *levels = WORDS ("low", "high");
  const char *const *truths = WORDS ("false", "true");
  char **g = find (words, WORDS ("geometry"));

  g += *g != NULL;
  gboolean ok = expect_numbers (g, "its geometry row", 5, error) &&
      expect_numbers (t, "its timings row", 7, error) &&
      set_clock (mode, t[0], 1e6 / to_number (t[0]), "picoseconds", error) &&
      read_axes (WORDS (g[0], t[2], t[5], t[1]), WORDS (g[1], t[4], t[6], t[3]),
          TRUE, mode, error);

  for (char **w = words; ok && *w; w++) {
    if (g_str_equal (*w, "hsync"))
      ok = read_polarity (w[1], levels, &mode->h, error);
    else if (g_str_equal (*w, "vsync"))
      ok = read_polarity (w[1], levels, &mode->v, error);
    else if (g_str_equal (*w, "laced"))
      ok = read_switch (w[1], *w, truths, &mode->interlace, error);
    else if (g_str_equal (*w, "double"))
      ok = read_switch (w[1], *w, truths, &mode->double_scan, error);
  }
  return ok;
}

/* Whether @hz is the rate of frames of @lines, or of their fields. */
static gboolean
has_rate (const VdacModeline *mode, guint lines, double hz)
{
  const double ratio = hz * mode->h.total * (lines | 1) / mode->clock_mhz / 1e6;

  return fabs (ratio - 1) < 0.01 || fabs (ratio - 2) < 0.02;
}

/* The Raspberry Pi's manual does not say if interlaced blanking counts a
 * frame's lines or a field's, so the stated rate must. */
static gboolean
settle_pi_fields (VdacModeline *mode, double hz, GError **error)
{
  VdacModelineAxis *v = &mode->v;
  const guint doubled = 2 * v->total - v->display;
  const gboolean by_field = has_rate (mode, doubled, hz);

  if (by_field == has_rate (mode, v->total, hz) ||
      (by_field && doubled > VDAC_MAX_RASTER_SIZE))
    return REFUSE ("it is interlaced, and its rate of %g Hz does not tell if "
                   "its porches count a frame's lines or a field's",
        hz);
  if (by_field) {
    v->sync_start = 2 * v->sync_start - v->display;
    v->sync_end = 2 * v->sync_end - v->display;
    v->total = doubled;
  }
  return TRUE;
}

/* A polarity of 1 is "inverted". The last number, an aspect, is a mere label.
 */
static gboolean
read_pi (char **words, char **n, VdacModeline *mode, GError **error)
{
  if (!expect_numbers (n, n[-1], 17, error) ||
      !set_clock (mode, n[15], to_number (n[15]) / 1e6, "Hz", error) ||
      !read_axes (WORDS (n[0], n[2], n[3], n[4]),
          WORDS (n[5], n[7], n[8], n[9]), TRUE, mode, error) ||
      !read_polarity (n[1], WORDS ("1", "0"), &mode->h, error) ||
      !read_polarity (n[6], WORDS ("1", "0"), &mode->v, error) ||
      !read_switch (
          n[14], "interlace flag", WORDS ("0", "1"), &mode->interlace, error))
    return FALSE;
  if (to_number (n[10]) != 0 || to_number (n[11]) != 0 ||
      to_number (n[12]) != 0)
    return REFUSE ("its sync offsets and pixel repetition, %s %s %s, must be 0",
        n[10], n[11], n[12]);
  return !mode->interlace || settle_pi_fields (mode, to_number (n[13]), error);
}

/* Other settings of the file may follow. */
static gboolean
read_mister (char **words, char **n, VdacModeline *mode, GError **error)
{
  const guint count = count_numbers (n) == 11 ? 11 : 9;
  gboolean ok = expect_numbers (n, n[-1], count, error) &&
      set_clock (mode, n[8], to_number (n[8]) / 1e3, "kHz", error) &&
      read_axes (WORDS (n[0], n[1], n[2], n[3]), WORDS (n[4], n[5], n[6], n[7]),
          TRUE, mode, error);

  if (ok && count == 11)
    ok = read_polarity (n[9], WORDS ("0", "1"), &mode->h, error) &&
        read_polarity (n[10], WORDS ("0", "1"), &mode->v, error);
  for (n += ok ? count : 0;
       ok && *n && (strchr ("+-", **n) || g_str_equal (*n, "pr")); n++)
    ok = read_flag (*n, mode, error);
  return ok;
}

static const struct
{
  const char *keys[4];
  gboolean (*read) (
      char **words, char **at, VdacModeline *mode, GError **error);
} forms[] = {
  { { "modeline", "modeline:", "--newmode" }, read_x11 },
  { { "h:" }, read_xrandr },
  { { "timings" }, read_fb_modes },
  { { "hdmi_timings", "dpi_timings" }, read_pi },
  { { "video_mode", "video_mode_ntsc", "video_mode_pal" }, read_mister },
};

/* Text without a key is a bare modeline. fbset's remarks have an `H:` too, with
 * a number after it. */
static gboolean
read_words (
    char **words, gboolean needs_key, VdacModeline *mode, GError **error)
{
  char **at = NULL;
  guint form = 0, n_timings = 0;

  for (char **w = words; *w && w[1]; w++) {
    if (!at && count_numbers (w) == N_X11_NUMBERS)
      n_timings = 1;
    for (guint i = 0; i < G_N_ELEMENTS (forms); i++) {
      if (!g_strv_contains (forms[i].keys, *w) ||
          g_strv_contains (forms[i].keys, w[1]) ||
          (forms[i].read == read_xrandr && is_number (w[1])))
        continue;
      n_timings++;
      form = i;
      at = w + 1;
    }
  }
  if (n_timings > 1)
    return REFUSE ("it holds %u sets of timings; keep one", n_timings);
  if (!at && needs_key)
    return FALSE;

  while (!at && *words &&
      g_strv_contains (WORDS ("$", "%", ">", "sudo", "xrandr"), *words))
    words++;
  return forms[form].read (words, at ? at : words, mode, error);
}

/* A root prompt looks like a comment, and so does all that follows one when the
 * line breaks are lost. */
gboolean
vdac_modeline_read (const char *text, VdacModeline *mode, GError **error)
{
  if (strlen (text) > MAX_TEXT_BYTES)
    return REFUSE ("it is longer than %d bytes", MAX_TEXT_BYTES);

  g_autoptr (GError) cause = NULL;
  g_auto (GStrv) words = vdac_modeline_words (text, TRUE);
  if (read_words (words, FALSE, mode, &cause))
    return TRUE;

  g_auto (GStrv) all = vdac_modeline_words (text, FALSE);
  *mode = (VdacModeline){ 0 };
  if (!strpbrk (text, "\r\n") && read_words (all, TRUE, mode, NULL))
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&cause));
  return FALSE;
}
