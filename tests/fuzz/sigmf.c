/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "import.h"

static const char seed[] =
    "{\"global\":{\"core:datatype\":\"ri16_le\",\"core:sample_rate\":3e9,"
    "\"core:num_channels\":2,\"core:offset\":1,\"core:trailing_bytes\":2,"
    "\"videodac:rate_numerator\":6000000000,\"videodac:rate_denominator\":2},"
    "\"captures\":[{\"core:sample_start\":1,\"core:header_bytes\":3},"
    "{\"core:sample_start\":9,\"core:global_index\":99,\"videodac:variant\":"
    "\"a\"}],"
    "\"annotations\":[{\"core:sample_start\":5,\"core:sample_count\":10}]}";

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  g_autoptr (GString) edited = edit (seed, sizeof seed - 1, data, size);

  g_free (write_file ("a.sigmf-meta", edited->str, edited->len));
  check_file (
      "a.sigmf-data", seed, size % sizeof seed, &(VdacReaderSettings){ 0 });
  check_file ("a.sigmf-meta", size ? (const char *) data : "", size,
      &(VdacReaderSettings){ 0 });
  return 0;
}
