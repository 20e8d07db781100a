"""Point-mass flight, placed so that the sampled geometry holds at TCA (Kochenderfer et al. 2008, 5)."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.units import FPS_PER_KT, FT_PER_NM
from aerorisk.core.methods.encounters.model.correlated import BETA, CHI, HMD, V1, V2, VDOT1, VDOT2, VMD, L
from aerorisk.core.methods.encounters.model.rules import (
    BEFORE_S,
    LEAST_HORIZONTAL_SHARE,
    LONGEST_LEAD_S,
    STEPS,
    filter_thresholds,
)
from aerorisk.core.methods.encounters.sampling.plan import Tables
from support.twins.encounters.sampling import Sample


@dataclass(frozen=True)
class Tracks:
    """By second, aircraft and encounter, in feet and seconds. Places and velocities are north + i·east.

    An encounter begins `lead_s` before the model's 50 s; any seconds before that are not part of it.
    """

    place: np.ndarray
    velocity: np.ndarray
    altitude: np.ndarray
    climb: np.ndarray
    speed_kt: np.ndarray
    lead_s: np.ndarray

    @property
    def time_s(self) -> np.ndarray:
        """From TCA."""
        return np.arange(len(self.place)) + (STEPS - BEFORE_S + 1.0 - len(self.place))

    @property
    def has_begun(self) -> np.ndarray:
        return self.time_s[:, None] >= -BEFORE_S - self.lead_s

    @property
    def apart(self) -> np.ndarray:
        return self.place[:, 1] - self.place[:, 0]

    @property
    def closing(self) -> np.ndarray:
        return self.velocity[:, 1] - self.velocity[:, 0]

    @property
    def above(self) -> np.ndarray:
        return self.altitude[:, 0] - self.altitude[:, 1]

    def only(self, chosen: np.ndarray) -> "Tracks":
        """Some of the encounters."""
        return Tracks(*(values[..., chosen] for values in vars(self).values()))

    def led_in(self) -> "Tracks":
        """With the earlier seconds of slow closures: straight, and at a steady climb."""
        back = np.arange(-self.lead_s.max(initial=0), 0)[:, None, None]

        def extended(values: np.ndarray, change: np.ndarray | float = 0.0) -> np.ndarray:
            return np.concatenate([values[0] + back * change, values])

        return Tracks(
            place=extended(self.place, self.velocity[0]),
            velocity=extended(self.velocity),
            altitude=extended(self.altitude, self.climb[0]),
            climb=extended(self.climb),
            speed_kt=extended(self.speed_kt),
            lead_s=self.lead_s,
        )


def fly(tables: Tables, drawn: Sample) -> Tracks:
    """Both aircraft over the model's 50 s. AC1 passes the origin at TCA, heading north (5.1)."""
    settings = tables.settings[0]
    values = drawn.values
    prescribed = settings["prescribed"]
    seconds = np.arange(STEPS + 1)[:, None, None]
    limits = settings["speed_limits_kt"]
    speed_kt = np.clip(values[[V1, V2]] + values[[VDOT1, VDOT2]] * seconds, limits[:, :1], limits[:, 1:])
    top_ft = values[L]
    if prescribed >= 0:
        speed_kt[:, prescribed] = settings["speed_kt"][:, None]
        top_ft = settings["altitude_ft"] + prescribed * values[VMD]
    climb = np.concatenate([drawn.rates[:, :2], drawn.rates[-1:, :2]]) / 60
    airspeed = speed_kt * FPS_PER_KT
    ground_speed = np.sqrt(np.maximum(airspeed**2 - climb**2, (LEAST_HORIZONTAL_SHARE * airspeed) ** 2))
    heading_deg = _from_tca(drawn.rates[:, 2:])
    heading_deg[:, 1] += values[BETA]
    velocity = ground_speed * np.exp(1j * np.radians(heading_deg))
    place = _from_tca((velocity[1:] + velocity[:-1]) / 2)
    # The miss is at right angles to the relative velocity, ahead of AC1 or behind it (eq. 5).
    closing = velocity[BEFORE_S, 1] - velocity[BEFORE_S, 0]
    miss = 1j * closing / np.maximum(np.abs(closing), 1e-9) * values[HMD] * FT_PER_NM
    place[:, 1] += np.where((miss.real >= 0) == (drawn.bins[CHI] == 0), miss, -miss)
    altitude = _from_tca(climb[:-1]) + np.array([top_ft, top_ft - values[VMD]])
    lead_s = _lead_s(place[0], velocity[0], altitude[0], climb[0])
    return Tracks(place, velocity, altitude, climb, speed_kt, lead_s)


def _from_tca(steps: np.ndarray) -> np.ndarray:
    """The running sum of each second's step, less its value at TCA."""
    running = np.concatenate([np.zeros_like(steps[:1]), np.cumsum(steps, axis=0)])
    return running - running[BEFORE_S]


def _lead_s(place: np.ndarray, velocity: np.ndarray, altitude: np.ndarray, climb: np.ndarray) -> np.ndarray:
    """How much earlier the two were last outside Z or D_m of each other (5.2)."""
    z_ft, dm_nm, _ = filter_thresholds(altitude.min(axis=0))
    dm_ft = dm_nm * FT_PER_NM
    apart = place[1] - place[0]
    above = altitude[0] - altitude[1]
    slow = np.flatnonzero((np.abs(apart) < dm_ft) & (np.abs(above) < z_ft))
    back_s = np.arange(LONGEST_LEAD_S)[:, None]
    earlier_apart = apart[slow] - back_s * (velocity[1, slow] - velocity[0, slow])
    earlier_above = above[slow] - back_s * (climb[0, slow] - climb[1, slow])
    is_inside = (np.abs(earlier_apart) < dm_ft[slow]) & (np.abs(earlier_above) < z_ft[slow])
    lead_s = np.zeros(len(z_ft), int)
    lead_s[slow] = is_inside.sum(axis=0)
    return lead_s
