/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/chip/chipinfo.h"

#include "elements/dac/dacinfo.h"

GstStructure *
gst_video_dac_chip_info_new (
    const VdacDeviceSettings *settings, const VdacMode *mode)
{
  return gst_video_dac_board_info_new ("videodacchip", settings, mode);
}
