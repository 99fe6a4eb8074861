/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the suites share: run a launch line to its end, and keep the results. */

#include <gst/check/gstcheck.h>
#include <gst/video/video.h>

#include <math.h>

typedef struct
{
  GPtrArray *samples;  /* each GstSample of the appsink named `out` */
  GPtrArray *messages; /* the GstStructure of each element message */
  GPtrArray *warnings; /* the text of each warning */
  char *error;         /* the text of the first error, or NULL */
} TestRun;

/* Plays the launch line until EOS or an error, which must come only once. */
TestRun *test_run (const char *format, ...) G_GNUC_PRINTF (1, 2);
/* The same for a line with an appsrc named `in`, which is given @caps and the
 * NULL-terminated @buffers. Takes the buffers. */
TestRun *test_run_fed (const char *caps, GstBuffer *const *buffers,
    const char *format, ...) G_GNUC_PRINTF (3, 4);
void test_run_free (TestRun *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestRun, test_run_free)

/* Ends a launch line. */
#define TEST_SINK "appsink name=out sync=false"

/* Output buffer @index, of a run that must have ended without an error. */
GstBuffer *test_run_buffer (const TestRun *run, guint index);
/* The first structure of the caps of that buffer. */
const GstStructure *test_run_caps (const TestRun *run, guint index);
/* Every output buffer, joined. @size is in bytes. */
gpointer test_run_join (const TestRun *run, gsize *size);
/* The last element message called @name, or NULL. */
const GstStructure *test_run_message (const TestRun *run, const char *name);
/* Fails unless the run ended in an error that holds every one of the
 * NULL-terminated words. */
void test_run_expect_error (
    const TestRun *run, const char *word, ...) G_GNUC_NULL_TERMINATED;

#define assert_near(value, expected, tolerance)             \
  G_STMT_START                                              \
  {                                                         \
    const double value_ = (value), expected_ = (expected);  \
    fail_unless (fabs (value_ - expected_) <= (tolerance),  \
        "%s is %.9g, not %.9g", #value, value_, expected_); \
  }                                                         \
  G_STMT_END

/* Adds a test that runs once for each element of the array @rows. */
#define add_row_test(tcase, test, rows) \
  tcase_add_loop_test (tcase, test, 0, G_N_ELEMENTS (rows))
