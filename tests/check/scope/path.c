/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The X-Y modes' beam on random paths, against plain geometry. */

#include "support.h"

#include "scope/path.h"

#define SIDE 301
#define WEIGHT 100000
#define N_SEEDS 20

typedef struct
{
  int x, y;
} Point;

static guint32 *
draw (
    const Point *points, gsize n, guint most_ways, guint most_dots, guint turn)
{
  guint32 *grid = g_new0 (guint32, (gsize) SIDE * SIDE);
  VdacPath path;

  fail_unless (vdac_path_init (&path, n));
  for (; path.n < n; path.n++) {
    path.x[path.n] = points[path.n].x;
    path.y[path.n] = points[path.n].y;
  }
  vdac_path_draw (&path, &(VdacGrid){ grid, SIDE, SIDE, SIDE },
      &(VdacBeam){ WEIGHT, most_ways, most_dots }, turn);
  vdac_path_clear (&path);
  return grid;
}

/* Often at an edge, where a dot too far would leave the grid. */
static Point
random_point (GRand *rand)
{
  const int x = g_rand_int_range (rand, -SIDE / 4, SIDE + SIDE / 4);
  const int y = g_rand_int_range (rand, -SIDE / 4, SIDE + SIDE / 4);

  return (Point){ CLAMP (x, 0, SIDE - 1), CLAMP (y, 0, SIDE - 1) };
}

GST_START_TEST (test_a_way_is_a_straight_line_without_holes)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const Point a = random_point (rand), b = random_point (rand);
  const int dx = b.x - a.x, dy = b.y - a.y;
  g_autofree guint32 *grid =
      draw ((Point[]){ a, a, b }, 3, G_MAXINT, G_MAXINT, __i__);
  int n_lit = 0;

  for (int i = 0; i < SIDE * SIDE; i++) {
    const int x = i % SIDE - a.x, y = i / SIDE - a.y;

    n_lit += grid[i] > 0;
    if (grid[i])
      fail_if (abs (x * dy - y * dx) > 0.501 * hypot (dx, dy),
          "%d, %d is off the line", x, y);
  }
  fail_unless_equals_int (n_lit, MAX (abs (dx), abs (dy)) + 1);
  fail_unless (grid[a.y * SIDE + a.x] >= 2 * WEIGHT);
}
GST_END_TEST;

/* Each point and each way is worth one weight, however few dots there are. */
GST_START_TEST (test_fewer_dots_keep_the_light)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const guint most_dots = g_rand_int_range (rand, 10000, 200000);
  Point points[1000];
  double sum = 0, n_ways = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (points); i++) {
    points[i] =
        i > 0 && g_rand_boolean (rand) ? points[i - 1] : random_point (rand);
    n_ways += i > 0 &&
        (points[i].x != points[i - 1].x || points[i].y != points[i - 1].y);
  }

  g_autofree guint32 *grid = draw (
      points, G_N_ELEMENTS (points), G_MAXINT, most_dots, g_rand_int (rand));
  for (int i = 0; i < SIDE * SIDE; i++)
    sum += grid[i];
  assert_near (sum / WEIGHT - G_N_ELEMENTS (points), n_ways, 0.02 * n_ways);
}
GST_END_TEST;

/* Each of a busy path's points is drawn on every turn, and its ways on some. */
GST_START_TEST (test_shared_ways_keep_the_light)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  Point points[100];
  double sum = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (points); i++)
    points[i] = (Point){ 3 * (int) i, g_rand_int_range (rand, 0, SIDE) };
  for (guint turn = 0; turn < 10; turn++) {
    g_autofree guint32 *grid =
        draw (points, G_N_ELEMENTS (points), 10, G_MAXINT, turn);

    for (gsize i = 0; i < G_N_ELEMENTS (points); i++)
      fail_unless (grid[points[i].y * SIDE + points[i].x] >= WEIGHT);
    for (int i = 0; i < SIDE * SIDE; i++)
      sum += grid[i];
  }
  assert_near (sum / WEIGHT / 10, 100 + 99, 1);
}
GST_END_TEST;

GST_START_TEST (test_a_way_from_off_the_grid_keeps_its_direction)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  const Point via = { g_rand_int_range (rand, 50, 250), 150 };
  const int dx = g_rand_int_range (rand, -100000, 100000), dy = 5000;
  g_autofree guint32 *grid =
      draw ((Point[]){ { via.x - dx, via.y - dy }, { via.x + dx, via.y + dy } },
          2, G_MAXINT, G_MAXINT, 0);
  int n_on = 0, n_off = 0;

  for (int i = 0; i < SIDE * SIDE; i++) {
    const double x = i % SIDE - via.x, y = (int) (i / SIDE) - via.y;

    if (grid[i])
      ++*(fabs (x * dy - y * dx) <= 0.501 * hypot (dx, dy) ? &n_on : &n_off);
  }
  fail_unless (n_on >= 150);
  fail_unless (n_off <= 2, "only the ends may be elsewhere");
}
GST_END_TEST;

static Suite *
scope_path_suite (void)
{
  Suite *suite = suite_create ("scope-path");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, test_a_way_is_a_straight_line_without_holes, 0, N_SEEDS);
  tcase_add_loop_test (tcase, test_fewer_dots_keep_the_light, 0, N_SEEDS);
  tcase_add_loop_test (tcase, test_shared_ways_keep_the_light, 0, 3);
  tcase_add_loop_test (
      tcase, test_a_way_from_off_the_grid_keeps_its_direction, 0, N_SEEDS);
  return suite;
}

GST_CHECK_MAIN (scope_path);
