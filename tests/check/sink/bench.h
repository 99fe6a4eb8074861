/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the sink's suites share: pictures to feed, ways to read the waveform,
 * and pipelines that are driven step by step. */

#include "support.h"

#include <gst/app/app.h>
#include <gst/check/gstharness.h>

/* A raster small enough for long runs: 64x48 in 80x50, with the picture at
 * sample 14 of line 3. @mhz is 0.1 for 25 frames a second. */
#define TINY(mhz) "modeline=\"" #mhz " 64 66 72 80 48 48 49 50\""
#define TINY_SAMPLES 80
#define TINY_VIDEO "video/x-raw,format=GRAY8,width=64,height=48"

/* With these, a grey level of 255 is 0.7 V and black is 0 V. */
#define DAC "videodacsink name=dac clamp=true "
#define FED "appsrc name=in ! " DAC
#define TO_TEST " dac.waveform ! " TEST_SINK

/* Grey pictures for @caps, with one level in the even rows and one in the odd.
 * The levels are full range, whatever the caps' is. */
GstBuffer *bench_fields (const char *caps, guint even, guint odd);
GstBuffer *bench_grey (const char *caps, guint level);
/* Stamps and returns @buffer. Times are in milliseconds, or -1 for none. */
GstBuffer *bench_at (GstBuffer *buffer, double time_ms, double duration_ms);

/* Volts at sample @x of @line, from 1, in a raster of @samples a line. */
double bench_volts (
    GstBuffer *frame, guint samples, guint line, guint x, guint channel);
/* The same on G/Y, as a grey level of 0 to 255. */
int bench_level (GstBuffer *frame, guint samples, guint line, guint x);
/* The grey level in the middle of each TINY frame of @run, as "10 20 20". */
char *bench_levels (const TestRun *run);
/* A field of the last `videodac` message of a run that had no error. */
const char *bench_info (const TestRun *run, const char *field);

typedef struct
{
  GstElement *pipeline;
  GstElement *dac, *in, *out; /* the elements of those names, or NULL */
} Bench;

Bench *bench_new (const char *format, ...) G_GNUC_PRINTF (1, 2);
/* Fails if an error is left on the bus. */
void bench_free (Bench *bench);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Bench, bench_free)

/* Waits until the state is reached. */
void bench_set_state (Bench *bench, GstState state);
void bench_wait_for_preroll (Bench *bench);
/* Waits for a message of @type, and fails on an error that is not of it. */
GstMessage *bench_wait (Bench *bench, GstMessageType type);
void bench_wait_for_eos (Bench *bench);
/* The next sample of `out`, or NULL at EOS. */
GstSample *bench_pull (Bench *bench);
/* The `standard` in a sample's caps. */
const char *bench_standard (GstSample *sample);

/* Whether the element exists, as videodacscope does not without Cairo. */
gboolean bench_has (const char *factory);

#define assert_levels(run, expected)               \
  G_STMT_START                                     \
  {                                                \
    g_autofree char *levels_ = bench_levels (run); \
    assert_equals_string (levels_, expected);      \
  }                                                \
  G_STMT_END
