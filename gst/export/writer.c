/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "export/writer.h"

#include "common/error.h"
#include "export/outfile.h"
#include "export/sigmf.h"
#include "export/text.h"

#include <gst/gst.h>

#include <math.h>
#include <string.h>

#define TEXT_BLOCK_BYTES 65536

typedef enum
{
  FORMAT_SIGMF,
  FORMAT_CSV,
  FORMAT_PWL
} Format;

#define SIGMF_DATA ".sigmf-data"
#define SIGMF_META ".sigmf-meta"

struct _VdacWriter
{
  Format format;
  VdacChannel channel;
  VdacOutFile *file;
  VdacOutFile *meta_file; /* SigMF only */
  GArray *captures;       /* of VdacCapture */
  GString *text;          /* rows not yet written */
  guint64 count;
};

/* Text files may come from a system that ignores case. SigMF does not. */
static gboolean
choose_format (const char *path, Format *format, GError **error)
{
  g_autofree char *lower = g_ascii_strdown (path, -1);
  g_autofree char *name = g_filename_display_name (path);

  if (g_str_has_suffix (path, SIGMF_DATA))
    *format = FORMAT_SIGMF;
  else if (g_str_has_suffix (lower, ".csv"))
    *format = FORMAT_CSV;
  else if (g_str_has_suffix (lower, ".pwl"))
    *format = FORMAT_PWL;
  else
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "The extension of location=\"%s\" names no format. Use " SIGMF_DATA
        ", .csv or .pwl; for a WAV file, use wavenc ! filesink.",
        name);

#ifndef HAVE_JSON_GLIB
  if (*format == FORMAT_SIGMF)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "Cannot write \"%s\": this build of the plugin has no SigMF. Build it "
        "with json-glib and -Dsigmf=enabled, or use .csv or .pwl.",
        name);
#endif
  return TRUE;
}

static gboolean
open_files (VdacWriter *self, const char *path, GError **error)
{
  self->file = vdac_out_file_open (path, error);
  if (!self->file || self->format != FORMAT_SIGMF)
    return self->file != NULL;

  g_autofree char *stem = g_strndup (path, strlen (path) - strlen (SIGMF_DATA));
  g_autofree char *meta_path = g_strconcat (stem, SIGMF_META, NULL);
  self->meta_file = vdac_out_file_open (meta_path, error);
  return self->meta_file != NULL;
}

VdacWriter *
vdac_writer_new (const char *path, VdacChannel channel, GError **error)
{
  VdacWriter *self = g_new0 (VdacWriter, 1);

  self->channel = channel;
  self->captures = g_array_new (FALSE, FALSE, sizeof (VdacCapture));
  self->text = g_string_new (NULL);
  if (choose_format (path, &self->format, error) &&
      open_files (self, path, error))
    return self;

  vdac_writer_free (self);
  return NULL;
}

void
vdac_writer_free (VdacWriter *self)
{
  g_clear_pointer (&self->file, vdac_out_file_free);
  g_clear_pointer (&self->meta_file, vdac_out_file_free);
  g_array_unref (self->captures);
  g_string_free (self->text, TRUE);
  g_free (self);
}

gboolean
vdac_writer_is_text (const VdacWriter *self)
{
  return self->format != FORMAT_SIGMF;
}

guint64
vdac_writer_count (const VdacWriter *self)
{
  return self->count;
}

static VdacCapture *
last_capture (const VdacWriter *self)
{
  return &g_array_index (self->captures, VdacCapture, self->captures->len - 1);
}

static gboolean
check_same_kind (
    const VdacRecording *was, const VdacRecording *is, GError **error)
{
  if (vdac_recording_rate_hz (was) == vdac_recording_rate_hz (is) &&
      was->channels == is->channels && was->unit == is->unit)
    return TRUE;

  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "The waveform changed from %u-channel %s at %.9g MHz to %u-channel %s at "
      "%.9g MHz, and a file holds one kind only. Keep the standard, oversample "
      "and unit fixed, or write a file for each part.",
      was->channels, was->unit_nick, vdac_recording_rate_hz (was) / 1e6,
      is->channels, is->unit_nick, vdac_recording_rate_hz (is) / 1e6);
}

gboolean
vdac_writer_set_signal (
    VdacWriter *self, const VdacRecording *signal, GError **error)
{
  const VdacCapture capture = { .start = self->count, .signal = *signal };

  if (self->captures->len > 0) {
    if (!check_same_kind (&last_capture (self)->signal, signal, error))
      return FALSE;
    /* Hints that ended before the range began. */
    if (self->count == 0)
      g_array_set_size (self->captures, 0);
  } else if (self->format == FORMAT_CSV) {
    vdac_text_append_csv_header (self->text, signal);
  } else if (self->format == FORMAT_PWL && self->channel >= signal->channels) {
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "The channel property asks for %s, which a %u-channel waveform lacks. "
        "Use channel=gy.",
        vdac_recording_channel_name (self->channel), signal->channels);
  }
  g_array_append_val (self->captures, capture);
  return TRUE;
}

static gboolean
flush_text (VdacWriter *self, GError **error)
{
  const gboolean written =
      vdac_out_file_write (self->file, self->text->str, self->text->len, error);

  g_string_truncate (self->text, 0);
  return written;
}

static gboolean
write_row (VdacWriter *self, const guint8 *sample, GError **error)
{
  const VdacRecording *signal = &last_capture (self)->signal;
  float values[VDAC_N_CHANNELS] = { 0 };

  for (guint c = 0; c < signal->channels; c++)
    values[c] = GST_READ_FLOAT_LE (sample + c * sizeof (float));

  if (self->format == FORMAT_CSV)
    vdac_text_append_row (
        self->text, signal, self->count, ',', values, signal->channels);
  else if (isfinite (values[self->channel]))
    vdac_text_append_row (
        self->text, signal, self->count, ' ', &values[self->channel], 1);
  else
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "Sample %" G_GUINT64_FORMAT " of the range is infinite or not a "
        "number, which SPICE cannot read. Use .csv or " SIGMF_DATA ".",
        self->count);

  self->count++;
  return self->text->len < TEXT_BLOCK_BYTES || flush_text (self, error);
}

gboolean
vdac_writer_write (
    VdacWriter *self, const guint8 *samples, gsize n_samples, GError **error)
{
  const gsize stride = vdac_recording_stride (&last_capture (self)->signal);

  if (!vdac_writer_is_text (self)) {
    self->count += n_samples;
    return vdac_out_file_write (self->file, samples, n_samples * stride, error);
  }
  for (gsize i = 0; i < n_samples; i++) {
    if (!write_row (self, samples + i * stride, error))
      return FALSE;
  }
  return TRUE;
}

#ifdef HAVE_JSON_GLIB
static gboolean
write_meta (VdacWriter *self, guint64 skipped, guint first_line, GError **error)
{
  g_autofree char *text =
      vdac_sigmf_describe (&g_array_index (self->captures, VdacCapture, 0),
          self->captures->len, skipped, first_line);

  return vdac_out_file_write (self->meta_file, text, strlen (text), error) &&
      vdac_out_file_close (self->meta_file, error);
}
#endif

/* Both files of a recording are whole before either takes its name. */
gboolean
vdac_writer_finish (
    VdacWriter *self, guint64 skipped, guint first_line, GError **error)
{
  if (!flush_text (self, error) || !vdac_out_file_close (self->file, error))
    return FALSE;
#ifdef HAVE_JSON_GLIB
  if (self->meta_file && !write_meta (self, skipped, first_line, error))
    return FALSE;
#endif
  return vdac_out_file_commit (self->file, error) &&
      (!self->meta_file || vdac_out_file_commit (self->meta_file, error));
}
