/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The levels that a receiver expects, from blanking. */

#define VDAC_WHITE_VOLTS 0.7
#define VDAC_SYNC_VOLTS 0.3
