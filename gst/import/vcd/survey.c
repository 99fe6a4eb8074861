/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/vcd/survey.h"

#include <math.h>

/* Resets make the first changes irregular. */
#define SETTLING_CHANGES 4
/* A logic analyser sees a clock's period vary by one sample in three. */
#define PERIOD_TOLERANCE 0.4

typedef struct _Probe
{
  VdacActivity activity;
  guint64 mask;
  guint shift;         /* to the lowest bit of that */
  struct _Probe *next; /* on the same net */
} Probe;

struct _VdacSurvey
{
  VdacVcd *vcd;
  Probe *probes; /* one for the whole of each net */
  guint64 steps;
  double last_time, last_step, common_step, least_step;
};

VdacSurvey *
vdac_survey_new (VdacVcd *vcd)
{
  VdacSurvey *self = g_new0 (VdacSurvey, 1);

  self->vcd = vcd;
  self->probes = g_new0 (Probe, vcd->n_nets);
  for (guint i = 0; i < vcd->n_nets; i++) {
    self->probes[i].mask = G_MAXUINT64;
    vcd->nets[i].watched = TRUE;
  }
  return self;
}

void
vdac_survey_free (VdacSurvey *self)
{
  for (guint i = 0; i < self->vcd->n_nets; i++) {
    for (Probe *probe = self->probes[i].next, *next; probe; probe = next) {
      next = probe->next;
      g_free (probe);
    }
  }
  g_free (self->probes);
  g_free (self);
}

static inline void
note_rise (VdacActivity *self, double time)
{
  const double step = time - self->last_rise;
  const double so_far = self->last_rise - self->new_run_start;

  if (self->rises++ == 0) {
    self->first_rise = self->new_run_start = self->last_rise = time;
    return;
  }
  if (fabs (step * (double) self->new_run - so_far) >
      PERIOD_TOLERANCE * so_far) {
    self->new_run_start = self->last_rise;
    self->new_run = 0;
  }
  self->last_rise = time;
  if (++self->new_run >= self->run) {
    self->run = self->new_run;
    self->period = (time - self->new_run_start) / (double) self->run;
    self->duty = self->high_time / step;
  }
}

static inline void
note_value (VdacActivity *self, guint64 value, gboolean known, double time)
{
  const gboolean changed = known && self->known && value != self->value;
  const gboolean was_high = self->high;
  const double held = time - self->last_change;

  self->known = known;
  self->value = value;
  self->high = value != 0;
  if (!changed)
    return;

  self->fingerprint = (self->fingerprint + value) * 1000003 +
      (guint64) (gint64) MIN (time, 1e18);
  if (self->changes > 0)
    *(was_high ? &self->high_time : &self->low_time) = held;
  if (++self->changes > SETTLING_CHANGES &&
      (self->shortest == 0 || held < self->shortest))
    self->shortest = held;
  self->last_change = time;
  if (!was_high)
    note_rise (self, time);
}

static void
note_time (VdacSurvey *self, double time)
{
  const double step = time - self->last_time;

  self->last_time = time;
  if (++self->steps <= 2 || step == self->last_step)
    return;
  self->last_step = step;
  if (self->least_step == 0 || step < self->least_step)
    self->least_step = step;

  /* Euclid's algorithm, for times that may have fractions. */
  double a = step, b = self->common_step;
  while (b > 1e-3) {
    const double rest = fabs (remainder (a, b));
    a = b;
    b = rest;
  }
  self->common_step = a;
}

int
vdac_survey_advance (VdacSurvey *self, guint steps, GError **error)
{
  VdacVcd *vcd = self->vcd;

  while (steps-- > 0) {
    const int stepped = vdac_vcd_step (vcd, error);
    if (stepped <= 0)
      return stepped;

    if (vcd->n_changed > 0)
      note_time (self, vcd->time);
    for (guint i = 0; i < vcd->n_changed; i++) {
      const VdacVcdNet *net = &vcd->nets[vcd->changed[i]];
      for (Probe *probe = &self->probes[vcd->changed[i]]; probe;
           probe = probe->next)
        note_value (&probe->activity, (net->ones & probe->mask) >> probe->shift,
            !(net->unknown & probe->mask), vcd->time);
    }
  }
  return 1;
}

const VdacActivity *
vdac_survey_net (const VdacSurvey *self, guint net)
{
  return &self->probes[net].activity;
}

const VdacActivity *
vdac_survey_bit (VdacSurvey *self, guint net, guint bit)
{
  const guint64 mask = G_GUINT64_CONSTANT (1) << bit;
  Probe *probe = &self->probes[net];

  while (self->vcd->nets[net].width > 1 && probe->mask != mask) {
    if (!probe->next) {
      probe->next = g_new0 (Probe, 1);
      probe->next->mask = mask;
      probe->next->shift = bit;
    }
    probe = probe->next;
  }
  return &probe->activity;
}

double
vdac_survey_common_step (const VdacSurvey *self)
{
  return self->common_step;
}

double
vdac_survey_least_step (const VdacSurvey *self)
{
  return self->least_step;
}
