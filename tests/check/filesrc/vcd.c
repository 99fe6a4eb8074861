/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Dumps of a small raster, written here in the manner of each simulator. */

#include "chip/pins.h"
#include "reading.h"

#define WIDTH 640
#define LINE 800
#define LINES 12
#define CLOCKS (LINE * (2 * LINES - 1))
#define PINS (VDAC_PIN_HSYNC | VDAC_PIN_VSYNC | 0x3fffffff)

/* The signals' codes are their letters: c is the clock, s a clock four times as
 * fast, h and v the syncs, d is high in the picture and n in blanking, r, g and
 * b have four bits, p is all twelve, u is Tiny Tapeout's byte, and 0 to 3 are
 * the bits of red. */
typedef struct
{
  const char *declarations;
  const char *signals; /* what should be chosen */
  double period;       /* in ticks; 0 is 40 */
  gboolean clock_last; /* among the changes of its time */
  const char *gap;     /* between changes; NULL is a new line */
  const char *levels;  /* NULL is "01" */
} Dump;

static guint
value_of (char code, guint clock)
{
  const guint x = clock % LINE, y = clock / LINE % LINES;
  const gboolean lit = x < WIDTH && y < 8;
  const guint r = lit ? x % 16 : 0, g = lit ? x / 16 % 16 : 0,
              b = lit ? 15 - y : 0;
  const guint h = x < 656 || x >= 752, v = y != 9 && y != 10;

  switch (code) {
    case 'h':
      return h;
    case 'v':
      return v;
    case 'd':
      return lit;
    case 'n':
      return !lit;
    case 'r':
      return r;
    case 'g':
      return g;
    case 'b':
      return b;
    case 'p':
      return r << 8 | g << 4 | b;
    case 'u':
      return h << 7 | (b & 4) << 4 | (g & 4) << 3 | (r & 4) << 2 | v << 3 |
          (b & 8) >> 1 | (g & 8) >> 2 | r >> 3;
    default:
      return r >> (code - '0') & 1;
  }
}

static gboolean
declares (const Dump *dump, char code)
{
  g_autofree char *pattern = g_strdup_printf ("wire \\d+ %c ", code);

  return g_regex_match_simple (pattern, dump->declarations, 0, 0);
}

static void
append_change (GString *text, const Dump *dump, char code, guint value)
{
  const char *levels = dump->levels ? dump->levels : "01";
  const gboolean is_bus = strchr ("rgbpu", code) != NULL;

  if (is_bus)
    g_string_append_c (text, 'b');
  for (int bit = (int) g_bit_storage (value) - 1; bit >= 0; bit--)
    g_string_append_c (text, levels[value >> bit & 1]);
  if (is_bus)
    g_string_append_c (text, ' ');
  g_string_append (
      g_string_append_c (text, code), dump->gap ? dump->gap : "\n");
}

/* The data of a clock appears at the edge before the one that takes it. */
static GString *
make_dump (const Dump *dump)
{
  const double period = dump->period ? dump->period : 40;
  const guint phases = declares (dump, 's') ? 8 : 2;
  const gboolean has_clock = declares (dump, 'c');
  g_autoptr (GString) codes = g_string_new (NULL);
  GString *text = g_string_new (dump->declarations);

  for (const char *code = "hvdnrgbpu0123"; *code; code++) {
    if (declares (dump, *code))
      g_string_append_c (codes, *code);
  }
  for (guint step = 0; step <= CLOCKS * phases; step++) {
    const guint clock = step / phases, phase = step % phases;
    const gboolean has_edge = has_clock && phase % (phases / 2) == 0;

    g_string_append_printf (text, "#%" G_GINT64_FORMAT "%s",
        (gint64) llround (step * period / phases),
        dump->gap ? dump->gap : "\n");
    if (phases == 8)
      append_change (text, dump, 's', step % 2 == 0);
    if (has_edge && !dump->clock_last)
      append_change (text, dump, 'c', phase == 0);
    for (const char *code = codes->str; *code && phase == 0; code++) {
      if (clock == 0 || value_of (*code, clock) != value_of (*code, clock - 1))
        append_change (text, dump, *code, value_of (*code, clock));
    }
    if (has_edge && dump->clock_last)
      append_change (text, dump, 'c', phase == 0);
    if (phase == 0 && dump->gap)
      g_string_append_c (text, '\n');
  }
  return text;
}

/* The top code is 1023, and the others lie evenly below it. */
static void
assert_the_raster (const Reading *reading, guint bits)
{
  assert_read (reading);
  assert_equals_int (reading->count, CLOCKS);
  for (guint i = 0; i < CLOCKS; i++) {
    const guint64 word = reading->words[i];
    gboolean is_right = !!(word & VDAC_PIN_HSYNC) == value_of ('h', i) &&
        !!(word & VDAC_PIN_VSYNC) == value_of ('v', i) &&
        (word & VDAC_PIN_BLANK || !value_of ('d', i));

    for (guint bus = 0; bus < 3; bus++) {
      const guint code = value_of ("gbr"[bus], i) >> (4 - bits);
      is_right &= fabs ((word >> 10 * bus & 1023) -
                      code * 1023.0 / ((1 << bits) - 1)) < 0.9;
    }
    if (!is_right)
      fail ("clock %u is %" G_GINT64_MODIFIER "x", i, word);
  }
}

#define VAR(width, code, name) "$var wire " #width " " #code " " name " $end\n"
#define SCOPE(name, inside) \
  "$scope module " name " $end\n" inside "$upscope $end\n"
#define HEADER(scale, inside) \
  "$timescale " scale " $end\n" inside "$enddefinitions $end\n"
#define SYNCS VAR (1, h, "hsync") VAR (1, v, "vsync")
#define COLOURS \
  VAR (4, r, "r [3:0]") VAR (4, g, "g [3:0]") VAR (4, b, "b [3:0]")
#define USUAL HEADER ("1ns", VAR (1, c, "clk") SYNCS COLOURS)
#define USUAL_SIGNALS "clk=clk hsync=hsync vsync=vsync r=r g=g b=b"

/* clang-format off */
static const Dump dumps[] = {
  { .declarations = USUAL, USUAL_SIGNALS },
  { .declarations = USUAL, USUAL_SIGNALS, .clock_last = TRUE, .gap = "\r\n" },
  /* Icarus, on standard output */
  { .declarations = "VCD info: dumpfile opened\n" HEADER ("\n\t1ps\n",
        SCOPE ("tb", VAR (1, c, "CLOCK_25")) SCOPE ("tb", VAR (1, h, "VGA_HS"))
        SCOPE ("tb", VAR (1, v, "VGA_VS") VAR (1, d, "VGA_BLANK")
            VAR (4, r, "VGA_R [3:0]") VAR (4, g, "VGA_G [3:0]")
            VAR (4, b, "VGA_B [3:0]"))),
    "clk=tb.CLOCK_25 hsync=tb.VGA_HS vsync=tb.VGA_VS de=tb.VGA_BLANK "
    "r=tb.VGA_R g=tb.VGA_G b=tb.VGA_B", .period = 40000 },
  /* GHDL */
  { .declarations = HEADER ("1 fs", VAR (1, c, "pclk") VAR (1, h, "h_sync_n")
        VAR (1, v, "v_sync_n") VAR (1, n, "blank") VAR (4, r, "red[3:0]")
        VAR (4, g, "green[3:0]") VAR (4, b, "blue[0:3]")),
    "clk=pclk hsync=h_sync_n vsync=v_sync_n de=!blank r=red g=green b=blue",
    .period = 40e6, .levels = "LH" },
  /* ModelSim */
  { .declarations = HEADER ("1ns", "$var parameter 32 ! HSYNC $end\n"
        VAR (1, c, "clk") SYNCS VAR (1, 3, "r [3]") VAR (1, 2, "r [2]")
        VAR (4, g, "g [3:0]") VAR (1, 1, "r [1]") VAR (1, 0, "r [0]")
        VAR (4, b, "b [3:0]")),
    USUAL_SIGNALS },
  /* Migen and Amaranth */
  { .declarations = VAR (1, c, "sys_clk") VAR (1, h, "vga__hs__o")
        VAR (1, v, "vga__vs__o") VAR (12, p, "vga__rgb__o")
        "$var string 1 $ state $end\n$dumpvars sIDLE $ $end\n",
    "clk=sys_clk hsync=vga__hs__o vsync=vga__vs__o r=vga__rgb__o[11:8] "
    "g=vga__rgb__o[7:4] b=vga__rgb__o[3:0]" },
  /* A system clock, and signals within the design */
  { .declarations = HEADER ("1ns", SCOPE ("top", VAR (1, s, "clk")
        VAR (1, h, "oHSync") VAR (1, v, "oVSync") VAR (4, r, "oRed")
        VAR (4, g, "oGreen") VAR (4, b, "oBlue") VAR (1, 2, "cpu_clk")
        SCOPE ("gen", VAR (1, c, "clk") VAR (1, d, "hsync") VAR (1, n, "de")
            VAR (4, g, "r") VAR (4, b, "g") VAR (4, r, "b")))),
    "clk=top.gen.clk hsync=top.oHSync vsync=top.oVSync r=top.oRed "
    "g=top.oGreen b=top.oBlue" },
  /* Names that tell nothing of the syncs or the clock */
  { .declarations = HEADER ("1ns", VAR (1, c, "k") VAR (1, d, "w0")
        VAR (1, v, "w1") VAR (1, h, "w2") COLOURS),
    "clk=k hsync=w2 vsync=w1 r=r g=g b=b" },
  /* sigrok, with no clock and rounded times */
  { .declarations = "$comment Acquisition with 8/8 channels at 25 MHz $end\n"
        HEADER ("3 ns", SYNCS VAR (1, 0, "R0") VAR (1, 1, "R1")
            VAR (1, 2, "R2") VAR (1, 3, "R3") VAR (4, g, "G") VAR (4, b, "B")),
    "hsync=hsync vsync=vsync r=R3,R2,R1,R0 g=G b=B",
    .period = 40 / 3.0, .gap = " " },
  { .declarations = HEADER ("1ns", SYNCS COLOURS),
    "hsync=hsync vsync=vsync r=r g=g b=b" },
};
/* clang-format on */

static Reading *
read_dump (const Dump *dump, double rate_hz, const char *signals)
{
  g_autoptr (GString) text = make_dump (dump);

  return read_text (text->str, rate_hz, signals);
}

GST_START_TEST (test_dump)
{
  g_autoptr (Reading) reading = read_dump (&dumps[__i__], 0, NULL);

  assert_clean (reading);
  assert_equals_string (reading->contents.signals, dumps[__i__].signals);
  assert_near (reading->rate_hz, 25e6, 0);
  assert_equals_int (reading->contents.hints.sync_on, VDAC_SYNC_ON_SEPARATE);
  assert_the_raster (reading, 4);

  g_autoptr (Reading) again = read_file ("file", 0, reading->contents.signals);
  assert_the_raster (again, 4);
}
GST_END_TEST

GST_START_TEST (test_tiny_tapeout_in_unreal_time)
{
  const Dump dump = {
    HEADER ("1ps", SCOPE ("TOP", VAR (1, c, "clk") VAR (8, u, "uo_out [7:0]"))),
    .period = 2
  };
  g_autoptr (Reading) guessed = read_dump (&dump, 0, NULL);
  g_autoptr (Reading) told = read_file ("file", 25.175e6, "tiny-vga");

  assert_the_raster (guessed, 2);
  assert_equals_int (guessed->contents.rate_origin, VDAC_RATE_GUESSED);
  assert_holds (guessed->warnings->str, "500 GHz");
  assert_the_raster (told, 2);
  assert_clean (told);
  assert_near (told->rate_hz, 25.175e6, 0);
}
GST_END_TEST

/* Only syncs, so that whole frames are short. Clocks are VESA's and CEA-861's.
 */
static const struct
{
  guint clocks, lines;
  double hz;
} rasters[] = { { 800, 525, 25.175e6 }, { 801, 525, 25.175e6 },
  { 3200, 525, 100.7e6 }, { 858, 525, 27e6 }, { 1056, 628, 40e6 },
  { 1650, 750, 74.25e6 }, { 2200, 1125, 148.5e6 }, { 1000, 400, 24e6 } };

GST_START_TEST (test_guessed_clock)
{
  const guint clocks = rasters[__i__].clocks, lines = rasters[__i__].lines;
  g_autoptr (GString) text = g_string_new (HEADER ("1s", SYNCS));
  const VdacReaderSettings settings = { 0 };

  for (guint line = 0; line < 3 * lines; line++)
    g_string_append_printf (text, "#%u 0h %dv\n#%u 1h\n", line * clocks,
        line % lines > 1, line * clocks + 97);
  write_file ("file", text->str, -1);

  g_autoptr (VdacReader) reader =
      vdac_reader_new (vdac_source_new ("file", NULL, NULL), &settings, NULL);
  assert_near (vdac_contents_rate_hz (vdac_reader_contents (reader)),
      rasters[__i__].hz, 0);
}
GST_END_TEST

GST_START_TEST (test_equal_lines_stay_equal_without_a_clock)
{
  g_autoptr (GString) text = g_string_new (HEADER ("1ns", SYNCS));
  guint last = 0, length = 0;

  for (guint line = 0; line < 40; line++)
    g_string_append_printf (
        text, "#%u 0h 1v\n#%u 1h\n", line * 31778, line * 31778 + 3813);
  g_autoptr (Reading) reading = read_text (text->str, 0, NULL);
  for (guint i = 1; i < reading->count; i++) {
    if (!(reading->words[i - 1] & ~reading->words[i] & VDAC_PIN_HSYNC))
      continue;
    if (length)
      assert_equals_int (i - last, length);
    length = last ? i - last : 0;
    last = i;
  }
  assert_near (length / reading->rate_hz, 31778e-9, 1e-9);
}
GST_END_TEST

GST_START_TEST (test_error_has_signals_to_paste)
{
  const Dump dump = { .declarations = HEADER ("1ns",
                          VAR (1, c, "k") VAR (1, h, "w0") VAR (1, v, "w1")
                              VAR (12, p, "bus [11:0]")) };
  g_autoptr (Reading) refused = read_dump (&dump, 0, NULL);

  assert_holds (refused->error, "w0: every 32 us, high for 88 %");
  assert_holds (refused->error, "signals=\"");

  g_autoptr (Reading) reading =
      read_file ("file", 0, strstr (refused->error, "signals=") + 8);
  assert_the_raster (reading, 4);
}
GST_END_TEST

GST_START_TEST (test_syncs_within_a_port)
{
  const Dump named = { .declarations = HEADER ("1ns",
                           VAR (1, c, "clk") VAR (8, u, "gpio [0:7]")
                               COLOURS) };
  const Dump bare = { .declarations = HEADER (
                          "1ns", VAR (1, c, "clk") VAR (8, u, "gpio [7:0]")) };
  g_autoptr (Reading) reading = read_dump (&named, 0, NULL);
  g_autoptr (Reading) refused = read_dump (&bare, 0, NULL);
  g_autoptr (Reading) told = read_file (
      "file", 0, "r={gpio[0], gpio[4]} g=gpio[1],gpio[5] b=gpio[2],gpio[6]");

  assert_the_raster (reading, 4);
  assert_holds (refused->error, "hsync=gpio[7] vsync=gpio[3]");
  assert_the_raster (told, 2);
}
GST_END_TEST

GST_START_TEST (test_two_outputs_are_not_guessed)
{
  const Dump dump = { .declarations = HEADER ("1ns",
                          VAR (1, c, "clk") SCOPE ("a", SYNCS COLOURS)
                              SCOPE ("b", VAR (1, d, "hsync"))) };
  g_autoptr (Reading) refused = read_dump (&dump, 0, NULL);
  g_autoptr (Reading) vague = read_file ("file", 0, "hsync=hsync");
  g_autoptr (Reading) reading = read_file ("file", 0, "hsync=a.hsync");

  assert_holds (refused->error, "several syncs");
  assert_holds (vague->error, "a.hsync or b.hsync");
  assert_the_raster (reading, 4);
}
GST_END_TEST

GST_START_TEST (test_signals_overrule)
{
  g_autoptr (Reading) reading =
      read_dump (dumps, 0, "hsync=!hsync r=g[0],r[3] b=none");

  assert_clean (reading);
  /* At pixel 24, red is 8 and green is 1. */
  assert_equals_uint64 (
      reading->words[24] & PINS, VDAC_PIN_VSYNC | 1023 << 20 | 68);

  g_autoptr (Reading) composite = read_file ("file", 0, "csync=hsync");
  assert_equals_int (composite->contents.hints.sync_on, VDAC_SYNC_ON_CSYNC);
  assert_equals_uint64 (composite->words[650] >> 32, 0x25);
  assert_equals_uint64 (composite->words[660] >> 32, 0x04);
}
GST_END_TEST

static const struct
{
  const char *from, *to, *signals;
  const char *error, *warning;
} changes[] = {
  { "#4020\n", "#4020\nbx1 g\n", NULL, NULL,
      "g is X or Z in the picture, first at 4.04 us" },
  { "#4020\n", "#4020\nzh\n", NULL, NULL, "hsync is X or Z, first at 4.04 us" },
  { "#28020\n", "#28020\nb1 r\n", "de=hsync", NULL,
      "colour in blanking, first at 28.04 us" },
  { "#4020\n0c\n", "", NULL, NULL, "stops or changes its period" },
  { "#4020\n", "#4020\n$comment 1q $end r1.5 r\nb0 r\n", NULL, NULL, "" },
  { "#4020\n", "#4020.5\n0 c\n", NULL, NULL, "" },
  { "#4020\n", "#20\n", NULL, "\"#20\" is earlier", NULL },
  { "#4020\n", "#4020\n1q\n", NULL, "code of no signal", NULL },
  { "#4020\n", "#4020\nb12 r\n", NULL, "neither a time nor a value", NULL },
  { "1ns", "soon", NULL, "$timescale", NULL },
  { "wire 4 r", "wire four r", NULL, "$var", NULL },
  { "#0\n", "#0\n", "r=rood", "It has: clk hsync", NULL },
  { "#0\n", "#0\n", "r=r[4]", "bit 4 of r[3:0]", NULL },
  { "#0\n", "#0\n", "hsync=r", "takes one bit", NULL },
  { "#0\n", "#0\n", "r", "clk= hsync=", NULL },
  { "#0\n", "#0\n", "clk=r[0]", NULL, "more than once in a period" },
};

GST_START_TEST (test_change)
{
  g_autoptr (GString) text = make_dump (dumps);

  assert_equals_int (
      g_string_replace (text, changes[__i__].from, changes[__i__].to, 1), 1);
  g_autoptr (Reading) reading =
      read_text (text->str, 0, changes[__i__].signals);
  if (changes[__i__].error) {
    assert_holds (reading->error, changes[__i__].error);
  } else {
    fail_if (reading->error != NULL, "%s", reading->error);
    assert_holds (reading->warnings->str, changes[__i__].warning);
  }
}
GST_END_TEST

/* Anywhere in the header is an error, and anywhere later loses only the end. */
GST_START_TEST (test_cut_short)
{
  g_autoptr (GString) text = make_dump (dumps);
  const gsize header = strlen (USUAL);

  for (gsize size = 10; size < header; size += 7) {
    write_file ("file", text->str, size);
    g_autoptr (Reading) reading = read_file ("file", 0, NULL);
    fail_unless (reading->error != NULL);
  }
  for (gsize size = 30000; size < 30030; size++) {
    write_file ("file", text->str, size);
    g_autoptr (Reading) reading = read_file ("file", 0, NULL);
    fail_if (reading->error != NULL, "%s", reading->error);
    fail_unless (reading->count > 900);
  }
}
GST_END_TEST

GST_START_TEST (test_too_short_a_simulation)
{
  g_autoptr (GString) text = make_dump (dumps);

  g_string_truncate (text, strstr (text->str, "#1020\n") - text->str);
  g_autoptr (Reading) reading = read_text (text->str, 0, NULL);
  assert_holds (reading->warnings->str, "no pulse in the dump's first 1 us");
}
GST_END_TEST

/* After synthesis, each pin changes at a time of its own. */
GST_START_TEST (test_gate_delays_are_no_other_clock)
{
  g_autoptr (GString) text = g_string_new (USUAL "1v b0 b\n");

  for (guint i = 0; i < 4 * LINE; i++)
    g_string_append_printf (text,
        "#%u 1c\n#%u b%u r\n#%u b%u g\n#%u %uh\n#%u 0c\n", 40 * i, 40 * i + 2,
        i & 1, 40 * i + 5, ~i & 1, 40 * i + 7, value_of ('h', i), 40 * i + 20);
  g_autoptr (Reading) reading = read_text (text->str, 0, NULL);
  assert_clean (reading);
}
GST_END_TEST

GST_START_TEST (test_gap_of_hours)
{
  g_autoptr (GString) text =
      make_dump (&dumps[__i__ ? 0 : G_N_ELEMENTS (dumps) - 1]);

  g_string_append (text,
      __i__ ? "#36000000000000 0c\n#36000000000020 1c\n"
            : "#36000000000000 0h\n");
  g_autoptr (Reading) reading = read_text (text->str, 0, NULL);
  fail_if (reading->error != NULL, "%s", reading->error);
  assert_holds (reading->warnings->str, "36000 s");
  assert_equals_int (reading->count, CLOCKS + (__i__ ? 1 : 1 << 20));
}
GST_END_TEST

GST_START_TEST (test_many_gaps_of_hours)
{
  g_autoptr (GString) text = make_dump (&dumps[G_N_ELEMENTS (dumps) - 1]);

  for (guint hour = 1; hour <= 100; hour++)
    g_string_append_printf (
        text, "#%u00000000000 b%u r\n", 36 * hour, hour % 2);
  g_autoptr (Reading) reading = read_text (text->str, 0, NULL);
  fail_if (reading->error != NULL, "%s", reading->error);
  fail_unless (reading->count < 6 << 20);
}
GST_END_TEST

static const struct
{
  const char *start, *repeated;
  guint times;
  const char *error;
} excesses[] = {
  { "", "$scope module a $end\n", 257, "256 nested scopes" },
  { "", "$var event 1 ! a $end\n", 1000001, "1000000 signals" },
  { "$var wire 1 ! ", "a", 4097, "4096 characters" },
  { USUAL "b", "0", 131072, "131072 characters" },
};

GST_START_TEST (test_limit)
{
  g_autoptr (GString) text = g_string_new (excesses[__i__].start);

  for (guint i = 0; i < excesses[__i__].times; i++)
    g_string_append (text, excesses[__i__].repeated);
  g_autoptr (Reading) reading =
      read_text (g_string_append (text, " $end\n")->str, 0, NULL);
  assert_holds (reading->error, excesses[__i__].error);
}
GST_END_TEST

static Suite *
vcd_suite (void)
{
  Suite *suite = suite_create ("filesrc-vcd");
  TCase *tcase = add_folder_case (suite);

  add_row_test (tcase, test_dump, dumps);
  tcase_add_test (tcase, test_tiny_tapeout_in_unreal_time);
  add_row_test (tcase, test_guessed_clock, rasters);
  tcase_add_test (tcase, test_equal_lines_stay_equal_without_a_clock);
  tcase_add_test (tcase, test_error_has_signals_to_paste);
  tcase_add_test (tcase, test_syncs_within_a_port);
  tcase_add_test (tcase, test_two_outputs_are_not_guessed);
  tcase_add_test (tcase, test_signals_overrule);
  add_row_test (tcase, test_change, changes);
  tcase_add_test (tcase, test_cut_short);
  tcase_add_test (tcase, test_too_short_a_simulation);
  tcase_add_test (tcase, test_gate_delays_are_no_other_clock);
  tcase_add_loop_test (tcase, test_gap_of_hours, 0, 2);
  tcase_add_test (tcase, test_many_gaps_of_hours);
  add_row_test (tcase, test_limit, excesses);
  return suite;
}

GST_CHECK_MAIN (vcd)
