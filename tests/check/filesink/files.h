/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* What the suites of videodacfilesink share. */

#include "support.h"

#define PLAIN_CAPS(channels, rate)                                     \
  "audio/x-raw, format=F32LE, layout=interleaved, channels=" #channels \
  ", rate=" #rate

/* One frame of white on a THS8135 in full range, with sync on G/Y. */
#define WHITE_576I                                                 \
  "videotestsrc num-buffers=1 pattern=white ! "                    \
  "video/x-raw,format=RGBx,width=720,height=576,framerate=25/1 ! " \
  "videodac variant=ths8135 range=full standard=576i"

/* A test case whose tests each run in an empty folder of their own. */
TCase *add_folder_case (Suite *suite);

char *read_text (const char *path);
void write_text (const char *path, const char *text);
/* The lines of a text file, which must end in a newline. */
GStrv read_rows (const char *path);
/* The same for a .pwl file, less the closing row that it must have. */
GStrv read_pwl_rows (const char *path);
/* Fails unless the folder holds just @names, sorted and with spaces between. */
void expect_files (const char *names);
/* Fails if the run had an error or a warning. Frees it. */
void expect_clean (TestRun *run);

/* @n floats, counting up from 0. */
GstBuffer *make_ramp (gsize n);
/* @buffer as a NULL-terminated list of pieces of 1 to @max_bytes, which fall
 * anywhere within a sample. */
GstBuffer **cut_anyhow (GstBuffer *buffer, GRand *rand, gsize max_bytes);

/* Runs a program, which must succeed, and returns its standard output. */
char *run_program (const char *command);
