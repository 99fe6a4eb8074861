/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each ORC kernel against its twin in plain C, and that each compiles to SIMD.
 */

#include "support.h"

#include "orc/kernels.h"

#include <orc/orc.h>

#define MAX_LENGTH 130
#define N_WORDS (4 * MAX_LENGTH + 16)

typedef struct
{
  _Alignas(8) guint16 in[3][N_WORDS];
  float floats[2][N_WORDS];
  float gains[3], offset, max;
  int shift, mask, flags, skew;
} Input;

typedef union {
  guint16 words[2 * N_WORDS];
  float floats[N_WORDS];
} Output;

/* One sample in four is an extreme. */
static void
make_input (Input *input, GRand *rand)
{
  static const guint16 extremes[] = { 0, 1, 0xff, 0x3ff, 0x7fff, 0x8000,
    0xffff };

  for (guint i = 0; i < N_WORDS; i++) {
    for (guint k = 0; k < 3; k++) {
      const guint pick =
          g_rand_int_range (rand, 0, 4 * G_N_ELEMENTS (extremes));
      input->in[k][i] = pick < G_N_ELEMENTS (extremes)
          ? extremes[pick]
          : g_rand_int (rand) % 1024 << pick % 7;
      input->floats[k % 2][i] = g_rand_double_range (rand, -1, 1);
    }
  }
  for (guint k = 0; k < 3; k++)
    input->gains[k] = ldexp (
        g_rand_double_range (rand, -1, 2), g_rand_int_range (rand, -6, 7));
  input->offset = g_rand_double_range (rand, -600, 600);
  input->max = g_rand_boolean (rand) ? 255 : 1023;
  input->shift = g_rand_int_range (rand, 0, 64);
  input->mask = (1 << g_rand_int_range (rand, 5, 17)) - 1;
  input->flags = g_rand_int_range (rand, 0, 32) << 10;
  input->skew = g_rand_int_range (rand, 0, 8);
}

/* Calls a kernel on `orc` and its twin on `plain`. */
#define TWINS(name, member, ...)                                     \
  G_STMT_START                                                       \
  {                                                                  \
    Output orc, plain;                                               \
    memcpy (&orc, v->in, sizeof orc);                                \
    plain = orc;                                                     \
    guint16 *spare = orc.words + N_WORDS; /* a second output */      \
    vdac_orc_##name (orc.member + 2 * v->skew, __VA_ARGS__);         \
    spare = plain.words + N_WORDS;                                   \
    (void) spare;                                                    \
    vdac_plain_##name (plain.member + 2 * v->skew, __VA_ARGS__);     \
    fail_if (memcmp (orc.words, plain.words, sizeof orc.words) != 0, \
        #name " differs at length %d", n);                           \
    n_kernels++;                                                     \
  }                                                                  \
  G_STMT_END

/* Returns the number of kernels. */
static guint
compare_twins (const Input *v, int n)
{
  const guint8 *bytes = (const guint8 *) v->in[1] + 8 * (v->skew % 2);
  const guint16 *a = v->in[0] + v->skew, *b = v->in[1], *c = v->in[2] + 1;
  guint n_kernels = 0;

  TWINS (extract_8, words, bytes, n);
  TWINS (extract_16, words, bytes, v->shift % 16, v->mask, n);
  TWINS (extract_32, words, bytes, v->shift % 32, v->mask, n);
  TWINS (extract_64, words, bytes, -(v->shift / 32), v->shift % 32, v->mask, n);
  TWINS (halve, words, spare, bytes, n);
  TWINS (repeat, words, a, n);
  TWINS (hold_even, words, n);
  TWINS (scale, words, a, v->gains[0], v->offset, v->max, v->flags, n);
  TWINS (scale_byte, words, a, v->shift % 9, b[1] & 0xff, v->shift % 6,
      (gint16) b[0], v->flags + (b[1] >> 6), v->flags, v->flags + (int) v->max,
      n);
  TWINS (mix, words, a, b, c, v->gains[0], v->gains[1], v->gains[2], v->offset,
      v->max, v->flags, n);
  TWINS (currents, floats, a, v->floats[0], v->floats[1], n);
  return n_kernels;
}

GST_START_TEST (test_twins)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  Input input;

  for (int n = 0; n <= MAX_LENGTH; n++) {
    make_input (&input, rand);
    compare_twins (&input, n);
  }
}
GST_END_TEST;

#if defined(__x86_64__)
#define TARGET "sse"
#define VECTOR_REGISTER "xmm"
#elif defined(__aarch64__)
#define TARGET "neon"
#define VECTOR_REGISTER " v"
#endif

#ifdef TARGET
/* Returns the number of kernels in orc/@stage.orc. */
static guint
compile_stage (const char *stage)
{
  g_autofree char *path = g_strdup_printf (
      "%s/orc/%s.orc", g_getenv ("VIDEODAC_SOURCE_DIR"), stage);
  g_autofree char *text = NULL;
  OrcProgram **programs;

  fail_unless (g_file_get_contents (path, &text, NULL, NULL), "no %s", path);
  const int n = orc_parse (text, &programs);
  for (int i = 0; i < n; i++) {
    const OrcCompileResult result = orc_program_compile_for_target (
        programs[i], orc_target_get_by_name (TARGET));

    fail_unless (ORC_COMPILE_RESULT_IS_SUCCESSFUL (result), "%s: %s",
        programs[i]->name, orc_program_get_error (programs[i]));
    fail_unless (strstr (orc_program_get_asm_code (programs[i]),
                     VECTOR_REGISTER) != NULL);
    orc_program_free (programs[i]);
  }
  free (programs);
  return n;
}

GST_START_TEST (test_every_kernel_compiles_to_simd)
{
  static const Input zeros;

  assert_equals_int (compile_stage ("unpack") + compile_stage ("codes") +
          compile_stage ("currents"),
      compare_twins (&zeros, 0));
}
GST_END_TEST;

#endif

static Suite *
kernels_suite (void)
{
  Suite *suite = suite_create ("videodac-kernels");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, vdac_kernels_init, NULL);
  tcase_add_loop_test (tcase, test_twins, 0, 8);
#ifdef TARGET
  tcase_add_test (tcase, test_every_kernel_compiles_to_simd);
#endif
  return suite;
}

GST_CHECK_MAIN (kernels);
