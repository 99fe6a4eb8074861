/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A test bench for videodacchip: a list of words in, the samples out. It needs
 * no running test, so the program that prints the docs' table shares it. */

#include <gst/gst.h>

#include <complex.h>

/* The format of the pins, stated apart from the code under test. */
#define SYNC (G_GUINT64_CONSTANT (1) << 32)
#define SYNC_T (G_GUINT64_CONSTANT (1) << 33)
#define BLANK (G_GUINT64_CONSTANT (1) << 34)
#define M1 (G_GUINT64_CONSTANT (1) << 35)
#define M2 (G_GUINT64_CONSTANT (1) << 36)
#define BUSES(gy, bpb, rpr) \
  ((guint64) (gy) | (guint64) (bpb) << 10 | (guint64) (rpr) << 20)
#define ALL_BUSES(code) BUSES (code, code, code)
#define ACTIVE (SYNC | BLANK)

#define PINS_CAPS "application/x-videodac-pins, rate=80000000"

/* Longer than any delay, and than any edge. */
#define LAB_SETTLE 32

/* An empty array of words. */
GArray *lab_words (void);
void lab_hold (GArray *words, guint64 pins, guint n_clocks);

/* A sync pulse that loads the latches: the levels of M1 and M2 in @after_fall
 * as BLNK_INT and INS3_INT, and in @after_rise as M1_INT and M2_INT. */
void lab_program (GArray *words, guint64 after_fall, guint64 after_rise);

GstBuffer *lab_buffer (const GArray *words);

/* The interleaved output of videodacchip with @properties, for @words. */
float *lab_run (const GArray *words, int clock_hz, const char *properties, ...)
    G_GNUC_PRINTF (3, 4);

/* The same for pins in @caps, cut into buffers of 1 to @max_bytes. */
float *lab_run_cut (const GArray *words, const char *caps,
    const char *properties, gsize max_bytes, GRand *rand, gsize *n_floats);

/* Runs @words with @properties in one buffer on one thread, and again with
 * @more and cut. Says how the outputs differ, or returns NULL. */
char *lab_compare_cut (const GArray *words, const char *properties,
    const char *more, gsize max_bytes, GRand *rand);

/* The complex amplitude of what has @cycles in @n samples of one channel. */
double complex lab_tone (const float *samples, gsize n, double cycles);

/* The power in each bin of one channel's @n samples, a power of two. */
double *lab_spectrum (const float *samples, gsize n);

double lab_db (double ratio);
