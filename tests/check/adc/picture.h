/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Pictures of 16-bit planes, and the messages that come with them. */

#include "support.h"

typedef struct
{
  GstVideoFrame frame;
} Picture;

void picture_free (Picture *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Picture, picture_free)

/* Output buffer @index of @run. */
Picture *picture_from_run (const TestRun *run, guint index);
/* Any 10-bit codes, in @caps. */
Picture *picture_random (const char *caps, guint seed);

/* Plays @self into @line. */
TestRun *picture_play (const Picture *self, const char *line);

static inline guint16 *
picture_row (const Picture *self, guint component, int y)
{
  return (guint16 *) (GST_VIDEO_FRAME_COMP_DATA (&self->frame, component) +
      y * GST_VIDEO_FRAME_COMP_STRIDE (&self->frame, component));
}

static inline int
picture_code (const Picture *self, guint component, int x, int y)
{
  return GUINT16_FROM_LE (picture_row (self, component, y)[x]);
}

/* Of 10-bit codes, over all components, without the first and last row. */
double picture_psnr (const Picture *a, const Picture *b);

/* Fields of the last message of videoadc. */
double measured (const TestRun *run, const char *field);
const char *measured_text (const TestRun *run, const char *field);
/* Its violations, one to a line. Checks that `compliant` agrees. */
char *violations (const TestRun *run);
void expect_compliant (const TestRun *run);
void expect_violation (const TestRun *run, const char *sentence);
