/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The metadata of a SigMF 1.2 recording. docs/videodac.sigmf-ext.md defines
 * the extension. */

#include "export/recording.h"

/* The text of the .sigmf-meta file for one or more @captures. The file starts
 * with the first, at 0H of @first_line unless that is 0. */
char *vdac_sigmf_describe (
    const VdacCapture *captures, guint n_captures, guint first_line);
