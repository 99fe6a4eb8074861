/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/nicks.h"

#include "common/enum.h"

VDAC_DEFINE_ENUM (vdac_input_mode_get_type, "GstVideoDacInputMode",
    { VDAC_INPUT_MODE_AUTO,
        "GBR for RGB video, VESA rasters, ladders and sync wires, else YPbPr",
        "auto" },
    { VDAC_INPUT_MODE_FIRST + VDAC_INPUT_GBR_444, "GBR 4:4:4 on three buses",
        "gbr-444" },
    { VDAC_INPUT_MODE_FIRST + VDAC_INPUT_YPBPR_444,
        "YPbPr 4:4:4 on three buses", "ypbpr-444" },
    { VDAC_INPUT_MODE_FIRST + VDAC_INPUT_YPBPR_422_2X10,
        "YPbPr 4:2:2 on two buses", "ypbpr-422-2x10" },
    { VDAC_INPUT_MODE_FIRST + VDAC_INPUT_YPBPR_422_1X10,
        "YPbPr 4:2:2 on one bus, at twice the pixel clock", "ypbpr-422-1x10" })

VDAC_DEFINE_ENUM (vdac_range_get_type, "GstVideoDacRange",
    { VDAC_RANGE_AUTO, "Reduced for limited-range video, if the chip has it",
        "auto" },
    { VDAC_RANGE_FULL, "All codes span black to white", "full" },
    { VDAC_RANGE_REDUCED, "ITU-R BT.601 codes, 64 to 940 (THS8135)",
        "reduced" })

VDAC_DEFINE_ENUM (vdac_mapping_get_type, "GstVideoDacCodeMapping",
    { VDAC_MAPPING_LEVELS,
        "Black, white and zero chroma land on the chip's own", "levels" },
    { VDAC_MAPPING_RAW, "Codes are only shifted to the chip's width", "raw" })

VDAC_DEFINE_ENUM (vdac_sync_on_get_type, "GstVideoDacSyncOn",
    { VDAC_SYNC_ON_AUTO,
        "Separate on a ladder, and on an ADV712x for a computer's raster; else "
        "all with tri-level sync, else green",
        "auto" },
    { VDAC_SYNC_ON_NONE, "No output carries sync", "none" },
    { VDAC_SYNC_ON_GREEN, "G/Y carries sync", "green" },
    { VDAC_SYNC_ON_ALL, "All three outputs carry sync", "all" },
    { VDAC_SYNC_ON_SEPARATE, "H and V on wires of their own: five channels",
        "separate" },
    { VDAC_SYNC_ON_CSYNC, "Composite sync on a wire of its own: four channels",
        "csync" })

VDAC_DEFINE_ENUM (vdac_sync_type_get_type, "GstVideoDacSyncType",
    { VDAC_SYNC_TYPE_AUTO, "As the standard has it", "auto" },
    { VDAC_SYNC_TYPE_BI_LEVEL, "A pulse below blanking", "bi-level" },
    { VDAC_SYNC_TYPE_TRI_LEVEL, "A pulse below blanking, then one above",
        "tri-level" })

VDAC_DEFINE_ENUM (vdac_dac_mode_get_type, "GstVideoDacMode",
    { VDAC_DAC_MODE_VIDEO, "With bias and sync", "video" },
    { VDAC_DAC_MODE_GENERIC, "No bias and no sync (THS8135)", "generic" })

VDAC_DEFINE_ENUM (vdac_unit_get_type, "GstVideoDacUnit",
    { VDAC_UNIT_VOLTS, "Volts across the load", "volts" },
    { VDAC_UNIT_MILLIAMPS, "Milliamps out of the chip", "milliamps" })

VDAC_DEFINE_ENUM (vdac_cable_get_type, "GstVideoDacCable",
    { VDAC_CABLE_RG_59, "RG-59 coaxial cable", "rg-59" },
    { VDAC_CABLE_RG_6, "RG-6 coaxial cable", "rg-6" },
    { VDAC_CABLE_VGA, "A VGA cable's thin coaxial cores", "vga" })

VDAC_DEFINE_ENUM (vdac_model_get_type, "GstVideoDacModel",
    { VDAC_MODEL_IDEAL, "Nominal levels and square edges", "ideal" },
    { VDAC_MODEL_TYPICAL, "A specimen with the datasheet's typical figures",
        "typical" },
    { VDAC_MODEL_WORST_CASE, "A specimen at the datasheet's limits",
        "worst-case" })

VDAC_DEFINE_ENUM (vdac_kernels_get_type, "GstVideoDacKernels",
    { VDAC_KERNELS_AUTO, "The widest that the processor has", "auto" },
    { VDAC_KERNELS_ORC, "ORC, or plain C in a build without it", "orc" },
    { VDAC_KERNELS_AVX2, "One pass with AVX2", "avx2" },
    { VDAC_KERNELS_AVX512, "One pass with AVX-512", "avx512" })

static GArray *
new_values (void)
{
  return g_array_new (TRUE, TRUE, sizeof (GEnumValue));
}

static void
add_value (GArray *values, int value, const char *description, const char *nick)
{
  const GEnumValue entry = { value, g_intern_string (description), nick };

  g_array_append_val (values, entry);
}

static GType
register_values (const char *name, GArray *values)
{
  return g_enum_register_static (
      name, (GEnumValue *) (gpointer) g_array_free (values, FALSE));
}

GType
vdac_variant_get_type (void)
{
  static gsize type;

  if (g_once_init_enter (&type)) {
    GArray *values = new_values ();

    add_value (values, VDAC_VARIANT_AUTO,
        "The ladder if one is set, or what downstream caps name, else the "
        "THS8135",
        "auto");
    for (guint i = 0; i < vdac_chip_count (); i++)
      add_value (values, VDAC_VARIANT_FIRST + i, vdac_chip_get (i)->description,
          vdac_chip_get (i)->nick);
    g_once_init_leave (&type, register_values ("GstVideoDacVariant", values));
  }
  return type;
}

static char *
describe_raster (const VdacRaster *raster)
{
  static const char *const scans[] = {
    [VDAC_SCAN_PROGRESSIVE] = "progressive",
    [VDAC_SCAN_INTERLACED] = "interlaced",
    [VDAC_SCAN_SEGMENTED] = "segmented",
  };

  return g_strdup_printf ("%ux%u %s in %ux%u, %.5g frames/s, %.6g MHz",
      raster->width, raster->height, scans[raster->scan], raster->samples,
      raster->lines, vdac_raster_frame_rate_hz (raster),
      vdac_raster_clock_hz (raster) / 1e6);
}

GType
vdac_standard_get_type (void)
{
  static gsize type;

  if (g_once_init_enter (&type)) {
    GArray *values = new_values ();

    add_value (values, VDAC_STANDARD_AUTO,
        "From the video's size, rate and interlacing, or downstream caps",
        "auto");
    add_value (values, VDAC_STANDARD_SMPTE_253M,
        "480i as GBR with sync on green", "smpte-253m");
    add_value (values, VDAC_STANDARD_SMPTE_274M,
        "The 1920x1080 raster that suits the video", "smpte-274m");
    add_value (values, VDAC_STANDARD_SMPTE_296M,
        "The 1280x720 raster that suits the video", "smpte-296m");
    add_value (values, VDAC_STANDARD_VESA,
        "The VESA DMT raster that suits the video", "vesa");
    for (guint i = 0; i < vdac_raster_count (); i++) {
      g_autofree char *description = describe_raster (vdac_raster_get (i));
      add_value (values, VDAC_STANDARD_FIRST_RASTER + i, description,
          vdac_raster_get (i)->nick);
    }
    g_once_init_leave (&type, register_values ("GstVideoDacStandard", values));
  }
  return type;
}

const char *
vdac_enum_nick (GType type, int value)
{
  g_autoptr (GEnumClass) klass = g_type_class_ref (type);

  return g_enum_get_value (klass, value)->value_nick;
}

int
vdac_enum_value (GType type, const char *nick)
{
  g_autoptr (GEnumClass) klass = g_type_class_ref (type);
  const GEnumValue *entry = g_enum_get_value_by_nick (klass, nick);

  return entry ? entry->value : -1;
}
