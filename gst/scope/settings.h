/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The scope's front panel. */

#include "chip/chip.h"

#include <glib-object.h>

typedef enum
{
  VDAC_SCOPE_MODE_WAVEFORM,
  VDAC_SCOPE_MODE_VECTOR,
  VDAC_SCOPE_MODE_LIGHTNING,
  VDAC_SCOPE_MODE_DIAMOND,
  VDAC_SCOPE_MODE_SPECTRUM,
  VDAC_SCOPE_MODE_PICTURE,
  VDAC_SCOPE_MODE_OVERVIEW
} VdacScopeMode;

typedef enum
{
  VDAC_SCOPE_LAYOUT_STACK,
  VDAC_SCOPE_LAYOUT_PARADE,
  VDAC_SCOPE_LAYOUT_OVERLAY
} VdacScopeLayout;

/* Bit N stands for channel N. */
typedef enum
{
  VDAC_SCOPE_CHANNEL_GY = 1 << 0,
  VDAC_SCOPE_CHANNEL_BPB = 1 << 1,
  VDAC_SCOPE_CHANNEL_RPR = 1 << 2,
  VDAC_SCOPE_CHANNELS_ALL = 7
} VdacScopeChannels;

typedef enum
{
  VDAC_SCOPE_SWEEP_LINE,
  VDAC_SCOPE_SWEEP_TWO_LINES,
  VDAC_SCOPE_SWEEP_FIELD,
  VDAC_SCOPE_SWEEP_FRAME,
  VDAC_SCOPE_SWEEP_H_SYNC,
  VDAC_SCOPE_SWEEP_V_SYNC
} VdacScopeSweep;

typedef enum
{
  VDAC_SCOPE_SCALE_MV,
  VDAC_SCOPE_SCALE_IRE,
  VDAC_SCOPE_SCALE_MA
} VdacScopeScale;

typedef enum
{
  VDAC_SCOPE_RESTORE_SLOW,
  VDAC_SCOPE_RESTORE_FAST,
  VDAC_SCOPE_RESTORE_OFF
} VdacScopeRestore;

/* What decides the graticule, and where the traces fall on it. */
typedef struct
{
  VdacScopeMode mode;
  VdacScopeLayout layout;
  VdacScopeChannels channels;
  VdacScopeSweep sweep;
  VdacScopeScale scale;
  guint line;       /* 0: all */
  double delay_us;  /* moves the left edge */
  double span_us;   /* 0: the sweep's own; else the left edge is 0H + delay */
  double gain;      /* magnifies levels */
  double offset_mv; /* the level that the magnification is about */
} VdacScopeDisplay;

typedef struct
{
  VdacScopeDisplay display;
  VdacColorspace colorspace;
  VdacScopeRestore restore;
  double setup_ire;     /* black above blanking */
  double intensity;     /* 0 to 1 */
  double persistence_s; /* the afterglow's time constant; negative: for ever */
  guint n_threads;      /* 0: automatic */

  /* What to expect; only vdac_scope_source_expect() reads them. */
  int standard;   /* as in VdacSettings */
  char *modeline; /* or NULL */
} VdacScopeSettings;

extern const VdacScopeSettings vdac_scope_defaults;

gboolean vdac_scope_display_equal (
    const VdacScopeDisplay *a, const VdacScopeDisplay *b);

GType vdac_scope_mode_get_type (void);
GType vdac_scope_layout_get_type (void);
GType vdac_scope_channels_get_type (void);
GType vdac_scope_sweep_get_type (void);
GType vdac_scope_scale_get_type (void);
GType vdac_scope_colorspace_get_type (void);
GType vdac_scope_restore_get_type (void);
