/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which row of which buffer goes out on which line. */

#include "wave.h"

#define RAW "code-mapping=raw range=full clamp=true "
#define VIDEO "video/x-raw,format=I420_10LE,"
#define FIELDS \
  "video/x-raw(format:Interlaced),format=I420_10LE,interlace-mode=alternate,"
#define NTSC "width=720,height=480,framerate=30000/1001"
#define NTSC_486 "width=720,height=486,framerate=30000/1001"
#define PAL "width=720,height=576,framerate=25/1"
#define HD "width=1920,height=1080,framerate=30/1"
#define INTERLEAVED ",interlace-mode=interleaved"
#define MIXED ",interlace-mode=mixed"
#define TFF ",field-order=top-field-first"
#define BFF ",field-order=bottom-field-first"
#define TOP GST_VIDEO_BUFFER_FLAG_TOP_FIELD
#define BOTTOM GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD
#define FLAG(name) GST_VIDEO_BUFFER_FLAG_##name

/* Y is one more than the row, Cb the row's parity, and Cr a mark. */
static void
paint_rows (guint x, guint y, guint samples[3], gpointer mark)
{
  samples[0] = y % 1000 + 1;
  samples[1] = 512 + y % 2;
  samples[2] = 512 + GPOINTER_TO_UINT (mark);
}

static GstBuffer *
paint (const char *caps, guint mark, guint flags)
{
  GstBuffer *buffer = wave_paint (caps, paint_rows, GUINT_TO_POINTER (mark));

  GST_BUFFER_FLAG_SET (buffer, flags);
  return buffer;
}

/* Late in the line, where a second half line has picture. */
static int
code_on (const Wave *wave, guint line, guint channel)
{
  return lround (
      wave_at (wave, line, wave->line_length * 3 / 4, channel) / 0.7 * 1023);
}

static const struct
{
  const char *caps;
  guint flags;
  /* Each field's first whole line of picture, and its row. */
  guint line_1, row_1, line_2, row_2;
} placements[] = {
  { VIDEO NTSC, 0, 23, 0, 286, 1 },
  { VIDEO NTSC INTERLEAVED TFF, 0, 23, 0, 286, 1 },
  { VIDEO NTSC INTERLEAVED, FLAG (TFF), 23, 0, 286, 1 },
  { VIDEO NTSC INTERLEAVED BFF, 0, 23, 1, 285, 0 },
  { VIDEO NTSC MIXED, FLAG (INTERLACED) | FLAG (TFF), 23, 0, 286, 1 },
  { VIDEO NTSC MIXED, FLAG (INTERLACED), 23, 1, 285, 0 },
  { VIDEO NTSC MIXED, 0, 23, 0, 286, 1 },
  { VIDEO NTSC_486 INTERLEAVED BFF, 0, 21, 1, 283, 0 },
  { VIDEO NTSC_486 INTERLEAVED TFF, 0, 21, 2, 283, 1 },
  { VIDEO PAL INTERLEAVED TFF, 0, 23, 0, 336, 1 },
  { VIDEO PAL INTERLEAVED BFF, 0, 23, 1, 336, 2 },
  { VIDEO HD INTERLEAVED TFF, 0, 21, 0, 584, 1 },
  { VIDEO HD INTERLEAVED BFF, 0, 21, 1, 584, 2 },
};

GST_START_TEST (test_rows_and_lines)
{
  const typeof (*placements) *row = &placements[__i__];
  g_autoptr (Wave) wave =
      wave_new_one (RAW, row->caps, paint (row->caps, 0, row->flags));

  for (guint i = 0; i < 239; i++) {
    assert_equals_int (
        code_on (wave, row->line_1 + i, GY), row->row_1 + 2 * i + 1);
    assert_equals_int (
        code_on (wave, row->line_2 + i, GY), row->row_2 + 2 * i + 1);
  }
  assert_equals_int (code_on (wave, row->line_1 - 1, GY), 0);
  assert_equals_int (code_on (wave, row->line_2 - 1, GY), 0);
}
GST_END_TEST;

GST_START_TEST (test_fields_keep_their_own_chroma)
{
  const char *caps = VIDEO NTSC_486 INTERLEAVED BFF;
  g_autoptr (Wave) wave = wave_new_one (RAW, caps, paint (caps, 0, 0));

  for (guint i = 0; i < 242; i++) {
    assert_equals_int (code_on (wave, 21 + i, BPB), 1);
    assert_equals_int (code_on (wave, 284 + i, BPB), 0);
  }
}
GST_END_TEST;

GST_START_TEST (test_one_field_stands_for_both)
{
  const char *caps = VIDEO PAL MIXED;
  g_autoptr (Wave) wave = wave_new_one (RAW, caps,
      paint (caps, 0, FLAG (INTERLACED) | FLAG (TFF) | FLAG (ONEFIELD)));

  assert_equals_int (code_on (wave, 30, GY), 15);
  assert_equals_int (code_on (wave, 343, GY), 15);
}
GST_END_TEST;

/* Three buffers, marked 1 to 3, make two frames. */
static const struct
{
  const char *caps;
  guint flags[3];
  guint marks[4]; /* on each field that goes out */
  guint row_on_line_30;
} pairs[] = {
  { VIDEO PAL ",framerate=50/1", { 0, 0, 0 }, { 1, 2, 3, 3 }, 14 },
  { FIELDS PAL TFF, { TOP, BOTTOM, TOP }, { 1, 2, 3, 3 }, 7 },
  { FIELDS PAL BFF, { BOTTOM, TOP, BOTTOM }, { 1, 2, 3, 3 }, 7 },
  { FIELDS PAL, { BOTTOM, TOP, BOTTOM }, { 1, 2, 3, 3 }, 7 },
  { FIELDS PAL TFF, { BOTTOM, TOP, BOTTOM }, { 1, 1, 2, 3 }, 7 },
  { FIELDS PAL TFF, { TOP, TOP, BOTTOM }, { 1, 1, 2, 3 }, 7 },
};

GST_START_TEST (test_fields_go_out_in_order_of_time)
{
  const typeof (*pairs) *row = &pairs[__i__];
  GstBuffer *const buffers[] = { paint (row->caps, 1, row->flags[0]),
    paint (row->caps, 2, row->flags[1]), paint (row->caps, 3, row->flags[2]),
    NULL };
  g_autoptr (Wave) wave = wave_new (RAW "standard=576i", row->caps, buffers);

  assert_equals_int (wave->run->samples->len, 2);
  for (guint field = 0; field < 4; field++)
    assert_equals_int (
        code_on (wave, 100 + field * 312, RPR), row->marks[field]);
  assert_equals_int (code_on (wave, 30, GY), row->row_on_line_30 + 1);
}
GST_END_TEST;

static Suite *
fields_suite (void)
{
  Suite *suite = suite_create ("videodac-fields");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  add_row_test (tcase, test_rows_and_lines, placements);
  tcase_add_test (tcase, test_fields_keep_their_own_chroma);
  tcase_add_test (tcase, test_one_field_stands_for_both);
  add_row_test (tcase, test_fields_go_out_in_order_of_time, pairs);
  return suite;
}

GST_CHECK_MAIN (fields);
