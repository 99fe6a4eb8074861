/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/detect.h"
#include "import/number.h"

#include <gst/gst.h>

#include <math.h>
#include <string.h>

#define MAX_RATE_HZ 1e14
#define AVERAGING_BLOCK 1024

guint64
vdac_contents_time_ns (const VdacContents *self, guint64 index)
{
  return gst_util_uint64_scale (index, self->rate_d * GST_SECOND, self->rate_n);
}

guint64
vdac_contents_index (const VdacContents *self, guint64 time_ns)
{
  return gst_util_uint64_scale_ceil (
      time_ns, self->rate_n, self->rate_d * GST_SECOND);
}

void
vdac_reader_warn (VdacReader *self, const char *format, ...)
{
  va_list args;

  if (g_slist_find (self->warned, format))
    return;
  self->warned = g_slist_prepend (self->warned, (gpointer) format);
  va_start (args, format);
  g_queue_push_tail (&self->warnings, g_strdup_vprintf (format, args));
  va_end (args);
}

char *
vdac_reader_take_warning (VdacReader *self)
{
  return g_queue_pop_head (&self->warnings);
}

gboolean
vdac_reader_set_rate (VdacReader *self, double hz, GError **error)
{
  VdacContents *contents = &self->contents;

  if (self->settings->rate_hz > 0) {
    hz = self->settings->rate_hz;
    contents->rate_origin = VDAC_RATE_FROM_SETTINGS;
  }
  if (hz == 0)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "\"%s\" is %s that does not state its rate. Set rate to the %s a "
        "second, such as rate=27e6.",
        self->source->name, self->format->noun,
        contents->channels ? "samples" : "clocks");
  if (!(hz >= 1 && hz <= MAX_RATE_HZ))
    return vdac_fail (error, VDAC_ERROR_LIMIT,
        "\"%s\" would have a rate of %s, which cannot be video. Check the unit "
        "of its times, or set rate to the samples a second.",
        self->source->name, vdac_quantity_text (hz, "Hz").text);

  /* Television's rates are whole numbers over 1001. */
  const gboolean is_1001 = fabs (remainder (hz * 1001, 1)) < hz * 1e-12;
  contents->rate_d = hz == floor (hz) ? 1 : is_1001 ? 1001 : 1000;
  contents->rate_n = (guint64) round (hz * (double) contents->rate_d);
  return TRUE;
}

void
vdac_reader_refine_rate (VdacReader *self, guint64 n, guint64 d)
{
  VdacContents *contents = &self->contents;

  if (contents->rate_origin == VDAC_RATE_FROM_FILE && d > 0 && d <= G_MAXINT &&
      fabs ((double) n / (double) d - vdac_contents_rate_hz (contents)) <=
          0.5) {
    contents->rate_n = n;
    contents->rate_d = d;
  }
}

gboolean
vdac_reader_fail_short (
    const VdacReader *self, guint64 found, guint64 stated, GError **error)
{
  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "\"%s\" is shorter than its header says: it has %" G_GUINT64_FORMAT
      " of %" G_GUINT64_FORMAT " samples. Save or copy it again; if it was "
      "cut on purpose, correct the header.",
      self->source->name, found, stated);
}

/* Caps hold a rate in an int. */
static gboolean
limit_rate (VdacReader *self, GError **error)
{
  VdacContents *contents = &self->contents;
  const double hz = vdac_contents_rate_hz (contents);

  self->factor = (guint) ceil (hz / G_MAXINT);
  if (self->factor == 1)
    return TRUE;
  if (!contents->channels)
    return vdac_fail (error, VDAC_ERROR_LIMIT,
        "No DAC has a clock of %s. Set rate to the pixel clock in hertz.",
        vdac_quantity_text (hz, "Hz").text);

  contents->rate_d *= self->factor;
  if (contents->samples > 0)
    contents->samples /= self->factor;
  vdac_reader_warn (self,
      "The record's %s is above the 2147 MHz that caps can state, so every %u "
      "samples are averaged into one, at %s.",
      vdac_quantity_text (hz, "Hz").text, self->factor,
      vdac_quantity_text (hz / self->factor, "Hz").text);
  return TRUE;
}

VdacReader *
vdac_reader_new (
    VdacSource *source, const VdacReaderSettings *settings, GError **error)
{
  const VdacFormat *format = vdac_format_detect (source, error);

  if (!format) {
    vdac_source_free (source);
    return NULL;
  }

  g_autoptr (VdacReader) self = g_malloc0 (format->size);
  self->format = format;
  self->source = source;
  self->settings = settings;
  self->contents = (VdacContents){ .format = format->name, .samples = -1 };
  if (!format->open (self, error) || !limit_rate (self, error))
    return NULL;

  if (settings->signals && *settings->signals && !self->contents.signals)
    vdac_reader_warn (self,
        "signals is ignored: it is for a VCD or a table, and \"%s\" is %s.",
        self->source->name, format->noun);
  self->settings = NULL;
  vdac_source_stop_keeping (self->source);
  return g_steal_pointer (&self);
}

void
vdac_reader_free (VdacReader *self)
{
  if (self->format->clear)
    self->format->clear (self);
  vdac_source_free (self->source);
  g_queue_clear_full (&self->warnings, g_free);
  g_slist_free (self->warned);
  g_clear_error (&self->failure);
  g_free (self->contents.signals);
  g_free (self->contents.remark);
  g_free (self);
}

const VdacContents *
vdac_reader_contents (const VdacReader *self)
{
  return &self->contents;
}

char *
vdac_reader_describe (const VdacReader *self)
{
  const VdacContents *contents = &self->contents;
  GString *text = g_string_new (NULL);

  g_string_printf (
      text, "\"%s\" is %s: ", self->source->name, self->format->noun);
  if (contents->channels)
    g_string_append_printf (text, "%u channel%s %s", contents->channels,
        contents->channels == 1 ? "" : "s",
        !contents->calibrated                   ? "of unknown scale"
            : contents->unit == VDAC_UNIT_VOLTS ? "in volts"
                                                : "in milliamps");
  else
    g_string_append (
        text, contents->unclocked ? "pins sampled" : "pins clocked");
  g_string_append_printf (text, " at %s%s.",
      vdac_quantity_text (vdac_contents_rate_hz (contents), "Hz").text,
      contents->rate_origin == VDAC_RATE_GUESSED ? " (a guess)" : "");
  if (contents->remark)
    g_string_append_printf (text, " %s", contents->remark);
  if (contents->signals)
    g_string_append_printf (text, " Signals: %s", contents->signals);
  return g_string_free (text, FALSE);
}

gsize
vdac_reader_stride (const VdacReader *self)
{
  const guint channels = self->contents.channels;

  return channels ? channels * sizeof (float) : sizeof (guint64);
}

/* At the file's own rate, and from `wanted` on. */
static gsize
read_own (VdacReader *self, gpointer samples, gsize max)
{
  while (!self->failure) {
    const gboolean early = self->position < self->wanted;
    const gsize n = self->format->read (self, samples,
        early ? MIN (max, self->wanted - self->position) : max, &self->failure);

    self->position += n;
    if (n == 0 || self->position > self->wanted)
      return n;
  }
  return 0;
}

/* The mean of each `factor` samples. Those left over at the end are dropped. */
static gsize
read_averaged (VdacReader *self, float *samples, gsize max)
{
  const guint channels = self->contents.channels;
  float block[AVERAGING_BLOCK * VDAC_READER_MAX_CHANNELS];
  double sums[VDAC_READER_MAX_CHANNELS] = { 0 };
  gsize made = 0, summed = 0, n;

  while (made < max &&
      (n = read_own (self, block,
           MIN (AVERAGING_BLOCK, (max - made) * self->factor - summed))) > 0) {
    for (gsize i = 0; i < n; i++) {
      for (guint c = 0; c < channels; c++)
        sums[c] += block[i * channels + c];
      if (++summed < self->factor)
        continue;
      for (guint c = 0; c < channels; c++)
        samples[made * channels + c] = (float) (sums[c] / self->factor);
      memset (sums, 0, sizeof sums);
      summed = 0;
      made++;
    }
  }
  return made;
}

gssize
vdac_reader_read (VdacReader *self, gpointer samples, gsize max, guint64 *index,
    GError **error)
{
  const gsize n = self->factor == 1 ? read_own (self, samples, max)
                                    : read_averaged (self, samples, max);

  *index = self->position / self->factor - n;
  if (n > 0 || !self->failure)
    return (gssize) n;
  g_propagate_error (error, g_error_copy (self->failure));
  return -1;
}

gboolean
vdac_reader_seek (VdacReader *self, guint64 index, GError **error)
{
  self->wanted = MIN (index, G_MAXINT64 / self->factor) * self->factor;
  g_clear_error (&self->failure);
  return self->format->seek (self, self->wanted, error);
}
