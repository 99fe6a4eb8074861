/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "wave.h"

#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>

#define NOISE_TABLE 65536

Wave *
wave_new (gsize n_samples, guint channels, double rate_hz)
{
  Wave *self = g_new (Wave, 1);

  *self = (Wave){ g_new0 (float, n_samples *channels), n_samples, channels,
    rate_hz };
  return self;
}

void
wave_free (Wave *self)
{
  g_free (self->samples);
  g_free (self);
}

Wave *
wave_from_dac (guint n_frames, const char *source, const char *dac)
{
  g_autoptr (TestRun) run =
      test_run ("videotestsrc num-buffers=%u %s ! videodac %s ! " TEST_SINK,
          n_frames, source, dac);
  Wave *self = wave_new (0, 3, 0);
  gsize size;
  int rate, channels;

  fail_unless (gst_structure_get_int (test_run_caps (run, 0), "rate", &rate));
  fail_unless (
      gst_structure_get_int (test_run_caps (run, 0), "channels", &channels));
  self->channels = channels;
  self->samples = test_run_join (run, &size);
  self->n_samples = size / (channels * sizeof (float));
  self->rate_hz = rate;
  return self;
}

gboolean
wave_has_hacktv (void)
{
  g_autofree char *program = g_find_program_in_path ("hacktv");

  return program != NULL;
}

/* Without -o file:, hacktv would transmit by radio. */
Wave *
wave_from_hacktv (const char *mode, double rate_hz, gsize n_samples)
{
  g_autofree char *rate = g_strdup_printf ("%.0f", rate_hz);
  const char *argv[] = { "hacktv", "-m", mode, "-s", rate, "--noaudio", "-t",
    "float", "-o", "file:/dev/stdout", "test", NULL };
  Wave *wave = wave_new (n_samples, 1, rate_hz);
  GPid pid;
  int fd;

  fail_unless (g_spawn_async_with_pipes (NULL, (char **) argv, NULL,
      G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD |
          G_SPAWN_STDERR_TO_DEV_NULL,
      NULL, NULL, &pid, NULL, &fd, NULL, NULL));
  FILE *file = fdopen (fd, "rb");
  const gsize n = fread (wave->samples, sizeof (float), wave->n_samples, file);
  kill (pid, SIGKILL);
  waitpid (pid, NULL, 0);
  fclose (file);
  fail_unless_equals_uint64 (n, wave->n_samples);
  return wave;
}

Wave *
wave_resample_green (const Wave *self, double rate_hz)
{
  const double step = self->rate_hz / rate_hz;
  Wave *result =
      wave_new ((gsize) round ((double) self->n_samples / step), 1, rate_hz);

  for (gsize i = 0; i < result->n_samples; i++) {
    const double from = (double) i * step, to = from + step;
    double sum = 0;
    for (gsize k = (gsize) from; (double) k < to; k++)
      sum += self->samples[MIN (k, self->n_samples - 1) * self->channels] *
          (MIN (to, (double) k + 1) - MAX (from, (double) k));
    result->samples[i] = (float) (sum / step);
  }
  return result;
}

Wave *
wave_part (const Wave *self, gsize start, gsize n)
{
  Wave *part = wave_new (n, self->channels, self->rate_hz);

  fail_unless (start + n <= self->n_samples);
  memcpy (part->samples, self->samples + start * self->channels,
      n * self->channels * sizeof (float));
  return part;
}

void
wave_cut (Wave *self, gsize start, gsize n)
{
  self->n_samples -= n;
  memmove (self->samples + start * self->channels,
      self->samples + (start + n) * self->channels,
      (self->n_samples - start) * self->channels * sizeof (float));
}

void
wave_append (Wave *self, const Wave *other)
{
  const gsize had = self->n_samples * self->channels;
  const gsize more = other->n_samples * other->channels;

  fail_unless_equals_int (self->channels, other->channels);
  self->samples = g_renew (float, self->samples, had + more);
  memcpy (self->samples + had, other->samples, more * sizeof (float));
  self->n_samples += other->n_samples;
}

/* Drawing from a table is several times quicker than computing each value. */
void
wave_distort (
    Wave *self, double gain, double offset, double deviation, GRand *random)
{
  double *noise = g_new0 (double, NOISE_TABLE);
  guint64 state = random ? g_rand_int (random) : 0;

  for (guint i = 0; deviation > 0 && i < NOISE_TABLE; i++)
    noise[i] = deviation * sqrt (-2 * log (1 - g_rand_double (random))) *
        cos (2 * G_PI * g_rand_double (random));
  for (gsize i = 0; i < self->n_samples * self->channels; i++) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    self->samples[i] =
        (float) (self->samples[i] * gain + offset + noise[state >> 48]);
  }
  g_free (noise);
}

TestRun *
wave_play (const Wave *self, gsize cut, const char *line)
{
  const gsize size = self->n_samples * self->channels * sizeof (float);
  g_autoptr (GPtrArray) buffers = g_ptr_array_new ();
  g_autofree char *caps = g_strdup_printf (
      "audio/x-raw,format=F32LE,layout=interleaved,channels=%u,rate=%.0f",
      self->channels, self->rate_hz);

  for (gsize at = 0; at < size; at += cut)
    g_ptr_array_add (buffers,
        gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY, self->samples,
            size, at, MIN (cut, size - at), NULL, NULL));
  g_ptr_array_add (buffers, NULL);
  return test_run_fed (
      caps, (GstBuffer **) buffers->pdata, "appsrc name=in ! %s", line);
}
