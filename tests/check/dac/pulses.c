/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every sample of a white frame of every raster, against the standards' timing
 * written out as literals, and against hacktv. */

#include "wave.h"

#include "raster/raster.h"

#include <stdio.h>

/* One character to a sample. */
#define LOW '_'
#define BLANK '-'
#define HIGH '^'
#define WHITE '#'

typedef struct
{
  guint samples, lines;
  char *levels;
} Frame;

static void
frame_clear (Frame *frame)
{
  g_free (frame->levels);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Frame, frame_clear)

static Frame
blank_frame (guint samples, guint lines)
{
  return (Frame){ samples, lines, g_strnfill (samples * lines, BLANK) };
}

/* A start before 0H lies at the end of the line before. */
static void
draw (Frame *frame, guint first, guint last, int start, int end, char level)
{
  const int size = frame->samples * frame->lines;

  for (guint line = first; line <= last; line++) {
    for (int x = start; x < end; x++)
      frame->levels[((int) ((line - 1) * frame->samples) + x + size) % size] =
          level;
  }
}

static char
level_of (double volts)
{
  const long mv = lround (volts * 1000);

  return mv == -300 ? LOW
      : mv == 0     ? BLANK
      : mv == 300   ? HIGH
      : mv == 700   ? WHITE
                    : '?';
}

static TestRun *
run_white (const char *properties, const char *size)
{
  return test_run (
      "videotestsrc num-buffers=1 pattern=white ! video/x-raw,format=RGB%s ! "
      "videodac clamp=true %s ! " TEST_SINK,
      size, properties);
}

static void
expect_frame (const Frame *frame, double clock_hz, const char *properties,
    const char *size)
{
  g_autoptr (TestRun) run = run_white (properties, size);
  gsize bytes;
  g_autofree float *samples = test_run_join (run, &bytes);
  const gsize n = frame->samples * frame->lines;
  int rate;

  fail_unless (gst_structure_get_int (test_run_caps (run, 0), "rate", &rate));
  assert_near (rate, clock_hz, 0.5);
  assert_near (
      GST_BUFFER_DURATION (test_run_buffer (run, 0)), n * 1e9 / clock_hz, 1);
  assert_equals_uint64 (bytes, n * 3 * sizeof (float));
  for (gsize i = 0; i < n; i++) {
    if (level_of (samples[3 * i]) != frame->levels[i])
      ck_abort_msg ("%s: line %zu, sample %zu is %g V, not '%c'", properties,
          i / frame->samples + 1, i % frame->samples, samples[3 * i],
          frame->levels[i]);
  }
}

static const struct
{
  const char *nick;
  double mhz;
  guint samples;
} hd[] = {
  { "1080i60", 74.25, 2200 },
  { "1080i59.94", 74.25 / 1.001, 2200 },
  { "1080i50", 74.25, 2640 },
  { "1080psf30", 74.25, 2200 },
  { "1080psf29.97", 74.25 / 1.001, 2200 },
  { "1080psf25", 74.25, 2640 },
  { "1080psf24", 74.25, 2750 },
  { "1080psf23.98", 74.25 / 1.001, 2750 },
  { "1080p30", 74.25, 2200 },
  { "1080p29.97", 74.25 / 1.001, 2200 },
  { "1080p25", 74.25, 2640 },
  { "1080p24", 74.25, 2750 },
  { "1080p23.98", 74.25 / 1.001, 2750 },
  { "1080p60", 148.5, 2200 },
  { "1080p59.94", 148.5 / 1.001, 2200 },
  { "1080p50", 148.5, 2640 },
  { "720p60", 74.25, 1650 },
  { "720p59.94", 74.25 / 1.001, 1650 },
  { "720p50", 74.25, 1980 },
  { "720p30", 74.25, 3300 },
  { "720p29.97", 74.25 / 1.001, 3300 },
  { "720p25", 74.25, 3960 },
  { "720p24", 74.25, 4125 },
  { "720p23.98", 74.25 / 1.001, 4125 },
};

static void
draw_sync (
    Frame *frame, guint first, guint last, int at, int width, gboolean tri)
{
  if (tri)
    draw (frame, first, last, at - width, at, LOW);
  draw (frame, first, last, at, at + width, tri ? HIGH : LOW);
}

static void
check_hd (guint row, gboolean tri)
{
  const char *nick = hd[row].nick;
  const gboolean is_720 = g_str_has_prefix (nick, "720");
  g_auto (Frame) f = blank_frame (hd[row].samples, is_720 ? 750 : 1125);
  const int half = f.samples / 2;

  draw_sync (&f, 1, f.lines, 0, is_720 ? 40 : 44, tri);
  if (is_720) {
    draw (&f, 1, 5, 260, 1540, LOW);
    draw (&f, 26, 745, 260, 1540, WHITE);
  } else if (strchr (nick, 'i') || strstr (nick, "psf")) {
    draw_sync (&f, 1, 6, half, 44, tri);
    draw_sync (&f, 563, 568, half, 44, tri);
    draw (&f, 1, 5, 132, 1012, LOW);
    draw (&f, 1, 5, half + 132, half + 1012, LOW);
    draw (&f, 564, 568, 132, 1012, LOW);
    draw (&f, 563, 567, half + 132, half + 1012, LOW);
    draw (&f, 21, 560, 192, 2112, WHITE);
    draw (&f, 584, 1123, 192, 2112, WHITE);
  } else {
    draw (&f, 1, 5, 132, 2112, LOW);
    draw (&f, 42, 1121, 192, 2112, WHITE);
  }

  g_autofree char *properties =
      g_strconcat ("standard=", nick, tri ? "" : " sync-type=bi-level", NULL);
  expect_frame (&f, hd[row].mhz * 1e6, properties, "");
}

GST_START_TEST (test_hd)
{
  check_hd (__i__, TRUE);
}
GST_END_TEST;

GST_START_TEST (test_hd_with_bi_level_sync)
{
  check_hd (0, FALSE);
  check_hd (13, FALSE);
  check_hd (16, FALSE);
}
GST_END_TEST;

/* @halves has two letters for each line from @first on. */
static void
draw_halves (
    Frame *f, guint first, const char *halves, int equalising, int broad)
{
  for (guint i = 0; halves[i]; i++) {
    const guint line = first + i / 2;
    const int at = i % 2 * f->samples / 2;

    draw (f, line, line, at, at + 63, BLANK);
    draw (f, line, line, at,
        at +
            (halves[i] == 'H'          ? 63
                    : halves[i] == 'E' ? equalising
                    : halves[i] == 'B' ? broad
                                       : 0),
        LOW);
  }
}

GST_START_TEST (test_480i)
{
  g_auto (Frame) f = blank_frame (858, 525);

  draw (&f, 1, 525, 0, 63, LOW);
  draw_halves (&f, 1, "EEEEEEBBBBBBEEEEEE", 31, 366);
  draw_halves (&f, 263, "HEEEEEEBBBBBBEEEEEE-", 31, 366);
  draw (&f, 23, 262, 122, 842, WHITE);
  draw (&f, 286, 525, 122, 842, WHITE);
  expect_frame (&f, 13.5e6, "standard=480i", ",height=480");
  expect_frame (&f, 13.5e6, "standard=smpte-253m", ",height=480");

  draw (&f, 21, 22, 122, 842, WHITE);
  draw (&f, 263, 263, 122, 413, WHITE);
  draw (&f, 283, 283, 429, 842, WHITE);
  draw (&f, 284, 285, 122, 842, WHITE);
  expect_frame (&f, 13.5e6, "standard=480i", ",height=486");
}
GST_END_TEST;

GST_START_TEST (test_576i)
{
  g_auto (Frame) f = blank_frame (864, 625);

  draw (&f, 1, 625, 0, 63, LOW);
  draw_halves (&f, 1, "BBBBBEEEEE", 32, 369);
  draw_halves (&f, 311, "EEEEEBBBBBEEEEE-", 32, 369);
  draw_halves (&f, 623, "HEEEEE", 32, 369);
  draw (&f, 23, 23, 432, 852, WHITE);
  draw (&f, 24, 310, 132, 852, WHITE);
  draw (&f, 336, 622, 132, 852, WHITE);
  draw (&f, 623, 623, 132, 420, WHITE);
  expect_frame (&f, 13.5e6, "standard=576i", "");
}
GST_END_TEST;

GST_START_TEST (test_480p)
{
  g_auto (Frame) f = blank_frame (858, 525);

  draw (&f, 1, 525, 0, 63, LOW);
  draw (&f, 7, 12, 0, 795, LOW);
  draw (&f, 43, 522, 130, 834, WHITE);
  expect_frame (&f, 27e6, "standard=480p", ",width=704");
  draw (&f, 43, 522, 122, 842, WHITE);
  expect_frame (&f, 27e6, "standard=480p", "");
}
GST_END_TEST;

GST_START_TEST (test_576p)
{
  g_auto (Frame) f = blank_frame (864, 625);

  draw (&f, 1, 625, 0, 63, LOW);
  draw (&f, 1, 5, 0, 801, LOW);
  draw (&f, 45, 620, 132, 852, WHITE);
  expect_frame (&f, 27e6, "standard=576p", "");
}
GST_END_TEST;

/* The picture's lines are those of CEA-861's formats 8 and 23. */
GST_START_TEST (test_240p)
{
  g_auto (Frame) f = blank_frame (858, 262);

  draw (&f, 1, 262, 0, 63, LOW);
  draw_halves (&f, 1, "EEEEEEBBBBBBEEEEEE", 31, 366);
  draw (&f, 22, 261, 122, 842, WHITE);
  expect_frame (&f, 13.5e6, "standard=240p", "");
}
GST_END_TEST;

GST_START_TEST (test_288p)
{
  g_auto (Frame) f = blank_frame (864, 312);

  draw (&f, 1, 312, 0, 63, LOW);
  draw_halves (&f, 1, "BBBBBEEEEE", 32, 369);
  draw_halves (&f, 311, "EEEE", 32, 369);
  draw (&f, 23, 310, 132, 852, WHITE);
  expect_frame (&f, 13.5e6, "standard=288p", "");
}
GST_END_TEST;

/* VESA DMT, as the kernel's modelines have it. */
static const struct
{
  const char *properties;
  double mhz;
  int h[4], v[4];
} serrated[] = {
  { "standard=vesa-640x480-60", 25.175, { 640, 656, 752, 800 },
      { 480, 490, 492, 525 } },
  { "standard=vesa-640x480-75", 31.5, { 640, 656, 720, 840 },
      { 480, 481, 484, 500 } },
  { "standard=vesa-640x480-85", 36, { 640, 696, 752, 832 },
      { 480, 481, 484, 509 } },
  { "standard=vesa-800x600-60", 40, { 800, 840, 968, 1056 },
      { 600, 601, 605, 628 } },
  { "standard=vesa-800x600-75", 49.5, { 800, 816, 896, 1056 },
      { 600, 601, 604, 625 } },
  { "standard=vesa-800x600-85", 56.25, { 800, 832, 896, 1048 },
      { 600, 601, 604, 631 } },
  { "standard=vesa-1024x768-60", 65, { 1024, 1048, 1184, 1344 },
      { 768, 771, 777, 806 } },
  { "standard=vesa-1024x768-75", 78.75, { 1024, 1040, 1136, 1312 },
      { 768, 769, 772, 800 } },
  { "standard=vesa-1024x768-85", 94.5, { 1024, 1072, 1168, 1376 },
      { 768, 769, 772, 808 } },
  { "standard=vesa-1280x1024-60", 108, { 1280, 1328, 1440, 1688 },
      { 1024, 1025, 1028, 1066 } },
  { "standard=vesa-1280x1024-75", 135, { 1280, 1296, 1440, 1688 },
      { 1024, 1025, 1028, 1066 } },
  { "standard=vesa-1280x1024-85", 157.5, { 1280, 1344, 1504, 1728 },
      { 1024, 1025, 1028, 1072 } },
  { "standard=vesa-1366x768-60", 85.5, { 1366, 1436, 1579, 1792 },
      { 768, 771, 774, 798 } },
  { "standard=vesa-1600x1200-60", 162, { 1600, 1664, 1856, 2160 },
      { 1200, 1201, 1204, 1250 } },
  { "standard=vesa-1600x1200-75", 202.5, { 1600, 1664, 1856, 2160 },
      { 1200, 1201, 1204, 1250 } },
  { "standard=vesa-1600x1200-85", 229.5, { 1600, 1664, 1856, 2160 },
      { 1200, 1201, 1204, 1250 } },
  { "standard=vesa-720x400-70", 28.322, { 720, 738, 846, 900 },
      { 400, 412, 414, 449 } },
  { "modeline=\"6.7 321 336 367 426 240 244 247 262\"", 6.7,
      { 321, 336, 367, 426 }, { 240, 244, 247, 262 } },
  { "modeline=\"12.6 320 328 376 400 240 245 246 262 DoubleScan\"", 12.6,
      { 320, 328, 376, 400 }, { 480, 490, 492, 524 } },
  { "modeline=\"1 10 10 14 14 4 4 6 6\"", 1, { 10, 10, 14, 14 },
      { 4, 4, 6, 6 } },
};

GST_START_TEST (test_serrated)
{
  const int *h = serrated[__i__].h, *v = serrated[__i__].v;
  g_auto (Frame) f = blank_frame (h[3], v[3]);

  draw (&f, 1, v[3], 0, h[2] - h[1], LOW);
  draw (&f, 1, v[2] - v[1], 0, h[3] - (h[2] - h[1]), LOW);
  draw (&f, v[3] - v[1] + 1, v[3] - v[1] + v[0], h[3] - h[1],
      h[3] - h[1] + h[0], WHITE);
  expect_frame (&f, serrated[__i__].mhz * 1e6, serrated[__i__].properties, "");
}
GST_END_TEST;

/* CEA-861's 576i as a modeline has its picture on that standard's lines. */
GST_START_TEST (test_interlaced_modeline)
{
  g_auto (Frame) f = blank_frame (864, 625);

  draw (&f, 1, 625, 0, 63, LOW);
  draw (&f, 1, 3, 0, 801, LOW);
  draw (&f, 313, 313, 432, 801, LOW);
  draw (&f, 314, 315, 0, 801, LOW);
  draw (&f, 316, 316, 0, 432, LOW);
  draw (&f, 23, 310, 132, 852, WHITE);
  draw (&f, 336, 623, 132, 852, WHITE);
  expect_frame (&f, 13.5e6,
      "modeline=\"13.5 720 732 795 864 576 580 586 625 Interlace\"", "");
}
GST_END_TEST;

/* A raster that is added needs its row above. */
GST_START_TEST (test_every_raster_is_covered)
{
  const guint sd = 6, modelines = 3;

  assert_equals_int (vdac_raster_count (),
      G_N_ELEMENTS (hd) + sd + G_N_ELEMENTS (serrated) - modelines);
}
GST_END_TEST;

/* The first @n samples of hacktv's signal, which never ends by itself. */
static float *
read_hacktv (const char *mode, gsize n)
{
  g_autofree char *command =
      g_strdup_printf ("hacktv -m %s --nocolour --noaudio -s 13500000 -t float "
                       "-o file:- test 2>/dev/null",
          mode);
  FILE *pipe = popen (command, "r");
  float *samples = g_new (float, n);
  const gsize n_read = fread (samples, sizeof *samples, n, pipe);

  pclose (pipe);
  fail_unless (n_read == n, "hacktv gave no signal; is it installed?");
  return samples;
}

/* The samples at which the signal crosses @threshold. It starts above. */
static GArray *
find_edges (const float *samples, gsize n, guint step, float threshold)
{
  GArray *edges = g_array_new (FALSE, FALSE, sizeof (int));

  for (int i = 0; i < (int) n; i++) {
    if ((samples[i * step] < threshold) != edges->len % 2)
      g_array_append_val (edges, i);
  }
  return edges;
}

static const struct
{
  const char *properties, *mode;
} broadcasts[] = { { "standard=480i", "ntsc" }, { "standard=576i", "pal" } };

GST_START_TEST (test_against_hacktv)
{
  g_autoptr (TestRun) run = run_white (broadcasts[__i__].properties, "");
  gsize bytes;
  g_autofree float *ours = test_run_join (run, &bytes);
  const gsize n = bytes / (3 * sizeof (float));
  g_autofree float *theirs = read_hacktv (broadcasts[__i__].mode, n);
  g_autoptr (GArray) our_edges = find_edges (ours, n, 3, -0.15f);
  g_autoptr (GArray) their_edges = find_edges (theirs, n, 1, -0.15f);

  fail_unless (our_edges->len > 2 * 525);
  assert_equals_int (our_edges->len, their_edges->len);
  /* hacktv rounds each width from microseconds in its own way. */
  for (guint i = 0; i < our_edges->len; i++)
    assert_near (g_array_index (our_edges, int, i),
        g_array_index (their_edges, int, i), i % 2);
}
GST_END_TEST;

static Suite *
pulses_suite (void)
{
  Suite *suite = suite_create ("videodac-pulses");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, test_hd, hd);
  tcase_add_test (tcase, test_hd_with_bi_level_sync);
  tcase_add_test (tcase, test_480i);
  tcase_add_test (tcase, test_576i);
  tcase_add_test (tcase, test_480p);
  tcase_add_test (tcase, test_576p);
  tcase_add_test (tcase, test_240p);
  tcase_add_test (tcase, test_288p);
  add_row_test (tcase, test_serrated, serrated);
  tcase_add_test (tcase, test_interlaced_modeline);
  tcase_add_test (tcase, test_every_raster_is_covered);
  add_row_test (tcase, test_against_hacktv, broadcasts);
  return suite;
}

GST_CHECK_MAIN (pulses);
