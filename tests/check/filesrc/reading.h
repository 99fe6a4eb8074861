/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Files in a folder of the test's own, and all that a reader makes of one. */

#include "import/reader.h"
#include "support.h"

/* A case whose tests each run in a new, empty working folder. */
TCase *add_folder_case (Suite *suite);

/* @size -1 is up to the NUL. */
void write_file (const char *path, gconstpointer bytes, gssize size);

typedef struct
{
  VdacReader *reader; /* NULL if the file was refused */
  VdacContents contents;
  double rate_hz;
  gsize count; /* samples */
  union {
    float *values;
    guint64 *words;
  };
  GString *warnings; /* all of them, joined */
  char *error;       /* or NULL */
} Reading;

Reading *read_file (const char *path, double rate_hz, const char *signals);
/* The same for @text, in a file whose name tells nothing. */
Reading *read_text (const char *text, double rate_hz, const char *signals);
void reading_free (Reading *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Reading, reading_free)

/* No error, and the length that was foretold. */
void assert_read (const Reading *self);
/* That, and no warning either. */
void assert_clean (const Reading *self);

#define assert_holds(text, part)                                          \
  fail_unless ((text) && strstr ((text), (part)), "\"%s\" is not in: %s", \
      (part), GST_STR_NULL (text))
