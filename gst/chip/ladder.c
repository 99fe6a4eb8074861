/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/ladder.h"

#include <math.h>

char *
vdac_ladder_warning (const VdacLadder *self)
{
  for (guint bit = 1; bit < self->bits; bit++) {
    if (self->link_ohms[bit] > self->leg_ohms[bit])
      return g_strdup_printf (
          "The ladder's R of %g ohms is above its 2R of %g, so its steps are "
          "very uneven. If the board is not built so, give R first.",
          self->link_ohms[bit], self->leg_ohms[bit]);
    if (self->leg_ohms[bit] > self->leg_ohms[bit - 1])
      return g_strdup_printf (
          "The ladder has %g ohms on bit %u but only %g on bit %u, so a higher "
          "code can be darker. If the board is not built so, list the smallest "
          "resistor, the highest bit's, first.",
          self->leg_ohms[bit], bit, self->leg_ohms[bit - 1], bit - 1);
  }
  return NULL;
}

/* From ground upwards, each link divides all that is below it. */
VdacNorton
vdac_ladder_solve (const VdacLadder *self, double r_driver_ohms,
    const double errors[VDAC_LADDER_MAX_RESISTORS])
{
  static const double none[VDAC_LADDER_MAX_RESISTORS];
  const double *leg_errors = errors ? errors : none;
  const double *link_errors = leg_errors + VDAC_LADDER_MAX_BITS;
  VdacNorton norton = { 0 };

  for (guint bit = 0; bit < self->bits; bit++) {
    const double link = self->link_ohms[bit] * (1 + link_errors[bit]);
    const double leg = self->leg_ohms[bit] * (1 + leg_errors[bit]);

    for (guint below = 0; below < bit; below++)
      norton.bit_siemens[below] /= 1 + norton.siemens * link;
    norton.bit_siemens[bit] = 1 / (leg + r_driver_ohms);
    norton.siemens =
        norton.bit_siemens[bit] + 1 / (link + (bit ? 1 / norton.siemens : 0));
  }
  return norton;
}

double
vdac_norton_siemens (const VdacNorton *self, guint code, double load_ohms)
{
  double sum = 0;

  for (guint bit = 0; bit < VDAC_LADDER_MAX_BITS; bit++)
    sum += code >> bit & 1 ? self->bit_siemens[bit] : 0;
  return sum / (1 + self->siemens * load_ohms);
}

void
vdac_ladder_linearity (const VdacLadder *self, double r_driver_ohms,
    double *inl_lsb, double *dnl_lsb)
{
  const VdacNorton norton = vdac_ladder_solve (self, r_driver_ohms, NULL);
  const guint top = (1u << self->bits) - 1;
  const double lsb = vdac_norton_siemens (&norton, top, 0) / top;
  double last = 0;

  *inl_lsb = *dnl_lsb = 0;
  for (guint code = 1; code <= top; code++) {
    const double error = vdac_norton_siemens (&norton, code, 0) / lsb - code;

    *inl_lsb = fmax (*inl_lsb, fabs (error));
    *dnl_lsb = fmax (*dnl_lsb, fabs (error - last));
    last = error;
  }
}
