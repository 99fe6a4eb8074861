/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the user asked for: the properties of videodac, with every `auto` still
 * open. plan.h settles them. */

#include "analog/analog.h"
#include "common/simd.h"
#include "raster/raster.h"

#include <string.h>

/* A variant is VDAC_VARIANT_FIRST plus a chip's index. */
enum
{
  VDAC_VARIANT_AUTO,
  VDAC_VARIANT_FIRST
};

/* A standard is a family, or VDAC_STANDARD_FIRST_RASTER plus a raster's
 * index. */
enum
{
  VDAC_STANDARD_AUTO,
  VDAC_STANDARD_SMPTE_253M,
  VDAC_STANDARD_SMPTE_274M,
  VDAC_STANDARD_SMPTE_296M,
  VDAC_STANDARD_VESA,
  VDAC_STANDARD_FIRST_RASTER = 16
};

/* An input mode is VDAC_INPUT_MODE_FIRST plus a VdacInput. */
enum
{
  VDAC_INPUT_MODE_AUTO,
  VDAC_INPUT_MODE_FIRST
};

typedef enum
{
  VDAC_RANGE_AUTO,
  VDAC_RANGE_FULL,
  VDAC_RANGE_REDUCED
} VdacRange;

typedef enum
{
  VDAC_MAPPING_LEVELS,
  VDAC_MAPPING_RAW
} VdacMapping;

typedef enum
{
  VDAC_SYNC_TYPE_AUTO,
  VDAC_SYNC_TYPE_BI_LEVEL,
  VDAC_SYNC_TYPE_TRI_LEVEL
} VdacSyncType;

typedef enum
{
  VDAC_DAC_MODE_VIDEO,
  VDAC_DAC_MODE_GENERIC
} VdacDacMode;

typedef struct
{
  int variant;
  int standard;
  char *modeline; /* owned; NULL or blank when unset */
  int input_mode;
  VdacRange range;
  VdacMapping mapping;
  VdacSyncOn sync_on;
  VdacSyncType sync_type;
  double setup_ire;
  VdacDacMode dac_mode;
  VdacCircuit circuit; /* but for its ladder, which is still text */
  char *ladder;        /* as modeline */
  VdacAnalogSettings analog;
  VdacKernels kernels;
  guint n_threads;
} VdacSettings;

/* @copy holds nothing before the call. */
static inline void
vdac_settings_copy (const VdacSettings *self, VdacSettings *copy)
{
  *copy = *self;
  copy->modeline = g_strdup (self->modeline);
  copy->ladder = g_strdup (self->ladder);
}

static inline void
vdac_settings_clear (VdacSettings *self)
{
  g_clear_pointer (&self->modeline, g_free);
  g_clear_pointer (&self->ladder, g_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (VdacSettings, vdac_settings_clear)

static inline gboolean
vdac_settings_has_ladder (const VdacSettings *self)
{
  return self->ladder && self->ladder[strspn (self->ladder, " \t\r\n")];
}

/* FALSE if the choice of chip is left to the caps. */
static inline gboolean
vdac_settings_names_chip (const VdacSettings *self)
{
  return self->variant != VDAC_VARIANT_AUTO || vdac_settings_has_ladder (self);
}

/* The chip that @self names, or the default one. A ladder is the widest. */
static inline const VdacChip *
vdac_settings_chip (const VdacSettings *self)
{
  if (self->variant != VDAC_VARIANT_AUTO)
    return vdac_chip_get (self->variant - VDAC_VARIANT_FIRST);
  return vdac_settings_has_ladder (self)
      ? vdac_chip_ladder (VDAC_LADDER_MAX_BITS)
      : vdac_chip_default ();
}
