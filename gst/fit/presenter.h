/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The buffers that carry a picture to videodac: upstream's own, or redrawn. */

#include "fit/scaler.h"

/* A picture with what describes it. */
typedef struct
{
  GstCaps *caps; /* NULL until there are any */
  GstVideoInfo video;
  GstVideoOrientationMethod orientation; /* as the stream is tagged */
  /* NULL while there is no picture. Only alternate video has a second. */
  GstBuffer *buffers[2];
} VdacSample;

/* One showing of a picture. */
typedef struct
{
  GstClockTime timestamp, duration;
  gboolean is_discont;
  guint n_repeats; /* showings of this picture before */
  guint field;     /* to deinterlace: 0 for the first in time, or 1 */
} VdacSlot;

/* Starts as zeroes, but for the first three. */
typedef struct
{
  /* Maps @buffer, and gives vdac_scaler_draw() a new buffer, @drawn. */
  GstFlowReturn (*draw) (gpointer data, const GstVideoInfo *video,
      GstBuffer *buffer, GstBuffer **drawn);
  GstFlowReturn (*push) (gpointer data, GstBuffer *buffer);
  gpointer data;

  VdacScaler *scaler; /* NULL while the buffers go in as they are */
  GstBuffer *drawn[2];
  guint field; /* that is in those */
} VdacPresenter;

void vdac_presenter_clear (VdacPresenter *self);

/* Prepares for pictures like @sample to meet @fit, and returns their caps. */
GstCaps *vdac_presenter_configure (VdacPresenter *self,
    const VdacSample *sample, const VdacFit *fit, guint n_threads);

/* It may replace the buffers of @sample with writable ones. */
GstFlowReturn vdac_presenter_push (
    VdacPresenter *self, VdacSample *sample, const VdacSlot *slot);
