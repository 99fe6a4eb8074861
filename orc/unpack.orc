# SPDX-License-Identifier: LGPL-2.1-or-later
#
# From a row of the picture to one 16-bit array per component. plain.c says in
# C what each kernel does.

.function vdac_orc_extract_8
.dest 2 out guint16
.source 1 in guint8

convubw out, in


.function vdac_orc_extract_16
.dest 2 out guint16
.source 2 in guint8
.param 2 shift
.param 2 mask
.temp 2 word

shruw word, in, shift
andw out, word, mask


.function vdac_orc_extract_32
.dest 2 out guint16
.source 4 in guint8
.param 4 shift
.param 2 mask
.temp 4 wide
.temp 2 word

shrul wide, in, shift
convlw word, wide
andw out, word, mask


# NEON has no shift of 64 bits.
.function vdac_orc_extract_64
.dest 2 out guint16
.source 8 in guint8
.param 4 is_high
.param 4 shift
.param 2 mask
.temp 4 high
.temp 4 low
.temp 2 word

splitql high, low, in
xorl high, high, low
andl high, high, is_high
xorl low, low, high
shrul low, low, shift
convlw word, low
andw out, word, mask


.function vdac_orc_repeat
.dest 4 out guint16
.source 2 in guint16

mergewl out, in, in


.function vdac_orc_hold_even
.dest 4 pairs guint16
.temp 2 even

select0lw even, pairs
mergewl pairs, even, even


.function vdac_orc_halve
.dest 2 low guint16
.dest 2 high guint16
.source 4 in guint8

splitlw high, low, in
