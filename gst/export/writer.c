/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "export/writer.h"

#include "common/error.h"
#include "export/sigmf.h"
#include "export/text.h"
#include "export/wav.h"

#include <gst/gst.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

#define TEXT_BLOCK_BYTES 65536
/* Past this many captures, the metadata of an unfinished recording is renewed
 * only once for so many more. */
#define CAPTURES_PER_UPDATE 100

typedef struct
{
  const char *extension;
  /* `begin` and `end` may be NULL. `write` appends to `count` samples. */
  gboolean (*begin) (VdacWriter *self, GError **error);
  gboolean (*write) (
      VdacWriter *self, const guint8 *samples, gsize n, GError **error);
  gboolean (*end) (VdacWriter *self, GError **error);
  const char *needs; /* what a build without `write` lacks */
  gboolean is_text;
  gboolean has_meta; /* a .sigmf-meta file, which can tell of gaps */
} Format;

struct _VdacWriter
{
  const Format *format;
  VdacPwlChannel channel;
  guint first_line;
  VdacOutFile *files[3]; /* the samples, perhaps their metadata, then NULL */
  VdacRecording signal;  /* of the file's first capture */
  GArray *captures;      /* of VdacCapture */
  guint n_captures;      /* of those, the ones that the file has reached */
  guint64 count;

  GString *text; /* rows not yet written */
  guint column;  /* of a .pwl file's channel */
  float last_value;
  guint n_described; /* captures in the .sigmf-meta file */
  VdacWav *wav;
};

static VdacCapture *
get_capture (const VdacWriter *self, guint index)
{
  return &g_array_index (self->captures, VdacCapture, index);
}

static gboolean
flush_text (VdacWriter *self, GError **error)
{
  const gboolean written = vdac_out_file_write (
      self->files[0], self->text->str, self->text->len, error);

  g_string_truncate (self->text, 0);
  return written;
}

static gboolean
begin_csv (VdacWriter *self, GError **error)
{
  vdac_text_append_csv_header (self->text, &self->signal);
  return TRUE;
}

static gboolean
write_csv (VdacWriter *self, const guint8 *samples, gsize n, GError **error)
{
  const gsize stride = vdac_recording_stride (&self->signal);

  for (gsize i = 0; i < n; i++) {
    float values[VDAC_RECORDING_MAX_CHANNELS];

    memcpy (values, samples + i * stride, stride);
    vdac_text_append_row (self->text, &self->signal, self->count + i, ',',
        values, self->signal.channels);
    if (self->text->len >= TEXT_BLOCK_BYTES && !flush_text (self, error))
      return FALSE;
  }
  return flush_text (self, error);
}

static gboolean
begin_pwl (VdacWriter *self, GError **error)
{
  static const char *const names[] = { "GY", "BPb", "RPr", "HSYNC", "VSYNC",
    "CSYNC" };

  for (self->column = 0; self->column < self->signal.channels; self->column++) {
    if (g_str_equal (names[self->channel],
            vdac_recording_channel_name (&self->signal, self->column)))
      return TRUE;
  }
  return vdac_fail (error, VDAC_ERROR_SETTINGS,
      "The channel property asks for %s, which a %u-channel waveform lacks. "
      "Use channel=gy.",
      names[self->channel], self->signal.channels);
}

static gboolean
write_pwl (VdacWriter *self, const guint8 *samples, gsize n, GError **error)
{
  const gsize stride = vdac_recording_stride (&self->signal);

  for (gsize i = 0; i < n; i++) {
    self->last_value = GST_READ_FLOAT_LE (
        samples + i * stride + self->column * sizeof (float));
    if (!isfinite (self->last_value))
      return vdac_fail (error, VDAC_ERROR_FORMAT,
          "Sample %" G_GUINT64_FORMAT " of the range is infinite or not a "
          "number, which SPICE cannot read. Use .csv or .sigmf-data.",
          self->count + i);
    vdac_text_append_row (
        self->text, &self->signal, self->count + i, ' ', &self->last_value, 1);
    if (self->text->len >= TEXT_BLOCK_BYTES && !flush_text (self, error))
      return FALSE;
  }
  return flush_text (self, error);
}

static gboolean
end_pwl (VdacWriter *self, GError **error)
{
  vdac_text_append_pwl_end (
      self->text, &self->signal, self->count, self->last_value);
  return flush_text (self, error);
}

#ifdef HAVE_JSON_GLIB
static gboolean
write_meta (VdacWriter *self, GError **error)
{
  g_autofree char *text = vdac_sigmf_describe (
      get_capture (self, 0), self->n_captures, self->first_line);

  self->n_described = self->n_captures;
  vdac_out_file_seek (self->files[1], 0, SEEK_SET);
  return vdac_out_file_write (self->files[1], text, strlen (text), error);
}

/* The metadata goes first, so that a run which is killed can be read. */
static gboolean
write_sigmf (VdacWriter *self, const guint8 *samples, gsize n, GError **error)
{
  const guint step =
      self->n_described < CAPTURES_PER_UPDATE ? 1 : CAPTURES_PER_UPDATE;

  if (self->n_captures >= self->n_described + step &&
      vdac_out_file_is_partial (self->files[1]) && !write_meta (self, error))
    return FALSE;
  return vdac_out_file_write (self->files[0], samples,
      n * vdac_recording_stride (&self->signal), error);
}
#endif

#ifdef HAVE_SNDFILE
static gboolean
write_wav (VdacWriter *self, const guint8 *samples, gsize n, GError **error)
{
  if (!self->wav)
    self->wav = vdac_wav_open (self->files[0], &self->signal, error);
  return self->wav &&
      vdac_wav_write (
          self->wav, samples, n * vdac_recording_stride (&self->signal), error);
}

static gboolean
end_wav (VdacWriter *self, GError **error)
{
  return vdac_wav_close (g_steal_pointer (&self->wav), error);
}
#endif

static const Format formats[] = {
  { ".csv", begin_csv, write_csv, .is_text = TRUE },
  { ".pwl", begin_pwl, write_pwl, end_pwl, .is_text = TRUE },
#ifdef HAVE_JSON_GLIB
  { ".sigmf-data", .write = write_sigmf, .end = write_meta, .has_meta = TRUE },
#else
  { ".sigmf-data", .needs = "json-glib and -Dsigmf=enabled" },
#endif
#ifdef HAVE_SNDFILE
  { ".wav", .write = write_wav, .end = end_wav },
#else
  { ".wav", .needs = "libsndfile and -Dwav=enabled" },
#endif
};

static const Format *
find_format (const char *path, GError **error)
{
  g_autofree char *lower = g_ascii_strdown (path, -1);
  g_autofree char *name = g_filename_display_name (path);

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (!g_str_has_suffix (lower, formats[i].extension))
      continue;
    if (formats[i].write)
      return &formats[i];
    vdac_fail (error, VDAC_ERROR_SETTINGS,
        "Cannot write \"%s\": this build of the plugin lacks the format. Build "
        "it with %s, or use .csv or .pwl.",
        name, formats[i].needs);
    return NULL;
  }
  vdac_fail (error, VDAC_ERROR_SETTINGS,
      "The extension of location=\"%s\" names no format. "
      "Use " VDAC_WRITER_EXTENSIONS "; for raw samples, use filesink.",
      name);
  return NULL;
}

static char *
get_meta_path (const char *path)
{
  const int stem = (int) (strrchr (path, '.') - path);

  return g_strdup_printf ("%.*s%s", stem, path,
      g_str_equal (path + stem, ".SIGMF-DATA") ? ".SIGMF-META" : ".sigmf-meta");
}

VdacWriter *
vdac_writer_new (
    const char *path, VdacPwlChannel channel, guint first_line, GError **error)
{
  const Format *format = find_format (path, error);
  if (!format)
    return NULL;

  g_autofree char *meta_path = format->has_meta ? get_meta_path (path) : NULL;
  VdacWriter *self = g_new0 (VdacWriter, 1);

  self->format = format;
  self->channel = channel;
  self->first_line = first_line;
  self->captures = g_array_new (FALSE, FALSE, sizeof (VdacCapture));
  self->text = g_string_new (NULL);
  if (vdac_out_files_open (
          self->files, (const char *[]){ path, meta_path, NULL }, error))
    return self;

  vdac_writer_free (self);
  return NULL;
}

void
vdac_writer_free (VdacWriter *self)
{
  if (self->wav)
    self->format->end (self, NULL);
  vdac_out_files_free (self->files);
  g_array_unref (self->captures);
  g_string_free (self->text, TRUE);
  g_free (self);
}

gboolean
vdac_writer_is_text (const VdacWriter *self)
{
  return self->format->is_text;
}

guint64
vdac_writer_count (const VdacWriter *self)
{
  return self->count;
}

static gboolean
check_same_kind (
    const VdacRecording *was, const VdacRecording *is, GError **error)
{
  if (vdac_recording_rate_hz (was) == vdac_recording_rate_hz (is) &&
      was->channels == is->channels && g_str_equal (was->unit, is->unit))
    return TRUE;

  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "The waveform changed from %u-channel %s at %.9g MHz to %u-channel %s at "
      "%.9g MHz, and a file holds one kind only. Keep the standard, "
      "oversample, sync-on and unit fixed, or write a file for each part.",
      was->channels, was->unit, vdac_recording_rate_hz (was) / 1e6,
      is->channels, is->unit, vdac_recording_rate_hz (is) / 1e6);
}

gboolean
vdac_writer_add_capture (
    VdacWriter *self, const VdacCapture *capture, GError **error)
{
  const guint n = self->captures->len;

  if (n == 0) {
    self->signal = capture->signal;
    if (self->format->begin && !self->format->begin (self, error))
      return FALSE;
  } else if (!check_same_kind (&self->signal, &capture->signal, error)) {
    return FALSE;
  } else if (get_capture (self, n - 1)->start == capture->start) {
    g_array_set_size (self->captures, n - 1);
  }
  g_array_append_vals (self->captures, capture, 1);
  return TRUE;
}

gboolean
vdac_writer_write (VdacWriter *self, guint64 start, const guint8 *samples,
    gsize n_samples, GError **error)
{
  if (self->count == 0) {
    while (self->captures->len > 1 && get_capture (self, 1)->start <= start)
      g_array_remove_index (self->captures, 0);
    get_capture (self, 0)->start = start;
    self->signal = get_capture (self, 0)->signal;
  }
  while (self->n_captures < self->captures->len &&
      get_capture (self, self->n_captures)->start < start + n_samples)
    self->n_captures++;

  if (!self->format->write (self, samples, n_samples, error))
    return FALSE;
  self->count += n_samples;
  return TRUE;
}

static char *
describe_gaps (const VdacWriter *self)
{
  const VdacCapture *first = get_capture (self, 0), *gap = first;
  const guint64 lost =
      get_capture (self, self->n_captures - 1)->lost - first->lost;

  if (lost == 0 || self->format->has_meta)
    return NULL;
  while (gap->lost == first->lost)
    gap++;
  return g_strdup_printf ("The stream dropped %" G_GUINT64_FORMAT " samples, "
                          "the first after %" G_GUINT64_FORMAT
                          " of the file's, "
                          "and the file runs on without them. A .sigmf-data "
                          "file records each gap.",
      lost, gap->start - first->start);
}

gboolean
vdac_writer_finish (VdacWriter *self, gboolean keep_earlier,
    VdacWarnings *warnings, GError **error)
{
  if ((self->format->end && !self->format->end (self, error)) ||
      !vdac_out_files_commit (
          self->files, keep_earlier ? &warnings->earlier : NULL, error))
    return FALSE;

  warnings->gaps = describe_gaps (self);
  return TRUE;
}
