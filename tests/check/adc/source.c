/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "source.h"

#define HACKTV_RATE_HZ 13.5e6

#define LINES_625 .nick = "576i", .lines = 625, .n_fields = 2, .line_s = 64e-6
#define LINES_525                                                    \
  .nick = "480i", .lines = 525, .n_fields = 2, .first_sync_line = 3, \
  .line_s = 1001 / 15.75e6
/* 63 pixels. */
#define OUR_SD_SYNC .sync_s = 4.667e-6, .sync_volts = 0.3

const Source sources[] = {
  { .pattern = "smpte", LINES_525, OUR_SD_SYNC },
  { .pattern = "white", LINES_525, OUR_SD_SYNC },
  /* Its lines go from black to white, so that an echo lifts their sync. */
  { .pattern = "bar horizontal-speed=-250", LINES_525, OUR_SD_SYNC },
  { .pattern = "black", LINES_625, OUR_SD_SYNC },
  { .pattern = "circular", LINES_625, OUR_SD_SYNC },
  { .pattern = "smpte75",
      .nick = "288p",
      .lines = 312,
      .n_fields = 1,
      .line_s = 64e-6,
      OUR_SD_SYNC },
  { .hacktv = "pal", LINES_625, .sync_s = 4.7e-6, .sync_volts = 0.3 },
  { .hacktv = "ntsc", LINES_525, .sync_s = 4.7e-6, .sync_volts = 0.2857 },
};

guint
source_count (void)
{
  if (wave_has_hacktv ())
    return N_SOURCES;
  g_print ("Without hacktv, its signals are not tested.\n");
  return N_OWN_SOURCES;
}

Wave *
source_record (const Source *self, guint n_frames)
{
  if (self->hacktv)
    return wave_from_hacktv (self->hacktv, HACKTV_RATE_HZ,
        (gsize) lround (
            n_frames * self->lines * self->line_s * HACKTV_RATE_HZ));

  g_autofree char *pattern = g_strconcat ("pattern=", self->pattern, NULL);
  g_autofree char *dac = g_strconcat ("clamp=true standard=", self->nick, NULL);
  g_autoptr (Wave) wave = wave_from_dac (n_frames, pattern, dac);
  return wave_resample_green (wave, wave->rate_hz);
}
