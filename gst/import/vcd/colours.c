/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The part of import/vcd/choice.h that finds the colour buses. */

#include "import/vcd/choice.h"

#define ACTIVE_MERIT 12
#define MAX_BITS 16

/* Red, green and blue of one scope and family, or one bus that holds them. */
typedef struct
{
  const VdacName *name; /* the first */
  /* Each bus, or each of its bits if they are named one by one. */
  const VdacVcdVariable *parts[3][MAX_BITS];
  guint found; /* a bit for each colour */
  gboolean changes;
  guint64 fingerprint;
} Group;

static gboolean
is_packed (guint width)
{
  return width % 3 == 0 || width == 8 || width == 16 || width == 32;
}

static void
note_activity (
    const VdacChoice *self, Group *group, const VdacVcdVariable *part)
{
  for (;; part = vdac_vcd_variable (self->wiring->vcd, part->next_part)) {
    const VdacActivity *activity = vdac_survey_net (self->survey, part->net);

    group->changes |= activity->changes > 0;
    group->fingerprint += activity->fingerprint;
    if (!part->next_part)
      return;
  }
}

static void
add_to_group (const VdacChoice *self, GHashTable *index, GPtrArray *groups,
    const VdacName *name)
{
  const guint width = vdac_vcd_bus_width (name->variable);
  const gboolean is_one = name->meaning >= VDAC_ROLE_RED &&
      name->meaning <= VDAC_ROLE_BLUE && name->bit < MAX_BITS;
  const gboolean is_all = name->meaning == VDAC_NAME_GREY
      ? width <= 12 || is_packed (width)
      : (name->meaning == VDAC_NAME_RGB || name->meaning == VDAC_NAME_BGR) &&
          is_packed (width);

  if (!is_one && !is_all)
    return;

  g_autofree char *key = is_all
      ? g_strdup_printf ("%p", name->variable)
      : g_strdup_printf ("%p %s", name->variable->scope, name->family);
  Group *group = g_hash_table_lookup (index, key);
  if (!group) {
    group = g_new0 (Group, 1);
    group->name = name;
    g_ptr_array_add (groups, group);
    g_hash_table_insert (index, g_steal_pointer (&key), group);
  }
  if (is_one)
    group->parts[name->meaning - VDAC_ROLE_RED][MAX (name->bit, 0)] =
        name->variable;
  group->found |= is_one ? 1 << (name->meaning - VDAC_ROLE_RED) : 7;
  note_activity (self, group, name->variable);
}

/* Equal thirds, or 3-3-2, 5-6-5 or the low 24 of 32. */
static void
wire_packed (VdacChoice *self, const VdacVcdVariable *bus, gboolean blue_first)
{
  const int width = (int) vdac_vcd_bus_width (bus);
  const int way = bus->bus_left > bus->bus_right ? 1 : -1;
  const int red = width == 8 ? 3 : width == 32 ? 8 : width / 3;
  const int widths[] = { red, red + (width == 16), red - (width == 8) };
  int low = 0;

  for (guint i = 0; i < 3; i++) {
    const guint colour = blue_first ? i : 2 - i;
    g_autofree char *bits = g_strdup_printf ("%s%s[%d:%d]", bus->scope,
        bus->name, bus->bus_right + way * (low + widths[colour] - 1),
        bus->bus_right + way * low);

    vdac_wiring_set (self->wiring, VDAC_ROLE_RED + colour, bits, NULL);
    low += widths[colour];
  }
}

static void
wire_group (VdacChoice *self, const Group *group)
{
  const VdacName *name = group->name;
  const guint width = vdac_vcd_bus_width (name->variable);
  const gboolean is_grey = name->meaning == VDAC_NAME_GREY && width < 12;

  if (name->meaning >= VDAC_N_ROLES && !is_grey) {
    wire_packed (self, name->variable, name->meaning == VDAC_NAME_BGR);
    return;
  }
  for (guint colour = 0; colour < 3; colour++) {
    g_autoptr (GString) bits = g_string_new (NULL);

    for (guint bit = MAX_BITS; bit-- > 0;) {
      const VdacVcdVariable *part = group->parts[colour][bit];
      if (part)
        g_string_append_printf (bits, ",%s%s", part->scope, part->name);
    }
    if (is_grey)
      vdac_choice_wire (self, VDAC_ROLE_RED + colour, name->variable, FALSE);
    else if (bits->len)
      vdac_wiring_set (
          self->wiring, VDAC_ROLE_RED + colour, bits->str + 1, NULL);
  }
}

/* G_MININT for what is no picture. A colour without the others must be plainly
 * one of the syncs' kin, as a THS8135's unused bus leaves it. */
static int
judge (const VdacChoice *self, const Group *group)
{
  const VdacName *name = group->name;
  const int affinity = vdac_choice_affinity (self, name);

  if (group->found != 7 && (affinity < 14 || !group->changes))
    return G_MININT;
  return name->merit + affinity + (group->changes ? ACTIVE_MERIT : 0) -
      (group->found != 7 ? 20
              : name->meaning == VDAC_NAME_GREY
              ? 16
              : name->meaning >= VDAC_N_ROLES);
}

static guint
count_open (const VdacChoice *self)
{
  const VdacWire *wires = self->wiring->wires;

  return !wires[VDAC_ROLE_RED].text + !wires[VDAC_ROLE_GREEN].text +
      !wires[VDAC_ROLE_BLUE].text;
}

void
vdac_choice_find_colours (VdacChoice *self)
{
  g_autoptr (GHashTable) index =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GPtrArray) groups = g_ptr_array_new_with_free_func (g_free);
  const Group *best = NULL;
  int best_merit = G_MININT;
  gboolean has_rival = FALSE;

  for (guint i = 0; i < self->names->len && count_open (self) > 0; i++)
    add_to_group (self, index, groups, vdac_choice_name (self, i));
  for (guint i = 0; i < groups->len; i++) {
    const Group *group = groups->pdata[i];
    const int merit = judge (self, group);

    if (merit > best_merit) {
      best = group;
      best_merit = merit;
      has_rival = FALSE;
    } else if (best && merit == best_merit) {
      has_rival |= group->fingerprint != best->fingerprint;
    }
  }
  if (best)
    wire_group (self, best);
  if (has_rival)
    vdac_choice_doubt (self, "which of several sets of colours is the output");
}

/* A design that names its syncs and no colours may well have none. */
void
vdac_choice_suggest_colours (VdacChoice *self)
{
  const VdacVcd *vcd = self->wiring->vcd;
  const VdacVcdVariable *left[3];
  guint n = 0;

  if (count_open (self) < 3 || self->anchor_name ||
      self->wiring->wires[VDAC_ROLE_HSYNC].given ||
      self->wiring->wires[VDAC_ROLE_CSYNC].given)
    return;
  if (self->anchor && vdac_vcd_bus_width (self->anchor) > 2) {
    vdac_choice_doubt (self, "which bits beside the syncs are r, g and b");
    return;
  }
  for (guint i = 0; i < vcd->variables->len && n < 3; i++) {
    const VdacVcdVariable *variable = vdac_vcd_variable (vcd, i);

    if (!variable->is_later_part &&
        !vdac_wiring_uses (self->wiring, variable->net) &&
        vdac_survey_net (self->survey, variable->net)->changes > 4 &&
        (n == 0 ||
            (variable->net != left[n - 1]->net &&
                vdac_vcd_bus_width (variable) == vdac_vcd_bus_width (left[0]))))
      left[n++] = variable;
  }
  if (n == 0)
    return;

  vdac_choice_doubt (self, "which signals are the colours");
  if (n < 3 && is_packed (vdac_vcd_bus_width (left[0])))
    wire_packed (self, left[0], FALSE);
  for (guint colour = 0; colour < 3; colour++)
    vdac_choice_wire (
        self, VDAC_ROLE_RED + colour, left[n == 3 ? colour : 0], FALSE);
}
