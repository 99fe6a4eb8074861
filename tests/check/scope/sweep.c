/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Hundreds of sweeps at once, against each of them drawn alone. */

#include "support.h"

#include "scope/sweep.h"

#define WIDTH 70
#define HEIGHT 200
#define LINE 150
#define N_LINES 600

/* Bands of flat, ramping and grainy lines, and a few spikes. */
static float *
random_picture (GRand *rand)
{
  float *samples = g_new0 (float, (gsize) LINE *(N_LINES + 1));
  double level = 0, slope = 0, grain = 0;

  for (gsize y = 0; y < N_LINES; y++) {
    if (g_rand_int_range (rand, 0, 60) == 0) {
      level = g_rand_double (rand);
      slope = g_rand_boolean (rand) * g_rand_double_range (rand, -0.002, 0.002);
      grain = g_rand_boolean (rand) * 0.03;
    }
    for (gsize x = 0; x < LINE; x++)
      samples[y * LINE + x] = (float) (g_rand_int_range (rand, 0, 5000) == 0
              ? g_rand_double (rand)
              : level + slope * (double) x + grain * g_rand_double (rand));
  }
  return samples;
}

static guint32 *
draw (const float *samples, guint sweeps_at_once)
{
  g_autoptr (VdacWorkers) workers = vdac_workers_new (1);
  VdacTrace *trace =
      vdac_trace_new ((VdacRect){ 0, 0, WIDTH, HEIGHT }, 0xffffff, 1);
  guint32 *pixels = g_new0 (guint32, (gsize) WIDTH * HEIGHT);
  double triggers[N_LINES];

  for (guint i = 0; i < N_LINES; i++)
    triggers[i] = i * LINE;
  for (guint i = 0; i < N_LINES; i += sweeps_at_once)
    fail_unless (
        vdac_sweeps_draw (&(VdacSweeps){ .samples = samples,
                              .n_samples = (gsize) LINE * (N_LINES + 1),
                              .channels = 1,
                              .triggers = triggers + i,
                              .n_sweeps = sweeps_at_once,
                              .window = { 0, 2 * WIDTH },
                              .traces = { trace },
                              .levels = { { 0, 1 } },
                              .exposure = 1 },
            workers));
  for (int y = 0; y < HEIGHT; y++)
    vdac_trace_paint (trace, y, pixels + (gsize) y * WIDTH);
  vdac_trace_free (trace);
  return pixels;
}

GST_START_TEST (test_skipping_cells_loses_no_pixel)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autofree float *samples = random_picture (rand);
  g_autofree guint32 *together = draw (samples, N_LINES);
  g_autofree guint32 *alone = draw (samples, 1);
  int n_lit = 0, n_wrong = 0;

  for (int i = 0; i < WIDTH * HEIGHT; i++) {
    n_lit += alone[i] != 0;
    n_wrong += !alone[i] != !together[i];
  }
  fail_unless (n_lit > WIDTH && n_lit < WIDTH * HEIGHT * 9 / 10);
  fail_unless_equals_int (n_wrong, 0);
}
GST_END_TEST;

/* A square wave whose edges are all at the ends of strips. */
GST_START_TEST (test_no_edge_is_lost_between_strips)
{
  static const float samples[16] = { 0.2f, 0.8f, 0.2f, 0.8f, 0.2f, 0.8f };
  const int per_sample = VDAC_STRIP * (1 + __i__), width = 5 * per_sample;
  g_autoptr (VdacWorkers) workers = vdac_workers_new (1);
  g_autofree guint32 *row = g_new0 (guint32, width);
  VdacTrace *trace =
      vdac_trace_new ((VdacRect){ 0, 0, width, HEIGHT }, 0xffffff, 1);

  fail_unless (vdac_sweeps_draw (&(VdacSweeps){ .samples = samples,
                                     .n_samples = G_N_ELEMENTS (samples),
                                     .channels = 1,
                                     .triggers = &(double){ 0 },
                                     .n_sweeps = 1,
                                     .window = { 0, 5 },
                                     .traces = { trace },
                                     .levels = { { 0, 1 } },
                                     .exposure = 1 },
      workers));
  vdac_trace_paint (trace, HEIGHT / 2, row);
  vdac_trace_free (trace);
  for (int x = per_sample; x < width; x += per_sample)
    fail_unless (row[x - 1] || row[x], "no edge at %d", x);
}
GST_END_TEST;

static Suite *
scope_sweep_suite (void)
{
  Suite *suite = suite_create ("scope-sweep");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (tcase, test_skipping_cells_loses_no_pixel, 0, 10);
  tcase_add_loop_test (tcase, test_no_edge_is_lost_between_strips, 0, 7);
  return suite;
}

GST_CHECK_MAIN (scope_sweep);
