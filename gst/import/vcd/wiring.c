/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/vcd/wiring.h"

#include "common/error.h"
#include "import/signalmap.h"

#include <string.h>

#define TINY_VGA "tiny-vga"
#define MAX_LISTED 24

static const char *const keys[VDAC_N_ROLES + 1] = {
  [VDAC_ROLE_CLOCK] = "clk clock pclk",
  [VDAC_ROLE_HSYNC] = "hsync hs h",
  [VDAC_ROLE_VSYNC] = "vsync vs v",
  [VDAC_ROLE_CSYNC] = "csync sync sync_n",
  [VDAC_ROLE_SYNC_T] = "sync_t sync-t",
  [VDAC_ROLE_M1] = "m1",
  [VDAC_ROLE_M2] = "m2",
  [VDAC_ROLE_DE] = "de blank blank_n",
  [VDAC_ROLE_RED] = "r red rpr",
  [VDAC_ROLE_GREEN] = "g green gy",
  [VDAC_ROLE_BLUE] = "b blue bpb",
};

/* How well @name names @variable: 0 if it is not the end of its path. */
static guint
match (const VdacVcdVariable *variable, const char *name, GString *path)
{
  const gsize length = strlen (name);

  g_string_append (g_string_assign (path, variable->scope), variable->name);
  if (variable->is_later_part || path->len < length)
    return 0;

  const char *tail = path->str + path->len - length;
  if (g_ascii_strcasecmp (tail, name) != 0 ||
      (tail > path->str && !strchr ("./", tail[-1])))
    return 0;
  return (g_str_equal (tail, name) ? 2 : 1) * (VDAC_VCD_MAX_DEPTH + 2) +
      (tail == path->str ? VDAC_VCD_MAX_DEPTH + 1
                         : VDAC_VCD_MAX_DEPTH - variable->depth);
}

/* The outermost of that name. @rival is another as good, or NULL. */
static const VdacVcdVariable *
find (const VdacVcd *vcd, const char *name, const VdacVcdVariable **rival)
{
  g_autoptr (GString) path = g_string_new (NULL);
  const VdacVcdVariable *best = NULL;
  guint best_match = 0;

  *rival = NULL;
  for (guint i = 0; i < vcd->variables->len; i++) {
    const VdacVcdVariable *variable = vdac_vcd_variable (vcd, i);
    const guint quality = match (variable, name, path);

    if (quality > best_match) {
      best = variable;
      best_match = quality;
      *rival = NULL;
    } else if (best && quality == best_match && variable->net != best->net &&
        variable->scope != best->scope) {
      *rival = variable;
    }
  }
  return best;
}

static gboolean
fail_unknown (const VdacVcd *vcd, const char *name, GError **error)
{
  g_autoptr (GString) list = g_string_new (NULL);
  g_autofree char *excerpt = vdac_excerpt (name, strlen (name));
  guint listed = 0;

  for (guint depth = 0; depth <= 3; depth++) {
    for (guint i = 0; i < vcd->variables->len; i++) {
      const VdacVcdVariable *variable = vdac_vcd_variable (vcd, i);
      if (MIN (variable->depth, 3) == depth && !variable->is_later_part &&
          listed++ < MAX_LISTED)
        g_string_append_printf (list, " %s%s", variable->scope, variable->name);
    }
  }
  return vdac_fail (error, VDAC_ERROR_SETTINGS,
      "signals names \"%s\", which the dump lacks. It has:%s%s", excerpt,
      list->str, listed > MAX_LISTED ? " and more" : "");
}

static gboolean
append_bit (const VdacVcd *vcd, VdacWire *wire, const VdacVcdVariable *bus,
    gint64 bit, gboolean inverted, GError **error)
{
  const VdacVcdVariable *part = bus;

  while (bit < MIN (part->left, part->right) ||
      bit > MAX (part->left, part->right) || ABS (bit - part->right) >= 64) {
    if (!part->next_part)
      return vdac_fail (error, VDAC_ERROR_SETTINGS,
          "signals asks for bit %" G_GINT64_FORMAT " of %s%s[%d:%d]. Name bits "
          "that it has, among its lowest 64.",
          bit, bus->scope, bus->name, bus->bus_left, bus->bus_right);
    part = vdac_vcd_variable (vcd, part->next_part);
  }
  if (wire->width++ == VDAC_WIRE_MAX_BITS)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "With %s%s, signals gives one pin more than %d bits. Name a part of "
        "it, as in bus[7:4].",
        bus->scope, bus->name, VDAC_WIRE_MAX_BITS);

  const guint shift = (guint) ABS (bit - part->right);
  VdacWirePiece *last =
      wire->n_pieces ? &wire->pieces[wire->n_pieces - 1] : NULL;
  if (last && last->net == part->net && last->shift == shift + 1 &&
      last->inverted == inverted) {
    last->shift--;
    last->width++;
  } else {
    wire->pieces[wire->n_pieces++] =
        (VdacWirePiece){ part->net, shift, 1, inverted };
  }
  return TRUE;
}

/* Cuts "[7:4]" or "[3]" off @name. */
static gboolean
take_bits (char *name, gint64 *first, gint64 *last)
{
  char *open = strrchr (name, '['), *end;

  if (!open)
    return FALSE;
  *first = *last = g_ascii_strtoll (open + 1, &end, 10);
  if (*end == ':')
    *last = g_ascii_strtoll (end + 1, &end, 10);
  if (!g_str_equal (end, "]") || !g_ascii_isdigit (end[-1]))
    return FALSE;
  *open = '\0';
  g_strchomp (name);
  return TRUE;
}

static gboolean
append_term (const VdacVcd *vcd, VdacWire *wire, char *term, GError **error)
{
  const gboolean inverted = *term == '!' || *term == '~';
  char *name = g_strstrip (term + inverted);
  const VdacVcdVariable *rival;
  const VdacVcdVariable *bus = find (vcd, name, &rival);
  gint64 bit = bus ? bus->bus_left : 0, last = bus ? bus->bus_right : 0;

  if (!bus && take_bits (name, &bit, &last))
    bus = find (vcd, name, &rival);
  if (!bus)
    return fail_unknown (vcd, name, error);
  if (rival)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "In signals, \"%s\" could be %s%s or %s%s. Give its path.", name,
        bus->scope, bus->name, rival->scope, rival->name);

  if (!wire->variable)
    wire->variable = bus;
  for (;; bit += bit < last ? 1 : -1) {
    if (!append_bit (vcd, wire, bus, bit, inverted, error))
      return FALSE;
    if (bit == last)
      return TRUE;
  }
}

gboolean
vdac_wiring_set (
    VdacWiring *self, VdacRole role, const char *bits, GError **error)
{
  g_auto (GStrv) terms = g_strsplit (bits, ",", VDAC_WIRE_MAX_BITS + 1);
  const gboolean is_none = g_ascii_strcasecmp (bits, "none") == 0;
  VdacWire wire = { 0 };

  if (self->wires[role].text)
    return TRUE;
  for (char **term = terms; *term && !is_none; term++) {
    if (!append_term (self->vcd, &wire,
            g_strstrip (g_strdelimit (*term, "{}", ' ')), error))
      return FALSE;
  }
  if (wire.width > 1 && role < VDAC_ROLE_RED)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "In signals, %.*s takes one bit, and %s has %u. Name one, as in "
        "bus[3].",
        (int) strcspn (keys[role], " "), keys[role], bits, wire.width);
  wire.text = g_strdup (bits);
  self->wires[role] = wire;
  return TRUE;
}

gboolean
vdac_wiring_set_tiny_vga (VdacWiring *self, const char *bus, GError **error)
{
  static const struct
  {
    VdacRole role;
    int high, low;
  } pinout[] = { { VDAC_ROLE_HSYNC, 7, -1 }, { VDAC_ROLE_VSYNC, 3, -1 },
    { VDAC_ROLE_RED, 0, 4 }, { VDAC_ROLE_GREEN, 1, 5 },
    { VDAC_ROLE_BLUE, 2, 6 } };

  for (guint i = 0; i < G_N_ELEMENTS (pinout); i++) {
    g_autoptr (GString) bits = g_string_new (NULL);

    g_string_printf (bits, "%s[%d]", bus, pinout[i].high);
    if (pinout[i].low >= 0)
      g_string_append_printf (bits, ",%s[%d]", bus, pinout[i].low);
    if (!vdac_wiring_set (self, pinout[i].role, bits->str, error))
      return FALSE;
  }
  return TRUE;
}

/* Blanks out "tiny-vga" or "tiny-vga=BUS" in @text, and returns the bus. */
static char *
take_tiny_vga (char *text)
{
  g_autofree char *lower = g_strdelimit (g_ascii_strdown (text, -1), "_", '-');
  const char *found = strstr (lower, TINY_VGA);

  if (!found || (found > lower && !strchr (" \t,;\"'", found[-1])))
    return NULL;

  char *word = text + (found - lower), *after = word + strlen (TINY_VGA);
  const gsize length = *after == '=' ? strcspn (after, " \t,;\"'") : 0;
  char *bus = length ? g_strndup (after + 1, length - 1) : g_strdup ("uo_out");
  memset (word, ' ', after + length - word);
  return bus;
}

gboolean
vdac_wiring_init (
    VdacWiring *self, const VdacVcd *vcd, const char *signals, GError **error)
{
  g_autofree char *text = g_utf8_make_valid (signals ? signals : "", -1);
  g_autofree char *tiny_vga = take_tiny_vga (text);
  char *values[VDAC_N_ROLES] = { NULL };
  gboolean ok = vdac_signal_map_parse (text, keys, values, error);

  *self = (VdacWiring){ .vcd = vcd };
  for (VdacRole role = 0; role < VDAC_N_ROLES; role++) {
    ok = ok &&
        (!values[role] || vdac_wiring_set (self, role, values[role], error));
    g_free (values[role]);
  }
  ok = ok && (!tiny_vga || vdac_wiring_set_tiny_vga (self, tiny_vga, error));
  for (VdacRole role = 0; role < VDAC_N_ROLES; role++)
    self->wires[role].given = self->wires[role].text != NULL;
  return ok;
}

void
vdac_wiring_clear (VdacWiring *self)
{
  for (VdacRole role = 0; role < VDAC_N_ROLES; role++)
    g_clear_pointer (&self->wires[role].text, g_free);
}

void
vdac_wiring_reopen (VdacWiring *self)
{
  for (VdacWire *wire = self->wires; wire < self->wires + VDAC_N_ROLES;
       wire++) {
    if (!wire->given) {
      g_free (wire->text);
      *wire = (VdacWire){ 0 };
    }
  }
}

char *
vdac_wiring_text (const VdacWiring *self)
{
  GString *text = g_string_new (NULL);

  for (VdacRole role = 0; role < VDAC_N_ROLES; role++) {
    if (self->wires[role].text)
      vdac_signal_map_append (text, keys[role], self->wires[role].text);
  }
  return g_string_free (text, FALSE);
}

gboolean
vdac_wiring_uses (const VdacWiring *self, guint net)
{
  for (VdacRole role = 0; role < VDAC_N_ROLES; role++) {
    for (guint i = 0; i < self->wires[role].n_pieces; i++) {
      if (self->wires[role].pieces[i].net == net)
        return TRUE;
    }
  }
  return FALSE;
}
