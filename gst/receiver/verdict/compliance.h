/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Holds a frame to its standard. */

#include "receiver/frame.h"

/* A sentence for each thing that is out of tolerance, with the measured value
 * and the limit; NULL-terminated. One unit of the samples is @volts. */
GStrv vdac_compliance_check (
    const VdacFrame *frame, double volts, gboolean ypbpr);
