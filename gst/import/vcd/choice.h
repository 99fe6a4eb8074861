/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Finds a design's video signals by their names and their behaviour. */

#include "import/vcd/names.h"
#include "import/vcd/survey.h"

typedef struct
{
  VdacWiring *wiring;
  VdacSurvey *survey;
  GArray *names; /* of VdacName */

  /* Of the last choice: */
  const VdacVcdVariable *anchor; /* line sync, near which the rest is sought */
  const VdacName *anchor_name;   /* NULL if it was not found by its name */
  const char *doubt;             /* what it could not tell, or NULL */
} VdacChoice;

/* Fills the roles that the user left open, from the survey so far. A first call
 * before the survey starts tells it which bits to follow. */
void vdac_choice_make (VdacChoice *self);

/* The error for a choice with a doubt. It lists the candidates. */
gboolean vdac_choice_fail (const VdacChoice *self, GError **error);
/* The signals that change and have no role, each on a new line. */
char *vdac_choice_list_unused (const VdacChoice *self);

/* Of the first bit of @role; NULL if that is not wired. */
const VdacActivity *vdac_choice_activity (
    const VdacChoice *self, VdacRole role);
/* Of composite or line sync. */
const VdacActivity *vdac_choice_line_sync (const VdacChoice *self);

/* For the files that do a part of the choosing. */

void vdac_choice_find_colours (VdacChoice *self);
void vdac_choice_find_clock (VdacChoice *self);
/* Where no name tells the colours, offers what is left over, with a doubt. */
void vdac_choice_suggest_colours (VdacChoice *self);

/* What @name's nearness to the anchor adds to its merit. */
int vdac_choice_affinity (const VdacChoice *self, const VdacName *name);
/* Wires @role to all of @variable, if it is open. */
void vdac_choice_wire (VdacChoice *self, VdacRole role,
    const VdacVcdVariable *variable, gboolean inverted);
void vdac_choice_doubt (VdacChoice *self, const char *what);

static inline const VdacName *
vdac_choice_name (const VdacChoice *self, guint index)
{
  return &g_array_index (self->names, VdacName, index);
}
