/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "findings.h"

#define SOURCE "videotestsrc num-buffers=1 "

void
findings_free (Findings *self)
{
  gst_structure_free (self->message);
  g_free (self->violations);
  g_free (self->causes);
  g_free (self);
}

static char *
join_sentences (const GstStructure *message, const char *name, guint *n)
{
  const GValue *array = gst_structure_get_value (message, name);
  GString *text = g_string_new (NULL);

  *n = gst_value_array_get_size (array);
  for (guint i = 0; i < *n; i++)
    g_string_append_printf (text, "%s\n",
        g_value_get_string (gst_value_array_get_value (array, i)));
  return g_string_free (text, FALSE);
}

static Findings *
read_findings (const TestRun *run)
{
  const GstStructure *message = test_run_message (run, "videoadc");
  Findings *self = g_new (Findings, 1);
  gboolean compliant;
  guint n;

  fail_if (run->error, "%s", run->error);
  fail_unless (message, "There was no message");
  self->message = gst_structure_copy (message);
  self->violations = join_sentences (message, "violations", &n);
  self->causes = join_sentences (message, "causes", &self->n_causes);
  fail_unless (gst_structure_get_boolean (message, "compliant", &compliant));
  fail_unless_equals_int (compliant, n == 0);
  return self;
}

Findings *
judge (const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_autofree char *line = g_strdup_vprintf (format, args);
  va_end (args);

  g_autoptr (TestRun) run = test_run (SOURCE "%s ! fakesink", line);
  return read_findings (run);
}

Signal *
signal_new (const char *format, ...)
{
  Signal *self = g_new (Signal, 1);
  va_list args;
  gsize size;
  int channels;

  va_start (args, format);
  g_autofree char *line = g_strdup_vprintf (format, args);
  va_end (args);

  g_autoptr (TestRun) run = test_run (SOURCE "%s ! " TEST_SINK, line);
  const GstStructure *caps = test_run_caps (run, 0);
  fail_unless (gst_structure_get_int (caps, "channels", &channels));
  self->samples = test_run_join (run, &size);
  self->channels = channels;
  self->n_samples = size / sizeof (float) / channels;
  self->caps = gst_caps_new_full (gst_structure_copy (caps), NULL);
  return self;
}

void
signal_free (Signal *self)
{
  g_free (self->samples);
  gst_caps_unref (self->caps);
  g_free (self);
}

void
signal_drop_hints (Signal *self)
{
  gst_structure_remove_fields (gst_caps_get_structure (self->caps, 0),
      "variant", "standard", "line-rate", "clock-rate", "sync-on", NULL);
}

Findings *
signal_judge (const Signal *self, const char *properties)
{
  const gsize size = self->n_samples * self->channels * sizeof (float);
  GstBuffer *buffers[] = { gst_buffer_new_wrapped_full (
                               GST_MEMORY_FLAG_READONLY, self->samples, size, 0,
                               size, NULL, NULL),
    NULL };
  g_autofree char *caps = gst_caps_to_string (self->caps);
  g_autoptr (TestRun) run = test_run_fed (
      caps, buffers, "appsrc name=in ! videoadc %s ! fakesink", properties);

  return read_findings (run);
}

double
field (const Findings *self, const char *name)
{
  double value;

  fail_unless (gst_structure_get_double (self->message, name, &value),
      "There is no %s", name);
  return value;
}

const char *
text_field (const Findings *self, const char *name)
{
  return gst_structure_get_string (self->message, name);
}

double
named (const Findings *self, const char *pattern)
{
  static const char prefixes[] = "pnum kM";
  g_autoptr (GString) expression = g_string_new (pattern);
  g_autoptr (GMatchInfo) match = NULL;

  g_string_replace (expression, "#", "([-+]?[0-9.]+)()", 0);
  g_string_replace (expression, "@", "([0-9.]+) ([pnumkM]?)", 0);

  g_autoptr (GRegex) regex = g_regex_new (expression->str, 0, 0, NULL);
  fail_unless (g_regex_match (regex, self->causes, 0, &match),
      "No cause has \"%s\":\n%s%s", pattern, self->causes, self->violations);

  g_autofree char *number = g_match_info_fetch (match, 1);
  g_autofree char *prefix = g_match_info_fetch (match, 2);
  if (!number)
    return NAN;
  return g_ascii_strtod (number, NULL) *
      pow (1000,
          (double) (strchr (prefixes, *prefix ? *prefix : ' ') - prefixes - 4));
}

double
blamed (const Findings *self, const char *pattern)
{
  const double size = named (self, pattern);

  fail_unless (
      self->n_causes == 1, "There are other causes:\n%s", self->causes);
  fail_unless (*self->violations, "It passed, though:\n%s", self->causes);
  return size;
}

void
expect_no_cause (const Findings *self)
{
  fail_if (self->n_causes, "It names:\n%s%s", self->causes, self->violations);
}

void
expect_clean (const Findings *self)
{
  expect_no_cause (self);
  fail_if (*self->violations, "It objects:\n%s", self->violations);
}

/* VIDEODAC_SEED draws other sizes. */
double
draw (guint seed, double low, double high, gboolean either_sign)
{
  const char *more = g_getenv ("VIDEODAC_SEED");
  const guint32 key[] = { seed, more ? g_str_hash (more) : 0,
    (guint32) (high * 1e3) };
  g_autoptr (GRand) random =
      g_rand_new_with_seed_array (key, G_N_ELEMENTS (key));

  return g_rand_double_range (random, low, high) *
      (either_sign && seed % 2 ? -1 : 1);
}
