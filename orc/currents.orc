# SPDX-License-Identifier: LGPL-2.1-or-later
#
# From codes to the output. plain.c says in C what each kernel does.

.function vdac_orc_currents
.dest 4 out float
.source 2 codes guint16
.source 4 gains float
.source 4 offsets float
.temp 4 value

convuwl value, codes
convlf value, value
mulf value, value, gains
addf out, value, offsets
