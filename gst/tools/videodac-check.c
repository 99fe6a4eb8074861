/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a user's file to pictures and a verdict. videodac-check.1 is its
 * manual. */

#include "config.h"

#include "tools/json.h"
#include "tools/pipeline.h"
#include "tools/report.h"

#include <locale.h>
#include <stdio.h>
#include <unistd.h>

#define PROGRESS_INTERVAL_US (G_USEC_PER_SEC / 4)

typedef enum
{
  STATUS_COMPLIES,
  STATUS_VIOLATES,
  STATUS_UNREADABLE
} Status;

typedef struct
{
  const Options *options;
  Pipeline pipeline;
  Report report;
  gint64 next_progress_us; /* 0 if none is shown */
  gboolean shows_progress;
} Check;

/* The plugin that was built or installed with this program need not be where
 * GStreamer looks. The user's own path comes first. */
static void
offer_own_plugin (const char *argv0)
{
  static const char *const places[] = { BUILT_PLUGIN_DIR,
    INSTALLED_PLUGIN_DIR };
  const char *variable = g_getenv ("GST_PLUGIN_PATH_1_0")
      ? "GST_PLUGIN_PATH_1_0"
      : "GST_PLUGIN_PATH";
  g_autofree char *link = g_file_read_link ("/proc/self/exe", NULL);
  g_autofree char *home = g_path_get_dirname (link ? link : argv0);

  for (guint i = 0; i < G_N_ELEMENTS (places); i++) {
    g_autofree char *folder = g_canonicalize_filename (places[i], home);
    g_autofree char *plugin = g_build_filename (folder, PLUGIN_FILE, NULL);
    const char *before = g_getenv (variable);

    if (g_file_test (plugin, G_FILE_TEST_EXISTS)) {
      g_autofree char *path = before && *before
          ? g_strjoin (G_SEARCHPATH_SEPARATOR_S, before, folder, NULL)
          : g_strdup (folder);
      g_setenv (variable, path, TRUE);
      return;
    }
  }
}

static void
erase_progress (Check *self)
{
  if (self->shows_progress)
    fputs ("\r\033[K", stderr);
  self->shows_progress = FALSE;
}

static void
show_progress (Check *self)
{
  GstElement *source = self->pipeline.source;
  const gint64 now = g_get_monotonic_time ();
  gint64 position;

  if (self->next_progress_us == 0 || now < self->next_progress_us)
    return;
  self->next_progress_us = now + PROGRESS_INTERVAL_US;
  erase_progress (self);
  if (source &&
      gst_element_query_position (source, GST_FORMAT_PERCENT, &position) &&
      position >= 0)
    fprintf (stderr, "%d %%, ", (int) (position / GST_FORMAT_PERCENT_SCALE));
  fprintf (stderr, "frames measured: %u", self->report.n_frames);
  self->shows_progress = TRUE;
}

/* Standard output holds nothing but JSON, if that is asked for. */
static void
say (Check *self, gboolean is_json, const char *prefix, const char *text)
{
  FILE *stream = self->options->json && !is_json ? stderr : stdout;

  erase_progress (self);
  fprintf (stream, "%s%s\n%s", prefix, text, self->options->json ? "" : "\n");
  fflush (stream);
}

static void
on_element_message (Check *self, GstMessage *message)
{
  const GstStructure *s = gst_message_get_structure (message);

  if (gst_message_has_name (message, "videodacfilesrc")) {
    gst_structure_get_boolean (s, "scale-known", &self->report.is_calibrated);
    say (self, FALSE, "", gst_structure_get_string (s, "summary"));
  } else if (message->src == GST_OBJECT (self->pipeline.receiver)) {
    g_autofree char *json =
        self->options->json ? json_from_structure (s) : NULL;

    report_add_frame (&self->report, s);
    if (json)
      say (self, TRUE, "", json);
  }
}

static char *
words_of (const Check *self, GstMessage *message, const GError *content)
{
  return message->src == GST_OBJECT (self->pipeline.source)
      ? options_reword (content->message)
      : g_strdup (content->message);
}

/* The scope's warnings repeat the receiver's. */
static void
on_warning (Check *self, GstMessage *message)
{
  const gboolean is_loss = message->src == GST_OBJECT (self->pipeline.receiver);
  g_autoptr (GError) warning = NULL;

  gst_message_parse_warning (message, &warning, NULL);

  g_autofree char *text = words_of (self, message, warning);
  if (is_loss)
    report_add_loss (&self->report, text);
  if (is_loss ? self->options->json
              : message->src != GST_OBJECT (self->pipeline.scope))
    say (self, FALSE, "Warning: ", text);
}

/* Other plugins' errors often name their cause only in the detail, whose first
 * line is a place in their source. */
static gboolean
take_error (const Check *self, GstMessage *message, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autofree char *detail = NULL;

  gst_message_parse_error (message, &cause, &detail);

  g_autofree char *text = words_of (self, message, cause);
  const char *rest =
      detail && message->src != GST_OBJECT (self->pipeline.source)
      ? strchr (detail, '\n')
      : NULL;
  return options_fail (error, "%s%s", text, rest ? rest : "");
}

static gboolean
play (Check *self, GError **error)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (self->pipeline.bin);
  const gboolean has_failed =
      gst_element_set_state (self->pipeline.bin, GST_STATE_PLAYING) ==
      GST_STATE_CHANGE_FAILURE;

  for (;;) {
    g_autoptr (GstMessage) message =
        gst_bus_timed_pop (bus, PROGRESS_INTERVAL_US * GST_USECOND);

    show_progress (self);
    switch (message ? GST_MESSAGE_TYPE (message) : GST_MESSAGE_UNKNOWN) {
      case GST_MESSAGE_EOS:
        return TRUE;
      case GST_MESSAGE_ERROR:
        return take_error (self, message, error);
      case GST_MESSAGE_WARNING:
        on_warning (self, message);
        break;
      case GST_MESSAGE_ELEMENT:
        on_element_message (self, message);
        break;
      default:
        if (!message && has_failed)
          return options_fail (error, "The pipeline does not start.");
    }
  }
}

/* No verdict is given before the end of the file, which may prove cut short. */
static Status
run (Check *self, GError **error)
{
  const Options *options = self->options;

  self->report.wants_modeline = options->modeline &&
      (!options->standard ||
          !g_ascii_strcasecmp (options->standard, "modeline"));
  if (isatty (STDERR_FILENO))
    self->next_progress_us = g_get_monotonic_time () + PROGRESS_INTERVAL_US;

  const gboolean is_read = pipeline_build (&self->pipeline, options, error) &&
      play (self, error) &&
      pipeline_save_screen (&self->pipeline, options->out, error);
  erase_progress (self);
  if (!is_read)
    return STATUS_UNREADABLE;
  if (!options->json)
    report_print (&self->report);
  if (fflush (stdout) != 0 || ferror (stdout)) {
    options_fail (error, "The report could not be written.");
    return STATUS_UNREADABLE;
  }
  return report_passes (&self->report) ? STATUS_COMPLIES : STATUS_VIOLATES;
}

int
main (int argc, char **argv)
{
  g_auto (Options) options = { 0 };
  g_autoptr (GError) error = NULL;
  Check check = { .options = &options };

  /* Numbers keep their point. */
  setlocale (LC_CTYPE, "");
  if (!options_parse (&options, argc, argv, &error)) {
    fprintf (stderr, "videodac-check: %s\nTry videodac-check --help.\n",
        error->message);
    return STATUS_UNREADABLE;
  }
  if (options.version) {
    puts ("videodac-check " VERSION);
    return EXIT_SUCCESS;
  }
  offer_own_plugin (argv[0]);
  gst_init (NULL, NULL);
  report_init (&check.report);

  const Status status = run (&check, &error);
  if (error)
    fprintf (stderr, "videodac-check: %s\n", error->message);
  pipeline_clear (&check.pipeline);
  report_clear (&check.report);
  return status;
}
