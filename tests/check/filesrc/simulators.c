/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Designs under Icarus Verilog and GHDL, from their dumps to a verdict. */

#include "reading.h"

#define SKIPPED 77
#define MODELINE "4 96 102 114 128 40 43 45 56 -hsync -vsync"

/* The index is the designs' BUG. */
static const char *const causes[] = {
  NULL,
  "A line is 1 clock too long",
  "Line sync is 2 pixels early",
  "Vertical sync is 3 lines late",
  "picture during blanking",
  "sync has the wrong polarity",
};

/* Each has the bug as $1 and this folder as $2. */
static const char *const scripts[] = {
  "iverilog -Ptestbench.BUG=$1 -o sim \"$2/design.v\" && vvp -n sim",
  "ghdl -a \"$2/design.vhd\" && ghdl --elab-run testbench -gbug=$1 "
  "--vcd=sim.vcd --stop-time=7ms",
};

static void
simulate (const char *script, guint bug)
{
  g_autofree char *number = g_strdup_printf ("%u", bug);
  g_autofree char *folder = g_build_filename (
      g_getenv ("VIDEODAC_SOURCE_DIR"), "tests", "check", "filesrc", NULL);
  const char *argv[] = { "sh", "-c", script, "sh", number, folder, NULL };
  int status;

  fail_unless (g_spawn_sync (NULL, (char **) argv, NULL,
      G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL, NULL, NULL, NULL, NULL,
      &status, NULL));
  assert_equals_int (status, 0);
}

static void
check_picture (const TestRun *run)
{
  GstMapInfo map;
  GstBuffer *picture = test_run_buffer (run, run->samples->len - 1);

  gst_buffer_map (picture, &map, GST_MAP_READ);
  assert_equals_int (map.size, 96 * 40 * 3);
  for (guint i = 0; i < 96 * 40; i++) {
    const guint8 *pixel = map.data + 3 * i;

    if (fabs (pixel[0] - i % 8 * 255 / 7.0) > 2 ||
        fabs (pixel[1] - i / 96 % 8 * 255 / 7.0) > 2 || pixel[2] < 253)
      fail ("pixel %u is %u, %u, %u", i, pixel[0], pixel[1], pixel[2]);
  }
  gst_buffer_unmap (picture, &map);
}

GST_START_TEST (test_bug_is_named)
{
  const guint bug = __i__ % G_N_ELEMENTS (causes);
  gboolean compliant;

  simulate (scripts[__i__ / G_N_ELEMENTS (causes)], bug);

  g_autoptr (TestRun) run =
      test_run ("videodacfilesrc location=sim.vcd ! videodacchip ! videoadc "
                "modeline=\"" MODELINE
                "\" ! videoconvert ! video/x-raw,format=RGB ! " TEST_SINK);
  const GstStructure *verdict = test_run_message (run, "videoadc");
  fail_unless (verdict && !run->error, "%s", run->error);
  fail_if (run->warnings->len > 0, "%s",
      run->warnings->len ? (char *) run->warnings->pdata[0] : "");

  const GValue *found = gst_structure_get_value (verdict, "causes");
  g_autofree char *text = gst_structure_to_string (verdict);
  gst_structure_get_boolean (verdict, "compliant", &compliant);
  fail_unless (compliant == (bug == 0), "%s", text);
  if (bug == 0)
    check_picture (run);
  else
    fail_unless (gst_value_array_get_size (found) > 0 &&
            strstr (g_value_get_string (gst_value_array_get_value (found, 0)),
                causes[bug]),
        "%s", strstr (text, "violations"));
}
GST_END_TEST

static Suite *
simulators_suite (void)
{
  Suite *suite = suite_create ("filesrc-simulators");

  tcase_add_loop_test (add_folder_case (suite), test_bug_is_named, 0,
      G_N_ELEMENTS (scripts) * G_N_ELEMENTS (causes));
  return suite;
}

int
main (int argc, char **argv)
{
  g_autofree char *icarus = g_find_program_in_path ("iverilog");
  g_autofree char *ghdl = g_find_program_in_path ("ghdl");

  if (!icarus || !ghdl) {
    g_print ("This suite needs iverilog and ghdl.\n");
    return SKIPPED;
  }
  gst_check_init (&argc, &argv);
  return gst_check_run_suite (simulators_suite (), "simulators", __FILE__);
}
