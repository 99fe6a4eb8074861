/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The conversion kernels. Each exists in ORC and as a twin in plain C, with the
 * same arguments and the same result to the bit. VDAC_KERNEL calls the
 * ORC one, or its twin in a build without ORC. */

#include "config.h"

#include <glib.h>

#ifdef HAVE_ORC
#include "orc/vdac-codes.h"
#include "orc/vdac-currents.h"
#include "orc/vdac-unpack.h"
#define VDAC_KERNEL(name, ...) vdac_orc_##name (__VA_ARGS__)
#else
#define VDAC_KERNEL(name, ...) vdac_plain_##name (__VA_ARGS__)
#endif

/* Compiles the ORC kernels, and must come before any of them. ORC 0.4.33 would
 * do it at a kernel's first call, without the barrier that threads need. */
void vdac_kernels_init (void);

/* A field from each of @n little-endian words of 8, 16, 32 or 64 bits. ORC
 * needs them aligned to their size. */
void vdac_plain_extract_8 (guint16 *out, const guint8 *in, int n);
void vdac_plain_extract_16 (
    guint16 *out, const guint8 *in, int shift, int mask, int n);
void vdac_plain_extract_32 (
    guint16 *out, const guint8 *in, int shift, int mask, int n);
/* The field is in the low half if @is_high is 0, and in the high if it is -1.
 */
void vdac_plain_extract_64 (
    guint16 *out, const guint8 *in, int is_high, int shift, int mask, int n);

/* The halves of each of @n words of 32 bits. */
void vdac_plain_halve (guint16 *low, guint16 *high, const guint8 *in, int n);

/* Each of @n samples twice. */
void vdac_plain_repeat (guint16 *out, const guint16 *in, int n);
/* The first of each of @n pairs, over the second. */
void vdac_plain_hold_even (guint16 *pairs, int n);

/* A weighted sum, truncated to a code from 0 to @max, with @flags set. */
void vdac_plain_scale (guint16 *out, const guint16 *in, float gain,
    float offset, float max, int flags, int n);
void vdac_plain_mix (guint16 *out, const guint16 *in0, const guint16 *in1,
    const guint16 *in2, float gain0, float gain1, float gain2, float offset,
    float max, int flags, int n);
/* The byte at @shift in each word, on the line through (@pivot, @offset), in
 * fixed point. The gain's fraction is signed, and of 65536. */
void vdac_plain_scale_byte (guint16 *out, const guint16 *in, int shift,
    int pivot, int gain, int gain_fraction, int offset, int min, int max,
    int n);

/* Each code on its own slope. */
void vdac_plain_currents (float *out, const guint16 *codes, const float *gains,
    const float *offsets, int n);
