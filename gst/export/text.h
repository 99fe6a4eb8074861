/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Samples as rows of text. Numbers are plain decimals with a point, in any
 * locale: times have 18 decimals, since sigrok takes the sample rate from two
 * of them, and values 9. */

#include "export/recording.h"

void vdac_text_append_csv_header (GString *text, const VdacRecording *signal);

/* Appends a row: the time of sample @index, then each of @values after a
 * @separator. */
void vdac_text_append_row (GString *text, const VdacRecording *signal,
    guint64 index, char separator, const float *values, guint n_values);

/* ngspice gives 0 after a PWL file's last row. So a closing row holds the last
 * of @count samples through its clock, and for half a clock more: being off the
 * grid, it cannot be taken for a sample. */
void vdac_text_append_pwl_end (
    GString *text, const VdacRecording *signal, guint64 count, float value);
