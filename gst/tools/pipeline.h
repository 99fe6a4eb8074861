/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The elements that videodac-check runs:
 *
 *   source -- [videodacchip] -- tee -+- videoadc -- picture-N.png
 *                                    +- videodacscope -- scope.png */

#include "tools/options.h"

typedef struct
{
  GstElement *bin;
  /* The bin owns these. */
  GstElement *source; /* NULL with --launch */
  GstElement *chip;   /* likewise; it is linked only if the file has pins */
  GstElement *tee, *receiver;
  GstElement *scope, *screen; /* and its sink; both may be NULL */

  gboolean has_board; /* the options describe one */
} Pipeline;

gboolean pipeline_build (
    Pipeline *self, const Options *options, GError **error);
void pipeline_clear (Pipeline *self);

/* Writes the scope's last picture into @folder, if it drew one. */
gboolean pipeline_save_screen (
    const Pipeline *self, const char *folder, GError **error);
