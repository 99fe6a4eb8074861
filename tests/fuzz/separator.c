/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libFuzzer target: the sync separator, and all that reads its frames.
 *
 * Random floats would never look like video. So the input is a program that
 * writes small rasters, with pulses of any shape, and damages them. */

#include "receiver/decoder.h"
#include "receiver/framer.h"
#include "receiver/guess.h"
#include "receiver/verdict/verdict.h"

#include "raster/pulses.h"

#include <math.h>

#define MAX_SAMPLES 100000
#define MAX_PROGRAM 128

int LLVMFuzzerTestOneInput (const guint8 *data, size_t size);
size_t LLVMFuzzerMutate (guint8 *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator (
    guint8 *data, size_t size, size_t max_size, guint seed);

typedef struct
{
  const guint8 *data;
  gsize size;
  GArray *values; /* of one channel */
} Program;

/* Where the samples that came back end. */
typedef struct
{
  guint64 position;
  double slack;
} Ledger;

static guint
take (Program *program)
{
  if (program->size == 0)
    return 0;
  program->size--;
  return *program->data++;
}

static float
take_float (Program *program)
{
  guint8 bytes[sizeof (float)];
  float value;

  for (guint i = 0; i < sizeof bytes; i++)
    bytes[i] = take (program);
  memcpy (&value, bytes, sizeof value);
  return value;
}

static float *
extend (Program *program, guint n)
{
  const guint had = program->values->len;

  g_array_set_size (program->values, had + n);
  return &g_array_index (program->values, float, had);
}

static void
write_lines (Program *program, const VdacRaster *raster, double scale)
{
  const gboolean tri_level = raster->tri_level != (take (program) > 200);
  const guint first = take (program), n_lines = take (program) * 6;
  const float picture = (float) take (program) / 255;
  const guint length = (guint) ceil (raster->samples * scale);

  for (guint i = 0; i < n_lines && program->values->len < MAX_SAMPLES; i++) {
    VdacPulse pulses[VDAC_MAX_PULSES];
    const guint n = vdac_raster_pulses (
        raster, tri_level, (first + i) % raster->lines + 1, pulses);
    float *line = extend (program, length);

    for (guint x = length / 3; x < length * 7 / 8; x++)
      line[x] = picture;
    for (guint k = 0; k < n; k++) {
      for (guint x = pulses[k].start * scale; x < pulses[k].end * scale; x++)
        line[x] = pulses[k].high ? 0.3f : -0.3f;
    }
  }
}

static VdacRaster
take_raster (Program *program)
{
  VdacRaster raster = { .nick = "modeline", .family = VDAC_FAMILY_MODELINE };

  raster.samples = 24 + take (program);
  raster.sync_width = 1 + take (program) % (raster.samples / 4);
  raster.picture_start = raster.samples / 3;
  raster.width = raster.samples / 2;
  raster.lines = 8 + take (program);
  raster.scan = take (program) % 2;
  raster.serrated_half_lines = take (program) % 16;
  return raster;
}

static void
damage (Program *program)
{
  const guint kind = take (program) % 4, stride = 1 + take (program);
  const guint n =
      MIN (take (program) << take (program) % 10, program->values->len);
  const float value = take_float (program);
  guint32 state = n;

  for (guint i = program->values->len - n; i < program->values->len;
       i += kind == 0 ? stride : 1) {
    float *at = &g_array_index (program->values, float, i);
    state = state * 1664525 + 1013904223;
    const float results[] = { value, *at + value, *at * value,
      *at + (float) (state >> 24) * (float) stride / 65536 };
    *at = results[kind];
  }
}

static void
run_program (Program *program, double rate_hz)
{
  while (program->size > 0 && program->values->len < MAX_SAMPLES) {
    const guint operation = take (program) % 5;
    if (operation == 0) {
      const VdacRaster raster = take_raster (program);
      write_lines (program, &raster, 1);
    } else if (operation == 1) {
      const VdacRaster *raster =
          vdac_raster_get (take (program) % vdac_raster_count ());
      write_lines (
          program, raster, MIN (rate_hz / vdac_raster_clock_hz (raster), 1));
    } else if (operation == 2) {
      damage (program);
    } else if (operation == 3) {
      extend (program, take (program) * take (program) + 1);
    } else {
      *extend (program, 1) = take_float (program);
    }
  }
}

static void
decode (const VdacFrame *frame)
{
  VdacPictureGuess guess = { 0 };
  const VdacDecoding decoding = { &guess.raster,
    vdac_white_level (frame, 1, TRUE), 0 };
  GstVideoFrame picture = { 0 };

  vdac_guess_raster (&guess, frame, decoding.white);
  vdac_guess_colorspace (&guess, frame, decoding.white, VDAC_COLORSPACE_AUTO);
  g_assert_true (gst_video_info_set_format (&picture.info,
      guess.channels == 1 ? GST_VIDEO_FORMAT_GRAY16_LE
                          : GST_VIDEO_FORMAT_GBR_10LE,
      guess.raster.width, guess.height));
  g_assert_cmpuint (picture.info.size, >, 0);

  guint8 *memory = g_malloc (picture.info.size);
  for (guint c = 0; c < guess.channels; c++)
    picture.data[c] = memory + picture.info.offset[c];
  vdac_decode (frame, &decoding, &picture);
  g_free (memory);
}

static void
on_partial (const VdacFrame *frame, gpointer data)
{
  const double slack = frame->line_samples / 16 + 1;
  const VdacChannelLevels *levels = &frame->levels[0];

  g_assert_cmpfloat (frame->line_starts[0], >=, -slack);
  g_assert_cmpfloat (frame->line_starts[frame->n_lines], <=,
      (double) frame->n_samples + slack);
  for (guint i = 0; i < frame->n_lines; i++)
    g_assert_cmpfloat (frame->line_starts[i], <, frame->line_starts[i + 1]);
  g_assert_true (
      isfinite (frame->sync_samples + frame->jitter_samples + levels->blanking +
          levels->sync_amplitude + levels->peak + levels->noise));
  vdac_verdict_free (vdac_verdict_new (frame, &(VdacContext){ .volts = 1 }));
}

static void
on_frame (const VdacFrame *frame, gpointer data)
{
  Ledger *ledger = data;

  on_partial (frame, data);
  decode (frame);
  if (!frame->stitched)
    *ledger = (Ledger){ frame->offset +
          (guint64) round (frame->line_starts[frame->n_lines]),
      frame->line_samples / 16 + 1 };
}

static void
on_gap (const VdacGap *gap, gpointer data)
{
  Ledger *ledger = data;

  g_assert_cmpfloat (fabs ((double) gap->offset - (double) ledger->position),
      <=, ledger->slack);
  g_assert_true (isfinite (gap->samples[gap->n_samples - 1]));
  *ledger = (Ledger){ .position = gap->offset + gap->n_samples };
}

/* Having one makes libFuzzer try long inputs from the start. */
size_t
LLVMFuzzerCustomMutator (guint8 *data, size_t size, size_t max_size, guint seed)
{
  return LLVMFuzzerMutate (data, size, MIN (max_size, MAX_PROGRAM));
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  static const double rates_hz[] = { 1.2e6, 1.5e6, 2.7e6, 5e6, 1, 48000, 2e9 };
  g_autoptr (GArray) values = g_array_new (FALSE, TRUE, sizeof (float));
  Program program = { data, size, values };
  Ledger ledger = { 0 };
  const guint mode = take (&program);
  const gsize cut = 1 + take (&program) * 97;
  const VdacFramerConfig config = {
    .rate_hz = rates_hz[mode / 2 % G_N_ELEMENTS (rates_hz)],
    .channels = 1 + take (&program) % VDAC_MAX_CHANNELS,
    .eager = (mode & 1) != 0,
    .in_place = (mode & 1) != 0,
    .on_frame = on_frame,
    .on_gap = on_gap,
    .on_partial = on_partial,
    .user_data = &ledger,
  };

  run_program (&program, config.rate_hz);
  float *samples = g_new (float, values->len *config.channels + 1);
  for (gsize i = 0; i < values->len * config.channels; i++)
    samples[i] = g_array_index (values, float, i / config.channels);

  g_autoptr (VdacFramer) framer = vdac_framer_new (&config);
  for (gsize at = 0; at < values->len; at += cut)
    vdac_framer_push (
        framer, samples + at * config.channels, MIN (cut, values->len - at));
  vdac_framer_drain (framer);
  g_free (samples);
  g_assert_cmpfloat (
      fabs ((double) ledger.position - values->len), <=, ledger.slack);
  return 0;
}
