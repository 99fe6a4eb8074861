/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every named raster. docs/standards.md gives the sources. */

#include "raster/raster.h"

#define NO VDAC_HALF_NONE
#define H VDAC_HALF_SYNC
#define E VDAC_HALF_EQUALISING
#define B VDAC_HALF_BROAD
#define RUN(first, last, first_half, second_half)           \
  {                                                         \
    .first_line = (first), .last_line = (last), .halves = { \
      first_half,                                           \
      second_half                                           \
    }                                                       \
  }

static const VdacSyncRun five_broad_lines[] = {
  RUN (1, 5, B, NO),
  { 0 },
};

static const VdacSyncRun runs_1080i[] = {
  RUN (1, 5, B, B),
  RUN (6, 6, H, H),
  RUN (563, 563, H, B),
  RUN (564, 567, B, B),
  RUN (568, 568, B, H),
  { 0 },
};

static const VdacSyncRun runs_480i[] = {
  RUN (1, 3, E, E),
  RUN (4, 6, B, B),
  RUN (7, 9, E, E),
  RUN (263, 263, H, E),
  RUN (264, 265, E, E),
  RUN (266, 266, E, B),
  RUN (267, 268, B, B),
  RUN (269, 269, B, E),
  RUN (270, 271, E, E),
  RUN (272, 272, E, NO),
  { 0 },
};

static const VdacSyncRun runs_576i[] = {
  RUN (1, 2, B, B),
  RUN (3, 3, B, E),
  RUN (4, 5, E, E),
  RUN (311, 312, E, E),
  RUN (313, 313, E, B),
  RUN (314, 315, B, B),
  RUN (316, 317, E, E),
  RUN (318, 318, E, NO),
  RUN (623, 623, H, E),
  RUN (624, 625, E, E),
  { 0 },
};

static const VdacSyncRun runs_480p[] = {
  RUN (7, 12, B, NO),
  { 0 },
};

static const VdacSyncRun runs_240p[] = {
  RUN (1, 3, E, E),
  RUN (4, 6, B, B),
  RUN (7, 9, E, E),
  { 0 },
};

static const VdacSyncRun runs_288p[] = {
  RUN (1, 2, B, B),
  RUN (3, 3, B, E),
  RUN (4, 5, E, E),
  RUN (311, 312, E, E),
  { 0 },
};

#define SQUARE_PIXELS .par_n = 1, .par_d = 1
#define POSITIVE_SYNCS .hsync_positive = TRUE, .vsync_positive = TRUE
#define NEGATIVE_SYNCS .hsync_positive = FALSE, .vsync_positive = FALSE
#define SLOW .divide_by_1001 = TRUE

#define SMPTE_274M                                                        \
  .family = VDAC_FAMILY_SMPTE_274M, .lines = 1125, .width = 1920,         \
  .height = 1080, SQUARE_PIXELS, .picture_start = 192, .tri_level = TRUE, \
  .sync_width = 44, .broad_start = 132, POSITIVE_SYNCS
#define FIELDS_1080                                           \
  SMPTE_274M, .clock_hz = 74250000, .row_lines = { 21, 584 }, \
              .broad_end = 1012, .runs = runs_1080i
#define I_1080 FIELDS_1080, .scan = VDAC_SCAN_INTERLACED
#define PSF_1080 FIELDS_1080, .scan = VDAC_SCAN_SEGMENTED
#define P_1080(hz)                                                      \
  SMPTE_274M, .clock_hz = (hz), .row_lines = { 42 }, .broad_end = 2112, \
              .runs = five_broad_lines

#define P_720                                                           \
  .family = VDAC_FAMILY_SMPTE_296M, .clock_hz = 74250000, .lines = 750, \
  .width = 1280, .height = 720, SQUARE_PIXELS, .picture_start = 260,    \
  .row_lines = { 26 }, .tri_level = TRUE, .sync_width = 40,             \
  .broad_start = 260, .broad_end = 1540, .runs = five_broad_lines,      \
  POSITIVE_SYNCS

#define SD \
  .family = VDAC_FAMILY_SD, .width = 720, .narrow_width = 704, .sync_width = 63
#define SD_525                                                         \
  SD, .samples = 858, .lines = 525, .picture_start = 122, .par_n = 10, \
      .par_d = 11
#define SD_625                                                           \
  SD, .samples = 864, .lines = 625, .picture_start = 132, .height = 576, \
      .par_n = 12, .par_d = 11

/* In the terms of VESA DMT, with any border counted into the porches. */
#define DMT(                                                                   \
    w, h, rate, khz, h_front, h_sync, h_back, v_front, v_sync, v_back, ...)    \
  {                                                                            \
    .nick = "vesa-" #w "x" #h "-" #rate, .family = VDAC_FAMILY_VESA,           \
    .clock_hz = (khz) *1000, .samples = (w) + (h_front) + (h_sync) + (h_back), \
    .lines = (h) + (v_front) + (v_sync) + (v_back), .width = (w),              \
    .height = (h), SQUARE_PIXELS, .picture_start = (h_sync) + (h_back),        \
    .row_lines = { (v_sync) + (v_back) + 1 }, .sync_width = (h_sync),          \
    .serrated_half_lines = 2 * (v_sync), __VA_ARGS__                           \
  }

static const VdacRaster rasters[] = {
  { .nick = "480i",
      SD_525,
      .scan = VDAC_SCAN_INTERLACED,
      .clock_hz = 13500000,
      .height = 486,
      .row_lines = { 283, 21 },
      .short_height = 480,
      .short_first_row = 5,
      .first_half_line = 263,
      .second_half_line = 283,
      .equalising_width = 31,
      .broad_end = 366,
      .runs = runs_480i },
  { .nick = "576i",
      SD_625,
      .scan = VDAC_SCAN_INTERLACED,
      .clock_hz = 13500000,
      .row_lines = { 23, 336 },
      .first_half_line = 623,
      .second_half_line = 23,
      .equalising_width = 32,
      .broad_end = 369,
      .runs = runs_576i },
  { .nick = "480p",
      SD_525,
      .clock_hz = 27000000,
      .height = 480,
      .row_lines = { 43 },
      .broad_end = 795,
      .runs = runs_480p },
  { .nick = "576p",
      SD_625,
      .clock_hz = 27000000,
      .row_lines = { 45 },
      .broad_end = 801,
      .runs = five_broad_lines },

  { .nick = "720p60", P_720, .samples = 1650 },
  { .nick = "720p59.94", P_720, .samples = 1650, SLOW },
  { .nick = "720p50", P_720, .samples = 1980 },
  { .nick = "720p30", P_720, .samples = 3300 },
  { .nick = "720p29.97", P_720, .samples = 3300, SLOW },
  { .nick = "720p25", P_720, .samples = 3960 },
  { .nick = "720p24", P_720, .samples = 4125 },
  { .nick = "720p23.98", P_720, .samples = 4125, SLOW },

  { .nick = "1080i60", I_1080, .samples = 2200 },
  { .nick = "1080i59.94", I_1080, .samples = 2200, SLOW },
  { .nick = "1080i50", I_1080, .samples = 2640 },
  { .nick = "1080p60", P_1080 (148500000), .samples = 2200 },
  { .nick = "1080p59.94", P_1080 (148500000), .samples = 2200, SLOW },
  { .nick = "1080p50", P_1080 (148500000), .samples = 2640 },
  { .nick = "1080p30", P_1080 (74250000), .samples = 2200 },
  { .nick = "1080p29.97", P_1080 (74250000), .samples = 2200, SLOW },
  { .nick = "1080p25", P_1080 (74250000), .samples = 2640 },
  { .nick = "1080p24", P_1080 (74250000), .samples = 2750 },
  { .nick = "1080p23.98", P_1080 (74250000), .samples = 2750, SLOW },
  { .nick = "1080psf30", PSF_1080, .samples = 2200 },
  { .nick = "1080psf29.97", PSF_1080, .samples = 2200, SLOW },
  { .nick = "1080psf25", PSF_1080, .samples = 2640 },
  { .nick = "1080psf24", PSF_1080, .samples = 2750 },
  { .nick = "1080psf23.98", PSF_1080, .samples = 2750, SLOW },

  DMT (640, 480, 60, 25175, 16, 96, 48, 10, 2, 33, NEGATIVE_SYNCS),
  DMT (640, 480, 75, 31500, 16, 64, 120, 1, 3, 16, NEGATIVE_SYNCS),
  DMT (640, 480, 85, 36000, 56, 56, 80, 1, 3, 25, NEGATIVE_SYNCS),
  DMT (800, 600, 60, 40000, 40, 128, 88, 1, 4, 23, POSITIVE_SYNCS),
  DMT (800, 600, 75, 49500, 16, 80, 160, 1, 3, 21, POSITIVE_SYNCS),
  DMT (800, 600, 85, 56250, 32, 64, 152, 1, 3, 27, POSITIVE_SYNCS),
  DMT (1024, 768, 60, 65000, 24, 136, 160, 3, 6, 29, NEGATIVE_SYNCS),
  DMT (1024, 768, 75, 78750, 16, 96, 176, 1, 3, 28, POSITIVE_SYNCS),
  DMT (1024, 768, 85, 94500, 48, 96, 208, 1, 3, 36, POSITIVE_SYNCS),
  DMT (1280, 1024, 60, 108000, 48, 112, 248, 1, 3, 38, POSITIVE_SYNCS),
  DMT (1280, 1024, 75, 135000, 16, 144, 248, 1, 3, 38, POSITIVE_SYNCS),
  DMT (1280, 1024, 85, 157500, 64, 160, 224, 1, 3, 44, POSITIVE_SYNCS),
  DMT (1366, 768, 60, 85500, 70, 143, 213, 3, 3, 24, POSITIVE_SYNCS),
  DMT (1600, 1200, 60, 162000, 64, 192, 304, 1, 3, 46, POSITIVE_SYNCS),
  DMT (1600, 1200, 75, 202500, 64, 192, 304, 1, 3, 46, POSITIVE_SYNCS),
  DMT (1600, 1200, 85, 229500, 64, 192, 304, 1, 3, 46, POSITIVE_SYNCS),

  /* The first fields of 480i and 576i, over and over. */
  { .nick = "240p",
      SD,
      .named_only = TRUE,
      .clock_hz = 13500000,
      .samples = 858,
      .lines = 262,
      .height = 240,
      .par_n = 5,
      .par_d = 11,
      .picture_start = 122,
      .row_lines = { 22 },
      .equalising_width = 31,
      .broad_end = 366,
      .runs = runs_240p },
  { .nick = "288p",
      SD,
      .named_only = TRUE,
      .clock_hz = 13500000,
      .samples = 864,
      .lines = 312,
      .height = 288,
      .par_n = 6,
      .par_d = 11,
      .picture_start = 132,
      .row_lines = { 23 },
      .equalising_width = 32,
      .broad_end = 369,
      .runs = runs_288p },
  /* The VGA's text mode, which fills a 4:3 screen. */
  { .nick = "vesa-720x400-70",
      .family = VDAC_FAMILY_VESA,
      .named_only = TRUE,
      .clock_hz = 28322000,
      .samples = 900,
      .lines = 449,
      .width = 720,
      .height = 400,
      .par_n = 20,
      .par_d = 27,
      .picture_start = 162,
      .row_lines = { 38 },
      .sync_width = 108,
      .serrated_half_lines = 4,
      .vsync_positive = TRUE },
};

guint
vdac_raster_count (void)
{
  return G_N_ELEMENTS (rasters);
}

const VdacRaster *
vdac_raster_get (guint index)
{
  g_assert (index < G_N_ELEMENTS (rasters));
  return &rasters[index];
}
