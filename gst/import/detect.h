/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "import/format.h"

/* The format of @source, from its first bytes. Leaves text as UTF-8 or a single
 * byte code, and the source after any byte-order mark. */
const VdacFormat *vdac_format_detect (VdacSource *source, GError **error);
