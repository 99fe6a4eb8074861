/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "export/wav.h"

#include "common/error.h"

#include <gst/gst.h>
#include <sndfile.h>

#include <math.h>

struct _VdacWav
{
  SNDFILE *sound;
  VdacOutFile *file;
  GError *error; /* the first; libsndfile lets a header's go unnoticed */
};

static sf_count_t
seek_file (sf_count_t offset, int whence, void *data)
{
  return vdac_out_file_seek (((VdacWav *) data)->file, offset, whence);
}

static sf_count_t
tell_file (void *data)
{
  return seek_file (0, SEEK_CUR, data);
}

static sf_count_t
get_file_length (void *data)
{
  const sf_count_t position = tell_file (data);
  const sf_count_t length = seek_file (0, SEEK_END, data);

  seek_file (position, SEEK_SET, data);
  return length;
}

static sf_count_t
write_file (const void *bytes, sf_count_t size, void *data)
{
  VdacWav *self = data;

  return !self->error &&
          vdac_out_file_write (self->file, bytes, size, &self->error)
      ? size
      : 0;
}

static gboolean
check (VdacWav *self, gboolean succeeded, GError **error)
{
  if (self->error) {
    g_propagate_error (error, g_error_copy (self->error));
    return FALSE;
  }
  return succeeded ||
      vdac_fail (error, VDAC_ERROR_FORMAT,
          "libsndfile cannot write this waveform as WAV: %s Use .sigmf-data.",
          sf_strerror (self->sound));
}

static void
set_if_known (GstStructure *hints, const char *name, const char *value)
{
  if (value)
    gst_structure_set (hints, name, G_TYPE_STRING, value, NULL);
}

static char *
describe (const VdacRecording *signal)
{
  g_autoptr (GstStructure) hints = gst_structure_new_empty ("videodac");
  g_autofree char *rate =
      g_strdup_printf ("%" G_GUINT64_FORMAT "/%" G_GUINT64_FORMAT,
          signal->rate_n, signal->rate_d);

  set_if_known (hints, "exact-rate", rate);
  if (g_str_equal (signal->unit, "arbitrary"))
    gst_structure_set (hints, "calibrated", G_TYPE_BOOLEAN, FALSE, NULL);
  else
    set_if_known (hints, "unit", signal->unit);
  set_if_known (hints, "variant", signal->variant);
  set_if_known (hints, "standard", signal->standard);
  set_if_known (hints, "colorspace", signal->colorspace);
  gst_structure_set (hints, "load", G_TYPE_DOUBLE, signal->load_ohms, NULL);
  if (signal->line_rate_hz > 0)
    gst_structure_set (
        hints, "line-rate", G_TYPE_DOUBLE, signal->line_rate_hz, NULL);
  return gst_structure_to_string (hints);
}

VdacWav *
vdac_wav_open (VdacOutFile *file, const VdacRecording *signal, GError **error)
{
  SF_VIRTUAL_IO io = { .get_filelen = get_file_length,
    .seek = seek_file,
    .write = write_file,
    .tell = tell_file };
  SF_INFO info = {
    .samplerate = (int) lround (vdac_recording_rate_hz (signal)),
    .channels = (int) signal->channels,
    .format = SF_FORMAT_RF64 | SF_FORMAT_FLOAT,
  };

  if (vdac_out_file_seek (file, 0, SEEK_CUR) < 0) {
    vdac_fail (error, VDAC_ERROR_SETTINGS,
        "A WAV file's header is written again as it grows, which a pipe does "
        "not allow. Use .sigmf-data, or wavenc ! filesink.");
    return NULL;
  }

  g_autofree char *comment = describe (signal);
  VdacWav *self = g_new0 (VdacWav, 1);

  self->file = file;
  self->sound = sf_open_virtual (&io, SFM_WRITE, &info, self);
  if (!check (self, self->sound != NULL, error)) {
    vdac_wav_close (self, NULL);
    return NULL;
  }
  sf_command (self->sound, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
  sf_command (self->sound, SFC_SET_UPDATE_HEADER_AUTO, NULL, SF_TRUE);
  sf_set_string (self->sound, SF_STR_COMMENT, comment);
  return self;
}

gboolean
vdac_wav_write (
    VdacWav *self, const guint8 *samples, gsize size, GError **error)
{
  const sf_count_t n = (sf_count_t) size;

  return check (self, sf_write_raw (self->sound, samples, n) == n, error);
}

gboolean
vdac_wav_close (VdacWav *self, GError **error)
{
  if (self->sound)
    sf_close (g_steal_pointer (&self->sound));

  const gboolean whole = check (self, TRUE, error);
  g_clear_error (&self->error);
  g_free (self);
  return whole;
}
