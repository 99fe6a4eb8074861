/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Gives the framer's samples to its callbacks, and lets go of them. */

#include "receiver/framer-private.h"

/* The samples up to @position, as a gap of @kind. */
void vdac_hand_over_gap (VdacFramer *self, VdacGapKind kind, double position);
/* The same for samples with line sync. */
void vdac_hand_over_lines (VdacFramer *self, double position);
/* Forgets its lines too. */
void vdac_hand_over_frame (VdacFramer *self, const VdacCut *cut);
void vdac_hand_over_partial (VdacFramer *self, guint n_lines);
/* A stream that gave no frame may hold one in two parts. Else it is partial. */
void vdac_hand_over_record (VdacFramer *self);

/* FALSE if the lines are likely a picture's blanking or stripe, which stops in
 * vertical blanking, as sync does not. */
gboolean vdac_framer_has_line_sync (const VdacFramer *self);

/* Drops the samples before @first, which have been handed over. */
void vdac_framer_keep_from (VdacFramer *self, gsize first);
/* Drops all but those of the lines that are held, and a margin. */
void vdac_framer_drop_samples (VdacFramer *self);
void vdac_framer_forget_lines (VdacFramer *self, guint n_lines);
void vdac_framer_stop_following (VdacFramer *self);
