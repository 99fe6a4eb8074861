/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The whole chip on its board: the pin model, then the analog stage. It takes a
 * stream of words. */

#include "analog/analog.h"

typedef struct
{
  const VdacChip *chip;
  VdacCircuit circuit;
  VdacAnalogSettings analog;
  guint n_threads;

  double clock_hz;
  /* 0: a word is pins (pins.h). Else it is that many little-endian 16-bit
   * samples, for G, B and R in turn; an output without one stays at code 0. */
  guint plain_channels;
  /* B and R carry Pb and Pr. A chip without mode pins cannot tell, and a clamp
   * needs to know. */
  gboolean is_ypbpr;
  /* The bits that the pins' buses carry, whose highest goes to the chip's
   * highest. 0: the chip's own. */
  guint bus_bits;

  /* With separate, csync or none the outputs carry no sync, whatever SYNC does.
   * Else the pins decide. */
  VdacSyncOn sync_on;
  gboolean is_generic; /* SYNC and SYNC_T are tied high */
} VdacDeviceSettings;

typedef struct _VdacDevice VdacDevice;

/* Fails on settings that the chip cannot honour. The stream of @previous, which
 * may be NULL, runs on in the new device if the chip and the words are alike.
 */
VdacDevice *vdac_device_new (const VdacDeviceSettings *settings,
    const VdacDevice *previous, GError **error);
void vdac_device_free (VdacDevice *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VdacDevice, vdac_device_free)

const VdacDeviceSettings *vdac_device_settings (const VdacDevice *self);
guint vdac_device_word_bytes (const VdacDeviceSettings *settings);

static inline guint
vdac_device_channels (const VdacDeviceSettings *settings)
{
  return vdac_sync_on_channels (settings->sync_on);
}

/* The output for one word. */
static inline guint
vdac_device_word_floats (const VdacDeviceSettings *settings)
{
  return settings->analog.oversample * vdac_device_channels (settings);
}

/* As at power-up. */
void vdac_device_reset (VdacDevice *self);

/* Clocks in @n_words from @data, which need not be aligned, and writes
 * oversample interleaved samples for each. */
void vdac_device_process (
    VdacDevice *self, const guint8 *data, gsize n_words, float *out);

/* The mode that last converted data. FALSE if there has been only blanking. */
gboolean vdac_device_get_mode (const VdacDevice *self, VdacMode *mode);

/* Adds a warning for each thing amiss so far, as a string to free. */
void vdac_device_add_warnings (const VdacDevice *self, GPtrArray *warnings);
