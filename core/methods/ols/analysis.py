"""Obstacle limitation surfaces from flown tracks (Silva and de Barros 2016)."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from aerorisk.core.inputs.airports import Airport
from aerorisk.core.methods.ols import verification
from aerorisk.core.methods.ols.finding import FEWEST_FOR_A_STUDY
from aerorisk.core.methods.ols.fit.fitting import FEWEST_FLIGHTS
from aerorisk.core.methods.ols.flights import published
from aerorisk.core.methods.ols.inputs import is_quick, precheck
from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.methods.ols.run import run
from aerorisk.core.methods.ols.study import EXAMPLE_CRANE, Obstacle, OlsStudy
from aerorisk.core.methods.ols.wording.summary import summarise
from aerorisk.core.study.analysis import Analysis, Offer

if TYPE_CHECKING:
    from aerorisk.core.tracks.report import RunwayCount

# Not every flight is seen at every section, so a study is offered only with a few to spare.
_FEWEST_OFFERED = FEWEST_FLIGHTS + 2
_AT_KENNEDY = Obstacle(name="Notional crane", lat_deg=40.612, lon_deg=-73.794, height_m=46, above="sea level")


def offers(airport: Airport, counts: "Mapping[str, RunwayCount] | None") -> list[Offer]:
    """For the airport alone, the standards and any built-in flights; with counts, each runway's own."""
    return list(_of_the_airport(airport) if counts is None else _of_the_tracks(counts))


def _of_the_airport(airport: Airport) -> Iterator[Offer]:
    note = f"The surfaces of all {len(airport.runways)} runway ends, with a map. Needs no tracks."
    yield Offer("Height limits and obstacles", {"preset": "none"}, note)
    names = [way.name for way in airport.runways]
    for preset, home in published.HOMES.items():
        if home.airport == airport.code and home.runway in names:
            conditions = f" in {preset[-3:].upper()}" if preset.startswith("ottawa") else ""
            values = {"preset": preset, "runway": home.runway}
            yield Offer(f"Approaches to {home.runway}{conditions}", values, "From the built-in flights.")


def _of_the_tracks(counts: "Mapping[str, RunwayCount]") -> Iterator[Offer]:
    uses = [(each.arrivals, name, "approach") for name, each in counts.items()]
    uses += [(each.departures, name, "departure") for name, each in counts.items()]
    for count, name, operation in sorted(uses, key=lambda use: (use[2], -use[0])):
        label = f"Approaches to {name}" if operation == "approach" else f"Departures from {name}"
        if count >= _FEWEST_OFFERED:
            missed = counts[name].missed if operation == "approach" else 0
            note = f"{count:,} flights" + (f", and {missed:,} that went around." if missed else ".")
            if count < FEWEST_FOR_A_STUDY:
                note += " So few flights say little about a rare collision."
            yield Offer(label, {"runway": name, "operation": operation}, note)
        elif count:
            yield Offer(
                label, None, f"Only {count} seen, and about {_FEWEST_OFFERED} are needed: add more days."
            )


ANALYSIS = Analysis(
    name="ols",
    title="Obstacle surfaces",
    question="How high may I build here, and what risk is the obstacle to real flights?",
    source="Silva and de Barros (2016), Quantitative Risk Evaluation of Obstacle Limitation Surfaces for "
    "Final Approaches at Airports",
    study=OlsStudy,
    result=OlsResult,
    run=run,
    summarise=summarise,
    presets={
        "With a notional crane": {"airport": "KSFO", "obstacles": [EXAMPLE_CRANE.model_dump(mode="json")]},
        "Airspace to release, San Francisco": {"airport": "KSFO", "runway": "28R"},
        "Kennedy, standards alone": {
            "airport": "KJFK",
            "standards": ["annex14", "part77"],
            "obstacles": [_AT_KENNEDY.model_dump(mode="json")],
        },
        "The paper: Ottawa, IMC": {
            "preset": "ottawa-imc",
            "add_aircraft_size": False,
            "standards": ["annex14-1999", "pans-ops"],
            "code_number": 3,
        },
        "The paper: Ottawa, VMC": {
            "preset": "ottawa-vmc",
            "add_aircraft_size": False,
            "standards": ["annex14-1999"],
            "approach_type": "non-instrument",
            "code_number": 3,
        },
        "From notional tracks": {"tracks": "notional-tracks"},
    },
    is_quick=is_quick,
    precheck=precheck,
    verification=verification.lines,
    offers=offers,
    manual="obstacle-surfaces",
)
