/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Averages a train's lines into one, and reads the pulse in its dip. */

#include "receiver/flywheel.h"
#include "receiver/train.h"

#define VDAC_MAX_SHAPES 8

/* A dip may be a pulse in a pulse: ringing in sync, or sync in blanking. Fills
 * @pulses with a first estimate of each that could be sync, set to the train's
 * first line, and returns how many. @signal is negated if the train is. */
guint vdac_read_shapes (const VdacSignal *signal, const VdacTrain *train,
    VdacFlywheel pulses[VDAC_MAX_SHAPES]);
