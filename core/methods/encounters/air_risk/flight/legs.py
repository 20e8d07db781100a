"""The flight as a result shows it: its profile, its legs with their rates, and the aerodromes near it."""

from collections.abc import Sequence

import numpy as np
import shapely

from aerorisk.core.base.units import FPS_PER_KT, FT_PER_NM
from aerorisk.core.methods.encounters.air_risk.flight.aerodromes import Zone
from aerorisk.core.methods.encounters.air_risk.flight.own_flight import OwnFlight
from aerorisk.core.methods.encounters.air_risk.result import Aerodrome, Leg, Place, RouteProfile
from aerorisk.core.numerics.intervals import Bounded

_PROFILE_POINTS = 400
_DRAWN_TO_NM = 0.005
_MOST_AERODROMES_BESIDE = 12


def profile(own: OwnFlight) -> RouteProfile | None:
    """The heights and speeds of a route."""
    if own.duration_s is None or own.height_ft is None:
        return None
    seconds = np.arange(0, own.duration_s, own.duration_s // _PROFILE_POINTS + 1)
    return RouteProfile(
        time_s=seconds.tolist(),
        height_ft=own.height_ft[seconds].round().tolist(),
        speed_kt=(own.speed_fps[seconds] / FPS_PER_KT).round(1).tolist(),
    )


def legs(
    own: OwnFlight, rate: Bounded, by_second: np.ndarray, observed: Sequence[Bounded], zones: Sequence[Zone]
) -> list[Leg]:
    """The flight's `rate` in even traffic is shared out in proportion to `by_second`, the closed form."""
    if own.point_s is None or own.height_ft is None:
        return []
    ends = own.leg_ends
    is_drawn = own.positions is not None and len(own.positions.lat_deg) > 1
    place_nm = own.positions.on(own.positions.plane) if own.positions else np.zeros((0, 2))
    found = []
    for number in range(len(ends) - 1):
        start_s, end_s = own.point_s[ends[number : number + 2]]
        seconds = slice(start_s, end_s)
        height_ft = own.height_ft.take(np.arange(start_s, end_s + 1), mode="wrap")
        leg = Leg(
            first_point=ends[number] + 1,
            last_point=ends[number + 1] + 1,
            start_s=start_s,
            end_s=end_s,
            length_nm=own.speed_fps[seconds].sum() / FT_PER_NM,
            lowest_ft=height_ft.min(),
            highest_ft=height_ft.max(),
            nmac_per_h=rate.times(by_second[seconds].mean() / (by_second.mean() or 1)),
            observed_per_h=observed[number] if observed else None,
            aerodromes=[zone.code for zone in zones if zone.is_inside[seconds].any()],
            path_nm=_drawn(shapely.linestrings(place_nm[start_s : end_s + 1])) if is_drawn else (),
        )
        found.append(leg)
    return found


def place(own: OwnFlight, zones: Sequence[Zone], measured: Sequence[str]) -> Place | None:
    """`measured` has the codes of the aerodromes whose traffic the tracks show."""
    if own.positions is None:
        return None
    entered = sum(bool(zone.is_inside.any()) for zone in zones)
    aerodromes = [
        Aerodrome(
            code=zone.code,
            title=zone.title,
            share=zone.is_inside.mean(),
            is_measured=zone.code in measured,
            runways_nm=zone.runways_nm.round(3).tolist(),
            circuit_nm=[_drawn(part.exterior) for part in shapely.get_parts(zone.circuit)],
            corridors_nm=[_drawn(part.exterior) for part in shapely.get_parts(zone.corridors)],
        )
        for zone in zones[: entered + _MOST_AERODROMES_BESIDE]
    ]
    plane = own.positions.plane
    return Place(lat_deg=plane.lat_deg, lon_deg=plane.lon_deg, aerodromes=aerodromes)


def _drawn(line: shapely.LineString) -> list[list[float]]:
    return shapely.get_coordinates(line.simplify(_DRAWN_TO_NM)).round(3).tolist()
