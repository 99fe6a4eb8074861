/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The chip's inputs at one rising clock edge, as application/x-videodac-pins
 * carries them in a little-endian 64-bit word. Each bit is the level on its
 * pin, so SYNC and BLANK are active when 0. */

#include "chip/chip.h"

#define VDAC_PINS_BUS_BITS 10
#define VDAC_PIN_SYNC (G_GUINT64_CONSTANT (1) << 32)
#define VDAC_PIN_SYNC_T (G_GUINT64_CONSTANT (1) << 33)
#define VDAC_PIN_BLANK (G_GUINT64_CONSTANT (1) << 34)
#define VDAC_PIN_M1 (G_GUINT64_CONSTANT (1) << 35)
#define VDAC_PIN_M2 (G_GUINT64_CONSTANT (1) << 36)
/* Wires that pass the chip by. HSYNC also carries composite sync. */
#define VDAC_PIN_HSYNC (G_GUINT64_CONSTANT (1) << 37)
#define VDAC_PIN_VSYNC (G_GUINT64_CONSTANT (1) << 38)
/* Bits 30, 31 and 39 to 63 are no pins. */
#define VDAC_PINS_UNUSED G_GUINT64_CONSTANT (0xffffff80c0000000)

static inline guint64
vdac_pins_from_code (VdacChannel bus, guint code)
{
  return (guint64) code << (bus * VDAC_PINS_BUS_BITS);
}

/* That code on all three buses. */
static inline guint64
vdac_pins_from_grey (guint code)
{
  return vdac_pins_from_code (VDAC_GY, code) |
      vdac_pins_from_code (VDAC_BPB, code) |
      vdac_pins_from_code (VDAC_RPR, code);
}
