/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* One-channel signals of ours and of hacktv, with their standards' figures. */

#include "wave.h"

typedef struct
{
  const char *hacktv; /* its mode; NULL for ours */
  const char *pattern;
  const char *nick;
  guint lines, n_fields;
  double line_s, sync_s, sync_volts;
  double first_sync_line; /* how many lines precede vertical sync */
} Source;

/* Ours come first. */
#define N_OWN_SOURCES 6
#define N_SOURCES 8
extern const Source sources[N_SOURCES];

/* How many of them this machine can make. */
guint source_count (void);

/* @n_frames from line 1, with blanking at 0 V. */
Wave *source_record (const Source *self, guint n_frames);
