/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/vcd/choice.h"

#include "common/error.h"
#include "import/number.h"

#include <math.h>

#define MIN_LINES 4 /* that show a signal to be periodic */
#define ACTIVE_MERIT 40
#define MAX_LISTED 24
#define MAX_PORT_BITS 16
#define MAX_PORTS 64

typedef struct
{
  const VdacName *name;
  int merit;
  gboolean has_rival; /* as good, and not alike */
} Pick;

static const VdacActivity *
activity_of (const VdacChoice *self, const VdacVcdVariable *variable)
{
  return vdac_survey_net (self->survey, variable->net);
}

const VdacActivity *
vdac_choice_activity (const VdacChoice *self, VdacRole role)
{
  const VdacWire *wire = &self->wiring->wires[role];

  return wire->width
      ? vdac_survey_bit (self->survey, wire->pieces->net, wire->pieces->shift)
      : NULL;
}

static VdacRole
line_role (const VdacChoice *self)
{
  return self->wiring->wires[VDAC_ROLE_HSYNC].width ? VDAC_ROLE_HSYNC
                                                    : VDAC_ROLE_CSYNC;
}

const VdacActivity *
vdac_choice_line_sync (const VdacChoice *self)
{
  return vdac_choice_activity (self, line_role (self));
}

void
vdac_choice_doubt (VdacChoice *self, const char *what)
{
  if (!self->doubt)
    self->doubt = what;
}

void
vdac_choice_wire (VdacChoice *self, VdacRole role,
    const VdacVcdVariable *variable, gboolean inverted)
{
  g_autofree char *bits =
      g_strconcat (inverted ? "!" : "", variable->scope, variable->name, NULL);

  vdac_wiring_set (self->wiring, role, bits, NULL);
}

static gboolean
is_kin (const VdacChoice *self, const VdacName *name)
{
  return self->anchor_name &&
      g_str_equal (self->anchor_name->family, name->family);
}

int
vdac_choice_affinity (const VdacChoice *self, const VdacName *name)
{
  return (self->anchor && self->anchor->scope == name->variable->scope ? 8
                                                                       : 0) +
      (is_kin (self, name) ? 6 : 0);
}

static Pick
pick (const VdacChoice *self, guint meaning)
{
  Pick best = { .merit = G_MININT };

  for (guint i = 0; i < self->names->len; i++) {
    const VdacName *name = vdac_choice_name (self, i);
    if (name->meaning != meaning)
      continue;

    const VdacActivity *activity = activity_of (self, name->variable);
    const gboolean is_active = meaning == VDAC_ROLE_VSYNC
        ? activity->changes > 0
        : activity->run >= MIN_LINES;
    const int merit = name->merit + vdac_choice_affinity (self, name) +
        (is_active ? ACTIVE_MERIT : 0) +
        (meaning == VDAC_ROLE_CSYNC && activity->duty > 0.5);

    if (merit > best.merit)
      best = (Pick){ name, merit, FALSE };
    else if (merit == best.merit && best.name &&
        activity->fingerprint !=
            activity_of (self, best.name->variable)->fingerprint)
      best.has_rival = TRUE;
  }
  return best;
}

static void
take (VdacChoice *self, VdacRole role, Pick picked)
{
  if (!picked.name || self->wiring->wires[role].text)
    return;
  vdac_choice_wire (self, role, picked.name->variable, FALSE);
  if (picked.has_rival)
    vdac_choice_doubt (self, "which of several syncs is the output");
}

static void
set_anchor (VdacChoice *self)
{
  self->anchor = self->wiring->wires[line_role (self)].variable;
  for (guint i = 0; i < self->names->len; i++) {
    const VdacName *name = vdac_choice_name (self, i);
    if (name->variable == self->anchor && name->meaning == line_role (self))
      self->anchor_name = name;
  }
}

/* Short pulses, evenly spaced, that hardly ever pause. */
static gboolean
acts_as_line_sync (const VdacChoice *self, const VdacActivity *activity)
{
  const double duty = MIN (activity->duty, 1 - activity->duty);

  return activity->run >= MIN_LINES && activity->run >= activity->rises / 8 &&
      duty > 0.01 && duty < 0.16 &&
      activity->period > 32 * vdac_survey_least_step (self->survey);
}

static gboolean
spans_lines (const VdacActivity *activity, const VdacActivity *line)
{
  const double pulse = activity->low_time > 0 && activity->high_time > 0
      ? MIN (activity->low_time, activity->high_time)
      : MAX (activity->low_time, activity->high_time);

  return line && activity->rises <= 2 + line->rises / 16 &&
      pulse > 0.9 * line->period && pulse < 16 * line->period;
}

static gboolean
acts_as_vsync (const VdacChoice *self, const VdacActivity *activity)
{
  return spans_lines (activity, vdac_choice_line_sync (self));
}

/* For names that tell nothing, such as a logic analyser's. */
static void
take_by_behaviour (VdacChoice *self, VdacRole role,
    gboolean (*acts_so) (const VdacChoice *, const VdacActivity *))
{
  const VdacVcd *vcd = self->wiring->vcd;
  const VdacActivity *found = NULL;

  if (self->wiring->wires[role].text)
    return;
  for (guint i = 0; i < vcd->variables->len; i++) {
    const VdacVcdVariable *variable = vdac_vcd_variable (vcd, i);
    const VdacActivity *activity = activity_of (self, variable);

    if (variable->is_later_part || vdac_vcd_bus_width (variable) > 1 ||
        !acts_so (self, activity))
      continue;
    if (!found) {
      vdac_choice_wire (self, role, variable, FALSE);
      found = activity;
    } else if (activity->fingerprint != found->fingerprint) {
      vdac_choice_doubt (self, "which signals are the syncs");
    }
  }
}

static void
wire_bit (VdacChoice *self, VdacRole role, const VdacVcdVariable *bus, int bit)
{
  g_autofree char *bits = g_strdup_printf ("%s%s[%d]", bus->scope, bus->name,
      bus->right + (bus->left > bus->right ? bit : -bit));

  vdac_wiring_set (self->wiring, role, bits, NULL);
}

static gboolean
differs (const VdacChoice *self, VdacRole role, const VdacActivity *activity)
{
  const VdacActivity *taken = vdac_choice_activity (self, role);

  return !taken || taken->fingerprint != activity->fingerprint;
}

/* A counter's top bit may act as either sync, but only a port has both. */
static void
take_from_port (VdacChoice *self, const VdacVcdVariable *port)
{
  const int width = (int) vdac_vcd_bus_width (port);

  for (int h = 0; h < width; h++) {
    const VdacActivity *line = vdac_survey_bit (self->survey, port->net, h);

    for (int v = 0; v < width && acts_as_line_sync (self, line); v++) {
      const VdacActivity *field = vdac_survey_bit (self->survey, port->net, v);
      if (!spans_lines (field, line))
        continue;

      wire_bit (self, VDAC_ROLE_HSYNC, port, h);
      wire_bit (self, VDAC_ROLE_VSYNC, port, v);
      if (differs (self, VDAC_ROLE_HSYNC, line) ||
          differs (self, VDAC_ROLE_VSYNC, field))
        vdac_choice_doubt (self, "which signals are the syncs");
    }
  }
}

static void
take_from_ports (VdacChoice *self)
{
  const VdacVcd *vcd = self->wiring->vcd;
  const VdacWire *wires = self->wiring->wires;

  if (wires[VDAC_ROLE_HSYNC].text || wires[VDAC_ROLE_VSYNC].text)
    return;
  for (guint i = 0, n = 0; i < vcd->variables->len && n < MAX_PORTS; i++) {
    const VdacVcdVariable *port = vdac_vcd_variable (vcd, i);
    const guint width = vdac_vcd_bus_width (port);

    if (width > 1 && width <= MAX_PORT_BITS &&
        width == vcd->nets[port->net].width) {
      take_from_port (self, port);
      n++;
    }
  }
}

/* Tiny Tapeout's outputs, unless a named sync shows another pinout. */
static void
take_tiny_vga (VdacChoice *self)
{
  const VdacName *bus = pick (self, VDAC_NAME_TINY_VGA).name;
  const VdacName *named = pick (self, VDAC_ROLE_HSYNC).name;

  if (!bus || vdac_vcd_bus_width (bus->variable) != 8)
    return;

  g_autofree char *path =
      g_strconcat (bus->variable->scope, bus->variable->name, NULL);
  vdac_wiring_set_tiny_vga (self->wiring, path, NULL);
  vdac_choice_activity (self, VDAC_ROLE_VSYNC);

  const VdacActivity *hsync = vdac_choice_activity (self, VDAC_ROLE_HSYNC);
  if (!hsync || !acts_as_line_sync (self, hsync) ||
      (named &&
          fabs (activity_of (self, named->variable)->period - hsync->period) >
              0.01 * hsync->period))
    vdac_wiring_reopen (self->wiring);
}

/* A design that takes the trouble to make equalising pulses means them for its
 * output, and not the plain syncs beside them. */
static gboolean
prefers_composite (const VdacChoice *self, Pick csync, Pick hsync)
{
  if (!csync.name || !hsync.name)
    return csync.name != NULL;

  const guint64 lines = activity_of (self, hsync.name->variable)->rises;
  if (activity_of (self, csync.name->variable)->rises > lines + lines / 100 + 2)
    return csync.merit >= hsync.merit - 2;
  return csync.merit - 1 >
      MIN (hsync.merit, pick (self, VDAC_ROLE_VSYNC).merit);
}

static void
find_syncs (VdacChoice *self)
{
  const VdacWire *wires = self->wiring->wires;
  const gboolean has_separate =
      wires[VDAC_ROLE_HSYNC].width || wires[VDAC_ROLE_VSYNC].width;
  const Pick hsync = pick (self, VDAC_ROLE_HSYNC);
  const Pick csync = pick (self, VDAC_ROLE_CSYNC);
  const Pick sync_t = pick (self, VDAC_ROLE_SYNC_T);

  if (!has_separate && !wires[VDAC_ROLE_CSYNC].text &&
      (sync_t.name || wires[VDAC_ROLE_HSYNC].text ||
          prefers_composite (self, csync, hsync)))
    take (self, VDAC_ROLE_CSYNC, csync);

  if (has_separate || !wires[VDAC_ROLE_CSYNC].width) {
    take (self, VDAC_ROLE_HSYNC, hsync);
    take_by_behaviour (self, VDAC_ROLE_HSYNC, acts_as_line_sync);
    take_from_ports (self);
    set_anchor (self);
    take (self, VDAC_ROLE_VSYNC, pick (self, VDAC_ROLE_VSYNC));
    take_by_behaviour (self, VDAC_ROLE_VSYNC, acts_as_vsync);
    return;
  }

  set_anchor (self);
  take (self, VDAC_ROLE_SYNC_T, pick (self, VDAC_ROLE_SYNC_T));
  if (wires[VDAC_ROLE_SYNC_T].width) {
    take (self, VDAC_ROLE_M1, pick (self, VDAC_ROLE_M1));
    take (self, VDAC_ROLE_M2, pick (self, VDAC_ROLE_M2));
  }
}

/* Only a signal beside the syncs is a pin: one from within the design is often
 * a clock ahead of the colours. */
static void
find_blanking (VdacChoice *self)
{
  for (guint i = 0; i < self->names->len; i++) {
    const VdacName *name = vdac_choice_name (self, i);
    if ((name->meaning != VDAC_ROLE_DE && name->meaning != VDAC_NAME_BLANK) ||
        !self->anchor_name || name->variable->scope != self->anchor->scope ||
        !(is_kin (self, name) || (name->is_output && name->is_plain)))
      continue;

    /* Boards call BLANK so at either polarity, but a picture is longer than its
     * blanking. */
    const VdacActivity *activity = activity_of (self, name->variable);
    const gboolean is_mostly_low =
        activity->run ? activity->duty < 0.5 : !activity->high;
    vdac_choice_wire (self, VDAC_ROLE_DE, name->variable,
        name->meaning == VDAC_ROLE_DE ? name->is_low
                                      : !name->is_low && is_mostly_low);
    return;
  }
}

void
vdac_choice_make (VdacChoice *self)
{
  self->doubt = NULL;
  self->anchor = NULL;
  self->anchor_name = NULL;
  vdac_wiring_reopen (self->wiring);
  for (VdacRole role = 0; role < VDAC_ROLE_RED; role++)
    vdac_choice_activity (self, role);

  if (!vdac_choice_line_sync (self))
    take_tiny_vga (self);
  find_syncs (self);
  if (!vdac_choice_line_sync (self) &&
      !self->wiring->wires[VDAC_ROLE_HSYNC].given)
    vdac_choice_doubt (self, "which signal is line sync");
  find_blanking (self);
  vdac_choice_find_colours (self);
  vdac_choice_find_clock (self);
  vdac_choice_suggest_colours (self);
}

static void
describe (
    const VdacChoice *self, const VdacVcdVariable *variable, GString *text)
{
  const VdacActivity *activity = activity_of (self, variable);
  const double tick = self->wiring->vcd->tick_seconds;

  g_string_append_printf (text, "\n  %s%s", variable->scope, variable->name);
  if (vdac_vcd_bus_width (variable) > 1)
    g_string_append_printf (
        text, "[%d:%d]", variable->bus_left, variable->bus_right);
  if (vdac_vcd_bus_width (variable) == 1 && activity->run >= MIN_LINES)
    g_string_append_printf (text, ": every %s, high for %.0f %%",
        vdac_quantity_text (activity->period * tick, "s").text,
        100 * activity->duty);
  else
    g_string_append_printf (
        text, ": %" G_GUINT64_FORMAT " changes", activity->changes);
}

static char *
list (const VdacChoice *self, gboolean with_used)
{
  const VdacVcd *vcd = self->wiring->vcd;
  g_autofree gboolean *seen = g_new0 (gboolean, vcd->n_nets);
  GString *text = g_string_new (NULL);
  guint listed = 0;

  for (guint depth = 0; depth <= 3; depth++) {
    for (guint i = 0; i < vcd->variables->len; i++) {
      const VdacVcdVariable *variable = vdac_vcd_variable (vcd, i);

      if (MIN (variable->depth, 3) != depth || variable->is_later_part ||
          seen[variable->net] ||
          (activity_of (self, variable)->changes < 2 && !variable->next_part) ||
          (!with_used && vdac_wiring_uses (self->wiring, variable->net)))
        continue;
      seen[variable->net] = TRUE;
      if (listed++ < MAX_LISTED)
        describe (self, variable, text);
    }
  }
  if (listed > MAX_LISTED)
    g_string_append_printf (text, "\n  and %u more", listed - MAX_LISTED);
  return g_string_free (text, FALSE);
}

char *
vdac_choice_list_unused (const VdacChoice *self)
{
  return list (self, FALSE);
}

gboolean
vdac_choice_fail (const VdacChoice *self, GError **error)
{
  g_autofree char *candidates = list (self, TRUE);
  g_autofree char *guess = vdac_wiring_text (self->wiring);
  const gboolean has_sync = vdac_choice_line_sync (self) != NULL;

  if (!*candidates)
    return vdac_fail (error, VDAC_ERROR_FORMAT,
        "No signal in \"%s\" keeps changing. Check that the testbench drives "
        "the clock, ends the reset and dumps the video signals.",
        self->wiring->vcd->source->name);
  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "Cannot tell %s in \"%s\". These change:%s\nCorrect this as needed, and "
      "set it:\n  signals=\"%s%s%s\"",
      self->doubt, self->wiring->vcd->source->name, candidates, guess,
      has_sync || !*guess ? "" : " ", has_sync ? "" : "hsync=NAME vsync=NAME");
}
