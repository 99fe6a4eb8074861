/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/number.h"
#include "import/signalmap.h"
#include "import/vcd/words.h"

#include <stdlib.h>

#define MAX_NAME_MIB 256
#define MAX_BIT (1 << 29)

typedef struct
{
  VdacVcd *vcd;
  GArray *nets;
  GHashTable *buses; /* the first variable of each name that has a range */
  GString *words;    /* of the section in hand */
  const char *scopes[VDAC_VCD_MAX_DEPTH + 1];
  guint depth;
  guint n_declared;
  gsize name_bytes;
} Header;

gboolean
vdac_vcd_refuse (
    const VdacVcd *self, VdacVcdWord word, const char *why, GError **error)
{
  g_autofree char *excerpt = vdac_excerpt (word.text, word.length);

  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "In \"%s\", before byte %" G_GUINT64_FORMAT ", \"%s\" %s.",
      self->source->name, vdac_source_tell (self->source), excerpt, why);
}

gboolean
vdac_vcd_read_section (VdacVcd *self, GString *words, GError **error)
{
  VdacVcdWord word;

  while (vdac_vcd_read_word (self, &word, error)) {
    if (word.length == 0)
      return vdac_fail (error, VDAC_ERROR_FORMAT,
          "\"%s\" is cut short: it ends before a $end. Let the simulation "
          "finish, or copy the file again.",
          self->source->name);
    if (vdac_vcd_word_is (word, "$end"))
      return TRUE;
    if (words && words->len <= VDAC_VCD_MAX_WORD)
      g_string_append_c (
          g_string_append_len (words, word.text, (gssize) word.length), ' ');
  }
  return FALSE;
}

guint
vdac_vcd_find_long_code (const VdacVcd *self, VdacVcdWord code)
{
  char key[VDAC_VCD_MAX_NAME + 1];

  if (code.length > VDAC_VCD_MAX_NAME)
    return 0;
  memcpy (key, code.text, code.length);
  key[code.length] = '\0';
  return GPOINTER_TO_UINT (g_hash_table_lookup (self->long_codes, key));
}

static gboolean
refuse_section (const Header *self, const char *why, GError **error)
{
  return vdac_vcd_refuse (self->vcd,
      (VdacVcdWord){ self->words->str, self->words->len }, why, error);
}

static gboolean
fail_limit (const Header *self, int limit, const char *what, GError **error)
{
  return vdac_fail (error, VDAC_ERROR_LIMIT,
      "\"%s\" passes the limit of %d %s. Dump only the video signals, as with "
      "$dumpvars (1, top).",
      self->vcd->source->name, limit, what);
}

/* @name after @prefix, with nothing in it that `signals` could not hold. */
static const char *
keep_name (Header *self, const char *prefix, const char *name,
    const char *suffix, GError **error)
{
  g_autofree char *valid = g_utf8_make_valid (name + (*name == '\\'), -1);
  g_autofree char *text = g_strconcat (
      prefix, g_strdelimit (g_strstrip (valid), " ,;=!\"'", '_'), suffix, NULL);

  self->name_bytes += strlen (text);
  if (strlen (text) > VDAC_VCD_MAX_NAME)
    fail_limit (self, VDAC_VCD_MAX_NAME, "characters in a name", error);
  else if (self->name_bytes >> 20 >= MAX_NAME_MIB)
    fail_limit (self, MAX_NAME_MIB, "MiB of names", error);
  else
    return g_string_chunk_insert_const (self->vcd->strings, text);
  return NULL;
}

static gboolean
open_scope (Header *self, GError **error)
{
  const char *name = self->words->str + strcspn (self->words->str, " ");

  if (self->depth == VDAC_VCD_MAX_DEPTH)
    return fail_limit (self, VDAC_VCD_MAX_DEPTH, "nested scopes", error);

  const char *scope =
      keep_name (self, self->scopes[self->depth], name, ".", error);
  self->scopes[++self->depth] = scope;
  return scope != NULL;
}

/* Cuts "[7:0]" or "[2]" off @name, if it fits the width. */
static gboolean
take_range (char *name, guint width, VdacVcdVariable *variable)
{
  char *open = strrchr (name, '['), *end;

  if (!open || open == name)
    return FALSE;

  const gint64 left = g_ascii_strtoll (open + 1, &end, 10);
  const gint64 right = *end == ':' ? g_ascii_strtoll (end + 1, &end, 10) : left;
  if (!g_str_equal (end, "]") || MIN (left, right) < -MAX_BIT ||
      MAX (left, right) > MAX_BIT || llabs (left - right) + 1 != width)
    return FALSE;
  variable->left = (int) left;
  variable->right = (int) right;
  *open = '\0';
  return TRUE;
}

/* Makes @part, which will be the next variable, a part of the bus of its name
 * if there is one. */
static void
join_bus (Header *self, VdacVcdVariable *part)
{
  GArray *variables = self->vcd->variables;
  char *key = g_strdup_printf ("%p %p", part->scope, part->name);
  gpointer index;

  if (!g_hash_table_lookup_extended (self->buses, key, NULL, &index)) {
    g_hash_table_insert (self->buses, key, GUINT_TO_POINTER (variables->len));
    return;
  }
  g_free (key);

  VdacVcdVariable *bus =
      &g_array_index (variables, VdacVcdVariable, GPOINTER_TO_UINT (index));
  const int top = MAX (bus->bus_left, bus->bus_right);
  const int bottom = MIN (bus->bus_left, bus->bus_right);
  part->is_later_part = TRUE;
  part->next_part = bus->next_part;
  bus->next_part = variables->len;
  if (part->net != bus->net) {
    bus->bus_left = MAX (top, MAX (part->left, part->right));
    bus->bus_right = MIN (bottom, MIN (part->left, part->right));
  }
}

static guint
declare_net (Header *self, const char *text, guint width)
{
  const VdacVcdWord code = { text, strlen (text) };
  const guint known = vdac_vcd_find_code (self->vcd, code);
  const VdacVcdNet net = { .width = width };

  if (known)
    return known - 1;
  g_array_append_val (self->nets, net);
  self->name_bytes += code.length;
  if (code.length <= 2)
    *vdac_vcd_short_code (self->vcd, code) = self->nets->len;
  else
    g_hash_table_insert (self->vcd->long_codes,
        g_string_chunk_insert (self->vcd->strings, text),
        GUINT_TO_POINTER (self->nets->len));
  return self->nets->len - 1;
}

static gboolean
declare_variable (Header *self, GError **error)
{
  g_auto (GStrv) words = g_strsplit (self->words->str, " ", 4);
  guint64 width;

  if (g_strv_length (words) < 4 || !*words[3] ||
      strlen (words[2]) > VDAC_VCD_MAX_NAME ||
      !g_ascii_string_to_unsigned (words[1], 10, 0, G_MAXINT, &width, NULL))
    return refuse_section (self,
        "is not a type, a width, a code and a name, which $var needs", error);
  if (++self->n_declared > VDAC_VCD_MAX_VARIABLES)
    return fail_limit (self, VDAC_VCD_MAX_VARIABLES, "signals", error);

  VdacVcdVariable variable = { .scope = self->scopes[self->depth],
    .depth = self->depth,
    .net = declare_net (self, words[2], (guint) width),
    .left = (int) width - 1 };
  const gboolean has_range =
      take_range (g_strchomp (words[3]), (guint) width, &variable);
  variable.bus_left = variable.left;
  variable.bus_right = variable.right;
  variable.name = keep_name (self, "", words[3], "", error);
  if (!variable.name)
    return FALSE;

  if (width > 0 &&
      width == g_array_index (self->nets, VdacVcdNet, variable.net).width &&
      !vdac_word_is_in (words[0], strlen (words[0]),
          "real realtime shortreal string parameter event")) {
    if (has_range)
      join_bus (self, &variable);
    g_array_append_val (self->vcd->variables, variable);
  }
  return TRUE;
}

static gboolean
read_timescale (Header *self, GError **error)
{
  double *tick = &self->vcd->tick_seconds;

  return (vdac_quantity_parse (self->words->str, tick) && *tick > 0) ||
      refuse_section (self, "is not a time, which $timescale needs", error);
}

/* sigrok's is "Acquisition with 3/8 channels at 24 MHz". */
static gboolean
read_comment (Header *self, GError **error)
{
  static const char before[] = " channels at ";
  const char *at = strstr (self->words->str, before);
  double hz;

  if (at && vdac_quantity_parse (at + strlen (before), &hz) && hz > 0)
    self->vcd->analyser_hz = hz;
  return TRUE;
}

static gboolean
close_scope (Header *self, GError **error)
{
  self->depth -= self->depth > 0;
  return TRUE;
}

static gboolean
read_declaration (Header *self, VdacVcdWord keyword, GError **error)
{
  static const struct
  {
    const char *keyword;
    gboolean (*read) (Header *self, GError **error);
  } sections[] = { { "$var", declare_variable }, { "$scope", open_scope },
    { "$upscope", close_scope }, { "$timescale", read_timescale },
    { "$comment", read_comment } };
  guint i = 0;

  while (i < G_N_ELEMENTS (sections) &&
      !vdac_vcd_word_is (keyword, sections[i].keyword))
    i++;
  g_string_truncate (self->words, 0);
  return vdac_vcd_read_section (self->vcd, self->words, error) &&
      (i == G_N_ELEMENTS (sections) || sections[i].read (self, error));
}

/* Not every writer ends them with $enddefinitions. */
static gboolean
read_declarations (Header *self, GError **error)
{
  VdacVcd *vcd = self->vcd;
  VdacVcdWord word;

  while (vdac_vcd_read_word (vcd, &word, error)) {
    vcd->body_offset = vdac_source_tell (vcd->source) - word.length;
    if (word.length == 0)
      return vdac_fail (error, VDAC_ERROR_FORMAT,
          "\"%s\" is cut short: it ends within its declarations. Let the "
          "simulation finish, or copy the file again.",
          vcd->source->name);
    if (vdac_vcd_word_is (word, "$enddefinitions") ||
        vdac_vcd_word_is (word, "$dumpvars") ||
        (*word.text != '$' && self->n_declared > 0))
      return TRUE;
    if (*word.text == '$' && !read_declaration (self, word, error))
      return FALSE;
  }
  return FALSE;
}

VdacVcd *
vdac_vcd_new (VdacSource *source, GError **error)
{
  VdacVcd *self = g_new0 (VdacVcd, 1);
  g_autoptr (GString) words = g_string_new (NULL);
  g_autoptr (GHashTable) buses =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  Header header = { .vcd = self,
    .buses = buses,
    .nets = g_array_new (FALSE, FALSE, sizeof (VdacVcdNet)),
    .words = words,
    .scopes = { "" } };

  self->source = source;
  self->tick_seconds = 1e-9;
  self->variables = g_array_new (FALSE, FALSE, sizeof (VdacVcdVariable));
  self->strings = g_string_chunk_new (4096);
  self->short_codes = g_new0 (guint32, VDAC_VCD_SHORT_CODES);
  self->long_codes = g_hash_table_new (g_str_hash, g_str_equal);

  const gboolean read = read_declarations (&header, error);
  self->n_nets = header.nets->len;
  self->nets = (VdacVcdNet *) g_array_free (header.nets, FALSE);
  self->changed = g_new (guint, self->n_nets);
  if (!read || !vdac_vcd_rewind (self, error))
    g_clear_pointer (&self, vdac_vcd_free);
  return self;
}

void
vdac_vcd_free (VdacVcd *self)
{
  g_array_unref (self->variables);
  g_string_chunk_free (self->strings);
  g_hash_table_unref (self->long_codes);
  g_free (self->short_codes);
  g_free (self->nets);
  g_free (self->changed);
  g_free (self);
}
