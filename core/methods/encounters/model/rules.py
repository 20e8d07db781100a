"""The definitions of an encounter, and the constants of TCAS and its pilot. Feet and seconds."""

import numpy as np

from aerorisk.core.base.units import FT_PER_NM, G_FPS2

BEFORE_S = 40
"""The closest approach (TCA) comes this long after the start of the model's encounter."""
STEPS = 50
LONGEST_LEAD_S = 200
"""The most by which a slow closure starts earlier."""

NMAC_HORIZONTAL_FT = 500.0
NMAC_VERTICAL_FT = 100.0
# Even in the steepest climb an aircraft keeps this share of its airspeed over the ground.
LEAST_HORIZONTAL_SHARE = 0.1

# What happened in an encounter without avoidance, a bit each.
AT_TCA = 1
NMAC = 2
LOSS_OF_WELL_CLEAR = 4
CROSSING = 8
SLOW_CLOSURE = 16
OUTCOMES = 32
# A listed encounter also has these bits, by equipage.
NMAC_WITH = {"TU": 32, "TT": 64}
COUNTED_OUTCOMES = 128
ADVISORY_WITH = {"TU": 128, "TT": 256}

# An encounter owns SLOTS random numbers. These are the first of each use.
SLOTS = 256
BIN_SLOT = 0
VALUE_SLOT = 16
EQUIPPED_SLOT = 32
STEP_SLOT = 48

# Table D-1 of Kochenderfer et al. (2008), by the lower aircraft's altitude: Z, D_m and T.
FILTER_EDGES_FT = np.array([2050.0, 4450, 9450, 19_450, 24_450, 29_450])
FILTER = np.array(
    [
        (750, 0.35, 20),
        (750, 0.45, 23),
        (750, 0.55, 25),
        (750, 0.8, 30),
        (850, 0.95, 33),
        (850, 1.1, 35),
        (850, 1.5, 40),
    ]
)

# TCAS II 7.1 sensitivity levels 2 to 7, by own altitude: tau, DMOD, ZTHR and ALIM. Level 2 gives no RA.
LEVEL_EDGES_FT = np.array([1000.0, 2350, 5000, 10_000, 20_000, 42_000])
LEVELS = np.array(
    [
        (0, 0, 0, 0),
        (15, 0.2, 600, 300),
        (20, 0.35, 600, 300),
        (25, 0.55, 600, 350),
        (30, 0.8, 600, 400),
        (35, 1.1, 700, 600),
        (35, 1.1, 800, 700),
    ]
) * (1, FT_PER_NM, 1, 1)
# Heights below which an advisory is inhibited when level; 100 ft more when climbing, and less when
# descending.
NO_ADVISORY_FT = 1000.0
NO_DESCENT_FT = 1100.0
NO_INCREASED_DESCENT_FT = 1550.0
HYSTERESIS_FT = 100.0
# The standard pilot of AC 20-151C.
STANDARD_DELAY_S = 5.0
STANDARD_FPS2 = 0.25 * G_FPS2
STANDARD_FPS = 1500 / 60
LATER_DELAY_S = 2.5
LATER_FPS2 = 0.35 * G_FPS2
INCREASED_FPS = 2500 / 60
# Choices of this simplified logic: how long an advisory stands, and when a change can still help.
STANDS_S = 8.0
TOO_LATE_S = 4.0
INCREASE_BELOW_FT = 200.0
REVERSAL_GAIN_FT = 100.0
# The Laplace scale of the altimetry error, by altitude.
ALTIMETRY_EDGES_FT = np.array([2300.0, 5000, 10_000, 20_000, 41_000])
ALTIMETRY_FT = np.array([35.0, 38, 43, 58, 72, 94])


def filter_thresholds(lower_altitude_ft: np.ndarray) -> np.ndarray:
    """Z in feet, D_m in NM and T in seconds."""
    return FILTER[np.searchsorted(FILTER_EDGES_FT, lower_altitude_ft, "right")].T
