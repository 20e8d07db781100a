"""Worlds of departures and go-arounds whose true window is known, and the window that aerorisk fits to them.

A go-around flies east at one speed, through a rounded valley from a 3° path into a steady climb. A departure
flies north-east, gains speed evenly from rest, and eases into a steady climb. Both are steady where their
paths cross, so the timings that violate are the roots of a quadratic.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import aerorisk
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.simulation.tally import Job, fly
from aerorisk.core.methods.adw.traffic import case
from aerorisk.core.methods.adw.trajectories import families, fitting, from_tracks
from aerorisk.core.methods.adw.trajectories.flights import Flight
from aerorisk.core.methods.adw.trajectories.model import ModelSet, TrajectoryModel, times_of
from aerorisk.core.methods.adw.trajectories.supply import Supply
from aerorisk.core.methods.adw.window.assessment import assess
from aerorisk.core.study.context import Context, Threads
from aerorisk.core.tracks.operations.profiles import Profile
from aerorisk.core.tracks.report import TrackReport

NM = 6076.1155
FT_PER_DEG_EAST, FT_PER_DEG_NORTH = 111_319.5 / 0.3048, 110_574.3 / 0.3048
MISSED_AHEAD_FT, DEPARTURE_AHEAD_FT, HEADING = 9000.0, 11_000.0, np.radians(30)
# The paper's own way of flying and counting: straight tracks, and arrivals spread over the simulated range.
PLAIN = {
    "normalisation": "range",
    "missed_rate": 1e-3,
    "bank_deg": None,
    "lateral_scatter": False,
    "wind_drift": False,
    "rank_mitigations": False,
}
RATE, WIDTH_NM, TARGET, BAND_NM = 1e-3, 6.0, 1e-9, (0.3, 1.6)


@dataclass(frozen=True)
class World:
    """`heavy_share` of the departures roll longer and climb less. The roll delay is a gamma distribution."""

    intersection_share: float = 0.0
    heavy_share: float = 0.0
    delay_s: float = 0.0
    delay_sd_s: float = 0.0

    def departures(self, rng, count):
        """A function from seconds after brake release to feet along the runway and up, and its parameters."""
        heavy = rng.random(count) < self.heavy_share
        gain = np.where(heavy, 5.4, 6.8) * rng.gamma(150, 1 / 150, count)
        speed = np.where(heavy, 275, 250) * rng.gamma(450, 1 / 450, count)
        climb = np.where(heavy, 27, 43) * rng.gamma(50, 1 / 50, count)
        start = 3500.0 * (rng.random(count) < self.intersection_share)

        def place(t):
            rolled = np.clip(t, 0, speed / gain)
            aloft = np.maximum(t - speed / gain, 0)
            return start + gain * rolled**2 / 2 + speed * aloft, climb * (aloft + 2 * np.expm1(-aloft / 2))

        return place, speed, speed / gain / 2 + (DEPARTURE_AHEAD_FT - start) / speed

    def go_arounds(self, rng, count):
        """The same from the lowest point and the threshold. The last item is when it reaches the crossing."""
        speed = 235 * rng.gamma(400, 1 / 400, count)
        climb = 27 * rng.gamma(30, 1 / 30, count)
        before = rng.uniform(*BAND_NM, count) * NM

        def place(t):
            rate = np.where(t < 0, 0.0524 * speed, climb)
            return speed * t - before, 70 + 0.0524 * before + rate * (np.hypot(t, 3) - 3)

        return place, speed, (MISSED_AHEAD_FT + before) / speed

    def stretches_nm(self, rng, count):
        """For the pairs that can conflict, the two ends of the arrival's violating positions."""
        return self._stretches_nm(rng, self.go_arounds(rng, count), self.departures(rng, count))

    def replay_nm(self, flights, seed):
        """The same for every pair of the flights that `places` gives."""
        rng = np.random.default_rng([seed, flights])
        go_arounds = self.go_arounds(rng, flights)
        place, speed, time_s = self.departures(rng, flights)

        def turned(step):
            return (
                (lambda t: np.roll(place(np.roll(t, -step)), step, axis=1)),
                np.roll(speed, step),
                np.roll(time_s, step),
            )

        return np.hstack([self._stretches_nm(rng, go_arounds, turned(step)) for step in range(flights)])

    def _stretches_nm(self, rng, go_arounds, departures):
        missed, missed_fps, missed_s = go_arounds
        departure, departure_fps, departure_s = departures
        count = len(missed_fps)
        delay_s = self.delay_s
        if self.delay_sd_s:
            shape = (self.delay_s / self.delay_sd_s) ** 2
            delay_s = rng.gamma(shape, self.delay_s / shape, count)
        up, down = missed(missed_s)[1], departure(departure_s)[1]
        zero = np.zeros(count)
        own = np.array([missed_fps, zero, missed(missed_s + 1)[1] - up])
        other = np.array([np.sin(HEADING), np.cos(HEADING), 0])[:, None] * departure_fps
        other[2] = departure(departure_s + 1)[1] - down
        closing = (own - other) / np.linalg.norm(own - other, axis=0)
        # With the arrival `lead` seconds early, the miss distance is |fixed + lead · moving|.
        fixed = np.cross(np.array([zero, zero, up - down]), closing, axis=0)
        moving = np.cross(own, closing, axis=0)
        a, b, c = (moving**2).sum(0), (fixed * moving).sum(0), (fixed**2).sum(0) - 500**2
        meets = b * b > a * c
        half_s = np.sqrt(np.abs(b * b - a * c)) / a
        middle_ft = missed_fps * (departure_s + delay_s + b / a) - MISSED_AHEAD_FT
        return np.array([middle_ft - missed_fps * half_s, middle_ft + missed_fps * half_s])[:, meets] / NM

    def truth(self, pairs):
        rng = np.random.default_rng(1)
        low, high = np.hstack([self.stretches_nm(rng, 50_000) for _ in range(pairs // 50_000)])
        return Truth(low, high, RATE / WIDTH_NM / pairs)

    def study(self):
        east, north = np.sin(HEADING) * DEPARTURE_AHEAD_FT, np.cos(HEADING) * DEPARTURE_AHEAD_FT
        runway = {"length_ft": 8000, "elevation_ft": 0}
        fleet = [{"aircraft": "A320", "share": 1}]
        return {
            "analysis": "adw",
            **PLAIN,
            "airport": "",
            "layout": [
                {
                    "name": "09",
                    "lat_deg": 0,
                    "lon_deg": -MISSED_AHEAD_FT / FT_PER_DEG_EAST,
                    "heading_deg": 90,
                    **runway,
                },
                {
                    "name": "03",
                    "lat_deg": -north / FT_PER_DEG_NORTH,
                    "lon_deg": -east / FT_PER_DEG_EAST,
                    "heading_deg": 30,
                    **runway,
                },
            ],
            "arrival_runway": "09",
            "departure_runway": "03",
            "use_observed": False,
            "arrival_fleet": fleet,
            "departure_fleet": fleet,
            "missed_distances": [{"from_nm": BAND_NM[0], "to_nm": BAND_NM[1], "share": 1}],
            "max_turn_deg": 0,
            "range_from": -2,
            "range_to": 4,
            "roll_delay_s": self.delay_s,
            "roll_delay_sd_s": self.delay_sd_s,
        }

    def places(self, flights, seed):
        """The functions of time of that many go-arounds and departures."""
        rng = np.random.default_rng([seed, flights])
        return {"missed": self.go_arounds(rng, flights)[0], "departure": self.departures(rng, flights)[0]}

    def tracks(self, flights, seed):
        """A table of reports every 2 s."""
        tables = []
        for number, (kind, place) in enumerate(self.places(flights, seed).items()):
            t = np.arange(-130.0 if kind == "missed" else -20.0, 220, 2)[:, None] + np.zeros(flights)
            along, height = place(t + 0.7)
            heading, ahead = (
                (np.pi / 2, MISSED_AHEAD_FT) if kind == "missed" else (HEADING, DEPARTURE_AHEAD_FT)
            )
            flight = 2 * np.arange(flights) + number + 0 * t
            columns = {
                "time": 1.7e9 + 600 * flight + t,
                "flight_id": flight.astype(int),
                "latitude": (along - ahead) * np.cos(heading) / FT_PER_DEG_NORTH,
                "longitude": (along - ahead) * np.sin(heading) / FT_PER_DEG_EAST,
                "true_altitude_ft": height.round(),
            }
            tables.append(pd.DataFrame({name: values.T.ravel() for name, values in columns.items()}))
        return pd.concat(tables).assign(aircraft="A320")


@dataclass(frozen=True)
class Truth:
    low_nm: np.ndarray
    high_nm: np.ndarray
    risk_per_nm: float

    def risk(self, inner, outer):
        held = np.clip(self.high_nm, inner, outer) - np.clip(self.low_nm, inner, outer)
        return self.risk_per_nm * (self.high_nm - self.low_nm - held).sum()

    def window(self):
        from scipy.optimize import brentq

        inner = brentq(lambda x: self.risk(x, 99) - TARGET / 2, -9, 9, xtol=1e-3)
        return inner, brentq(lambda x: self.risk(-99, x) - TARGET / 2, -9, 9, xtol=1e-3)


def flights_of(study, places):
    """The flights' exact profiles."""
    flights = []
    for (kind, place), runway in zip(places.items(), inputs.site(study).runways, strict=True):
        t = times_of(kind)[:, None].astype(float)
        speeds, heights = (place(t + 0.5)[0] - place(t - 0.5)[0]).T, place(t)[1].T
        for before_m, speed, height in zip(-0.3048 * place(0 * t[0])[0], speeds, heights, strict=True):
            profile = Profile(0.0, before_m, speed, height, np.nan, np.nan, np.nan)
            flights.append(Flight(kind, runway, "", before_m / 1852, profile))
    return flights


def assessed(values, places, trials):
    """The assessment from these flights' exact profiles, without the track reader."""
    study = aerorisk.study(values)
    context = Context(Threads(1))
    resolved = inputs.resolve(study, context)
    flights = flights_of(study, places)
    samples = [group.sample for group in from_tracks.groups(flights, None, "observed")]
    models = tuple(TrajectoryModel(families.with_families(each, fitting.fit(each))) for each in samples)
    seen = from_tracks.observed(
        flights, resolved.place.airport.code, "A known world", TrackReport.model_construct()
    )
    recorded = tuple(from_tracks.recorded_flights(flights))
    supply = Supply(
        (ModelSet("A known world", models, observed=seen, recorded=recorded), resolved.supply.notional), seen
    )
    built = case.build(study, replace(resolved, supply=supply, kept_batches=None))
    return assess(built, fly(Job.of(built.scenario, trials), context), context)
