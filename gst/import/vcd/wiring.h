/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Which bits of a VCD drive which pin. What is found by name and behaviour goes
 * through the same text as what the user types. */

#include "chip/chip.h"
#include "import/vcd/parser.h"

#define VDAC_WIRE_MAX_BITS 32

typedef enum
{
  VDAC_ROLE_CLOCK,
  VDAC_ROLE_HSYNC,
  VDAC_ROLE_VSYNC,
  VDAC_ROLE_CSYNC,
  VDAC_ROLE_SYNC_T,
  VDAC_ROLE_M1,
  VDAC_ROLE_M2,
  VDAC_ROLE_DE, /* the level on BLANK: high in the picture */
  VDAC_ROLE_RED,
  VDAC_ROLE_GREEN,
  VDAC_ROLE_BLUE,
  VDAC_N_ROLES
} VdacRole;

/* Neighbouring bits of one net. */
typedef struct
{
  guint net, shift, width;
  gboolean inverted;
} VdacWirePiece;

typedef struct
{
  char *text;     /* NULL while the role is open */
  gboolean given; /* by the user */
  guint width;    /* 0 if it is open, or "none" */
  guint n_pieces;
  VdacWirePiece pieces[VDAC_WIRE_MAX_BITS]; /* the highest first */
  const VdacVcdVariable *variable;          /* of the first */
} VdacWire;

typedef struct
{
  const VdacVcd *vcd;
  VdacWire wires[VDAC_N_ROLES];
} VdacWiring;

/* Sets the roles that the user's @signals, which may be NULL, give. */
gboolean vdac_wiring_init (
    VdacWiring *self, const VdacVcd *vcd, const char *signals, GError **error);
void vdac_wiring_clear (VdacWiring *self);
/* Opens every role that the user did not give. */
void vdac_wiring_reopen (VdacWiring *self);

/* Wires @role, if it is open, to bits such as "tb.bus[7:4],!low". */
gboolean vdac_wiring_set (
    VdacWiring *self, VdacRole role, const char *bits, GError **error);
/* Wires the open roles to the Tiny VGA pinout on the 8-bit @bus. */
gboolean vdac_wiring_set_tiny_vga (
    VdacWiring *self, const char *bus, GError **error);

/* As a value of `signals`. */
char *vdac_wiring_text (const VdacWiring *self);
gboolean vdac_wiring_uses (const VdacWiring *self, guint net);

/* The present value of @wire. Sets the bits of @unknown that are X or Z. */
static inline guint64
vdac_wire_value (const VdacWire *wire, const VdacVcdNet *nets, guint64 *unknown)
{
  guint64 value = 0;

  *unknown = 0;
  for (guint i = 0; i < wire->n_pieces; i++) {
    const VdacWirePiece *piece = &wire->pieces[i];
    const VdacVcdNet *net = &nets[piece->net];
    const guint64 mask = (G_GUINT64_CONSTANT (1) << piece->width) - 1;
    const guint64 ones = piece->inverted ? ~net->ones : net->ones;

    value = value << piece->width | (ones >> piece->shift & mask);
    *unknown = *unknown << piece->width | (net->unknown >> piece->shift & mask);
  }
  return value & ~*unknown;
}
