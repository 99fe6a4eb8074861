/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import.h"

static const char *
make_seed (void)
{
  static GString *seed;

  if (seed)
    return seed->str;
  seed = g_string_new (
      "$comment 2 channels at 1 MHz $end $timescale 1 us $end $scope module t "
      "$end $var wire 1 ! clk $end $var wire 1 h hs $end $var wire 1 v vs $end "
      "$var wire 1 d blank $end $var wire 2 r r [1:0] $end $var wire 1 g g [1] "
      "$end $var wire 1 G g [0] $end $var reg 1 long b0 $end $var reg 8 u "
      "uo_out "
      "$end $var reg 6 p rgb $end $upscope $end $enddefinitions $end\n"
      "$dumpvars bx r 0d $end\n");
  for (guint i = 0; i < 400; i++) {
    g_string_append_printf (seed, "#%u %u!\n", i, i % 2);
    if (i % 50 < 8)
      g_string_append_printf (
          seed, "%dh %dv b1%u r 1long\n", i % 50 > 4, i > 99, i % 2);
  }
  return seed->str;
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  g_autofree char *text = g_strndup (size ? (const char *) data : "", size);
  g_autofree char *whole = g_strconcat ("$var wire 1 ! ", text, NULL);
  g_autofree char *signals = g_strconcat ("r=", text, NULL);
  g_autoptr (GString) edited =
      edit (make_seed (), strlen (make_seed ()), data, size);

  check_file ("a", whole, strlen (whole), &(VdacReaderSettings){ 0 });
  check_file ("a", edited->str, edited->len,
      &(VdacReaderSettings){ 0, size % 4 == 1 ? "clk=none" : NULL });
  if (size % 4 == 3)
    check_file ("a", make_seed (), strlen (make_seed ()),
        &(VdacReaderSettings){ 1e6, signals });
  return 0;
}
