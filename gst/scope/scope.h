/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The instrument: frames of a waveform in, pictures out. The graticule is drawn
 * once, and again only when the settings, the size or the signal change. */

#include "scope/trigger.h"

#include <gst/video/video.h>

#define VDAC_SCOPE_MIN_SIZE 32
#define VDAC_SCOPE_MAX_SIZE 8192

typedef struct _VdacScope VdacScope;

VdacScope *vdac_scope_new (void);
void vdac_scope_free (VdacScope *self);

/* Takes effect with the next frame. It must be called before the first.
 * @video is 32-bit RGB with its alpha or padding last, or any YUV. */
void vdac_scope_configure (VdacScope *self, const VdacScopeSettings *settings,
    const GstVideoInfo *video);

/* Lights the screen with @frame. Every frame since the last picture shows in
 * the next, over what is left of those before. FALSE if there is not
 * enough memory: there is then nothing to paint. */
gboolean vdac_scope_expose (VdacScope *self, const VdacScopeSource *source,
    const VdacFrame *frame, gboolean is_locked);

/* NULL, or why the last frame could not be shown, and a way out. The picture
 * says so too. */
const char *vdac_scope_notice (const VdacScope *self);

/* Fills @picture, which is of the last frame's video. */
void vdac_scope_paint (VdacScope *self, GstVideoFrame *picture);

/* Forgets the afterglow and the signal. */
void vdac_scope_reset (VdacScope *self);
