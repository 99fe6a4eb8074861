/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import.h"

#define FORMAT "fmt \x10\0\0\0\3\0\1\0\x40\x42\x0f\0\0\x09\x3d\0\4\0\x20\0"
#define SAMPLES "0123456789abcdef"

static const char wav[] =
    "RIFF\x70\0\0\0WAVE" FORMAT "LIST\x34\0\0\0INFOICMT\x28\0\0\0"
    "videodac, exact-rate=(string)2000000/2;\0"
    "data\x10\0\0\0" SAMPLES;
static const char rf64[] =
    "RF64\xff\xff\xff\xffWAVEds64\x1c\0\0\0\x58\0\0\0\0\0\0\0\x10\0\0\0\0\0\0\0"
    "\4\0\0\0\0\0\0\0\0\0\0\0" FORMAT "data\xff\xff\xff\xff" SAMPLES;

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  g_autoptr (GString) edited = size % 2
      ? edit (rf64, sizeof rf64 - 1, data, size)
      : edit (wav, sizeof wav - 1, data, size);

  check_file ("a", edited->str, edited->len, &(VdacReaderSettings){ 0 });
  return 0;
}
