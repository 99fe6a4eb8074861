# SPDX-License-Identifier: LGPL-2.1-or-later
#
# From samples to the chip's codes. plain.c says in C what each kernel does.

.function vdac_orc_scale
.dest 2 out guint16
.source 2 in guint16
.floatparam 4 gain
.floatparam 4 offset
.floatparam 4 max
.param 2 flags
.temp 4 sum
.temp 2 code

convuwl sum, in
convlf sum, sum
mulf sum, sum, gain
addf sum, sum, offset
minf sum, sum, max
convfl sum, sum
convssslw code, sum
maxsw code, code, 0
orw out, code, flags


.function vdac_orc_scale_byte
.dest 2 out guint16
.source 2 in guint16
.param 2 shift
.param 2 pivot
.param 2 gain
.param 2 gain_fraction
.param 2 offset
.param 2 min
.param 2 max
.temp 2 part
.temp 2 code

shruw code, in, shift
andw code, code, 255
subw code, code, pivot
mulhsw part, code, gain_fraction
mullw code, code, gain
addw code, code, part
addw code, code, offset
minsw code, code, max
maxsw out, code, min


.function vdac_orc_mix
.dest 2 out guint16
.source 2 in0 guint16
.source 2 in1 guint16
.source 2 in2 guint16
.floatparam 4 gain0
.floatparam 4 gain1
.floatparam 4 gain2
.floatparam 4 offset
.floatparam 4 max
.param 2 flags
.temp 4 sum
.temp 4 term
.temp 2 code

convuwl sum, in0
convlf sum, sum
mulf sum, sum, gain0
convuwl term, in1
convlf term, term
mulf term, term, gain1
addf sum, sum, term
convuwl term, in2
convlf term, term
mulf term, term, gain2
addf sum, sum, term
addf sum, sum, offset
minf sum, sum, max
convfl sum, sum
convssslw code, sum
maxsw code, code, 0
orw out, code, flags
