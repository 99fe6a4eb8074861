/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* WAV and RF64. libsndfile reads the header. It would hide a difference between
 * the header's length and the file's, so the samples are read here. */

#include "import/raw.h"

#include <gst/gst.h>
#include <sndfile.h>

#include <string.h>

#define ENDLESS (G_GINT64_CONSTANT (1) << 56)
#define UNSTATED G_MAXUINT64
#define MAX_HEADER_BYTES 256

typedef struct
{
  VdacReader parent;
  VdacRawType type;
  guint64 data_offset;
  guint64 stated; /* samples, or UNSTATED */
  gboolean end_is_checked;

  sf_count_t header_offset; /* where libsndfile is */
  GError *header_error;
} WavReader;

static sf_count_t
header_length (void *self)
{
  return ENDLESS;
}

static sf_count_t
header_tell (void *self)
{
  return ((WavReader *) self)->header_offset;
}

static sf_count_t
header_seek (sf_count_t offset, int whence, void *data)
{
  WavReader *self = data;
  const sf_count_t from = whence == SEEK_SET ? 0
      : whence == SEEK_CUR                   ? self->header_offset
                                             : ENDLESS;

  self->header_offset =
      CLAMP (CLAMP (offset, -ENDLESS, ENDLESS) + from, 0, ENDLESS);
  return self->header_offset;
}

/* In a pipe, whatever follows the samples is out of reach. */
static sf_count_t
header_read (void *to, sf_count_t count, void *data)
{
  WavReader *self = data;
  VdacSource *source = self->parent.source;
  gssize got = 0;

  if (!self->header_error &&
      (source->size >= 0 || self->header_offset < VDAC_SOURCE_WINDOW) &&
      vdac_source_seek (source, self->header_offset, &self->header_error))
    got = vdac_source_read (source, to, count, &self->header_error);
  /* Past the real end, make libsndfile see that of the file it was told of. */
  self->header_offset =
      got > 0 || count == 0 ? self->header_offset + got : ENDLESS;
  return MAX (got, 0);
}

static gboolean
set_type (WavReader *self, const SF_INFO *info, GError **error)
{
  static const VdacRawType types[] = {
    [SF_FORMAT_PCM_U8] = { VDAC_RAW_UNSIGNED, 1, FALSE },
    [SF_FORMAT_PCM_16] = { VDAC_RAW_SIGNED, 2, FALSE },
    [SF_FORMAT_PCM_24] = { VDAC_RAW_SIGNED, 3, FALSE },
    [SF_FORMAT_PCM_32] = { VDAC_RAW_SIGNED, 4, FALSE },
    [SF_FORMAT_FLOAT] = { VDAC_RAW_FLOAT, 4, FALSE },
    [SF_FORMAT_DOUBLE] = { VDAC_RAW_FLOAT, 8, FALSE },
  };
  const guint subtype = info->format & SF_FORMAT_SUBMASK;

  if (subtype >= G_N_ELEMENTS (types) || !types[subtype].bytes)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "\"%s\" is a compressed WAV file. Save it as integers or floats.",
        self->parent.source->name);
  self->type = types[subtype];
  self->type.big_endian = (info->format & SF_FORMAT_ENDMASK) == SF_ENDIAN_BIG;
  self->parent.contents.calibrated = self->type.kind == VDAC_RAW_FLOAT;
  return vdac_raw_set_channels (&self->parent, info->channels, error);
}

/* videodacfilesink's comment holds the hints of the caps. */
static void
read_hints (VdacReader *reader, const char *comment)
{
  VdacContents *contents = &reader->contents;

  if (!comment || !g_str_has_prefix (comment, "videodac,") ||
      !g_utf8_validate (comment, -1, NULL) || strpbrk (comment, "<[{"))
    return;

  char *end;
  g_autoptr (GstStructure) s = gst_structure_from_string (comment, &end);
  if (!s)
    return;

  const char *rate = gst_structure_get_string (s, "exact-rate");
  if (rate && strchr (rate, '/'))
    vdac_reader_refine_rate (reader, g_ascii_strtoull (rate, NULL, 10),
        g_ascii_strtoull (strchr (rate, '/') + 1, NULL, 10));
  if (g_strcmp0 (gst_structure_get_string (s, "unit"), "milliamps") == 0)
    contents->unit = VDAC_UNIT_MILLIAMPS;
  gst_structure_get_boolean (s, "calibrated", &contents->calibrated);
  contents->hints.variant =
      g_intern_string (gst_structure_get_string (s, "variant"));
  contents->hints.standard =
      g_intern_string (gst_structure_get_string (s, "standard"));
  contents->hints.colorspace =
      g_intern_string (gst_structure_get_string (s, "colorspace"));
  gst_structure_get_double (s, "load", &contents->hints.load_ohms);
  gst_structure_get_double (s, "line-rate", &contents->hints.line_rate_hz);
}

/* What wavenc, SoX and FFmpeg write until they can go back to the header. */
static gboolean
is_placeholder (guint64 samples, gsize stride)
{
  static const guint64 sizes[] = { 0x7fff0000, 0x7ffff000, 0x7fffffff,
    0xffffffff };

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++) {
    if (samples == sizes[i] / stride || samples == (sizes[i] + 1) / stride)
      return TRUE;
  }
  return samples > ENDLESS / 2 / stride;
}

static gboolean
read_header (WavReader *self, GError **error)
{
  static SF_VIRTUAL_IO io = { header_length, header_seek, header_read, NULL,
    header_tell };
  VdacReader *reader = &self->parent;
  SF_INFO info = { 0 };
  SNDFILE *file = sf_open_virtual (&io, SFM_READ, &info, self);
  gboolean ok = FALSE;

  if (self->header_error)
    g_propagate_error (error, g_steal_pointer (&self->header_error));
  else if (!file || sf_seek (file, 0, SEEK_SET) < 0)
    vdac_fail (error, VDAC_ERROR_FORMAT,
        "\"%s\" starts as a WAV file, but its header is damaged, cut short or "
        "unusual: %s",
        reader->source->name, sf_strerror (file));
  else
    ok = set_type (self, &info, error) &&
        vdac_reader_set_rate (reader, info.samplerate, error);

  if (ok) {
    read_hints (reader, sf_get_string (file, SF_STR_COMMENT));
    self->data_offset = self->header_offset;
    self->stated =
        is_placeholder (info.frames, vdac_raw_stride (reader, &self->type))
        ? UNSTATED
        : (guint64) info.frames;
  }
  if (file)
    sf_close (file);
  return ok;
}

static guint64
offset_of (const WavReader *self, guint64 index)
{
  return self->data_offset +
      index * vdac_raw_stride (&self->parent, &self->type);
}

/* Only another chunk should follow the stated samples. The source is there. */
static gboolean
check_end (WavReader *self, GError **error)
{
  VdacSource *source = self->parent.source;
  const gsize pad = vdac_source_tell (source) % 2;
  gboolean is_chunk = TRUE;

  if (!vdac_source_want (source, 16, error))
    return FALSE;
  self->end_is_checked = TRUE;
  if (vdac_source_available (source) < 8 + pad)
    return TRUE;

  for (guint i = 0; i < 4; i++) {
    const char c = source->at[pad + i];
    is_chunk &= g_ascii_isalnum (c) || c == ' ' || c == '_';
  }
  if (!is_chunk) {
    self->stated = UNSTATED;
    vdac_reader_warn (&self->parent,
        "\"%s\" goes on past the length in its header, as when a recording is "
        "stopped or a plain WAV passes 4 GiB. It is read to its end.",
        source->name);
  }
  return TRUE;
}

static gboolean
wav_open (VdacReader *reader, GError **error)
{
  WavReader *self = (WavReader *) reader;
  VdacSource *source = reader->source;

  if (!read_header (self, error))
    return FALSE;
  if (source->size >= 0) {
    const guint64 held =
        (source->size - MIN ((guint64) source->size, self->data_offset)) /
        vdac_raw_stride (reader, &self->type);

    if (self->stated == UNSTATED)
      vdac_reader_warn (reader,
          "The header of \"%s\" was never given its length, as when a "
          "recording is stopped or piped. The file is read to its end.",
          source->name);
    else if (!vdac_source_seek (
                 source, offset_of (self, self->stated), error) ||
        !check_end (self, error))
      return FALSE;
    reader->contents.samples = (gint64) MIN (held, self->stated);
  }
  return vdac_source_seek (source, self->data_offset, error);
}

/* Samples up to wavenc's closing tags, or to the header that it writes again at
 * the end of a pipe. */
static gsize
count_unstated (WavReader *self, GError **error)
{
  VdacSource *source = self->parent.source;
  const gsize stride = vdac_raw_stride (&self->parent, &self->type);

  if (!vdac_source_want (source, VDAC_SOURCE_WINDOW, error))
    return 0;

  const gsize bytes = vdac_source_available (source);
  const gsize sure = bytes - MIN (bytes, MAX_HEADER_BYTES);
  if (!source->ended)
    return sure / stride;
  for (gsize i = sure; i + 12 <= bytes; i++) {
    const char *at = source->at + i;

    if ((memcmp (at, "RIFF", 4) == 0 && memcmp (at + 8, "WAVE", 4) == 0) ||
        (memcmp (at, "LIST", 4) == 0 && memcmp (at + 8, "INFO", 4) == 0))
      return i / stride;
  }
  return bytes / stride + 1;
}

static gsize
wav_read (VdacReader *reader, gpointer samples, gsize max, GError **error)
{
  WavReader *self = (WavReader *) reader;

  if (reader->position == self->stated && !self->end_is_checked &&
      !check_end (self, error))
    return 0;

  const guint64 left = self->stated == UNSTATED
      ? count_unstated (self, error)
      : self->stated - reader->position;
  if (left == 0)
    return 0;

  const gsize n =
      vdac_raw_read (reader, &self->type, samples, MIN (max, left), error);
  if (n == 0 && !*error && self->stated != UNSTATED)
    vdac_reader_fail_short (reader, reader->position, self->stated, error);
  return n;
}

static gboolean
wav_seek (VdacReader *reader, guint64 index, GError **error)
{
  reader->position = MIN (index, (guint64) reader->contents.samples);
  return vdac_source_seek (reader->source,
      offset_of ((WavReader *) reader, reader->position), error);
}

const VdacFormat vdac_format_wav = { .name = "wav",
  .noun = "a WAV file",
  .size = sizeof (WavReader),
  .open = wav_open,
  .read = wav_read,
  .seek = wav_seek };
