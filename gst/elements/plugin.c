/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "elements/elements.h"

#define REGISTER(name)                                      \
  extern gboolean gst_element_register_##name (GstPlugin *) \
      __attribute__ ((weak));                               \
  if (gst_element_register_##name)                          \
  registered &= gst_element_register_##name (plugin)

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean registered = TRUE;

  REGISTER (videodac);
  REGISTER (videodacsink);
  REGISTER (videodacchip);
  REGISTER (videodacscope);
  REGISTER (videoadc);
  REGISTER (videodacfilesink);
  return registered;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, videodac,
    "Emulates video DACs: the analog signal of any video, sync included",
    plugin_init, VERSION, "LGPL", PACKAGE, "Unknown package origin")
