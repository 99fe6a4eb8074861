/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the names of a VCD's signals suggest that they are. */

#include "import/vcd/wiring.h"

/* Meanings beyond VdacRole's. */
enum
{
  VDAC_NAME_BLANK = VDAC_N_ROLES, /* active at either level */
  VDAC_NAME_RGB,                  /* all colours on one bus */
  VDAC_NAME_BGR,
  VDAC_NAME_GREY,
  VDAC_NAME_TINY_VGA
};

typedef struct
{
  const VdacVcdVariable *variable;
  guint meaning;
  /* The other words of the name, less any of polarity: "vga" for VGA_HS. */
  char *family;
  int merit;          /* higher for a name that is more like a board's pin */
  gboolean is_plain;  /* it has no unknown word */
  gboolean is_output; /* it has a word such as `vga` or `dac` */
  gboolean is_low;    /* it says that it is active low */
  int bit;            /* the 2 of a one-bit `red2`, else -1 */
} VdacName;

/* An array of VdacName, by falling merit. A signal may be in it more than once,
 * as `r_g` is. */
GArray *vdac_names_find (const VdacVcd *vcd);
