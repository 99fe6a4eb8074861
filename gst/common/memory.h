/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Memory for samples: aligned for vector stores, and on huge pages where the
 * system has them. NULL if there is not enough. Release it with free(). */
gpointer vdac_memory_try_alloc (gsize size);
