/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "import/detect.h"

#include <gst/gst.h>

#include <string.h>

#define HEAD_BYTES 4096

#define MAGIC(text) (text), sizeof (text) - 1

static gboolean
starts_with (const VdacSource *source, const char *magic, gsize length)
{
  return vdac_source_available (source) >= length &&
      memcmp (source->at, magic, length) == 0;
}

static gsize
head_size (const VdacSource *source)
{
  return MIN (vdac_source_available (source), HEAD_BYTES);
}

/* Text in UTF-16 without a mark has a 0 in nearly every other byte. */
static const char *
wide_charset (const VdacSource *source)
{
  const gsize pairs = head_size (source) / 2;
  gsize little = 0, big = 0;

  for (const char *at = source->at; at < source->at + 2 * pairs; at += 2) {
    little += !at[1] && (g_ascii_isprint (at[0]) || g_ascii_isspace (at[0]));
    big += !at[0] && (g_ascii_isprint (at[1]) || g_ascii_isspace (at[1]));
  }
  if (starts_with (source, MAGIC ("\xff\xfe")) ? little > pairs / 2
                                               : little > pairs * 9 / 10)
    return "UTF-16LE";
  if (starts_with (source, MAGIC ("\xfe\xff")) ? big > pairs / 2
                                               : big > pairs * 9 / 10)
    return "UTF-16BE";
  return NULL;
}

static gboolean
is_text (const VdacSource *source)
{
  gsize controls = 0;

  for (gsize i = 0; i < head_size (source); i++)
    controls +=
        g_ascii_iscntrl (source->at[i]) && !g_ascii_isspace (source->at[i]);
  return controls <= 1 + head_size (source) / 100;
}

/* Simulators print a line or two before a VCD that goes to standard output. */
static gboolean
is_vcd (const VdacSource *source)
{
  static const char *const keywords[] = { "$date", "$version", "$timescale",
    "$comment", "$scope", "$var" };

  for (guint i = 0; i < G_N_ELEMENTS (keywords); i++) {
    const char *at =
        g_strstr_len (source->at, (gssize) head_size (source), keywords[i]);
    if (at && (at == source->at || g_ascii_isspace (at[-1])))
      return TRUE;
  }
  return FALSE;
}

/* Bits 30, 31 and those above 39 belong to no pin. */
static gboolean
is_pins (const VdacSource *source)
{
  const gsize words = head_size (source) / sizeof (guint64);

  for (gsize i = 0; i < words; i++) {
    if (GST_READ_UINT64_LE (source->at + i * sizeof (guint64)) &
        G_GUINT64_CONSTANT (0xffffff00c0000000))
      return FALSE;
  }
  return words > 0;
}

static gboolean
is_wav (const VdacSource *source)
{
  return starts_with (source, MAGIC ("RIFF")) ||
      starts_with (source, MAGIC ("RIFX")) ||
      starts_with (source, MAGIC ("RF64"));
}

/* A SigMF dataset is bare samples, which only its name ties to its metadata. */
static gboolean
is_sigmf (const VdacSource *source)
{
  g_autofree char *path = g_ascii_strdown (source->path, -1);

  return g_str_has_suffix (path, ".sigmf-data") ||
      g_str_has_suffix (path, ".sigmf-meta") ||
      (source->at[strspn (source->at, " \t\r\n")] == '{' &&
          strstr (source->at, "\"core:"));
}

static const char *
advise (const VdacSource *source)
{
  static const struct
  {
    const char *magic;
    gsize length;
    const char *advice;
  } others[] = {
    { MAGIC ("\x1f\x8b"), "is compressed. Unpack it, or pipe it from zcat" },
    { MAGIC ("\xfd\x37zXZ"),
        "is compressed. Unpack it, or pipe it from xzcat" },
    { MAGIC ("BZh"), "is compressed. Unpack it, or pipe it from bzcat" },
    { MAGIC ("\x28\xb5\x2f\xfd"),
        "is compressed. Unpack it, or pipe it from zstdcat" },
    { MAGIC ("PK\3\4"),
        "is a ZIP archive, as spreadsheets and sigrok's sessions are. Export "
        "it as CSV or VCD" },
    { MAGIC ("\0\0\0\0\0\0\0\1\x49"), "is FST. Pipe it from fst2vcd" },
    { MAGIC ("\x93NUMPY"), "is a NumPy array. Save it with savetxt" },
    { MAGIC ("GHDLwave"), "is GHW. Run GHDL with --vcd" },
  };

  if (vdac_source_available (source) == 0)
    return "is empty";
  if (vdac_source_available (source) > 262 &&
      memcmp (source->at + 257, "ustar", 5) == 0)
    return "is a tar archive. Unpack it";
  for (guint i = 0; i < G_N_ELEMENTS (others); i++) {
    if (starts_with (source, others[i].magic, others[i].length))
      return others[i].advice;
  }
  return NULL;
}

static const VdacFormat *
refuse (const VdacSource *source, const char *why, GError **error)
{
  vdac_fail (error, VDAC_ERROR_FORMAT, "\"%s\" %s.", source->name, why);
  return NULL;
}

const VdacFormat *
vdac_format_detect (VdacSource *source, GError **error)
{
  if (!vdac_source_want (source, HEAD_BYTES, error))
    return NULL;

  if (is_sigmf (source)) {
#ifdef HAVE_JSON_GLIB
    return &vdac_format_sigmf;
#else
    return refuse (source,
        "is SigMF, which this build of the plugin cannot read. Build it with "
        "json-glib and -Dsigmf=enabled",
        error);
#endif
  }
  if (is_wav (source)) {
#ifdef HAVE_SNDFILE
    return &vdac_format_wav;
#else
    return refuse (source,
        "is a WAV file, which this build of the plugin cannot read. Build it "
        "with libsndfile and -Dwav=enabled",
        error);
#endif
  }
  if (is_pins (source))
    return &vdac_format_pins;
  if (advise (source))
    return refuse (source, advise (source), error);

  const char *charset = wide_charset (source);
  if (charset &&
      !(vdac_source_convert (source, charset, error) &&
          vdac_source_want (source, HEAD_BYTES, error)))
    return NULL;
  if (starts_with (source, MAGIC ("\xef\xbb\xbf")))
    source->at += 3;
  if (starts_with (source, MAGIC ("Title:")) &&
      strstr (source->at, "\nPlotname:"))
    return refuse (source,
        "is SPICE's raw format. Export the nodes as text, as with ngspice's "
        "wrdata",
        error);
  if (is_text (source))
    return is_vcd (source) ? &vdac_format_vcd : &vdac_format_table;
  return refuse (source,
      "is not a VCD, a table of numbers, SigMF, WAV or pins. Export an "
      "instrument's or a simulator's own format as CSV or VCD. Bare samples "
      "need a name in .sigmf-data, and a .sigmf-meta",
      error);
}
