/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import.h"

static const char *const seeds[] = {
  "X,CH1,CH2,Start,Increment,\nSequence,Volt,mV,0,1e-9\n0,1.5,2,\n1,2.5,3,\n2,"
  "1,0,\n",
  "Record Length;3\nSample rate: 1 "
  "MHz\nZeit;A\n(us);(mV)\n\n0,0;1,5\n1,0;2\n2,0;3\n",
  "time\tV(g)\tI(r)\n0\t0\t0\n1e-9\t1\t1\n5e-8\t0.5\t2\n6e-8\t0\t1\nStep "
  "2\n0\t0\t0\n",
  "[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 0x1f, 14]\n",
};

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  const char *seed = seeds[size % G_N_ELEMENTS (seeds)];
  g_autoptr (GString) edited = edit (seed, strlen (seed), data, size);
  g_autofree char *text = g_strndup (size ? (const char *) data : "", size);
  g_autofree char *signals = g_strconcat ("gy=", text, NULL);

  check_file ("a", size ? (const char *) data : "", size,
      &(VdacReaderSettings){ 1e6, NULL });
  check_file ("a", edited->str, edited->len,
      &(VdacReaderSettings){ size % 3 ? 0 : 1e7, size % 7 ? NULL : signals });
  return 0;
}
