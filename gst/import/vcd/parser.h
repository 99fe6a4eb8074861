/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The syntax of a value change dump (IEEE 1364), as its writers bend it. */

#include "import/source.h"

#define VDAC_VCD_MAX_VARIABLES 1000000
#define VDAC_VCD_MAX_DEPTH 256
#define VDAC_VCD_MAX_NAME 4096   /* bytes in a path or an identifier code */
#define VDAC_VCD_MAX_WORD 131072 /* bytes in a value */

/* What one identifier code stands for. Of a wider one, the low 64 bits. */
typedef struct
{
  guint64 ones;    /* the bits that are 1 or H */
  guint64 unknown; /* those that are none of 0, 1, L and H */
  guint width;
  gboolean watched; /* the others' values are not read */
  gboolean listed;  /* in `changed` */
} VdacVcdNet;

/* A name for a net. Names hold no spaces, commas or equals signs. */
typedef struct
{
  const char *scope; /* such as "tb.dut." or ""; one pointer for each scope */
  const char *name;  /* without its range */
  guint depth;
  guint net;
  int left, right; /* the numbers of its highest and lowest bit */
  /* Some writers declare each bit of a bus by itself. The first such part
   * stands for the bus. */
  int bus_left, bus_right;
  guint next_part; /* an index, or 0 */
  gboolean is_later_part;
} VdacVcdVariable;

typedef struct
{
  VdacSource *source;
  GArray *variables; /* of VdacVcdVariable: not reals, strings or parameters */
  VdacVcdNet *nets;
  guint n_nets;
  double tick_seconds;
  double analyser_hz; /* a logic analyser's rate, from a comment; or 0 */

  /* After each step: */
  double time;    /* in ticks */
  guint *changed; /* the watched nets that were given a value at that time */
  guint n_changed;
  gboolean cut_short; /* the file ends within a line */

  /*< private >*/
  GStringChunk *strings;
  guint32 *short_codes; /* a net + 1, by a code of one or two characters */
  GHashTable *long_codes;
  guint64 body_offset;
  double next_time;
  gboolean ended;
} VdacVcd;

/* Reads the declarations. @source must outlive the result. */
VdacVcd *vdac_vcd_new (VdacSource *source, GError **error);
void vdac_vcd_free (VdacVcd *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VdacVcd, vdac_vcd_free)

/* Reads all the changes of the next time. Returns 1, 0 at the end, or -1. */
int vdac_vcd_step (VdacVcd *self, GError **error);

/* Goes back to before the first step, when every net is unknown. */
gboolean vdac_vcd_rewind (VdacVcd *self, GError **error);

/* The file's last time, or -1 if it is not at hand. Rewind afterwards. */
double vdac_vcd_last_time (VdacVcd *self);

static inline guint
vdac_vcd_bus_width (const VdacVcdVariable *variable)
{
  return (guint) ABS (variable->bus_left - variable->bus_right) + 1;
}

static inline const VdacVcdVariable *
vdac_vcd_variable (const VdacVcd *self, guint index)
{
  return &g_array_index (self->variables, VdacVcdVariable, index);
}
