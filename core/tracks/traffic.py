"""An airport's operations from a track file: the one path that every analysis takes.

The flights are read and cleaned, cut into operations, merged across feeds, given heights and checked.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from aerorisk.core.base import remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import M_PER_FT
from aerorisk.core.inputs import weather
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.inputs.runways import RunwayTable
from aerorisk.core.storage import datasets
from aerorisk.core.study.context import Context
from aerorisk.core.tracks import files, operations, plausibility
from aerorisk.core.tracks.flights import Flights
from aerorisk.core.tracks.heights import datum
from aerorisk.core.tracks.heights.datum import Altimetry
from aerorisk.core.tracks.operations import Kind, Operation, duplicates
from aerorisk.core.tracks.report import RunwayCount, TrackReport

# Airports this near share the weather closely enough for their altimeter readings to be used.
_NEIGHBOURS_WITHIN_M = 80_000
_MOST_NEIGHBOURS = 6
# An airport that is not named is sought near the cells of this size in which most flights are lowest.
_CELL_DEG = 0.1
_MOST_CELLS = 8
_CANDIDATES_WITHIN_M = 15_000
_FLIGHTS_TRIED = 1000
_MOST_AIRPORTS = 6
_LEAST_SHARE = 0.02


@dataclass(frozen=True)
class Traffic:
    name: str
    is_notional: bool
    flights: Flights
    operations: list[Operation]
    report: TrackReport

    @property
    def warnings(self) -> tuple[str, ...]:
        """From the plausibility checks. They are in `remarks` already."""
        return self.report.warnings

    def on(self, runway: str, *kinds: Kind) -> list[Operation]:
        return [each for each in self.operations if each.runway.name == runway and each.kind in kinds]

    def label(self, operation: Operation, name: str) -> str:
        return str(self.flights.label_lists[name][operation.flight])

    def busiest(self, kind: Kind) -> str:
        counts = Counter(each.runway.name for each in self.operations if each.kind == kind)
        if not counts:
            raise InputError(f"{self.name} has no {kind}s at this airport. {self.usage()}", "tracks")
        return counts.most_common(1)[0][0]

    def usage(self) -> str:
        """For a refusal: which runways the flights use or why they use none, and what looks wrong."""
        if self.operations:
            used = (
                f"{row.runway}: {row.arrivals} arrivals, {row.departures} departures"
                for row in self.report.operations
            )
            found = f"Found on {'; '.join(used)}."
        else:
            why = (f"{count:,} {reason}" for reason, count in self.report.rejected_flights.items())
            found = f"Of its flights: {'; '.join(why)}."
        return " ".join([found, *self.flights.report.warnings, *self.warnings])


def at(tracks: str, airport: Airport, table: RunwayTable, given: Altimetry, context: Context) -> Traffic:
    """The operations in a data set of tracks. Raises InputError if no aircraft could have flown them."""
    context.report(None, "Reading the tracks")
    flights = files.load(tracks, context)
    data = datasets.describe(tracks, files.KIND.name)
    seen, rejected = operations.find(flights, airport, context)
    found, clock_notes = duplicates.merged(seen, flights)
    rejected[duplicates.REPEATED] = len({each.flight for each in seen} - {each.flight for each in found})
    remarks.note(*(f"{data.name}: {note}" for note in clock_notes))

    def elsewhere() -> list[Operation]:
        codes = table.near(airport.plane.lat_deg, airport.plane.lon_deg, _NEIGHBOURS_WITHIN_M)
        others = [table.airport(code) for code in codes[:_MOST_NEIGHBOURS] if code != airport.code]
        return [each for other in others for each in operations.find(flights, other, context).operations]

    warnings: list[str] = []
    if given.weather and found:
        observed = weather.at_airport(given.weather, airport)
        given = replace(given, weather=observed)
        time_s = np.array([each.low_time_s for each in found])
        gaps = weather.coverage_warnings(observed, time_s, flights.reading.unzoned)
        warnings += [*observed.warnings, *gaps]
    found = datum.corrected(found, given, elsewhere)
    if given.weather and found and all(np.isnan(each.offset_ft) for each in found):
        cause = " ".join(gaps) if given.weather.frame["qnh_hpa"].notna().any() else "The weather has no QNH."
        raise InputError(
            f"the altitudes in {data.name} cannot be corrected with this weather. {cause}", "weather"
        )
    if found:
        warnings += plausibility.operation_warnings(data.name, found, given)
    else:
        warnings += plausibility.why_none(flights, airport, rejected)
    remarks.warn(*warnings)
    remarks.note(*_altitude_notes(data.name, found, given))
    outcome = {
        "rejected_flights": dict(+rejected),
        "operations": _counts(found),
        "altitude_sources": dict(Counter(each.offset_source or "none available" for each in found)),
        "warnings": tuple(warnings),
    }
    report = flights.report.model_copy(update=outcome)
    return Traffic(data.name, data.origin == "notional", flights, found, report)


def airport_of(tracks: str, named: str, table: RunwayTable, context: Context) -> Airport:
    """The named airport or, without a name, the busiest one near the places where flights are lowest."""
    if named.strip():
        return table.airport(named)
    if used := airports_used(tracks, table, context):
        return used[0]
    lack = "no airport was recognised in these tracks: choose one."
    raise InputError(" ".join([lack, *files.load(tracks, context).report.warnings]), "airport")


def airports_used(tracks: str, table: RunwayTable, context: Context) -> list[Airport]:
    """Up to six airports at which the flights have operations, the busiest first.

    One with under a fiftieth of the busiest one's operations is left out.
    """
    flights = files.load(tracks, context)
    candidates = [table.airport(code) for code in dict.fromkeys(_candidates(flights, table))]
    # A sample of the flights usually decides. In a file that is nearly all overflights it may find nothing.
    for most in (_FLIGHTS_TRIED, None):
        found = [(each, operations.find(flights, each, context, most).operations) for each in candidates]
        found.sort(key=lambda pair: -len(pair[1]))
        used = []
        # An airport that the data lists twice has no operations of its own the second time.
        claimed: set[tuple[int, float]] = set()
        for airport, there in found:
            own = {(each.flight, each.low_time_s) for each in there} - claimed
            claimed |= own
            if own and len(own) >= _LEAST_SHARE * len(found[0][1]):
                used.append(airport)
        if used:
            return used[:_MOST_AIRPORTS]
    return []


def _candidates(flights: Flights, table: RunwayTable) -> Iterator[str]:
    starts = flights.first[:-1]
    ends = flights.first[1:] - 1
    # A report without an altitude is most likely on the ground.
    start_ft = np.nan_to_num(flights.altitude_ft[starts], nan=-1e4)
    end_ft = np.nan_to_num(flights.altitude_ft[ends], nan=-1e4)
    lower = np.where(start_ft <= end_ft, starts, ends)
    places = np.round(np.column_stack([flights.lat_deg[lower], flights.lon_deg[lower]]) / _CELL_DEG)
    cells, counts = np.unique(places, axis=0, return_counts=True)
    for lat_deg, lon_deg in cells[np.argsort(-counts, kind="stable")[:_MOST_CELLS]] * _CELL_DEG:
        yield from table.near(lat_deg, lon_deg, _CANDIDATES_WITHIN_M)[:3]


def _counts(found: Sequence[Operation]) -> tuple[RunwayCount, ...]:
    counts = Counter((each.runway.name, each.kind) for each in found)
    vacated = Counter(each.runway.name for each in found if each.vacates)
    return tuple(
        RunwayCount(
            runway=name,
            departures=counts[name, "departure"],
            arrivals=counts[name, "arrival"],
            missed=counts[name, "missed"],
            vacated=vacated[name],
        )
        for name in sorted({name for name, _ in counts})
    )


def _altitude_notes(name: str, found: Sequence[Operation], given: Altimetry) -> Iterator[str]:
    from_gnss = [each for each in found if each.offset_source == datum.GEOMETRIC]
    if from_gnss and given.geoid_ft is None:
        geoid_m = f"{datum.geoid_ft(given, found[0]) * M_PER_FT:.1f}".replace("-", "−")
        yield (
            f"{name}: the GNSS heights of {len(from_gnss):,} flights are taken to be above the ellipsoid, "
            f"and brought to sea level with the EGM96 geoid, {geoid_m} m here."
        )
    if given.qnh_hpa and found and all(each.offset_source != datum.TYPED_QNH for each in found):
        yield f"{name}: the typed QNH is not used, because the altitudes are not pressure altitudes."
