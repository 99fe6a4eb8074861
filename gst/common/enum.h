/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib-object.h>

/* Defines @function, which returns the enum type @name of the GEnumValues that
 * follow. */
#define VDAC_DEFINE_ENUM(function, name, ...)                           \
  GType function (void)                                                 \
  {                                                                     \
    static const GEnumValue values[] = { __VA_ARGS__, { 0 } };          \
    static gsize type;                                                  \
    if (g_once_init_enter (&type))                                      \
      g_once_init_leave (&type, g_enum_register_static (name, values)); \
    return type;                                                        \
  }
