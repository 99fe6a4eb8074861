/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tables, in the layouts of instruments and simulators and as people save
 * them. */

#include "reading.h"

#define ROWS 200
#define STEP 4e-8
#define START (-2e-6)

static double
volts_at (guint row)
{
  return (int) (row * 37 % 100) / 100.0 - 0.3;
}

/* In @row, a letter after `@` stands for a number. */
static char *
make_table (const char *header, const char *row, const char *footer)
{
  GString *text = g_string_new (header);

  for (guint i = 0; i < ROWS; i++) {
    const double time = START + i * STEP, volts = volts_at (i);
    const struct
    {
      char letter;
      const char *format;
      double value;
    } numbers[] = { { 'i', "%.0f", i }, { 't', "%.6e", time },
      { 'f', "%.7e", (float) time }, { 'u', "%.2f", time * 1e6 },
      { 'n', "%.0f", i * STEP * 1e9 }, { 'c', "%.4e", 1e-3 + time },
      { 'v', "%.2f", volts }, { 'm', "%.1f", volts * 1e3 },
      { 'b', "%.0f", i & 1 } };

    for (const char *at = row; *at; at++) {
      char digits[G_ASCII_DTOSTR_BUF_SIZE] = { *at };

      for (guint k = 0; *at == '@' && k < G_N_ELEMENTS (numbers); k++) {
        if (g_ascii_tolower (at[1]) == numbers[k].letter)
          g_ascii_formatd (
              digits, sizeof digits, numbers[k].format, numbers[k].value);
      }
      if (*at == '@' && g_ascii_isupper (*++at))
        g_strdelimit (digits, ".", ',');
      g_string_append (text, digits);
    }
  }
  return g_string_free (g_string_append (text, footer ? footer : ""), FALSE);
}

static void
assert_the_record (const Reading *reading)
{
  assert_read (reading);
  assert_equals_int (reading->count, ROWS);
  assert_equals_int (reading->contents.channels, 1);
  fail_unless (reading->contents.calibrated);
  assert_near (reading->rate_hz, 25e6, 0);
  for (guint i = 0; i < ROWS; i++)
    assert_near (reading->values[i], volts_at (i), 1e-7);
}

/* A capital letter gives a decimal comma. */
static const struct
{
  const char *header, *row, *footer;
} layouts[] = {
  /* Rigol */
  { "X,CH1,Start,Increment,\r\nSequence,Volt,-2.000000e-06,4.000000e-08\r\n",
      "@i,@v,\r\n", NULL },
  { "X,CH1,\r\nSecond,Volt,\r\n", "@f,@v,\r\n", NULL },
  { "Time(s),CH1(V)\n", "@c,@v\n", NULL },
  { "CH4V,t0 =-2.000000e-06, tInc = 4.000000e-08,\n", "@v,,\n", NULL },
  /* Siglent */
  { "Record Length,Analog:200\nSample Interval,CH1:0.00000004\nVertical "
    "Units,CH1:V\nHorizontal Units,us\nSource,CH1\nSecond,Volt\n",
      "@t,@v\n", NULL },
  /* Tektronix */
  { "Model,MSO\nHorizontal Units,S\nSample Interval,4e-08\nRecord "
    "Length,200\n\nLabel,\nTIME,CH1,CH1 Peak Detect\n",
      "@c,@v,@m\n", NULL },
  /* Keysight, LeCroy, PicoScope */
  { "x-axis,1\nsecond,Volt\n-2.04E-06,\n", "@t,@v\n", "+6.0E-06,\n" },
  { "LECROY,1,Waveform\nSegments,1,SegmentSize,200\nSegment,TrigTime,"
    "TimeSinceSegment1\n#1,01-Jan-2024 00:00:00,0\nTime,Ampl\n",
      "@t,@v\n", NULL },
  { "LECROY 1 Waveform\nSegments 1 SegmentSize 200\nTime Ampl\n", "@t @v\n",
      NULL },
  { "Zeit;Kanal A\n(us);(mV)\n\n", "@U;@M\n", NULL },
  { "Temps\tCanal B\n(\xb5s)\t(V)\n\n", "@U\t@V\n", NULL },
  /* Saleae, Digilent, OpenHantek, Owon, Rohde & Schwarz */
  { "Time [s],Channel 0\n", "@t,@v\n", NULL },
  { "#Scope\n#Sample rate: 2.5e+07Hz\n#Samples: 200\n\nTime (s),Channel 1 "
    "(V)\n",
      "@t,@v\n", NULL },
  { "\"t / s\",\"CH1 / mV\"\n", "@t,@m\n", NULL },
  { "Channel\t:,CH1\nPeriod\t:,T=667.4us\nTime "
    "interval\t:,0.04uS\n\nindex,CH1_Voltage(mV)\n",
      "@i,@m\n", NULL },
  { "", "@t,@v\r\n", NULL },
  { "\"t / s\";\"CH1 / V\";\"f / Hz\";\"SP1 / dB\"\n", "@T;@V;@n;@M\n", NULL },
  /* Yokogawa */
  { "SampleRate,25e6\nHOffset,0\nHUnit,s\n", ",@v\n", NULL },
  { "\"Blocks\",1\n\"Trace\",\"CH1\"\n\"SampleRate\",25000000.0\n\"HOffset\",-"
    "2e-6\n",
      ",@v\n", NULL },
  /* sigrok */
  { "; Samplerate: 25 MHz\nlogic,logic,V DC\n", "@b,0,@v\n", NULL },
  { "; Samplerate: 25 MHz\nTime,D0,A0\n", "@n,@b,@v\n", NULL },
  { "nanoseconds,V DC\n", "@n,@v\n", NULL },
  /* SPICE, NumPy and pandas */
  { "time\tV(a)\n", "@t\t@v\n", NULL },
  { "Index   time   v(out)\n----------------\n", "@i\t@t\t@v\t\n", NULL },
  { "Index   time   v(out)\n-----\n",
      "@i\t@t\t@v\t\n\f\nIndex   time   v(out)\n-----\n", NULL },
  { "time\tI(R1)\tV(a)\tI(R2)\n", "@t\t@m\t@v\t@m\n", NULL },
  { "", "@uu @mm\n", NULL },
  { "# time_us volts_mV\n", " @u  @m \n", NULL },
  { ",time,v\n", "@i,@t,@v\n", NULL },
  /* As people save them */
  { "\xef\xbb\xbfMy board, 2024\r\n\r\ntime,v\r\n,\r\n", "@t,@v\r\n\r\n",
      ",\r\n\x1a" },
  { "time,v\r", "@t,@v\r", NULL },
  { "sep=;\ntime;v;note\n", "@T;@V;ok\n", NULL },
  { "\"time\",\"v\"\n", "\"@T\",\"@V\"\n", NULL },
  { "Time (us) | Level (mV)\n-|-\n", "@u | @m\n", NULL },
  { "Time (us) Channel A (mV)\n", "@u @m\n", NULL },
  { "Level （mV）,Time （µs）\n", "@m,@u\n", NULL },
  { "Time,Level\n", "@u us,@m mV\n", NULL },
  { "Sample rate;25;MS/s\nvolts\n", "@V\n", NULL },
};

GST_START_TEST (test_layout)
{
  g_autofree char *text = make_table (
      layouts[__i__].header, layouts[__i__].row, layouts[__i__].footer);
  g_autoptr (Reading) reading = read_text (text, 0, NULL);

  assert_the_record (reading);
  assert_clean (reading);

  g_autoptr (Reading) again = read_text (text, 0, reading->contents.signals);
  assert_the_record (again);
}
GST_END_TEST

GST_START_TEST (test_keys_beside_the_numbers)
{
  g_autofree char *plain = make_table ("", ",,,@t,   @v,\n", NULL);
  g_autoptr (GString) text = g_string_new (plain);

  g_string_replace (text, "\n,,,", "\nSample Interval,4.0e-08,,", 1);
  g_string_replace (text, "\n,,,", "\nSource,CH1,,", 1);
  g_string_erase (text, 0, 1);
  g_string_prepend (text, "Record Length,2.000000e+02");

  g_autoptr (Reading) reading = read_text (text->str, 0, NULL);
  assert_the_record (reading);
}
GST_END_TEST

static const char *const charsets[] = { "UTF-16", "UTF-16LE", "UTF-16BE" };

GST_START_TEST (test_utf16)
{
  g_autofree char *text =
      make_table ("Time (µs)\tA (V)\r\n", "@u\t@v\r\n", NULL);
  gsize size;
  g_autofree char *wide =
      g_convert (text, -1, charsets[__i__], "UTF-8", NULL, &size, NULL);

  write_file ("wide", wide, size);
  g_autoptr (Reading) reading = read_file ("wide", 0, NULL);
  assert_the_record (reading);
}
GST_END_TEST

static const char *const logs[] = { "@i\n", "@i,", "@i ", "@i, " };

GST_START_TEST (test_bare_codes)
{
  g_autofree char *text = make_table ("Starting\n", logs[__i__], NULL);
  g_autoptr (Reading) refused = read_text (text, 0, NULL);
  g_autoptr (Reading) reading = read_text (text, 2e6, NULL);

  assert_holds (refused->error, "Set rate");
  assert_clean (reading);
  assert_equals_int (reading->count, ROWS);
  fail_if (reading->contents.calibrated);
  for (guint i = 0; i < ROWS; i++)
    assert_near (reading->values[i], i, 0);
}
GST_END_TEST

GST_START_TEST (test_codes_under_a_header_of_volts)
{
  g_autofree char *text =
      make_table ("Vertical Units,V,\nSampling Period,4e-8,\nWaveform Data,\n",
          "@i,\n", NULL);
  g_autoptr (Reading) reading = read_text (text, 0, NULL);

  assert_clean (reading);
  fail_if (reading->contents.calibrated);
}
GST_END_TEST

/* OpenHantek's spectrum has half the rows of its record. */
GST_START_TEST (test_other_columns_may_end_early)
{
  g_autofree char *text = make_table (
      "t / s;CH1 / V;f / Hz;SP1 / dB\n", "@t;@v;@n;@m\n", "6e-6;0.5;;\n");
  g_autoptr (Reading) reading = read_text (text, 0, NULL);

  assert_clean (reading);
  assert_equals_int (reading->count, ROWS + 1);
  assert_near (reading->values[ROWS], 0.5, 0);
}
GST_END_TEST

GST_START_TEST (test_over_range)
{
  g_autofree char *text = make_table ("time,v\n", "@t,@v\n", "6e-6,9.9E+37\n");
  g_autoptr (Reading) reading = read_text (text, 0, NULL);

  assert_holds (reading->warnings->str, "Row 202");
}
GST_END_TEST

static const struct
{
  const char *header, *row, *footer, *signals, *error;
} faults[] = {
  { "time,v\n", "@t,@v\n", "7e-6,abc\n", NULL, "row 202 of \"file\", \"abc\"" },
  { "time,v\n", "@t,@v\n", "time,w\n7e-6,1\n", NULL, "row 202" },
  { "time,v\n", "@t,@v\n", "time,v\n0,1\n", NULL, "row 203" },
  { "Rate,1e6\nv\n", "@v\n", "v\n0.5\n", NULL, "row 203" },
  { "time,v\n", "@t,@v\n", "6e-6,\n7e-6,1\n", NULL, "lacks a value" },
  { "time,v\n", "@t,@v\n", "6e-6,0,5\n", NULL, "more numbers" },
  { "time;v\n", "@t;@v\n", "6e-6;0,5\n", NULL, "row 202" },
  { "time,v\n", "@t,@v\n", "0,1\n", NULL, "row 202" },
  { "time,v\n", "@t,@v\n", "10800,1\n", NULL, "ends in row 202" },
  { "time,v\n-3e-6,abc\n", "@t,@v\n", NULL, NULL, "row 2 " },
  { "time (us),v (mV)\n#N/A,1.0\n", "@u,@m\n", NULL, NULL, "row 2 " },
  { "time,v\n", "@U,@V\n", NULL, NULL, "commas both within" },
  { "time\tcode\n-3e-6\t1,023\n", "@T\t999\n", NULL, NULL, "thousands" },
  { "time,v\n", "@u,@v\n", NULL, NULL, "no unit" },
  { "time (us) (mV) (V)\n", "@u,@m\n", NULL, NULL, "cannot be matched" },
  { "Frequency (Hz),dB\n", "@n,@v\n", NULL, NULL, "spectrum" },
  { "Record Length,201\ntime,v\n", "@t,@v\n", NULL, NULL, "200 of 201" },
  { "", "@t,@v,@v,@v,@v,@v,@v\n", NULL, NULL, "signals=\"time=1 gy=2\"" },
  { "time,V(g),V(b),I(r)\n", "@t,@v,@v,@v\n", NULL, NULL, "currents" },
  { "time,CH1\n", "@t,@v\n", NULL, "gy=CH2", "2: CH1" },
  { "time,CH1\n", "@t,@v\n", NULL, "gy=1", "the time" },
  { "time,CH1\n", "@t,@v\n", NULL, "luminance=2", "gy=" },
  { "; Samplerate: 1 MHz\n", "A0: @v V DC\n", "A1: 0.5 V DC\n", NULL,
      "another label" },
  { "Title: t\nPlotname: Transient\n", "@i\t@t\n\t@v\n", NULL, NULL, "wrdata" },
  { "Nothing\n", "but words\n", NULL, NULL, "no row of numbers" },
};

GST_START_TEST (test_fault)
{
  g_autofree char *text = make_table (
      faults[__i__].header, faults[__i__].row, faults[__i__].footer);
  g_autoptr (Reading) reading = read_text (text, 0, faults[__i__].signals);

  assert_holds (reading->error, faults[__i__].error);
}
GST_END_TEST

static const struct
{
  const char *header, *footer, *warning;
} oddities[] = {
  { "time,v\n", "Step Information: R=2\n-2e-6,1\n", "Only the first" },
  { "time,v\n", "Mean,0.2\n", "before row 202" },
  { "time,v\n", "6.0", "before row 202" },
  { "Sample Interval,1e-12\ntime (s),v\n", NULL, "rows are believed" },
};

GST_START_TEST (test_oddity)
{
  g_autofree char *text =
      make_table (oddities[__i__].header, "@t,@v\n", oddities[__i__].footer);
  g_autoptr (Reading) reading = read_text (text, 0, NULL);

  assert_the_record (reading);
  assert_holds (reading->warnings->str, oddities[__i__].warning);
}
GST_END_TEST

static const struct
{
  const char *header, *signals;
  guint channels;
  float sample[5];
} orders[] = {
  { "time,R,G,B,x,y2\n", NULL, 3, { 2.5F, 3.5F, 1.5F } },
  { "time,vsync,hsync,V(red),V(green),V(blue)\n", NULL, 5,
      { 4.5F, 5.5F, 3.5F, 2.5F, 1.5F } },
  { "time,A,B,C,D,E\n", NULL, 5, { 1.5F, 2.5F, 3.5F, 4.5F, 5.5F } },
  { "time,CH1,CH2,CH3,CH4,CH5\n", "gy=ch2 hsync=5", 2, { 2.5F, 4.5F } },
  { "x-axis,1,2,3,4,5\n", "g=3, h=1, v=2", 5,
      { 3.5F, 3.5F, 3.5F, 1.5F, 2.5F } },
  { "time,Ch A (V),Ch B (mV),c,d,e\n", "r=Ch A g=\"Ch B\"", 3,
      { 0.0025F, 0, 1.5F } },
};

GST_START_TEST (test_channels)
{
  g_autofree char *text =
      make_table (orders[__i__].header, "@t,1.5,2.5,3.5,4.5,5.5\n", NULL);
  g_autoptr (Reading) reading = read_text (text, 0, orders[__i__].signals);

  assert_read (reading);
  assert_equals_int (reading->contents.channels, orders[__i__].channels);
  for (guint c = 0; c < orders[__i__].channels; c++)
    assert_near (reading->values[c], orders[__i__].sample[c], 1e-9);
}
GST_END_TEST

/* Whatever the steps, a ramp stays that ramp. ngspice repeats the time. */
GST_START_TEST (test_uneven_times)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  g_autoptr (GString) text = g_string_new (NULL);
  double time = 0, last = 0;

  for (guint i = 0; i < 500; i++) {
    g_string_append_printf (
        text, " %.8e %.8e %.8e %.8e\n", time, time * 1e5, time, 1 - time * 1e5);
    last = time;
    time += 1e-10 * pow (1000, g_rand_double (random));
  }

  g_autoptr (Reading) reading =
      read_text (text->str, __i__ % 2 ? 27e6 : 0, "gy=2 csync=4");
  assert_clean (reading);
  fail_unless (__i__ % 2 ? reading->rate_hz == 27e6 : reading->rate_hz >= 2e8);
  assert_near (reading->count, last * reading->rate_hz + 0.5, 0.51);
  for (gsize i = 0; i < reading->count; i++) {
    assert_near (reading->values[2 * i], i / reading->rate_hz * 1e5, 1e-5);
    assert_near (
        reading->values[2 * i + 1], 1 - i / reading->rate_hz * 1e5, 1e-5);
  }
}
GST_END_TEST

/* Times with few digits are not taken for uneven ones. */
GST_START_TEST (test_rounded_times)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  g_autoptr (GString) text = g_string_new ("time,v\n");
  const double step = 1e-9 * pow (100, g_rand_double (random));
  const double start = -g_rand_double (random) * 3000 * step;
  const int digits = g_rand_int_range (random, 3, 9);

  for (guint i = 0; i < 3000; i++)
    g_string_append_printf (
        text, "%.*e,%.2f\n", digits, start + i * step, volts_at (i));

  g_autoptr (Reading) reading = read_text (text->str, 0, NULL);
  assert_clean (reading);
  assert_equals_int (reading->count, 3000);
  assert_near (reading->rate_hz * step, 1, 3 * pow (10, -digits));
  assert_near (reading->values[2999], volts_at (2999), 1e-7);
}
GST_END_TEST

/* Its two steps differ by a round number, but not through rounding. */
GST_START_TEST (test_pulses_by_their_corners)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < 20; i++)
    g_string_append_printf (
        text, "%un %u.0\n%un %u.0\n", 1020 * i, i % 2, 1020 * i + 1010, i % 2);

  g_autoptr (Reading) reading = read_text (text->str, 0, NULL);
  assert_clean (reading);
  assert_near (reading->rate_hz, 1e8, 0);
  for (guint i = 0; i < reading->count; i++)
    assert_near (reading->values[i], i / 102 % 2, 1e-6);
}
GST_END_TEST

/* Saleae's digital export. */
GST_START_TEST (test_changes_of_logic_are_held)
{
  g_autoptr (GString) text = g_string_new ("Time [s],video,csync\n");

  for (guint t = 0; t < 640; t += 64)
    g_string_append_printf (text,
        "%u.005e-6,0,0\n%u.005e-6,0,1\n%u.005e-6,1,1\n", t, t + 5, t + 12);
  g_string_replace (text, "\n0.005e-6", "\n0", 1);

  g_autoptr (Reading) reading = read_text (text->str, 0, NULL);
  assert_clean (reading);
  assert_near (reading->rate_hz, 1e8, 0);
  for (gsize i = 1; i < reading->count; i++) {
    assert_near (reading->values[2 * i], (i - 1) % 6400 >= 1200, 0);
    assert_near (reading->values[2 * i + 1], (i - 1) % 6400 >= 500, 0);
  }
}
GST_END_TEST

GST_START_TEST (test_missing_row)
{
  g_autofree char *whole = make_table ("time (us),v\n", "@u,@v\n", NULL);
  g_autoptr (GString) text = g_string_new (whole);

  assert_equals_int (g_string_replace (text, "\n2.00,-0.30\n", "\n", 1), 1);
  g_autoptr (Reading) reading = read_text (text->str, 0, NULL);
  assert_read (reading);
  assert_holds (reading->warnings->str, "before row 102");
  assert_near (reading->rate_hz, 25e6, 0);
  assert_equals_int (reading->count, ROWS);
  assert_near (
      reading->values[100], (volts_at (99) + volts_at (101)) / 2, 1e-6);
  assert_near (reading->values[150], volts_at (150), 1e-6);
}
GST_END_TEST

GST_START_TEST (test_fast_record_is_averaged)
{
  g_autofree char *text = make_table ("Sample Rate,5 GSa/s\n", "@v\n", NULL);
  g_autoptr (Reading) reading = read_text (text, 0, NULL);

  assert_read (reading);
  assert_holds (reading->warnings->str, "every 3 samples");
  assert_near (reading->rate_hz, 5e9 / 3, 1e-3);
  assert_equals_int (reading->count, ROWS / 3);
  for (guint i = 0; i < ROWS / 3; i++)
    assert_near (reading->values[i],
        (volts_at (3 * i) + volts_at (3 * i + 1) + volts_at (3 * i + 2)) / 3,
        1e-6);
}
GST_END_TEST

GST_START_TEST (test_limits)
{
  g_autoptr (GString) row = g_string_new ("@t");

  for (guint i = 0; i < 1024; i++)
    g_string_append (row, ",1");
  g_autofree char *wide =
      make_table ("", g_string_append_c (row, '\n')->str, NULL);
  g_autoptr (Reading) too_wide = read_text (wide, 0, NULL);
  assert_holds (too_wide->error, "1024 columns");

  g_autofree char *digits = g_strnfill (1 << 20, '1');
  g_autofree char *text = make_table ("", "@t,@v\n", digits);
  g_autoptr (Reading) too_long = read_text (text, 0, NULL);
  assert_holds (too_long->error, "65536 bytes");
}
GST_END_TEST

static Suite *
table_suite (void)
{
  Suite *suite = suite_create ("filesrc-table");
  TCase *tcase = add_folder_case (suite);

  add_row_test (tcase, test_layout, layouts);
  tcase_add_test (tcase, test_keys_beside_the_numbers);
  add_row_test (tcase, test_utf16, charsets);
  add_row_test (tcase, test_bare_codes, logs);
  tcase_add_test (tcase, test_codes_under_a_header_of_volts);
  tcase_add_test (tcase, test_other_columns_may_end_early);
  tcase_add_test (tcase, test_over_range);
  add_row_test (tcase, test_fault, faults);
  add_row_test (tcase, test_oddity, oddities);
  add_row_test (tcase, test_channels, orders);
  tcase_add_loop_test (tcase, test_uneven_times, 0, 4);
  tcase_add_loop_test (tcase, test_rounded_times, 0, 30);
  tcase_add_test (tcase, test_pulses_by_their_corners);
  tcase_add_test (tcase, test_changes_of_logic_are_held);
  tcase_add_test (tcase, test_missing_row);
  tcase_add_test (tcase, test_fast_record_is_averaged);
  tcase_add_test (tcase, test_limits);
  return suite;
}

GST_CHECK_MAIN (table)
