/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/board.h"

#include "chip/limits.h"
#include "common/error.h"
#include "plan/nicks.h"

static gboolean
lacks (GError **error, const VdacChip *chip, const char *setting,
    const char *limit, const char *way_out)
{
  return vdac_fail (error, VDAC_ERROR_SETTINGS,
      "%s is not possible on the %s, which %s. Use %s, or variant=%s.", setting,
      chip->name, limit, way_out, vdac_chip_default ()->nick);
}

static gboolean
check_chip (const VdacSettings *s, const VdacChip *chip, GError **error)
{
  const int input = s->input_mode - VDAC_INPUT_MODE_FIRST;

  if (s->sync_type == VDAC_SYNC_TYPE_TRI_LEVEL && !chip->has_sync_generator)
    return lacks (error, chip, "sync-type=tri-level", "has bi-level sync only",
        "sync-type=bi-level");
  if (chip->is_ladder && vdac_sync_on_is_video (s->sync_on))
    return lacks (error, chip,
        s->sync_on == VDAC_SYNC_ON_ALL ? "sync-on=all" : "sync-on=green",
        "has no source of sync current", "sync-on=separate or csync");
  if (s->sync_on == VDAC_SYNC_ON_ALL && !chip->has_sync_generator)
    return lacks (
        error, chip, "sync-on=all", "adds sync to green only", "sync-on=green");
  if (input >= 0 && vdac_input_is_422 (input) && !chip->has_mode_pins) {
    g_autofree char *setting = g_strconcat ("input-mode=",
        vdac_enum_nick (vdac_input_mode_get_type (), s->input_mode), NULL);
    return lacks (
        error, chip, setting, "has no 4:2:2 port", "input-mode=ypbpr-444");
  }
  if (s->range == VDAC_RANGE_REDUCED && !chip->has_reduced_range)
    return lacks (error, chip, "range=reduced", "has the full code range only",
        "range=full");
  if (s->dac_mode == VDAC_DAC_MODE_GENERIC && !chip->has_generic_mode)
    return lacks (error, chip, "dac-mode=generic", "has no generic mode",
        "dac-mode=video with sync-on=none");
  return TRUE;
}

static gboolean
check_generic_mode (const VdacSettings *s, GError **error)
{
  if (s->range == VDAC_RANGE_REDUCED)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "range=reduced is not possible with dac-mode=generic, which has the "
        "full code range only. Use range=full, or dac-mode=video.");
  if (vdac_sync_on_is_video (s->sync_on))
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "sync-on=%s is not possible with dac-mode=generic, which inserts no "
        "sync. Use sync-on=none or separate, or dac-mode=video.",
        vdac_enum_nick (vdac_sync_on_get_type (), s->sync_on));
  if (s->sync_type != VDAC_SYNC_TYPE_AUTO && s->sync_on == VDAC_SYNC_ON_AUTO)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "sync-type=%s is not possible with dac-mode=generic, which inserts no "
        "sync. Use sync-type=auto, or dac-mode=video.",
        vdac_enum_nick (vdac_sync_type_get_type (), s->sync_type));
  return TRUE;
}

static gboolean
settle_ladder (const VdacSettings *settings, const VdacChip **chip,
    VdacLadder *ladder, GError **error)
{
  if (!(*chip)->is_ladder)
    return !vdac_settings_has_ladder (settings) ||
        vdac_fail (error, VDAC_ERROR_SETTINGS,
            "ladder is set, but the %s has none. Use variant=ladder, or "
            "ladder=\"\".",
            (*chip)->name);
  if (!vdac_ladder_parse (settings->ladder, ladder, error))
    return FALSE;
  *chip = vdac_chip_ladder (ladder->bits);
  return TRUE;
}

gboolean
vdac_board_settle (const VdacSettings *settings, const VdacChip **chip,
    VdacCircuit *circuit, GError **error)
{
  *circuit = settings->circuit;
  if (!check_chip (settings, *chip, error) ||
      !settle_ladder (settings, chip, &circuit->ladder, error) ||
      !vdac_circuit_check (circuit, *chip, error))
    return FALSE;
  if (settings->sync_type == VDAC_SYNC_TYPE_TRI_LEVEL &&
      vdac_sync_on_wires (settings->sync_on) > 0)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "sync-type=tri-level is not possible with sync-on=%s, whose wires have "
        "two levels. Use sync-type=auto, or sync-on=all.",
        vdac_enum_nick (vdac_sync_on_get_type (), settings->sync_on));
  if (settings->mapping == VDAC_MAPPING_RAW && settings->setup_ire > 0)
    return vdac_fail (error, VDAC_ERROR_SETTINGS,
        "setup=%g is made with codes, which code-mapping=raw leaves as they "
        "are. Use setup=0, or code-mapping=levels.",
        settings->setup_ire);
  return settings->dac_mode != VDAC_DAC_MODE_GENERIC ||
      check_generic_mode (settings, error);
}
