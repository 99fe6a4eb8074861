/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Makes a measured VdacFrame of some of the lines that have been read. */

#include "receiver/framer-private.h"

/* A frame, and the memory that it points to. */
typedef struct
{
  VdacFrame frame;
  gsize end; /* the position in the store of its last line's end */
  double *starts, *edges;
  guint8 *flags;
  float *clamps, *turned;
} VdacAssembly;

void vdac_assembly_clear (VdacAssembly *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (VdacAssembly, vdac_assembly_clear)

/* @self starts as { 0 }, and @cut has two lines or more. FALSE if there is no
 * memory. */
gboolean vdac_assemble (VdacAssembly *self, const VdacFramer *framer,
    const VdacCut *cut, gboolean partial);
