/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Runs a signal into videoadc, and reads the verdict on its last frame. */

#include "support.h"

/* Seeds of a test that injects a fault of random size. */
#define N_SEEDS 6
#define add_seeded_test(tcase, test) \
  tcase_add_loop_test (tcase, test, 0, N_SEEDS)

#define RGB " ! video/x-raw,format=RGB"
#define VGA " standard=vesa-640x480-60"
#define ADV " variant=adv7123"

typedef struct
{
  GstStructure *message;
  char *violations, *causes; /* one to a line */
  guint n_causes;
} Findings;

void findings_free (Findings *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Findings, findings_free)

/* The format is of what follows "videotestsrc num-buffers=1 ", up to the last
 * of videoadc's properties. */
Findings *judge (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* A waveform to tamper with. */
typedef struct
{
  float *samples;
  gsize n_samples;
  guint channels;
  GstCaps *caps;
} Signal;

/* The format is as for judge(), but ends with the DAC. */
Signal *signal_new (const char *format, ...) G_GNUC_PRINTF (1, 2);
void signal_free (Signal *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Signal, signal_free)

#define SAMPLE(signal, index, channel) \
  ((signal)->samples[(gsize) (index) * (signal)->channels + (channel)])

/* Leaves the caps as a WAV file would have them, but for the colour space. */
void signal_drop_hints (Signal *self);
Findings *signal_judge (const Signal *self, const char *properties);

double field (const Findings *self, const char *name);
const char *text_field (const Findings *self, const char *name);

/* Fails unless a cause matches the regular expression, in which # stands for a
 * number and @ for one with an SI prefix. Returns the first of those. */
double named (const Findings *self, const char *pattern);
/* The same, and it must be the only cause and come with a violation. */
double blamed (const Findings *self, const char *pattern);
void expect_no_cause (const Findings *self);
/* No violation and no cause. */
void expect_clean (const Findings *self);

/* From @low to @high, the same for each @seed; with @either_sign, negative for
 * odd seeds. */
double draw (guint seed, double low, double high, gboolean either_sign);
