/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* videodac-check, run as a user runs it. Each test has a folder of its own. */

#include "config.h"

#include "support.h"

#include <glib/gstdio.h>
#ifdef HAVE_JSON_GLIB
#include <json-glib/json-glib.h>
#endif

#include <sys/wait.h>

static char *folder;

typedef struct
{
  int status;
  char *out, *err;
} Result;

static void
result_clear (Result *self)
{
  g_free (self->out);
  g_free (self->err);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Result, result_clear)

/* Runs a line of shell, with the command of this build first on PATH. */
static Result
shell (const char *line)
{
  g_autofree char *script =
      g_strconcat ("PATH=$GST_PLUGIN_PATH_1_0/../tools:$PATH; ", line, NULL);
  const char *argv[] = { "/bin/sh", "-c", script, NULL };
  Result result;

  fail_unless (g_spawn_sync (folder, (char **) argv, NULL, G_SPAWN_DEFAULT,
      NULL, NULL, &result.out, &result.err, &result.status, NULL));
  fail_unless (WIFEXITED (result.status));
  result.status = WEXITSTATUS (result.status);
  return result;
}

#define expect_in(text, part) \
  fail_unless (strstr (text, part), "\"%s\" is not in:\n%s", part, text)

/* @words are on standard output, or with status 2 on standard error. */
static void
expect (const char *line, int status, const char *words)
{
  g_auto (Result) result = shell (line);

  fail_unless (result.status == status, "%s gave %d:\n%s%s", line,
      result.status, result.out, result.err);
  expect_in (status == 2 ? result.err : result.out, words);
  fail_if (
      status == 2 && strstr (result.out, "frames measured"), "%s", result.out);
}

static void
record (const char *name, const char *line)
{
  g_autoptr (TestRun) run =
      test_run ("videotestsrc num-buffers=2 %s ! filesink location=%s/%s", line,
          folder, name);

  fail_if (run->error, "%s", run->error);
}

/* Two frames of white at 640x480, from pixel 0,0, as a logic analyser has them:
 * without the clock. */
static void
write_vcd (const char *name, guint hsync_start)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autoptr (GString) text =
      g_string_new ("$timescale 1ps $end $scope module tb $end\n"
                    "$var wire 1 h hsync $end $var wire 1 v vsync $end\n"
                    "$var wire 4 r red $end $var wire 4 g green $end $var wire "
                    "4 b blue $end\n"
                    "$upscope $end $enddefinitions $end\n");

  for (guint line = 0; line < 2 * 525; line++) {
    const guint y = line % 525;
    const guint xs[] = { 0, 640, hsync_start, hsync_start + 96 };

    for (guint i = 0; i < G_N_ELEMENTS (xs); i++) {
      const char *code = y < 480 && i == 0 ? "1111" : "0000";

      g_string_append_printf (text,
          "#%" G_GUINT64_FORMAT "\n%dh\n%dv\nb%s r\nb%s g\nb%s b\n",
          (guint64) (line * 800 + xs[i]) * 39722, i != 2, y < 490 || y >= 492,
          code, code, code);
    }
  }
  fail_unless (g_file_set_contents (path, text->str, -1, NULL));
}

static void
make_folder (void)
{
  folder = g_dir_make_tmp ("videodac-check-XXXXXX", NULL);
}

static void
remove_folder (void)
{
  expect ("rm -r \"$PWD\"", 0, "");
  g_clear_pointer (&folder, g_free);
}

#define LAUNCH(dac) " --launch 'videotestsrc num-buffers=2 ! videodac " dac "'"
#define MODELINE "30 640 656 752 900 480 490 492 560"

static const struct
{
  const char *line;
  int status;
  const char *words;
} runs[] = {
  { "--help", 0, "--standard=NICK" },
  { "--version", 0, "videodac-check " VERSION "\n" },
  { LAUNCH ("standard=576i"), 0,
      "Frames 1 to 2: 576i, 625 lines, bi-level sync\n  Line rate   15625.00 "
      "Hz" },
  { "--standard 576I" LAUNCH ("standard=576i"), 0,
      "PASS, frames measured: 2\n" },
  { "--standard 'Vesa '" LAUNCH ("standard=vesa-640x480-60"), 0, "PASS" },
  { "--standard 480i" LAUNCH ("standard=576i"), 1,
      "Frame 1 and 1 more: The standard is 576i, not 480i." },
  { LAUNCH ("standard=576i load=75"), 1,
      "Likely causes:\n  Frame 1 and 1 more: Everything is twice its size" },
  { LAUNCH ("standard=576i sync-on=none"), 1, "FAIL, frames measured: 0\n" },
  { "--modeline '" MODELINE "'" LAUNCH ("modeline=\"" MODELINE "\""), 0,
      "modeline, 560 lines" },
  { "--standard modeline --modeline '" MODELINE "'" LAUNCH ("standard=576i"), 1,
      "The standard is 576i, not the modeline." },
  { "", 2, "Give one file" },
  { "a b", 2, "Give one file" },
  { "--standrd 576i a", 2, "--standrd" },
  { "--standard 576" LAUNCH ("standard=576i"), 2,
      "no standard \"576\". Choose from: auto," },
  { "--modeline '25 640'" LAUNCH ("standard=576i"), 2, "modeline" },
  { "--launch nosuchelement", 2, "nosuchelement" },
  { "--launch videotestsrc", 2, "must end in a waveform" },
  { "--set r-fs=560" LAUNCH ("standard=576i"), 2, "With --launch" },
  { "--out /dev/null/x" LAUNCH ("standard=576i"), 2,
      "/dev/null/x cannot be written" },
  { "--launch 'videotestsrc ! videodac standard=576i ! identity error-after=3'",
      2, "Failed after iterations" },
  { "missing.vcd", 2, "missing.vcd" },
  { "--rate 25.175 a", 2, "Give it as 25.175M" },
  { "--rate 25,175M a", 2, "Give it as 25.175M" },
  { "--preset vga66 a", 2, "vga666" },
  { "--set rfs=560 a", 2, "no property \"rfs\"" },
  { "--set r-fs a", 2, "lacks a value" },
  { "--set r-fs=5x a", 2, "r-fs cannot be \"5x\"" },
  { "--set oversample=99 a", 2, "oversample cannot be \"99\"" },
  { "--set model=typo a", 2, "worst-case" },
};

GST_START_TEST (the_status_tells_the_verdict_from_a_mistake)
{
  g_autofree char *line =
      g_strconcat ("videodac-check ", runs[__i__].line, NULL);

  expect (line, runs[__i__].status, runs[__i__].words);
}
GST_END_TEST;

GST_START_TEST (a_simulation_needs_no_options)
{
  write_vcd ("sim.vcd", 656);
  expect ("videodac-check sim.vcd", 0,
      "front porch 10, sync 2, back porch 33 lines");
  expect ("videodac-check sim.vcd", 0, "Sync width  3.813 us\n");
  expect ("cat sim.vcd | videodac-check -", 0, "H negative, V negative");
  expect ("videodac-check --rate 50M sim.vcd", 0, "pins sampled at 50 MHz");
  write_vcd ("early.vcd", 652);
  expect ("videodac-check early.vcd", 1, "pixels early for the picture");
}
GST_END_TEST;

/* An ADV7123 gives 698 mV, and vga666 753 mV. */
GST_START_TEST (pins_drive_the_board_that_is_asked_for)
{
  record ("a.pins",
      "pattern=white ! videodac variant=adv7123 standard=480i "
      "! application/x-videodac-pins");
  write_vcd ("sim.vcd", 656);
  expect ("videodac-check --rate 13.5MHz a.pins", 0, "698.");
  expect ("videodac-check a.pins", 2,
      "Set --rate to the clocks a second, such as --rate=27e6");
  expect ("videodac-check --rate 13.5MS/s --set r-fs=1k06 a.pins", 1, " 349.");
  expect ("videodac-check --rate 13.5e6 a.pins", 0, "858 clocks of 13.5 MHz");
  expect ("videodac-check --preset VGA666 sim.vcd", 0, "752.9");
  expect ("videodac-check --set model=Ideal --set r-end=1M sim.vcd", 1,
      "termination is missing");
}
GST_END_TEST;

#ifdef HAVE_SNDFILE
GST_START_TEST (a_file_that_is_cut_short_gets_no_verdict)
{
  record ("good.wav", "! videodac standard=480i ! wavenc");
  expect ("videodac-check good.wav", 0, "PASS");
  expect ("head -c 8000000 good.wav >cut.wav; videodac-check cut.wav", 2,
      "cut.wav");
  expect ("cat cut.wav | videodac-check -", 2, "videodac-check: ");
  expect ("videodac-check --preset vga666 good.wav", 2, "Leave out --preset");
}
GST_END_TEST;

GST_START_TEST (the_scripts_keep_their_arguments)
{
  g_autofree char *python = g_find_program_in_path ("python3");

  if (!python)
    return;
  record ("-a.wav", "! videodac standard=480i ! wavenc");
  expect ("python3 $VIDEODAC_SOURCE_DIR/examples/report.py --standard 480I -- "
          "-a.wav",
      0, "PASS");
  expect ("python3 $VIDEODAC_SOURCE_DIR/examples/report.py" LAUNCH (
              "standard=480i load=50"),
      1, "FAIL");
  expect ("python3 $VIDEODAC_SOURCE_DIR/examples/report.py none.wav", 2,
      "none.wav");
}
GST_END_TEST;
#endif

static void
expect_png (const char *name, guint width, guint height)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autofree char *bytes = NULL;
  gsize size;

  fail_unless (g_file_get_contents (path, &bytes, &size, NULL), "No %s", name);
  fail_unless (size > 24 && memcmp (bytes, "\x89PNG", 4) == 0);
  fail_unless_equals_int (GST_READ_UINT32_BE (bytes + 16), width);
  fail_unless_equals_int (GST_READ_UINT32_BE (bytes + 20), height);
}

GST_START_TEST (pictures_are_left_in_any_folder)
{
  expect ("videodac-check --out 'new/100%s \"x\"'" LAUNCH (
              "standard=vesa-640x480-60"),
      0, "PASS");
  expect_png ("new/100%s \"x\"/picture-1.png", 640, 480);
  expect_png ("new/100%s \"x\"/picture-2.png", 640, 480);
#ifdef HAVE_CAIRO
  expect_png ("new/100%s \"x\"/scope.png", 1280, 720);
#endif
}
GST_END_TEST;

#ifdef HAVE_JSON_GLIB
GST_START_TEST (json_is_all_that_is_printed)
{
  write_vcd ("early.vcd", 652);

  g_auto (Result) result = shell ("videodac-check --json early.vcd");
  g_auto (GStrv) lines = g_strsplit (g_strchomp (result.out), "\n", -1);
  fail_unless_equals_int (result.status, 1);
  fail_unless_equals_int (g_strv_length (lines), 1);

  g_autoptr (JsonNode) root = json_from_string (lines[0], NULL);
  JsonObject *message = json_node_get_object (root);
  fail_unless_equals_string (
      json_object_get_string_member (message, "standard"), "vesa-640x480-60");
  fail_unless_equals_int (json_object_get_int_member (message, "lines"), 525);
  fail_if (json_object_get_boolean_member (message, "compliant"));
  assert_near (
      json_object_get_double_member (message, "line-rate"), 31468.7, 1);
  expect_in (json_array_get_string_element (
                 json_object_get_array_member (message, "causes"), 0),
      "early");
}
GST_END_TEST;
#endif

/* Without the system's plugins, what is missing is one of theirs. The stock
 * scanner could not load a plugin that has sanitizers. */
GST_START_TEST (it_finds_the_plugin_that_was_built_with_it)
{
  expect (
      "unset GST_PLUGIN_PATH_1_0 GST_PLUGIN_PATH; GST_PLUGIN_SYSTEM_PATH_1_0= "
      "GST_REGISTRY=registry GST_REGISTRY_FORK=no videodac-check a",
      2, "no element \"tee\"");
}
GST_END_TEST;

GST_START_TEST (the_manual_has_every_option)
{
  expect ("for option in $(videodac-check --help | grep -o -e '--[a-z]*'); do "
          "sed 's/\\\\//g' $VIDEODAC_SOURCE_DIR/gst/tools/videodac-check.1 | "
          "grep -q -e $option || exit 1; echo $option; done",
      0, "--signals");
}
GST_END_TEST;

static Suite *
command_suite (void)
{
  Suite *suite = suite_create ("command");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, make_folder, remove_folder);
  add_row_test (tcase, the_status_tells_the_verdict_from_a_mistake, runs);
  tcase_add_test (tcase, a_simulation_needs_no_options);
  tcase_add_test (tcase, pins_drive_the_board_that_is_asked_for);
#ifdef HAVE_SNDFILE
  tcase_add_test (tcase, a_file_that_is_cut_short_gets_no_verdict);
  tcase_add_test (tcase, the_scripts_keep_their_arguments);
#endif
  tcase_add_test (tcase, pictures_are_left_in_any_folder);
#ifdef HAVE_JSON_GLIB
  tcase_add_test (tcase, json_is_all_that_is_printed);
#endif
  tcase_add_test (tcase, it_finds_the_plugin_that_was_built_with_it);
  tcase_add_test (tcase, the_manual_has_every_option);
  return suite;
}

GST_CHECK_MAIN (command);
