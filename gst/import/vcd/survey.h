/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* How each signal of a VCD behaves, which tells clocks and syncs apart. */

#include "import/vcd/parser.h"

/* Of one bit, or of a whole net, which is high when it is not 0. Times are in
 * ticks. */
typedef struct
{
  guint64 changes;     /* between known values */
  guint64 fingerprint; /* equal for signals that are alike throughout */
  double shortest;     /* between two changes, once it has settled; or 0 */
  gboolean high;       /* at the end */

  guint64 rises;
  double first_rise;
  /* The longest run of evenly spaced rises: */
  guint64 run;   /* periods in it */
  double period; /* their mean, or 0 */
  double duty;   /* the part of the last one that it was high for */
  /* The latest whole stretch at each level, or 0: */
  double low_time, high_time;

  /*< private >*/
  guint64 value, new_run;
  gboolean known;
  double last_change, last_rise, new_run_start;
} VdacActivity;

typedef struct _VdacSurvey VdacSurvey;

/* Watches every net of @vcd, which must be at its start. */
VdacSurvey *vdac_survey_new (VdacVcd *vcd);
void vdac_survey_free (VdacSurvey *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VdacSurvey, vdac_survey_free)

/* Reads up to @steps times further. Returns 1, 0 at the end, or -1. */
int vdac_survey_advance (VdacSurvey *self, guint steps, GError **error);

const VdacActivity *vdac_survey_net (const VdacSurvey *self, guint net);
/* A bit of a wider net is followed from the first call for it. */
const VdacActivity *vdac_survey_bit (VdacSurvey *self, guint net, guint bit);

/* The greatest step that all the file's times lie on, and the least step
 * between two of them. */
double vdac_survey_common_step (const VdacSurvey *self);
double vdac_survey_least_step (const VdacSurvey *self);
