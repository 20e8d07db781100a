"""Converging runways (Henry et al. 2013)."""

from aerorisk.core.methods.adw import verification
from aerorisk.core.methods.adw.result import AdwResult
from aerorisk.core.methods.adw.run import run
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.traffic import case
from aerorisk.core.methods.adw.traffic.offers import offers
from aerorisk.core.methods.adw.wording.summary import summarise
from aerorisk.core.study.analysis import Analysis

SOURCE = (
    "Henry, Schmitz, Kelbaugh and Revenko (2013), A Monte Carlo Simulation for Evaluating Airborne Collision "
    "Risk in Intersecting Runways"
)
_RUNWAY = {"length_ft": 7000.0, "displaced_ft": 0.0, "elevation_ft": 20.0}
# The paper's sketch is not published: two 7,000 ft runways at right angles, and a turboprop in the fleet.
_MIXED_FLEET = [
    {"aircraft": aircraft, "share": share, "model": None}
    for aircraft, share in (
        ("E190", 35.0),
        ("DH8D", 20.0),
        ("A319", 15.0),
        ("B737", 15.0),
        ("A320", 10.0),
        ("B738", 5.0),
    )
]
_LIKE_THE_PAPER = {
    "airport": "",
    "arrival_runway": "09",
    "departure_runway": "36",
    "layout": [
        {"name": "09", "lat_deg": 40.0, "lon_deg": -74.0, "heading_deg": 90.0, **_RUNWAY},
        {"name": "36", "lat_deg": 39.9822, "lon_deg": -73.9729, "heading_deg": 0.0, **_RUNWAY},
    ],
    "arrival_fleet": _MIXED_FLEET,
    "departure_fleet": _MIXED_FLEET,
    "normalisation": "range",
    "missed_rate": 1e-3,
    "roll_delay_s": 0.0,
}

ANALYSIS = Analysis(
    name="adw",
    manual="converging-runways",
    title="Converging runways",
    question="While an arrival is where, must a departure be held so that the collision risk stays "
    "under the target?",
    source=SOURCE,
    study=AdwStudy,
    result=AdwResult,
    run=run,
    summarise=summarise,
    presets={
        "LaGuardia 04 / 31": {},
        "Minneapolis 35 / 30L": {"airport": "KMSP", "arrival_runway": "35", "departure_runway": "30L"},
        "Minneapolis, a notional window in force": {
            "airport": "KMSP",
            "arrival_runway": "35",
            "departure_runway": "30L",
            "in_force_outer_nm": 2.0,
            "in_force_inner_nm": 0.8,
        },
        "San Francisco 28R / 01R": {"airport": "KSFO", "arrival_runway": "28R", "departure_runway": "01R"},
        "Like the paper's (notional)": _LIKE_THE_PAPER,
    },
    precheck=case.precheck,
    verification=verification.lines,
    offers=offers,
)
