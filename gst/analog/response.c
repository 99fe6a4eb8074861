/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "analog/response.h"

#include <math.h>

#define SETTLED 0.02 /* the band of the settling time */
#define FIT_PASSES 16
#define BISECTIONS 40
/* After this many time constants the pole has less than 1e-6 to go. */
#define POLE_LIFE 14
/* No datasheet has it. It is over before any chip's edge begins. */
#define GLITCH_WIDTH_NS 1.0

/* A step that starts at time 0. A pole of 0 makes it square. */
typedef struct
{
  double pole_ns;
  double creep, creep_ns; /* the part that arrives on a straight line */
} Step;

static double
pole_at (const Step *step, double ns)
{
  if (ns <= 0)
    return 0;
  return ns >= POLE_LIFE * step->pole_ns ? 1 : -expm1 (-ns / step->pole_ns);
}

static double
step_at (const Step *step, double ns)
{
  const double creep = step->creep > 0 ? CLAMP (ns / step->creep_ns, 0, 1) : 0;

  return pole_at (step, ns) * (1 - step->creep) + creep * step->creep;
}

/* The integral from 0 to @ns of what the step has still to go. */
static double
lag_until (const Step *step, double ns)
{
  if (ns <= 0)
    return ns;

  const double t = MIN (ns, step->creep_ns);
  const double creep = step->creep > 0 ? t - t * t / (2 * step->creep_ns) : 0;
  return step->pole_ns * pole_at (step, ns) * (1 - step->creep) +
      creep * step->creep;
}

static double
time_of (const Step *step, double level)
{
  double early = 0, late = POLE_LIFE * step->pole_ns + step->creep_ns;

  for (guint i = 0; i < BISECTIONS; i++) {
    const double middle = (early + late) / 2;
    *(step_at (step, middle) < level ? &early : &late) = middle;
  }
  return late;
}

/* The pole sets the rise time and the creep the settling time, but each moves
 * the other's a little. */
static Step
fit_step (const VdacStepFigures *edge)
{
  Step step = { .pole_ns = edge->rise_ns / log (9),
    .creep_ns = edge->creep_ns };

  for (guint i = 0; edge->rise_ns > 0 && i < FIT_PASSES; i++) {
    const double settled_ns = time_of (&step, 0.5) + edge->settling_ns;
    const double pole_left = 1 - pole_at (&step, settled_ns);

    step.creep =
        (SETTLED - pole_left) / (1 - settled_ns / step.creep_ns - pole_left);
    step.pole_ns *=
        edge->rise_ns / (time_of (&step, 0.9) - time_of (&step, 0.1));
  }
  return step;
}

/* The step's mean over the sample that starts at @ns. */
static double
step_mean (const Step *step, double ns, double sample_ns)
{
  if (ns + sample_ns <= 0)
    return 0;
  return 1 -
      (lag_until (step, ns + sample_ns) - lag_until (step, ns)) / sample_ns;
}

/* The data feeds through at the clock, ahead of the edge. As this goes with the
 * step and has its sign, what a rise adds, the fall takes back. */
static double
glitch_mean (double area_ns, double ns, double sample_ns)
{
  const double overlap = MIN (ns + sample_ns, GLITCH_WIDTH_NS) - MAX (ns, 0);

  return MAX (overlap, 0) / GLITCH_WIDTH_NS * area_ns / sample_ns;
}

static void
init_settled (VdacResponse *self, const Step *step, double clock_ns, guint late)
{
  for (guint ago = 0; ago + late < VDAC_RESPONSE_CLOCKS; ago++) {
    for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++)
      self->level[0][ago + late][c] =
          (float) (step_at (step, (ago + 1) * clock_ns) -
              step_at (step, ago * clock_ns));
  }
}

void
vdac_response_init (VdacResponse *self, const VdacStepFigures *edge,
    double glitch_ns, double clock_hz, guint oversample, guint late_samples)
{
  static const double skew[] = {
    [VDAC_GY] = 0, [VDAC_BPB] = -0.5, [VDAC_RPR] = 0.5
  };
  const Step step = fit_step (edge);
  const double clock_ns = 1e9 / clock_hz, sample_ns = clock_ns / oversample;
  const double start_ns = edge->delay_ns - time_of (&step, 0.5);

  *self = (VdacResponse){ 0 };
  if (oversample == 1) {
    init_settled (self, &step, clock_ns, late_samples);
    return;
  }
  for (guint i = 0; i + late_samples < VDAC_RESPONSE_CLOCKS * oversample; i++) {
    const guint phase = (i + late_samples) % oversample;
    const guint ago = (i + late_samples) / oversample;
    const double glitch = glitch_mean (glitch_ns, i * sample_ns, sample_ns) -
        glitch_mean (glitch_ns, i * sample_ns - clock_ns, sample_ns);

    for (VdacChannel c = 0; c < VDAC_N_CHANNELS; c++) {
      const double ns = i * sample_ns - start_ns - skew[c] * edge->skew_ns;

      if (edge->rise_ns == 0) {
        self->level[phase][ago][c] = i < oversample;
        continue;
      }
      self->level[phase][ago][c] = (float) (step_mean (&step, ns, sample_ns) -
          step_mean (&step, ns - clock_ns, sample_ns) + glitch);
      self->spike[phase][ago][c] = (float) (oversample *
          (pole_at (&step, ns + sample_ns) - pole_at (&step, ns)));
    }
  }
}
