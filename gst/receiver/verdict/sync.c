/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The type, polarity and form of sync. */

#include "raster/pulses.h"
#include "receiver/verdict/judges.h"
#include "receiver/vertical.h"

/* What a TTL input takes for high. */
#define TTL_HIGH_VOLTS 2.0
/* More lines than any field has, at its line rate. */
#define LONGEST_FIELD_S (1 / 23.0)

VdacVerticalSync
vdac_nominal_vertical_sync (const VdacInquiry *self)
{
  const VdacRaster *raster = self->raster;
  VdacVerticalSync sync = { .start = vdac_vertical_lead (raster),
    .length = raster->serrated_half_lines / 2.0 };

  for (const VdacSyncRun *run = raster->runs;
       run && run->first_line && run->first_line < raster->lines / 2; run++) {
    const double lines = run->last_line - run->first_line + 1;

    if (run->halves[0] == VDAC_HALF_BROAD)
      sync.length += run->halves[1] == VDAC_HALF_EQUALISING ? lines / 2 : lines;
  }
  if (self->frame->sync_source == VDAC_SYNC_SEPARATE_WIRES && raster->runs)
    sync.length = ceil (sync.length);
  return sync;
}

static void
check_wire (const VdacInquiry *self, const char *name, const VdacWire *wire,
    gboolean due_positive)
{
  static const char *const polarities[] = { "negative", "positive" };
  const gboolean positive = vdac_wire_is_positive (wire);

  if (positive == !!due_positive)
    return;
  vdac_violation (self, "%s sync is %s; it must be %s.", name,
      polarities[positive], polarities[!positive]);
  vdac_cause (self,
      "%s sync has the wrong polarity: invert it, so that it rests %s and "
      "pulses %s.",
      name, positive ? "high" : "low", positive ? "low" : "high");
}

static void
check_logic_level (
    const VdacInquiry *self, const char *name, const VdacWire *wire)
{
  const double high = MAX (wire->idle, wire->active) * self->volts;

  /* The wires of a waveform in milliamps are in volts all the same. */
  if (self->calibrated && self->volts == 1 && high < TTL_HIGH_VOLTS)
    vdac_violation (self, "%s sync rises to %s; the limit is at least %.0f V.",
        name, vdac_measure (high, "V").text, TTL_HIGH_VOLTS);
}

static void
check_polarity (const VdacInquiry *self)
{
  const VdacFrame *frame = self->frame;

  if (frame->inverted && self->calibrated) {
    vdac_violation (self, "Sync goes positive; it must go negative.");
    vdac_cause (self,
        "The whole signal has the wrong polarity: look for an inverting stage, "
        "or for a demodulator that gives it so.");
  }
  if (frame->sync_source == VDAC_SYNC_COMPOSITE_WIRE)
    check_wire (self, "Composite", &frame->h_wire, FALSE);
  if (frame->sync_source != VDAC_SYNC_SEPARATE_WIRES)
    return;

  const gboolean has_vertical = frame->n_vertical_syncs > 0;
  check_logic_level (self, "Horizontal", &frame->h_wire);
  if (has_vertical)
    check_logic_level (self, "Vertical", &frame->v_wire);
  /* Line sync alone does not tell rasters of either polarity apart. */
  if (!self->raster || (frame->partial && self->context->n_standards == 0))
    return;
  check_wire (self, "Horizontal", &frame->h_wire, self->raster->hsync_positive);
  if (has_vertical)
    check_wire (self, "Vertical", &frame->v_wire, self->raster->vsync_positive);
}

static void
check_serration (const VdacInquiry *self)
{
  const VdacFrame *frame = self->frame;

  if (frame->serration == VDAC_SERRATION_XOR) {
    vdac_violation (self,
        "Line sync's edges are %s late during vertical sync; the limit is 0.",
        vdac_measure (frame->sync_samples / frame->rate_hz, "s").text);
    vdac_cause (self,
        "Composite sync is the XOR of H and V, which bends the top of the "
        "picture: end each serration at 0H, one sync width earlier.");
  } else if (frame->serration == VDAC_SERRATION_NONE) {
    vdac_violation (self,
        "Line sync stops for the %s of vertical sync; the limit is 0.",
        vdac_count (round (frame->vertical_syncs[0].length * 2) / 2, "line")
            .text);
    vdac_cause (self, "%s",
        frame->sync_source == VDAC_SYNC_SEPARATE_WIRES
            ? "Horizontal sync is missing during vertical sync: keep it "
              "running on every line."
            : "Vertical sync has no serrations, as when H and V are simply "
              "ANDed: release sync for one sync width before each 0H.");
  }
}

static void
check_vertical_length (const VdacInquiry *self)
{
  const VdacFrame *frame = self->frame;
  const double due = vdac_nominal_vertical_sync (self).length;
  /* Half lines may be rounded either way on a wire. */
  const double slack =
      frame->interlaced && frame->sync_source == VDAC_SYNC_SEPARATE_WIRES ? 0.5
                                                                          : 0;

  for (guint i = 0; i < frame->n_vertical_syncs; i++) {
    const double lines = round (frame->vertical_syncs[i].length * 2) / 2;

    if (fabs (lines - due) > slack) {
      vdac_violation (self, "Vertical sync lasts %s; that of %s lasts %g.",
          vdac_count (lines, "line").text, self->raster->nick, due);
      vdac_cause (self, "Vertical sync is %s too %s: make it last %g.",
          vdac_count (lines - due, "line").text, lines > due ? "long" : "short",
          due);
      return;
    }
  }
}

static void
check_vertical (const VdacInquiry *self)
{
  const VdacFrame *frame = self->frame;

  if (frame->n_vertical_syncs == 0) {
    if (frame->partial &&
        frame->n_lines / vdac_frame_line_rate_hz (frame) > LONGEST_FIELD_S)
      vdac_cause (self,
          "There is no vertical sync: check its wire, or that it is mixed into "
          "composite sync.");
    return;
  }
  if (!self->is_distorted)
    check_serration (self);
  if (self->raster && !frame->partial)
    check_vertical_length (self);
}

void
vdac_judge_sync (const VdacInquiry *self)
{
  static const char *const types[] = { "bi-level", "tri-level" };
  const VdacFrame *frame = self->frame;
  const VdacRaster *raster = self->raster;

  if (raster && !vdac_inquiry_has_wires (self) && !self->is_distorted &&
      frame->tri_level != raster->tri_level)
    vdac_violation (self, "Sync is %s; %s has %s sync.",
        types[frame->tri_level], raster->nick, types[raster->tri_level]);
  check_polarity (self);
  check_vertical (self);
}
