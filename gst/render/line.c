/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "render/line.h"

#include <string.h>

static void
add_span (VdacLine *self, guint start, guint end, VdacLevel level)
{
  if (start < end)
    self->spans[self->n_spans++] =
        (VdacSpan){ .start = start, .end = end, .level = level };
}

/* From one pulse to the next. The picture lies within one such gap. */
static void
add_gap (VdacLine *self, guint start, guint end)
{
  if (self->active_start >= start && self->active_start < end &&
      self->active_end > self->active_start) {
    add_span (self, start, self->active_start, VDAC_LEVEL_BLANK);
    start = self->active_end;
  }
  add_span (self, start, end, VDAC_LEVEL_BLANK);
}

static void
set_picture (VdacLine *self, const VdacPlan *plan,
    const VdacPlacement *placement, const VdacActiveLine *active)
{
  const guint picture_start = plan->raster.picture_start;

  self->row = active->row;
  self->field = active->field;
  self->row_start = picture_start + placement->left;
  self->active_start = active->start;
  self->active_end = active->end;
  /* The chip takes the first word after BLANK rises for a Cb. */
  if (vdac_input_is_422 (plan->mode.input))
    self->active_start += (active->start - picture_start) % 2;

  if (self->row < 0) {
    add_span (self, self->active_start, self->active_end, VDAC_LEVEL_DATA);
  } else {
    add_span (self, self->active_start, self->row_start, VDAC_LEVEL_DATA);
    add_span (self, self->row_start + placement->width, self->active_end,
        VDAC_LEVEL_DATA);
  }
}

void
vdac_line_init (VdacLine *self, const VdacPlan *plan,
    const VdacPlacement *placement, guint number)
{
  VdacActiveLine active;
  VdacPulse pulses[VDAC_MAX_PULSES];
  guint n_pulses = 0, at = 0;

  *self = (VdacLine){ .row = -1 };
  if (vdac_raster_active_line (&plan->raster, placement, number, &active))
    set_picture (self, plan, placement, &active);

  if (vdac_sync_on_is_video (plan->sync_on))
    n_pulses =
        vdac_raster_pulses (&plan->raster, plan->tri_level, number, pulses);
  for (guint i = 0; i < n_pulses; i++) {
    add_gap (self, at, pulses[i].start);
    add_span (self, pulses[i].start, pulses[i].end,
        pulses[i].high ? VDAC_LEVEL_SYNC_HIGH : VDAC_LEVEL_SYNC_LOW);
    at = pulses[i].end;
  }
  add_gap (self, at, plan->raster.samples);
}

void
vdac_line_write_wires (const VdacPlan *plan, guint number, guint8 *wires)
{
  const VdacRaster *raster = &plan->raster;
  const VdacSyncWire kinds[VDAC_MAX_SYNC_WIRES] = {
    plan->sync_on == VDAC_SYNC_ON_CSYNC ? VDAC_SYNC_WIRE_COMPOSITE
                                        : VDAC_SYNC_WIRE_H,
    VDAC_SYNC_WIRE_V
  };
  const guint n_wires = vdac_sync_on_wires (plan->sync_on);
  guint idle = 0;

  for (guint w = 0; w < n_wires; w++)
    idle |= (guint) !vdac_raster_wire_is_positive (raster, kinds[w]) << w;
  memset (wires, (int) idle, raster->samples);
  for (guint w = 0; w < n_wires; w++) {
    VdacPulse pulses[VDAC_MAX_PULSES];
    const guint n = vdac_raster_wire_pulses (raster, kinds[w], number, pulses);

    for (guint p = 0; p < n; p++) {
      for (guint i = pulses[p].start; i < pulses[p].end; i++)
        wires[i] ^= 1 << w;
    }
  }
}
