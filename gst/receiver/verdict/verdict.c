/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "receiver/verdict/verdict.h"

#include "receiver/nominal.h"
#include "receiver/verdict/compliance.h"

#include <math.h>

VdacVerdict *
vdac_verdict_new (const VdacFrame *frame, const VdacContext *context)
{
  VdacVerdict *self = g_new (VdacVerdict, 1);
  const double volts = context->volts > 0
      ? context->volts
      : VDAC_SYNC_VOLTS / frame->levels[0].sync_amplitude;

  *self = (VdacVerdict){
    .nearest = frame->raster,
    .front_porch_s = NAN,
    .back_porch_s = NAN,
    .v_front_porch = NAN,
    .v_sync_lines = NAN,
    .v_back_porch = NAN,
    .clocks_per_line = context->clock_hz > 0
        ? context->clock_hz / vdac_frame_line_rate_hz (frame)
        : NAN,
    .violations = vdac_compliance_check (frame, volts, context->ypbpr),
    .causes = g_new0 (char *, 1),
  };
  return self;
}

void
vdac_verdict_free (VdacVerdict *self)
{
  g_strfreev (self->violations);
  g_strfreev (self->causes);
  g_free (self);
}
