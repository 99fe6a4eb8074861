/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "orc/kernels.h"

void
vdac_kernels_init (void)
{
#ifdef HAVE_ORC
  static gsize compiled;

  if (g_once_init_enter (&compiled)) {
    vdac_orc_init_unpack ();
    vdac_orc_init_codes ();
    vdac_orc_init_currents ();
    g_once_init_leave (&compiled, TRUE);
  }
#endif
}
