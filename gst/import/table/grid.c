/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/table/grid.h"

#include <math.h>

/* A step longer than this, with no unit, is not in seconds. */
#define MAX_PLAIN_STEP 1e-4
#define MAX_GRID_HZ 2e9
#define LOGIC_GRID_HZ 100e6

/* What resampling aims at, and what it refuses: so many and so many a row. */
#define EASY_SAMPLES 1e6
#define EASY_PER_ROW 16
#define MAX_SAMPLES 1e8
#define MAX_PER_ROW 1000

typedef struct
{
  VdacReader *reader;
  const VdacHeader *header;
  const VdacTimes *times;
  const VdacColumn *column;
  double seconds; /* in one unit of the times; 0 if that is not known */
} Table;

static gboolean
is_near (double a, double b, double fraction)
{
  return fabs (a - b) <= fraction * b;
}

static double
find_seconds (const Table *self, gboolean is_index)
{
  const double interval = self->header->interval;
  const double step = vdac_times_quantile (self->times, 0.5);
  const double mean = vdac_times_mean_step (self->times);
  const double rate_hz = self->reader->settings->rate_hz;

  if (is_index)
    return rate_hz > 0 ? 1 / rate_hz : interval;
  if (self->column->unit.measure)
    return 1;
  for (int power = 0; power >= -15 && interval > 0; power -= 3) {
    if (is_near (mean * pow (10, power), interval, 0.5))
      return pow (10, power);
  }
  if (self->header->horizontal.measure == VDAC_MEASURE_SECONDS)
    return self->header->horizontal.scale;
  return !self->column->has_other_unit && MIN (step, mean) <= MAX_PLAIN_STEP
      ? 1
      : 0;
}

static gboolean
fail_no_unit (const Table *self, gboolean is_even, GError **error)
{
  return vdac_fail (error, VDAC_ERROR_FORMAT,
      "The times of \"%s\" step by %.4g, and have no unit that is known. Name "
      "it above their column, as in \"time (ns)\"%s.",
      self->reader->source->name, vdac_times_mean_step (self->times),
      is_even ? ", or set rate" : "");
}

/* Whole nanoseconds may be cut off in each step, so that the error adds up. */
static gboolean
header_agrees (const Table *self, double tolerance)
{
  const double step = vdac_times_mean_step (self->times) * self->seconds;
  const double unit = self->seconds * self->column->unit.scale;

  return self->header->interval > 0 &&
      (is_near (step, self->header->interval, tolerance) ||
          (self->column->is_whole &&
              fabs (step - self->header->interval) < unit));
}

static gboolean
set_even_rate (const Table *self, GError **error)
{
  const double step = vdac_times_mean_step (self->times) * self->seconds;
  const double interval = self->header->interval;
  const double set_hz = self->reader->settings->rate_hz;
  double hz = interval > 0 ? vdac_simplest_rate (1 / interval, 1e-14) : 0;

  if (self->column && step > 0 &&
      !header_agrees (self, vdac_times_tolerance (self->times))) {
    hz = vdac_simplest_rate (1 / step, vdac_times_tolerance (self->times));
    if (interval > 0 && set_hz == 0 && !is_near (step, interval, 0.01))
      vdac_reader_warn (self->reader,
          "The header gives %s between samples, but the rows are %s apart. The "
          "rows are believed.",
          vdac_quantity_text (interval, "s").text,
          vdac_quantity_text (1 / hz, "s").text);
  }
  if (set_hz > 0 && hz > 0 && !is_near (set_hz, hz, 0.001))
    vdac_reader_warn (self->reader,
        "The file's own rate is %s. With rate set, the same samples are played "
        "at %s.",
        vdac_quantity_text (hz, "Hz").text,
        vdac_quantity_text (set_hz, "Hz").text);
  return vdac_reader_set_rate (self->reader, hz, error);
}

static double
round_up (double value)
{
  const double decade = pow (10, floor (log10 (value)));
  const double digit = value / decade / 1.01;

  return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

/* An instrument's times, with gaps. A simulator also takes shorter steps. */
static gboolean
lacks_rows (const VdacTimes *times)
{
  const double usual = vdac_times_usual_step (times);

  return usual > 0 && times->most_step > 1.5 * usual &&
      times->least_step > usual / 2;
}

/* Fine enough for the short steps that a simulator takes at edges. */
static double
choose_grid_hz (const Table *self)
{
  const VdacTimes *times = self->times;
  const double usual = vdac_times_usual_step (times) * self->seconds;
  const double easy = (EASY_SAMPLES + EASY_PER_ROW * (double) times->count) /
      (times->last - times->first);

  if (usual > 0)
    return vdac_simplest_rate (1 / usual, lacks_rows (times) ? 1e-5 : 1e-2);

  const double fine = MIN (1 / vdac_times_quantile (times, 0.1), easy);
  return MIN (round_up (MAX (fine, 1 / vdac_times_quantile (times, 0.5)) /
                  self->seconds),
      MAX_GRID_HZ);
}

/* A logic analyser writes a row for each change. */
static gboolean
is_logic (const VdacLayout *layout, const VdacColumns *columns, guint channels)
{
  for (guint c = 0; c < channels; c++) {
    const guint i = columns->channels[c];

    if (i != VDAC_NO_COLUMN &&
        !(layout->columns[i].label &&
            vdac_column_is_binary (&layout->columns[i])))
      return FALSE;
  }
  return TRUE;
}

static gboolean
set_grid (const Table *self, VdacGrid *grid, GError **error)
{
  VdacReader *reader = self->reader;
  const VdacTimes *times = self->times;
  const double gap = times->most_step * self->seconds;

  if (!vdac_reader_set_rate (
          reader, grid->holds ? LOGIC_GRID_HZ : choose_grid_hz (self), error))
    return FALSE;

  const double hz = vdac_contents_rate_hz (&reader->contents);
  const double steps = (times->last - times->first) * self->seconds * hz;
  if (!(steps < MAX_SAMPLES + MAX_PER_ROW * (double) times->count))
    return vdac_fail (error, VDAC_ERROR_LIMIT,
        "The %" G_GUINT64_FORMAT " rows of \"%s\" would become %.3g samples at "
        "%s. The longest step, of %s, ends in row %" G_GUINT64_FORMAT
        ". Cut the "
        "file there, or set a lower rate.",
        times->count, reader->source->name, steps,
        vdac_quantity_text (hz, "Hz").text, vdac_quantity_text (gap, "s").text,
        times->most_row + 1);
  if (!grid->holds && lacks_rows (times))
    vdac_reader_warn (reader,
        "Rows seem to be missing: the time jumps by %s before row "
        "%" G_GUINT64_FORMAT ". Such gaps are bridged with straight lines.",
        vdac_quantity_text (gap, "s").text, times->most_row + 1);

  *grid = (VdacGrid){ (guint64) (steps + 0.01) + 1, times->first,
    1 / (hz * self->seconds), grid->holds };
  reader->contents.remark = g_strdup ("Its uneven times are resampled.");
  return TRUE;
}

gboolean
vdac_grid_find (VdacGrid *self, VdacReader *reader, const VdacLayout *layout,
    const VdacColumns *columns, const VdacHeader *header,
    const VdacTimes *times, GError **error)
{
  Table table = { reader, header, times, NULL, 0 };

  *self = (VdacGrid){ .samples = times->count };
  if (columns->time == VDAC_NO_COLUMN || times->last == times->first)
    return set_even_rate (&table, error);

  table.column = &layout->columns[columns->time];
  table.seconds = find_seconds (&table, columns->is_index);

  /* The header's interval vouches for times that are rounded coarsely. */
  const gboolean is_even = vdac_times_are_even (times) ||
      (times->most_step * table.seconds < 2.5 * header->interval &&
          is_near (vdac_times_mean_step (times) * table.seconds,
              header->interval, 0.75 / (double) times->count));
  if (table.seconds == 0 && !columns->is_index &&
      !(is_even && reader->settings->rate_hz > 0))
    return fail_no_unit (&table, is_even, error);
  self->holds = is_logic (layout, columns, reader->contents.channels);
  return is_even || table.seconds == 0 ? set_even_rate (&table, error)
                                       : set_grid (&table, self, error);
}
