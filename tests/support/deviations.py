"""Approaches whose errors follow a known law, and the true risk of an obstacle among them.

Errors are in units of their spread. At 2,000 m the spreads are 10 m aside and 5 m in height.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import integrate, optimize, stats

from aerorisk.core.inputs import runways
from aerorisk.core.methods.ols.flights.flows import CrossSection, Flow, FlowFit
from aerorisk.core.methods.ols.risk.bound import Exposure, Tails, last_safe
from aerorisk.core.methods.ols.standards import site
from aerorisk.core.methods.ols.study import OlsStudy

LATERAL_M = 10.0
VERTICAL_M = 5.0
GLIDE = np.tan(np.radians(3))
PATH_M = 15 + 2000 * GLIDE


@dataclass(frozen=True)
class Independent:
    """The two errors are independent, and each is drawn from one of `parts` with the given weights."""

    parts: tuple
    weights: tuple = (1.0,)

    def draw(self, count, rng):
        part = rng.choice(len(self.parts), (count, 2), p=self.weights)
        return np.choose(part, [each.rvs((count, 2), random_state=rng) for each in self.parts])

    def beyond(self, aside, below):
        def tail(value):
            return sum(weight * each.sf(value) for weight, each in zip(self.weights, self.parts, strict=True))

        return tail(aside) * tail(below)


@dataclass(frozen=True)
class BivariateT:
    """Uncorrelated but dependent: a flight that is far aside tends to be far off in height too."""

    degrees: float

    def draw(self, count, rng):
        return rng.normal(size=(count, 2)) * np.sqrt(
            (self.degrees - 2) / rng.chisquare(self.degrees, (count, 1))
        )

    def beyond(self, aside, below):
        root = np.geomspace(1e-3, 12, 2000)
        scale = np.sqrt(self.degrees - 2) / root
        density = (
            stats.chi.pdf(root, self.degrees) * stats.norm.sf(aside / scale) * stats.norm.sf(below / scale)
        )
        return integrate.trapezoid(density, root)


def student(degrees):
    return Independent((stats.t(degrees, scale=np.sqrt((degrees - 2) / degrees)),))


LAWS = {
    "Normal": Independent((stats.norm(),)),
    "Laplace": Independent((stats.laplace(scale=0.5**0.5),)),
    "Student t, 8 degrees": student(8),
    "1% three times as wide": Independent((stats.norm(), stats.norm(scale=3)), (0.99, 0.01)),
    "Dependent t, 8 degrees": BivariateT(8),
}


def risk(law, edge_m, top_m):
    """Of being further right than the edge and lower than the top, at 2,000 m."""
    return law.beyond(edge_m / LATERAL_M, (PATH_M - top_m) / VERTICAL_M)


def top_with_risk(law, edge_m, probability):
    return optimize.brentq(lambda top_m: risk(law, edge_m, top_m) - probability, -5000, 5000)


def edge_with_risk(law, top_m, probability):
    return optimize.brentq(lambda edge_m: risk(law, edge_m, top_m) - probability, 0, 5000)


def places_with_risk(law, probability):
    """Edges and tops: under the path, under it and aside, aside and a little lower, and aside and taller."""
    edges_m = [0, 20, edge_with_risk(law, PATH_M - 10, probability), edge_with_risk(law, 300, probability)]
    tops_m = [top_with_risk(law, 0, probability), top_with_risk(law, 20, probability), PATH_M - 10, 300]
    return np.array(edges_m), np.array(tops_m)


def tails(aside_m, height_m, is_missed=False, **assumptions):
    """Of flights that are points, at one cross-section."""
    count = len(aside_m)
    section = CrossSection(
        2000, count, aside_m, height_m, np.full(count, np.nan), np.resize(is_missed, count)
    )
    flow = Flow(None, FlowFit(total=count, fitted=count, sections=()), [section])
    return Tails(flow, OlsStudy(add_aircraft_size=False, **assumptions))


def drawn(law, count, rng):
    aside, up = law.draw(count, rng).T
    return tails(LATERAL_M * aside, PATH_M + VERTICAL_M * up)


def bound(flights, edge_m, top_m, width_m=np.inf):
    """For obstacles that reach to the right from their edges."""
    edges_m, tops_m = np.broadcast_arrays(np.atleast_1d(edge_m).astype(float), top_m)
    return (
        Exposure(flights, np.full(len(edges_m), 2000), edges_m, edges_m + width_m).bound(tops_m)[0].squeeze()
    )


def greatest_top_m(flights, edge_m, target):
    return last_safe(lambda top_m: bound(flights, edge_m, top_m) > target, np.array(-2e3), np.array(2e3))


def tracks(errors, go_arounds=(), aircraft=None, airport="KLGA", runway="04"):
    """A table of reports. The errors shrink towards the runway. A go-around is its lowest x, y and z."""
    place = runways.table().airport(airport)
    origin = site.place(place, place.runway(runway, ""))
    time_s = np.arange(0, 180, 2.0)
    flights = []
    for aside, up in errors:
        x_m = 7000 - 70 * time_s[:62]
        growth = np.clip(x_m + 286, 0, None) / 2286
        z_m = np.maximum(15 + GLIDE * x_m, 0) + VERTICAL_M * up * growth
        flights.append((x_m, LATERAL_M * aside * growth, z_m))
    for low_x_m, y_m, low_z_m in go_arounds:
        x_m = low_x_m + 70 * (72 - time_s)
        z_m = low_z_m + np.where(x_m > low_x_m, GLIDE, -0.08) * (x_m - low_x_m)
        flights.append((x_m, np.full(len(x_m), y_m), z_m))
    frames = []
    for number, (x_m, y_m, z_m) in enumerate(flights):
        columns = {"flight_id": f"F{number}", "time_s": 1.7e9 + 300 * number + time_s[: len(x_m)]}
        frames.append(pd.DataFrame(columns | {"x": x_m, "y": y_m, "z": z_m}))
        if aircraft:
            frames[-1]["aircraft"] = aircraft[number % len(aircraft)]
    frame = pd.concat(frames, ignore_index=True)
    frame["lat_deg"], frame["lon_deg"] = site.frame_of(origin).to_geodetic(frame.pop("x"), frame.pop("y"))
    frame["true_altitude_ft"] = (frame.pop("z") + origin.elevation_m) / 0.3048
    return frame
