/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The element message of videoadc. gstvideoadc.c lists its fields. */

#include "receiver/verdict/verdict.h"

/* The measurements of @frame, and its verdict. */
GstStructure *vdac_message_new (
    const VdacFrame *frame, const VdacContext *context);
