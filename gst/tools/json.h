/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

/* @message, of numbers, booleans, strings and arrays of those, as one line of
 * JSON. json-glib is optional, and the command is not. */
char *json_from_structure (const GstStructure *message);
