/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The screen's colours, as 0xRRGGBB. */

enum
{
  VDAC_COLOUR_BEZEL = 0x0d1014,
  VDAC_COLOUR_BAR = 0x1a1f27,
  VDAC_COLOUR_SCREEN = 0x020304,
  VDAC_COLOUR_GRID = 0x1c2026,
  VDAC_COLOUR_FRAME = 0x444b55,
  VDAC_COLOUR_MARK = 0x6e5a28,
  VDAC_COLOUR_TARGET = 0xb8943c,
  VDAC_COLOUR_MARK_TEXT = 0xd8b458,
  VDAC_COLOUR_DIM_TEXT = 0x8c96a3,
  VDAC_COLOUR_TEXT = 0xe2e7ee,
  VDAC_COLOUR_WARNING = 0xffa030,
  VDAC_COLOUR_GOOD = 0x58d888,

  VDAC_COLOUR_GY = 0x40f070,
  VDAC_COLOUR_BPB = 0x40a0ff,
  VDAC_COLOUR_RPR = 0xff6048,
  VDAC_COLOUR_H = 0xf8e060,
  VDAC_COLOUR_V = 0x50e0e0,
  VDAC_COLOUR_ILLEGAL = 0xff20e0,
};

/* The three video channels, and then the sync wires. */
static inline unsigned
vdac_channel_colour (unsigned channel)
{
  static const unsigned colours[] = { VDAC_COLOUR_GY, VDAC_COLOUR_BPB,
    VDAC_COLOUR_RPR, VDAC_COLOUR_H, VDAC_COLOUR_V };

  return colours[channel];
}
