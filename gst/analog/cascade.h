/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* A filter with any step response, from echoes a sample apart to a droop of
 * seconds. Sparse taps give the sharp part of the response. The smooth rest
 * goes to another such filter at a quarter of the rate, and so on down:
 *
 *   in --+-- taps -------------------------------+-- out
 *        +-- decimate -- cascade -- interpolate -+
 *
 * There is no feedback, so rounding does not build up, and most of the work can
 * be done in any order. A step comes out within 0.1 % of its size. */

#include "analog/step.h"

typedef struct _VdacCascade VdacCascade;

/* The memory for one stretch of interleaved samples on its way through. */
typedef struct _VdacCascadePass VdacCascadePass;

/* A pass holds up to @max_samples. */
VdacCascade *vdac_cascade_new (const VdacStep *step, gsize max_samples);
void vdac_cascade_free (VdacCascade *self);

/* As if @sample had been the input for ever. */
void vdac_cascade_settle (VdacCascade *self, const float *sample);

/* Takes up the stream of @previous, which has the same response. */
void vdac_cascade_continue (VdacCascade *self, const VdacCascade *previous);

VdacCascadePass *vdac_cascade_pass_new (const VdacCascade *self);
void vdac_cascade_pass_free (VdacCascadePass *pass);

/* Where the caller puts the samples. */
float *vdac_cascade_pass_input (VdacCascadePass *pass);

/* Takes in the @n samples of @pass. Passes must come here in their order. */
void vdac_cascade_feed (VdacCascade *self, VdacCascadePass *pass, gsize n);

/* Writes the output for what @pass was fed. Any thread may do so at any time.
 */
void vdac_cascade_finish (
    const VdacCascade *self, VdacCascadePass *pass, float *out);
