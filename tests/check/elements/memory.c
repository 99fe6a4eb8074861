/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Memory that cannot be had is an error, wherever it runs out. */

#include "config.h"

#include "support.h"

#include <sys/resource.h>
#include <unistd.h>

/* The frames are of 104 MB. */
#define SOURCE \
  "videotestsrc num-buffers=2 pattern=black ! videodac standard=576i "
#define STEP_BYTES (70 << 20)
#define N_STEPS 5

static const char *const lines[] = {
  SOURCE "oversample=16 n-threads=1 ! videoadc",
  SOURCE "! videodacchip oversample=16 n-threads=1 ! videoadc",
#ifdef HAVE_CAIRO
  SOURCE "oversample=16 n-threads=1 ! videodacscope n-threads=1",
#endif
};

static void
limit_memory (gsize more_bytes)
{
  g_autofree char *pages = NULL;

  fail_unless (g_file_get_contents ("/proc/self/statm", &pages, NULL, NULL));
  const rlim_t limit =
      g_ascii_strtoull (pages, NULL, 10) * sysconf (_SC_PAGESIZE) + more_bytes;
  fail_if (setrlimit (RLIMIT_AS, &(struct rlimit){ limit, limit }));
}

GST_START_TEST (it_runs_or_says_why_not)
{
  const guint step = __i__ % N_STEPS;

  /* Plugins, threads and their heaps are there before the limit. */
  test_run_free (test_run (SOURCE "! videoadc ! " TEST_SINK));
  limit_memory ((step + 1) * (gsize) STEP_BYTES);

  g_autoptr (TestRun) run =
      test_run ("%s ! " TEST_SINK, lines[__i__ / N_STEPS]);
  if (run->error || step == 0)
    test_run_expect_error (run, "memory", NULL);
  else
    fail_unless_equals_int (run->samples->len, 2);
}
GST_END_TEST;

static Suite *
memory_suite (void)
{
  Suite *suite = suite_create ("memory");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_loop_test (
      tcase, it_runs_or_says_why_not, 0, N_STEPS * G_N_ELEMENTS (lines));
  return suite;
}

GST_CHECK_MAIN (memory);
