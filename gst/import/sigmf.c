/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A SigMF recording, named by either of its files, with the `videodac`
 * extension if it has it. */

#include "import/number.h"
#include "import/raw.h"

#include <json-glib/json-glib.h>

#include <string.h>

#define MAX_META_MIB 16
#define MAX_NESTING 64
#define MAX_COUNT (G_GINT64_CONSTANT (1) << 50)

typedef struct
{
  guint64 start;  /* in the dataset */
  guint64 index;  /* in time, which goes on over what was lost */
  guint64 offset; /* of the first sample, in bytes */
  VdacHints hints;
} Capture;

typedef struct
{
  VdacReader parent;
  VdacRawType type;
  GArray *captures; /* at least one, the first at 0 */
  guint current;
  guint64 in_dataset; /* the next sample */
  guint64 held;       /* samples in the dataset; G_MAXUINT64 for a pipe */
  guint64 stated;     /* the least that the metadata refers to */
} SigmfReader;

static JsonNode *
member (JsonObject *object, const char *name, JsonNodeType type)
{
  JsonNode *node = object ? json_object_get_member (object, name) : NULL;

  return node && JSON_NODE_TYPE (node) == type ? node : NULL;
}

static JsonObject *
as_object (JsonNode *node)
{
  return node && JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node)
                                               : NULL;
}

static const char *
get_string (JsonObject *object, const char *name, const char *otherwise)
{
  JsonNode *node = member (object, name, JSON_NODE_VALUE);
  const char *text = node ? json_node_get_string (node) : NULL;

  return text ? text : otherwise;
}

static double
get_number (JsonObject *object, const char *name, double otherwise)
{
  JsonNode *node = member (object, name, JSON_NODE_VALUE);
  const char *text = get_string (object, name, NULL);
  double value = node ? json_node_get_double (node) : otherwise;

  return !text || vdac_quantity_parse (text, &value) ? value : otherwise;
}

static guint64
get_count (JsonObject *object, const char *name, guint64 otherwise)
{
  const double count = get_number (object, name, -1);

  return count >= 0 ? (guint64) MIN (count, MAX_COUNT) : otherwise;
}

static guint
list_length (JsonObject *top, const char *name)
{
  JsonNode *list = member (top, name, JSON_NODE_ARRAY);

  return list ? json_array_get_length (json_node_get_array (list)) : 0;
}

static JsonObject *
list_item (JsonObject *top, const char *name, guint index)
{
  return as_object (
      json_array_get_element (json_object_get_array_member (top, name), index));
}

/* json-glib recurses without a limit. It also takes comments and other quotes,
 * within which a bracket must not count as closing. */
static gboolean
nests_too_deeply (const GString *text)
{
  gboolean quoted = FALSE, is_plain = TRUE;
  int depth = 0;

  for (gsize i = 0; i < text->len && depth <= MAX_NESTING; i++) {
    const char c = text->str[i];

    if (c == '[' || c == '{')
      depth += !quoted || !is_plain;
    else if (c == ']' || c == '}')
      depth -= !quoted && is_plain && depth > 0;
    else if (c == '"')
      quoted = !quoted;
    else if (c == '\\' && is_plain)
      i += quoted;
    else if (!quoted && (c == '/' || c == '\'' || c == '#'))
      is_plain = FALSE;
  }
  return depth > MAX_NESTING;
}

static gboolean
parse_meta (VdacSource *source, JsonParser *parser, GError **error)
{
  g_autoptr (GString) text = g_string_new (NULL);
  g_autoptr (GError) failure = NULL;

  do {
    if (!vdac_source_want (source, VDAC_SOURCE_WINDOW, error))
      return FALSE;
    g_string_append_len (
        text, source->at, (gssize) vdac_source_available (source));
    source->at = source->end;
  } while (!source->ended && text->len >> 20 < MAX_META_MIB);

  if (!source->ended || nests_too_deeply (text))
    return vdac_fail (error, VDAC_ERROR_LIMIT,
        "\"%s\" passes the limit of %d MiB, or of %d levels of nesting. Take "
        "out the annotations and the extensions.",
        source->name, MAX_META_MIB, MAX_NESTING);
  if (json_parser_load_from_data (parser,
          text->str + (g_str_has_prefix (text->str, "\xef\xbb\xbf") ? 3 : 0),
          -1, &failure))
    return TRUE;

  g_autofree char *why = g_utf8_make_valid (failure->message, -1);
  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "\"%s\" is not the JSON that SigMF needs: %s", source->name, why);
}

/* @path with its extension changed to the recording's other one. */
static char *
other_path (const char *path, const char *ending)
{
  const char *dot = strrchr (path, '.');
  const int stem =
      (int) (dot && !strchr (dot, '/') ? (gsize) (dot - path) : strlen (path));
  g_autofree char *upper = g_ascii_strup (ending, -1);
  g_autofree char *in_upper = g_strdup_printf ("%.*s%s", stem, path, upper);

  if (g_str_has_prefix (path + stem, ".SIGMF") &&
      g_file_test (in_upper, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&in_upper);
  return g_strdup_printf ("%.*s%s", stem, path, ending);
}

static VdacSource *
open_other (const VdacSource *source, const char *path, GError **error)
{
  VdacSource *other = vdac_source_new_beside (source, path, error);

  if (!other)
    g_prefix_error (error, "A SigMF recording is two files, side by side. ");
  return other;
}

/* Leaves the reader's source on the dataset. */
static gboolean
open_files (VdacReader *reader, JsonParser *parser, GError **error)
{
  VdacSource *given = reader->source;
  g_autofree char *lower = g_ascii_strdown (given->path, -1);

  if (g_str_has_suffix (lower, ".sigmf-data")) {
    g_autofree char *path = other_path (given->path, ".sigmf-meta");
    g_autoptr (VdacSource) meta = open_other (given, path, error);
    return meta && parse_meta (meta, parser, error);
  }
  if (!parse_meta (given, parser, error))
    return FALSE;

  JsonObject *top = as_object (json_parser_get_root (parser));
  const char *dataset =
      get_string (as_object (member (top, "global", JSON_NODE_OBJECT)),
          "core:dataset", NULL);
  g_autofree char *folder = g_path_get_dirname (given->path);
  g_autofree char *name = dataset ? g_path_get_basename (dataset) : NULL;
  g_autofree char *path = dataset ? g_build_filename (folder, name, NULL)
                                  : other_path (given->path, ".sigmf-data");
  VdacSource *data = open_other (given, path, error);
  if (!data)
    return FALSE;
  vdac_source_free (given);
  reader->source = data;
  return TRUE;
}

static gboolean
set_type (SigmfReader *self, const char *name, GError **error)
{
  g_autofree char *excerpt = vdac_excerpt (name, strlen (name));

  if (*name == 'c')
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "\"%s\" holds complex samples (%s), which are a radio signal. "
        "Demodulate it first, and save the video as a real type such as "
        "rf32_le.",
        self->parent.source->name, excerpt);
  if (!g_regex_match_simple (
          "^r([iu]8(_[lb]e)?|([iu](16|32|64)|f32|f64)_[lb]e)$", excerpt,
          G_REGEX_DOLLAR_ENDONLY, 0))
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "The metadata of \"%s\" has core:datatype \"%s\", which is no type of "
        "SigMF's. It should be such as ru8, ri16_le or rf32_le.",
        self->parent.source->name, excerpt);

  self->type = (VdacRawType){ .kind = name[1] == 'f' ? VDAC_RAW_FLOAT
        : name[1] == 'i'                             ? VDAC_RAW_SIGNED
                                                     : VDAC_RAW_UNSIGNED,
    .bytes = (guint) g_ascii_strtoull (name + 2, NULL, 10) / 8,
    .big_endian = g_str_has_suffix (name, "_be") };
  return TRUE;
}

static gboolean
read_global (SigmfReader *self, JsonObject *global, GError **error)
{
  VdacReader *reader = &self->parent;
  const char *unit = get_string (global, "videodac:unit", "");

  if (!set_type (self, get_string (global, "core:datatype", ""), error) ||
      !vdac_raw_set_channels (
          reader, (gint64) get_count (global, "core:num_channels", 1), error) ||
      !vdac_reader_set_rate (
          reader, get_number (global, "core:sample_rate", 0), error))
    return FALSE;

  vdac_reader_refine_rate (reader,
      get_count (global, "videodac:rate_numerator", 0),
      get_count (global, "videodac:rate_denominator", 0));
  if (g_str_equal (unit, "milliamps"))
    reader->contents.unit = VDAC_UNIT_MILLIAMPS;
  reader->contents.calibrated =
      g_str_equal (unit, "volts") || g_str_equal (unit, "milliamps");
  return TRUE;
}

static VdacHints
read_hints (JsonObject *object)
{
  return (VdacHints){
    .variant = g_intern_string (get_string (object, "videodac:variant", NULL)),
    .standard =
        g_intern_string (get_string (object, "videodac:standard", NULL)),
    .colorspace =
        g_intern_string (get_string (object, "videodac:colorspace", NULL)),
    .load_ohms = get_number (object, "videodac:load_ohms", 0),
    .line_rate_hz = get_number (object, "videodac:line_rate", 0),
  };
}

static Capture *
capture_at (const SigmfReader *self, guint index)
{
  return &g_array_index (self->captures, Capture, index);
}

static guint64
sample_start (JsonObject *item, guint64 first)
{
  const guint64 start = get_count (item, "core:sample_start", 0);

  return start >= first ? start - first : start;
}

static gboolean
read_captures (
    SigmfReader *self, JsonObject *top, JsonObject *global, GError **error)
{
  const gsize stride = vdac_raw_stride (&self->parent, &self->type);
  const guint64 first = get_count (global, "core:offset", 0);
  Capture last = { .hints = read_hints (global) };
  guint64 last_global = 0;

  g_array_append_val (self->captures, last);
  for (guint i = 0; i < list_length (top, "captures"); i++) {
    JsonObject *item = list_item (top, "captures", i);
    const guint64 start = sample_start (item, first);

    if (start < last.start || last.offset > MAX_COUNT || last.index > MAX_COUNT)
      return vdac_fail (error, VDAC_ERROR_FORMAT,
          "In the metadata of \"%s\", capture %u is out of order or of range. "
          "SigMF needs them sorted by core:sample_start.",
          self->parent.source->name, i + 1);

    const guint64 length = start - last.start;
    const guint64 global_index =
        get_count (item, "core:global_index", last_global + length);
    last = (Capture){ .start = start,
      .index = last.index +
          (i > 0 && global_index > last_global + length
                  ? global_index - last_global
                  : length),
      .offset = last.offset + length * stride +
          get_count (item, "core:header_bytes", 0),
      .hints = read_hints (item) };
    last_global = global_index;
    g_array_append_val (self->captures, last);
  }

  self->stated = last.start;
  for (guint i = 0; i < list_length (top, "annotations"); i++) {
    JsonObject *item = list_item (top, "annotations", i);
    self->stated = MAX (self->stated,
        sample_start (item, first) + get_count (item, "core:sample_count", 0));
  }
  return TRUE;
}

static void
measure (SigmfReader *self, guint64 trailing_bytes)
{
  const gint64 size = self->parent.source->size;
  const gsize stride = vdac_raw_stride (&self->parent, &self->type);

  self->held = G_MAXUINT64;
  for (guint i = 0; size >= 0 && i < self->captures->len; i++) {
    const Capture *capture = capture_at (self, i);
    const guint64 bytes = size - MIN ((guint64) size, trailing_bytes);

    if (capture->offset > bytes)
      break;
    self->parent.contents.samples =
        (gint64) (capture->index + (bytes - capture->offset) / stride);
    if (trailing_bytes > 0)
      self->held = capture->start + (bytes - capture->offset) / stride;
  }
}

/* Goes @skip samples into a capture. */
static gboolean
enter (SigmfReader *self, guint index, guint64 skip, GError **error)
{
  VdacReader *reader = &self->parent;
  const Capture *capture = capture_at (self, index);

  self->current = index;
  self->in_dataset = capture->start + skip;
  reader->position = capture->index + skip;
  reader->contents.hints = capture->hints;
  return vdac_source_seek (reader->source,
      capture->offset + skip * vdac_raw_stride (reader, &self->type), error);
}

static guint64
capture_end (const SigmfReader *self, guint index)
{
  return index + 1 < self->captures->len ? capture_at (self, index + 1)->start
                                         : G_MAXUINT64;
}

static gboolean
sigmf_seek (VdacReader *reader, guint64 index, GError **error)
{
  SigmfReader *self = (SigmfReader *) reader;
  guint i = 0;

  index = MIN (index, (guint64) MAX (reader->contents.samples, 0));
  while (
      i + 1 < self->captures->len && capture_at (self, i + 1)->index <= index)
    i++;

  const Capture *capture = capture_at (self, i);
  return enter (self, i,
      MIN (index - capture->index, capture_end (self, i) - capture->start),
      error);
}

static gboolean
sigmf_open (VdacReader *reader, GError **error)
{
  SigmfReader *self = (SigmfReader *) reader;
  g_autoptr (JsonParser) parser = json_parser_new ();

  self->captures = g_array_new (FALSE, FALSE, sizeof (Capture));
  if (!open_files (reader, parser, error))
    return FALSE;

  JsonObject *top = as_object (json_parser_get_root (parser));
  JsonObject *global = as_object (member (top, "global", JSON_NODE_OBJECT));
  if (!read_global (self, global, error) ||
      !read_captures (self, top, global, error))
    return FALSE;
  measure (self, get_count (global, "core:trailing_bytes", 0));
  return sigmf_seek (reader, 0, error);
}

static gsize
sigmf_read (VdacReader *reader, gpointer samples, gsize max, GError **error)
{
  SigmfReader *self = (SigmfReader *) reader;

  while (self->in_dataset == capture_end (self, self->current)) {
    const guint64 lost =
        capture_at (self, self->current + 1)->index - reader->position;

    if (lost > 0)
      vdac_reader_warn (reader,
          "The recording has gaps. The first is of %" G_GUINT64_FORMAT
          " samples, after sample %" G_GUINT64_FORMAT ".",
          lost, self->in_dataset);
    if (!enter (self, self->current + 1, 0, error))
      return 0;
  }

  const guint64 end = MIN (capture_end (self, self->current), self->held);
  const gsize n = vdac_raw_read (reader, &self->type, samples,
      MIN (max, end - MIN (end, self->in_dataset)), error);
  self->in_dataset += n;
  if (n == 0 && !*error && self->in_dataset < self->stated)
    vdac_reader_fail_short (reader, self->in_dataset, self->stated, error);
  return n;
}

static void
sigmf_clear (VdacReader *reader)
{
  g_array_unref (((SigmfReader *) reader)->captures);
}

const VdacFormat vdac_format_sigmf = { .name = "sigmf",
  .noun = "a SigMF recording",
  .size = sizeof (SigmfReader),
  .open = sigmf_open,
  .read = sigmf_read,
  .seek = sigmf_seek,
  .clear = sigmf_clear };
