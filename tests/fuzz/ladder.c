/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Any text is refused with a message, or gives a ladder that can be solved and
 * whose white lies between ground and the logic level. */

#include "chip/ladder.h"

#include <math.h>

int LLVMFuzzerTestOneInput (const guint8 *data, size_t size);

static void
check_text (const char *text)
{
  g_autoptr (GError) error = NULL;
  VdacLadder ladder;
  double inl, dnl;

  if (!vdac_ladder_parse (text, &ladder, &error)) {
    g_assert (g_utf8_validate (error->message, -1, NULL));
    return;
  }
  g_assert (ladder.bits >= 1 && ladder.bits <= VDAC_LADDER_MAX_BITS);

  const VdacNorton norton = vdac_ladder_solve (&ladder, 0, NULL);
  const double white =
      75 * vdac_norton_siemens (&norton, (1u << ladder.bits) - 1, 75);
  g_assert (white > 0 && white < 1);
  vdac_ladder_linearity (&ladder, 0, &inl, &dnl);
  g_assert (isfinite (inl) && isfinite (dnl));
  g_free (vdac_ladder_warning (&ladder));
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  g_autofree char *text = g_strndup ((const char *) data, size);
  g_autofree char *r_2r = g_strconcat ("r-2r ", text, NULL);

  check_text (text);
  check_text (r_2r);
  return 0;
}
