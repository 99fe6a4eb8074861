/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Reads the scope's picture as a person does: finds a label, and then looks
 * where the trace is against it. */

#include "support.h"

#include "scope/theme.h"

#define SMALL "video/x-raw, format=BGRx, width=640, height=360"
#define NORMAL "video/x-raw, format=BGRx, width=1280, height=720"

/* One frame of a videotestsrc pattern, up to the properties of videodac. */
#define PATTERN(properties)                                               \
  "videotestsrc num-buffers=1 " properties " ! video/x-raw, format=Y444 " \
  "! videodac "

typedef struct
{
  int width, height;
  guint32 *pixels; /* 0xRRGGBB */
} Screen;

typedef struct
{
  double x, y;
} Spot;

typedef struct
{
  int left, top, right, bottom; /* inclusive */
} Box;

/* Adds a case to @suite. The font is found once, not by each forked test. */
TCase *screen_add_case (Suite *suite);

/* Picture @index of a run in BGRx. */
Screen *screen_of_run (const TestRun *run, guint index);
Screen *screen_of_buffer (GstBuffer *buffer, int width, int height);
/* The last picture of a launch line, which is given a sink. */
Screen *screen_shoot (const char *format, ...) G_GNUC_PRINTF (1, 2);
void screen_free (Screen *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Screen, screen_free)

guint32 screen_pixel (const Screen *self, double x, double y);
gboolean screen_equal (const Screen *a, const Screen *b);

/* Whether @text stands anywhere in @colour, whole and with nothing over it. */
gboolean screen_says (const Screen *self, guint32 colour, const char *text);
/* The middle of the first such text. It must be there. */
Spot screen_find (const Screen *self, guint32 colour, const char *text);
/* The same below the graticule, for the numbers of the horizontal axis. */
double screen_find_x (const Screen *self, const char *text);
/* The middle of the graticule's line beside the marked level @text. */
double screen_find_level (const Screen *self, const char *text);

/* The inside of graticule @index, counting across and then down. */
Box screen_pane (const Screen *self, guint index);

/* How much of the trace of @colour a pixel has, from 0 to 255. */
int screen_light (const Screen *self, guint32 colour, double x, double y);
/* The smallest box around all of that trace within @box. FALSE if it has
 * none. */
gboolean screen_trace_box (
    const Screen *self, guint32 colour, Box box, Box *found);
/* The middle of the green trace in the column at @x, which must cross it once
 * as a level line. */
double screen_trace_level (const Screen *self, Box pane, double x);

/* 576i at 13.5 MHz in one channel, made without videodac: blanking at 0 V, sync
 * at -0.3 V, and a picture at @picture_volts. */
#define PAL_CAPS                                                   \
  "audio/x-raw, format=F32LE, layout=interleaved, rate=13500000, " \
  "channels=1"
#define PAL_LINE 864
#define PAL_FRAME ((gsize) PAL_LINE * 625)
GstBuffer *pal_frame (float picture_volts);
/* Sets @n samples from @sample of @line. */
void pal_set (GstBuffer *frame, guint line, guint sample, guint n, float volts);

/* The last picture of @samples, which it takes. @scope is the properties. */
Screen *screen_shoot_samples (
    const char *caps, GstBuffer *samples, const char *scope, const char *size);
/* Each value becomes value * @gain + @offset. */
GstBuffer *samples_scale (GstBuffer *samples, double gain, double offset);
