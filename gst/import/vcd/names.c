/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import/vcd/names.h"

#include "import/signalmap.h"

#include <stdlib.h>
#include <string.h>

#define MAX_WORDS 12
#define MAX_LETTERS 96
#define MAX_NAMES 20000

/* A keyword is one word of a name, or two together, as in h_sync. */
static const struct
{
  guint meaning;
  guint max_width;
  gboolean must_be_plain; /* the keywords are common in other names */
  const char *keywords;
} meanings[] = {
  { VDAC_ROLE_CLOCK, 1, FALSE,
      "clk clock pclk pixclk pixelclk pxclk dotclk dclk vclk sysclk mclk ce "
      "cen en tick ptick stb strobe" },
  { VDAC_ROLE_HSYNC, 1, FALSE,
      "hsync hs hsyncn hsn nhsync nhs hsyncb hsy hsyn hsynch synch horsync "
      "horizsync horzsync horizontalsync linesync" },
  { VDAC_ROLE_VSYNC, 1, FALSE,
      "vsync vs vsyncn vsn nvsync nvs vsyncb vsy vsyn vsynch syncv versync "
      "vertsync verticalsync framesync fieldsync" },
  { VDAC_ROLE_CSYNC, 1, FALSE,
      "csync csyncn ncsync compsync compositesync trisync" },
  { VDAC_ROLE_CSYNC, 1, TRUE, "sync syncn nsync" },
  { VDAC_ROLE_SYNC_T, 1, TRUE, "synct" },
  { VDAC_ROLE_M1, 1, TRUE, "m1" },
  { VDAC_ROLE_M2, 1, TRUE, "m2" },
  { VDAC_ROLE_DE, 1, FALSE,
      "de den vde dataenable dataen displayon displayenable dispen dispena "
      "videoon vidon active activevideo videoactive visible blankn nblank" },
  { VDAC_NAME_BLANK, 1, FALSE, "blank blanking cblank" },
  { VDAC_ROLE_RED, 16, FALSE, "r red rcr rpr rout" },
  { VDAC_ROLE_GREEN, 16, FALSE, "g green grn gy gout" },
  { VDAC_ROLE_BLUE, 16, FALSE, "b blue blu bcb bpb bout" },
  { VDAC_NAME_RGB, 32, FALSE, "rgb rrggbb" },
  { VDAC_NAME_RGB, 32, TRUE, "color colour" },
  { VDAC_NAME_BGR, 32, FALSE, "bgr" },
  { VDAC_NAME_GREY, 32, TRUE, "video pixel pix luma mono grey gray" },
  { VDAC_NAME_TINY_VGA, 8, TRUE, "uoout" },
};

static const char outputs[] =
    "vga dac adv ths video vid pix pixel px dot lcd tft dvi hdmi dpi tv crt";
static const char neutral[] =
    "o out output io pin pad port w wire r reg q s sig tb top data";
static const char inputs[] = "i in input next nxt d pre prev";
static const char lows[] = "n b l neg low bar";

typedef struct
{
  char letters[MAX_LETTERS]; /* the words, with nothing between them */
  guint starts[MAX_WORDS + 1];
  guint count;
} Words;

/* "oVGA_R2" is o, vga, r and 2. Of a path, only the last part counts. */
static gboolean
split (const char *name, Words *words)
{
  guint length = 0;

  words->count = 0;
  for (const char *at = name; *at; at++) {
    if (*at == '/' || *at == '.')
      length = words->count = 0;
    if (!g_ascii_isalnum (*at))
      continue;

    const guint start = words->count ? words->starts[words->count - 1] : 0;
    const gboolean begins = length == 0 || !g_ascii_isalnum (at[-1]) ||
        g_ascii_isdigit (at[-1]) != g_ascii_isdigit (*at) ||
        (g_ascii_islower (at[-1]) && g_ascii_isupper (*at)) ||
        vdac_word_is_in (words->letters + start, length - start, "vga");
    if (length == MAX_LETTERS - 1 || (begins && words->count == MAX_WORDS))
      return FALSE;
    if (begins)
      words->starts[words->count++] = length;
    words->letters[length++] = g_ascii_tolower (*at);
  }
  words->letters[length] = '\0';
  words->starts[words->count] = length;
  return TRUE;
}

/* Judges the words other than the @count from @first on. */
static VdacName
judge (const VdacVcdVariable *variable, guint meaning, const Words *words,
    guint first, guint count)
{
  const gboolean is_colour =
      meaning >= VDAC_ROLE_RED && meaning <= VDAC_ROLE_BLUE;
  GString *family = g_string_new (NULL);
  VdacName name = { .variable = variable,
    .meaning = meaning,
    .merit = -2 * (int) variable->depth,
    .is_plain = TRUE,
    .bit = -1 };

  for (guint i = 0; i < words->count; i++) {
    const char *word = words->letters + words->starts[i];
    const guint length = words->starts[i + 1] - words->starts[i];

    if (i >= first && i < first + count)
      continue;
    if (!is_colour && vdac_word_is_in (word, length, lows)) {
      name.is_low = TRUE;
      continue;
    }
    if (is_colour && i == first + count && length <= 2 &&
        g_ascii_isdigit (*word) && vdac_vcd_bus_width (variable) == 1) {
      name.bit = (int) strtol (word, NULL, 10);
      continue;
    }

    g_string_append_len (family, word, length);
    if (vdac_word_is_in (word, length, outputs)) {
      name.is_output = TRUE;
    } else if (vdac_word_is_in (word, length, "o out output")) {
      name.merit++;
    } else if (vdac_word_is_in (word, length, inputs) ||
        g_ascii_isdigit (*word)) {
      name.merit -= 2;
    } else if (vdac_word_is_in (word, length, neutral)) {
      name.merit--;
    } else {
      name.merit -= 3;
      name.is_plain = FALSE;
    }
  }
  name.merit += 3 * name.is_output;
  name.family = g_string_free (family, FALSE);
  return name;
}

static void
clear_name (gpointer name)
{
  g_free (((VdacName *) name)->family);
}

/* Each keyword's row of `meanings`, counted from 1. */
static GHashTable *
index_keywords (void)
{
  GHashTable *rows =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  for (guint row = 0; row < G_N_ELEMENTS (meanings); row++) {
    g_auto (GStrv) keywords = g_strsplit (meanings[row].keywords, " ", -1);
    for (char **keyword = keywords; *keyword; keyword++)
      g_hash_table_insert (
          rows, g_strdup (*keyword), GUINT_TO_POINTER (row + 1));
  }
  return rows;
}

static void
add_names (GArray *names, GHashTable *rows, const VdacVcdVariable *variable)
{
  char keyword[MAX_LETTERS];
  Words words;

  if (variable->is_later_part || !split (variable->name, &words))
    return;
  for (guint first = 0; first < words.count; first++) {
    for (guint count = 1; count <= 2 && first + count <= words.count; count++) {
      g_strlcpy (keyword, words.letters + words.starts[first],
          words.starts[first + count] - words.starts[first] + 1);

      const guint row = GPOINTER_TO_UINT (g_hash_table_lookup (rows, keyword));
      if (!row || vdac_vcd_bus_width (variable) > meanings[row - 1].max_width)
        continue;

      VdacName name =
          judge (variable, meanings[row - 1].meaning, &words, first, count);
      name.is_output |= name.meaning == VDAC_ROLE_CLOCK &&
          (*keyword == 'p' || *keyword == 'd');
      if (name.is_plain || !meanings[row - 1].must_be_plain)
        g_array_append_val (names, name);
      else
        clear_name (&name);
    }
  }
}

static int
compare_merit (gconstpointer a, gconstpointer b)
{
  return ((const VdacName *) b)->merit - ((const VdacName *) a)->merit;
}

GArray *
vdac_names_find (const VdacVcd *vcd)
{
  g_autoptr (GHashTable) rows = index_keywords ();
  GArray *names = g_array_new (FALSE, FALSE, sizeof (VdacName));

  g_array_set_clear_func (names, clear_name);
  for (guint i = 0; i < vcd->variables->len; i++)
    add_names (names, rows, vdac_vcd_variable (vcd, i));
  g_array_sort (names, compare_merit);
  g_array_set_size (names, MIN (names->len, MAX_NAMES));
  return names;
}
