/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "elements/elements.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  gboolean registered = TRUE;

  registered &= GST_ELEMENT_REGISTER (videodac, plugin);
  registered &= GST_ELEMENT_REGISTER (videodacsink, plugin);
  registered &= GST_ELEMENT_REGISTER (videodacchip, plugin);
#ifdef HAVE_CAIRO
  registered &= GST_ELEMENT_REGISTER (videodacscope, plugin);
#endif
  registered &= GST_ELEMENT_REGISTER (videoadc, plugin);
  registered &= GST_ELEMENT_REGISTER (videodacfilesrc, plugin);
  registered &= GST_ELEMENT_REGISTER (videodacfilesink, plugin);
  return registered;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, videodac,
    "Emulates video DACs: the analog signal of any video, sync included",
    plugin_init, VERSION, "LGPL", PACKAGE, "Unknown package origin")
