"""Build the San Francisco models: `python -m aerorisk.core.data.build_san_francisco_models FOLDER [OUTPUT]`.

FOLDER holds the tracks, a file a month named sfo-YYYY-MM.parquet, and OurAirports' runways.csv.
docs/converging-runways.md says where they are from. The models are first fitted without some months and
checked against those, and then fitted to all. This prints the figures that the manual and the study's
defaults quote.
"""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from aerorisk.core.inputs import runways
from aerorisk.core.methods.adw import files, inputs
from aerorisk.core.methods.adw.trajectories import families, from_tracks, runway_use
from aerorisk.core.methods.adw.trajectories.corrections import Ambient, with_weather
from aerorisk.core.methods.adw.trajectories.fitting import fit
from aerorisk.core.methods.adw.trajectories.flights import Flight, flights_of
from aerorisk.core.methods.adw.trajectories.from_tracks import Group
from aerorisk.core.methods.adw.trajectories.model import (
    HEIGHT_DISTANCES_M,
    POOLED,
    ModelRecord,
    ModelSet,
    TrajectoryModel,
    heights_by_distance,
)
from aerorisk.core.methods.adw.trajectories.observed import HeldOut
from aerorisk.core.methods.adw.trajectories.supply import stand_in
from aerorisk.core.storage import datasets
from aerorisk.core.study.context import Context
from aerorisk.core.tracks import traffic
from aerorisk.core.tracks.heights.datum import Altimetry
from aerorisk.core.tracks.report import TrackReport

AIRPORT = "KSFO"
FLIGHTS_FOR_A_TYPE = 100
# One month from before the pandemic, and one of each season within it.
HELD_OUT_MONTHS = ("2020-01", "2020-09", "2021-02")
CHECKED_DISTANCES_M = (3000, 6000)
# The tracks come without weather, so these are assumptions. Most departures there cross the prevailing wind,
# and most approaches face it.
AMBIENT = {
    "departure": Ambient(headwind_kt=3, temperature_c=15, elevation_ft=13),
    "arrival": Ambient(headwind_kt=8, temperature_c=15, elevation_ft=13),
    "missed": Ambient(headwind_kt=8, temperature_c=15, elevation_ft=13),
}
BAND_EDGES_NM = (-0.5, 0, 0.5, 1, 2, 3, 5, 8.1)
NAME = "Built-in San Francisco models"
NOTE = (
    "One sea-level airport in 2020 and 2021, in light pandemic traffic, with no weather. The effects of "
    "wind, temperature and elevation are the notional models'."
)
DESCRIPTION = (
    "Fitted to flight data by SFO Museum, San Francisco International Airport, under the Community Data "
    f"License Agreement, Permissive, 1.0. Runways and go-arounds are model-labelled. {NOTE}"
)
_DRAWS = 4000


@dataclass(frozen=True)
class Tracks:
    """Every flight, the month of each, and what the reader said of them all."""

    flights: list[Flight]
    months: list[str]
    report: TrackReport

    def of_months(self, is_held_out: bool) -> list[Flight]:
        pairs = zip(self.flights, self.months, strict=True)
        return [flight for flight, month in pairs if (month in HELD_OUT_MONTHS) == is_held_out]


def read(folder: Path) -> Tracks:
    """The monthly files, by the same path as a user's tracks."""
    paths = sorted(folder.glob("sfo-20??-??.parquet"))
    if not paths:
        sys.exit(f"{folder} has no file named sfo-YYYY-MM.parquet")
    table = runways.table(datasets.add("runways", folder / "runways.csv", "runways.csv").id)
    name, content = datasets.pack([(path.name, path) for path in paths])
    reference = datasets.add("tracks", content, name).id
    found = traffic.at(reference, table.airport(AIRPORT), table, Altimetry(None, None), Context())
    months = [
        str(np.datetime64(int(each.low_time_s), "s").astype("datetime64[M]")) for each in found.operations
    ]
    return Tracks(flights_of(found), months, found.report)


def groups(flights: Sequence[Flight]) -> Iterator[Group]:
    """The runways differ in their procedures and loads, which their length would only stand in for."""
    for group in from_tracks.groups(flights, None, "observed", FLIGHTS_FOR_A_TYPE):
        group.sample.inputs[:, 3] = np.nan
        yield group


def held_out(tracks: Tracks) -> Iterator[HeldOut]:
    """The departure models of the other months, against the flights of the months left out."""
    rng = np.random.default_rng(0)

    def departures(is_held_out: bool) -> dict[str, Group]:
        flights = [each for each in tracks.of_months(is_held_out) if each.kind == "departure"]
        return {group.sample.aircraft: group for group in groups(flights)}

    fitted = departures(is_held_out=False)
    for aircraft, unseen in departures(is_held_out=True).items():
        if aircraft not in fitted:
            continue
        sample = fitted[aircraft].sample
        model = TrajectoryModel(families.with_families(sample, fit(sample)))
        drawn = model.generate(rng.choice(sample.filled_inputs(), _DRAWS), rng)
        generated_ft = heights_by_distance(drawn.along, drawn.height)
        flown_ft = from_tracks.flown_heights_ft(unseen)
        for distance_m in CHECKED_DISTANCES_M:
            column = HEIGHT_DISTANCES_M.index(distance_m)
            low, middle, high = np.percentile(generated_ft[:, column], (10, 50, 90)).round()
            heights_ft = flown_ft[:, column]
            yield HeldOut(
                aircraft=aircraft,
                distance_m=distance_m,
                flights=len(heights_ft),
                observed_ft=np.percentile(heights_ft, (10, 50, 90)).round().tolist(),
                model_ft=(low, middle, high),
                inside=round(np.mean((low <= heights_ft) & (heights_ft <= high)), 3),
            )


def corrected(group: Group) -> ModelRecord:
    """The group's model, with the weather response of the nearest notional type."""
    record = from_tracks.fitted(group).model_copy(update={"note": NOTE})
    donor = inputs.model_set(files.NOTIONAL).get(record.operation, stand_in(record.aircraft) or "A320")
    assert donor
    return with_weather(record, donor, AMBIENT[record.operation])


def build(tracks: Tracks) -> ModelSet:
    """The whole set."""
    seen = from_tracks.observed(
        tracks.flights, AIRPORT, "San Francisco, January 2020 to February 2021", tracks.report
    )
    seen = seen.model_copy(update={"held_out": tuple(held_out(tracks))})
    models = tuple(TrajectoryModel(corrected(group)) for group in groups(tracks.flights))
    return ModelSet(NAME, models, DESCRIPTION, seen, tuple(from_tracks.recorded_flights(tracks.flights)))


def figures(tracks: Tracks, models: ModelSet) -> Iterator[str]:
    """What the manual and the study's defaults quote."""
    counts = Counter(each.kind for each in tracks.flights)
    distances_nm = [each.lowest_nm for each in tracks.flights if each.kind == "missed"]
    yield f"{counts['missed']} go-arounds in {counts['missed'] + counts['arrival']:,} approaches."
    yield f"Between {BAND_EDGES_NM} NM: {np.histogram(distances_nm, BAND_EDGES_NM)[0].tolist()}"
    for kind in ("departure", "missed"):
        yield f"Scatter, {kind}: {runway_use.scatter([each for each in tracks.flights if each.kind == kind])}"
    assert models.observed
    for row in models.observed.held_out:
        if row.aircraft == POOLED or row.flights >= 300:
            yield f"Held out: {row}"


def main() -> None:
    if not 2 <= len(sys.argv) <= 3:
        sys.exit(__doc__)
    output = Path(sys.argv[2]) if len(sys.argv) > 2 else Path(__file__).parent / files.SAN_FRANCISCO_FILE
    tracks = read(Path(sys.argv[1]))
    models = build(tracks)
    output.write_bytes(files.encode(models))
    print(f"Wrote {len(models.models)} models to {output}", *figures(tracks, models), sep="\n")


if __name__ == "__main__":
    main()
