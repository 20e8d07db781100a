"""Traffic density from tracks: ρ = aircraft-hours inside a volume / (the volume · the hours watched)."""

import itertools
import math
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy.special import ndtri, stdtrit

from aerorisk.core.base import remarks, text
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_NM, M_PER_NM
from aerorisk.core.methods.encounters.air_risk.flight.aerodromes import Zone
from aerorisk.core.methods.encounters.air_risk.flight.own_flight import OwnFlight
from aerorisk.core.methods.encounters.air_risk.result import Band, Measured
from aerorisk.core.methods.encounters.air_risk.survey import watch
from aerorisk.core.methods.encounters.air_risk.survey.passes import Observed, Passes
from aerorisk.core.methods.encounters.air_risk.survey.site import Moments, Site, moments_over
from aerorisk.core.methods.encounters.air_risk.survey.watch import Watch
from aerorisk.core.methods.encounters.model.rules import NMAC_VERTICAL_FT
from aerorisk.core.numerics import intervals
from aerorisk.core.numerics.intervals import CONFIDENCE, Bounded
from aerorisk.core.tracks.flights import Flights

# An aircraft slower and lower than this is taxiing.
_TAXI_KT = 35.0
_TAXI_FT = 100.0
# Where no flight was seen, the next one is taken to cross the site at this speed.
_CROSSING_KT = 80.0
_FEWEST_PERIODS = 4
# Tracks show an aerodrome's traffic only if they see an aircraft this low in its circuit.
_CIRCUIT_SEEN_FT = 1000.0
# Traffic that is this much denser in the middle of the volume than in the whole follows a lane or a circuit.
LANE_FACTOR = 1.5
_HEIGHT_BANDS = 12
_MAP_CELLS = 40


@dataclass(frozen=True)
class Survey:
    """What to count in the tracks.

    offset_ft: by flight, what makes its altitudes heights above sea level. doubt_ft: how wrong that may be.
    hours_of_day: 24 flags, for the UTC hours that count. watched_h: the time covered, if it is known.
    seen_share: the share of all traffic that the tracks hold.
    """

    flights: Flights
    own: OwnFlight
    site: Site
    offset_ft: np.ndarray
    doubt_ft: np.ndarray
    hours_of_day: np.ndarray
    watched_h: float | None
    seen_share: float


class Surveyed(NamedTuple):
    """The density, and the NMACs that the tracks show for a flight whose place is known."""

    measured: Measured
    observed: Observed | None


class _Count:
    """The aircraft-hours in one part of the site, by flight and by clock hour."""

    def __init__(
        self, survey: Survey, watched: Watch, floor_ft: float, ceiling_ft: float, area_nm2: float
    ) -> None:
        self.floor_ft = floor_ft
        self.ceiling_ft = ceiling_ft
        self.volume_nm3 = area_nm2 * (ceiling_ft - floor_ft) / FT_PER_NM
        self.by_flight = np.zeros(len(survey.flights))
        self.by_hour = np.zeros(len(watched.hours))
        self._first_hour = watched.first_hour
        self._crossing_h = math.sqrt(area_nm2) / _CROSSING_KT

    def add(self, moments: Moments, height_ft: np.ndarray, among: np.ndarray) -> np.ndarray:
        """Count those `among` the moments that are at the part's heights, and give which they are."""
        # The ground is not flat, so whatever flies below it belongs to a part that starts there.
        floor_ft = self.floor_ft if self.floor_ft > 0 else -math.inf
        inside = among & (height_ft >= floor_ft) & (height_ft < self.ceiling_ft)
        hour = (moments.time_s[inside] // 3600).astype(int) - self._first_hour
        np.add.at(self.by_flight, moments.flight[inside], moments.hours[inside])
        np.add.at(self.by_hour, hour, moments.hours[inside])
        return inside

    def density(self, exposure_h: np.ndarray) -> Bounded:
        """Per NM³. `exposure_h` is the time watched in each clock hour, over which unseen traffic is spread.

        Flights are the events, and their stays the weights. Traffic also comes in busy and quiet spells, so
        the variance is that between days or hours where this is the larger.
        """
        variance = max(float(self.by_flight @ self.by_flight), self._variance_between_periods(exposure_h))
        next_stay_h = max(self.by_flight.max(), self._crossing_h)
        hours = intervals.weighted_count(self.by_flight.sum(), variance, next_stay_h)
        return hours.times(1 / (self.volume_nm3 * exposure_h.sum()))

    def _variance_between_periods(self, exposure_h: np.ndarray) -> float:
        clock = np.arange(len(exposure_h))
        for period in (clock // 24, clock):
            watched_h = np.bincount(period, exposure_h)
            count = np.count_nonzero(watched_h)
            if count >= _FEWEST_PERIODS:
                residuals = (
                    np.bincount(period, self.by_hour) - self.by_hour.sum() * watched_h / watched_h.sum()
                )
                # A variance from few periods is itself uncertain, as in Student's interval.
                widening = stdtrit(count - 1, (1 + CONFIDENCE) / 2) / ndtri((1 + CONFIDENCE) / 2)
                return float(residuals @ residuals * count / (count - 1) * widening**2)
        return 0.0


class _Census:
    """One pass over the tracks. It counts the whole volume, its middle, each height, and the close passes."""

    def __init__(self, survey: Survey, watched: Watch) -> None:
        site = survey.site
        self.survey = survey

        def count(floor_ft: float, ceiling_ft: float, area_nm2: float = site.outline.area) -> _Count:
            return _Count(survey, watched, floor_ft, ceiling_ft, area_nm2)

        self.whole = count(site.floor_ft, site.ceiling_ft)
        self.if_lower = count(site.floor_ft, site.ceiling_ft)
        self.if_higher = count(site.floor_ft, site.ceiling_ft)
        self.with_unknown = count(site.floor_ft, site.ceiling_ft)
        own_ft = min(max(site.own_height_ft, site.floor_ft), site.ceiling_ft)
        self.middle = count((site.floor_ft + own_ft) / 2, (site.ceiling_ft + own_ft) / 2, site.middle.area)
        is_placed = survey.own.positions and survey.own.height_ft is not None
        self.passes = Passes(survey.own, site.plane) if is_placed else None
        band_ft = 50 * math.ceil(max(2 * site.ceiling_ft, 1800) / _HEIGHT_BANDS / 50)
        edges_ft = band_ft * np.arange(_HEIGHT_BANDS + 1.0)
        self.bands = [count(low, high) for low, high in itertools.pairwise(edges_ft)]
        west, south, east, north = site.outline.bounds
        self.cell_nm = max(east - west, north - south) / _MAP_CELLS
        self.cells: Counter[complex] = Counter()
        self.lowest_ft = math.inf
        self.hours_over = 0.0
        self.flown_inside_nm = 0.0
        for moments in moments_over(site, survey.flights):
            self._add(moments)

    def _add(self, moments: Moments) -> None:
        survey = self.survey
        ground_ft = survey.site.ground_under(moments.east_nm, moments.north_nm)
        height_ft = moments.altitude_ft + survey.offset_ft[moments.flight] - ground_ft
        speed_kt = np.abs(moments.velocity_kt)
        doubt_ft = survey.doubt_ft[moments.flight]
        is_slow = speed_kt < _TAXI_KT
        is_flying = ~(is_slow & (height_ft < _TAXI_FT + doubt_ft))
        self.hours_over += moments.hours.sum()
        self.lowest_ft = np.fmin.reduce(height_ft[is_flying], initial=self.lowest_ft)
        counts = is_flying & survey.hours_of_day[(moments.time_s // 3600 % 24).astype(int)]

        inside = self.whole.add(moments, height_ft, counts)
        self.flown_inside_nm += speed_kt[inside] @ moments.hours[inside]
        self.if_lower.add(moments, height_ft - doubt_ft, counts)
        self.if_higher.add(moments, height_ft + doubt_ft, counts)
        is_unknown = np.isnan(height_ft) & ~is_slow
        self.with_unknown.add(moments, np.where(is_unknown, survey.site.floor_ft, height_ft), counts)
        is_central = shapely.contains_xy(survey.site.middle, moments.east_nm, moments.north_nm)
        self.middle.add(moments, height_ft, counts & is_central)
        if self.passes:
            self.passes.add(moments, height_ft, doubt_ft, counts)
        for band in self.bands:
            band.add(moments, height_ft, counts)
        places = moments.east_nm[inside] // self.cell_nm + 1j * (moments.north_nm[inside] // self.cell_nm)
        cells, cell = np.unique(places, return_inverse=True)
        self.cells.update(
            dict(zip(cells.tolist(), np.bincount(cell, moments.hours[inside]).tolist(), strict=True))
        )


def measure(survey: Survey) -> Surveyed:
    """The density in aircraft per NM³ with its 95% interval. What is doubtful goes to `remarks`."""
    site = survey.site
    watched = watch.of(survey.flights)
    watched_h = _watched_hours(survey, watched)
    # Tracks that hold half of the traffic show as much of it as a full record of half the time.
    exposure_h = watched_h * survey.seen_share
    census = _Census(survey, watched)
    if not census.hours_over:
        raise InputError(
            f"no track passes within {site.radius_nm:g} NM of {site.centre_lat_deg:.4f}°, "
            f"{site.centre_lon_deg:.4f}°, so they say nothing about traffic there. Check the place, or count "
            "within a larger radius",
            "tracks",
        )
    sampling = census.whole.density(exposure_h)
    observed = census.passes.observed(exposure_h.sum()) if census.passes else None
    aircraft_hours = census.whole.by_flight.sum()
    measured = Measured(
        density_per_nm3=_with_doubts(census, sampling, exposure_h),
        sampling=sampling,
        flights=int(np.count_nonzero(census.whole.by_flight)),
        aircraft_hours=aircraft_hours,
        mean_speed_kt=census.flown_inside_nm / aircraft_hours if aircraft_hours else None,
        watched_h=watched_h.sum(),
        volume_nm3=site.volume_nm3,
        centre_lat_deg=site.centre_lat_deg,
        centre_lon_deg=site.centre_lon_deg,
        ground_ft=site.ground_ft,
        floor_ft=site.floor_ft,
        ceiling_ft=site.ceiling_ft,
        is_covered=bool(census.lowest_ft < site.own_height_ft + NMAC_VERTICAL_FT),
        lowest_ft=census.lowest_ft if census.lowest_ft < math.inf else None,
        share_outside=float(np.mean(~_is_counted(survey))),
        lane_per_h=_lane_per_h(census.middle, sampling, exposure_h),
        close_passes=observed.flights if observed else 0,
        by_height=[
            Band(start=band.floor_ft, end=band.ceiling_ft, density_per_nm3=band.density(exposure_h))
            for band in census.bands
        ],
        by_hour=_by_hour(census.whole, watched, exposure_h),
        outline_nm=shapely.get_coordinates(site.outline.exterior).round(3).tolist(),
        route_nm=site.spine_nm[:: len(site.spine_nm) // 500 + 1].round(3).tolist(),
        cell_nm=census.cell_nm,
        cells=[
            ((cell.real + 0.5) * census.cell_nm, (cell.imag + 0.5) * census.cell_nm, hours)
            for cell, hours in census.cells.items()
        ],
    )

    return Surveyed(measured, observed)


def shows_traffic_of(survey: Survey, zone: Zone) -> bool:
    """Whether traffic is counted wherever the flight is in this zone, and the tracks see into its circuit."""
    assert survey.own.positions
    if not _is_counted(survey)[zone.is_inside].all():
        return False
    flights = survey.flights
    elevation_ft = np.nan_to_num(zone.elevation_ft, nan=survey.site.ground_ft)
    is_low = (flights.altitude_ft < elevation_ft + _CIRCUIT_SEEN_FT) & ~flights.on_ground
    place_m = survey.own.positions.plane.to_plane(flights.lat_deg[is_low], flights.lon_deg[is_low])
    return bool(shapely.contains_xy(zone.circuit, *np.divide(place_m, M_PER_NM)).any())


def _is_counted(survey: Survey) -> np.ndarray:
    """For each second of the flight, whether it is inside the volume in which traffic is counted."""
    own = survey.own
    site = survey.site
    is_inside = np.full(own.speed_fps[own.once].shape, True)
    if own.positions:
        is_inside &= shapely.contains_xy(site.outline, *own.positions.on(site.plane)[own.once].T)
    if own.height_ft is not None:
        is_inside &= (site.floor_ft <= own.height_ft[own.once]) & (own.height_ft[own.once] <= site.ceiling_ft)
    return is_inside


def _watched_hours(survey: Survey, watched: Watch) -> np.ndarray:
    """The time watched in each clock hour that counts."""
    hours = watched.hours * survey.hours_of_day[watched.hours_of_day]
    if not hours.sum():
        raise InputError("the tracks have no report within these hours", "from_hour")
    if survey.watched_h is not None:
        span_h = np.count_nonzero(survey.hours_of_day[watched.hours_of_day])
        if survey.watched_h > 1.5 * span_h + 24:
            remarks.warn(
                f"The record should cover {survey.watched_h:,g} h, but its reports span only {span_h:,} h. "
                "Too long a time understates the density."
            )
        hours = hours * survey.watched_h / hours.sum()
    elif watched.left_out_h:
        remarks.note(
            f"Silences of over {text.duration(watched.outage_s)} in the tracks, {watched.left_out_h:,.0f} h "
            "in all, are taken as time that was not recorded. The density is that of the other hours."
        )
    return hours


def _with_doubts(census: _Census, sampling: Bounded, exposure_h: np.ndarray) -> Bounded:
    """The sampling interval, widened for uncertain or missing altitudes and for uneven traffic."""
    doubts = [count.density(exposure_h) for count in (census.if_lower, census.if_higher, census.with_unknown)]
    if unknown_h := census.with_unknown.by_flight.sum() - census.whole.by_flight.sum():
        remarks.note(
            f"Flights without any altitude spend {text.number(unknown_h, 2)} h over the place. The upper "
            "limit of the density counts them as inside the volume."
        )
    middle = census.middle.density(exposure_h)
    if middle.low > sampling.high or middle.high < sampling.low:
        doubts.append(middle)
        remarks.warn(
            f"Traffic is not even: nearest to your flight its density is {middle.value / sampling.value:.2g} "
            "times the mean. The interval allows for that."
        )
    return intervals.spanning(sampling, *doubts)


def _lane_per_h(middle: _Count, whole: Bounded, exposure_h: np.ndarray) -> float | None:
    """A lane may be arbitrarily narrow, so no density bounds the rate: only its number of flights does."""
    density = middle.density(exposure_h)
    if density.low <= whole.high or density.value < LANE_FACTOR * whole.value:
        return None
    return intervals.counted(int(np.count_nonzero(middle.by_flight))).high / exposure_h.sum()


def _by_hour(count: _Count, watched: Watch, exposure_h: np.ndarray) -> list[Band]:
    """For each hour of the day. The flights in it are taken to stay as long as those of the whole day."""
    inside_h = np.bincount(watched.hours_of_day, count.by_hour, 24)
    watched_h = np.bincount(watched.hours_of_day, exposure_h, 24)
    if not inside_h.sum():
        return []
    stay_h = count.by_flight @ count.by_flight / inside_h.sum()
    bands = []
    # A few minutes of watching say nothing about an hour.
    for hour in np.flatnonzero(watched_h > watched_h.max() / 10):
        hours = intervals.weighted_count(inside_h[hour], inside_h[hour] * stay_h, stay_h)
        density = hours.times(1 / (count.volume_nm3 * watched_h[hour]))
        bands.append(Band(start=hour, end=hour + 1, density_per_nm3=density))
    return bands
