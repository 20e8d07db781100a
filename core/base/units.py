"""Conversion factors. `A_PER_B` times a value in B gives the value in A."""

SECONDS_PER_HOUR = 3600
M_PER_FT = 0.3048
M_PER_NM = 1852.0
FT_PER_M = 1 / M_PER_FT
FT_PER_NM = M_PER_NM / M_PER_FT
MPS_PER_KT = M_PER_NM / 3600
FPS_PER_KT = FT_PER_NM / 3600
KT_PER_MPH = 1609.344 / M_PER_NM
G_MPS2 = 9.80665
G_FPS2 = G_MPS2 * FT_PER_M
