/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Waveforms in memory, and what a cable or a recorder may do to them. */

#include "support.h"

typedef struct
{
  float *samples;
  gsize n_samples;
  guint channels;
  double rate_hz;
} Wave;

void wave_free (Wave *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Wave, wave_free)

Wave *wave_new (gsize n_samples, guint channels, double rate_hz);

/* @n_frames of videotestsrc with @source, through videodac with @dac. @source
 * may end in "! caps". */
Wave *wave_from_dac (guint n_frames, const char *source, const char *dac);

gboolean wave_has_hacktv (void);
/* Its test card in @mode, "pal" or "ntsc", from line 1. */
Wave *wave_from_hacktv (const char *mode, double rate_hz, gsize n_samples);

/* Channel 0 alone, at @rate_hz, each sample the mean over its time. */
Wave *wave_resample_green (const Wave *self, double rate_hz);

/* A copy of @n samples at @start. */
Wave *wave_part (const Wave *self, gsize start, gsize n);
/* Removes @n samples at @start. */
void wave_cut (Wave *self, gsize start, gsize n);
void wave_append (Wave *self, const Wave *other);
/* value * @gain + @offset, plus Gaussian noise of @deviation. */
void wave_distort (
    Wave *self, double gain, double offset, double deviation, GRand *random);

/* Plays @self, without hints and in buffers of @cut bytes, into @line. */
TestRun *wave_play (const Wave *self, gsize cut, const char *line);
