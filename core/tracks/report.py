"""Counts of a track file's reports and flights: kept, or dropped and why."""

from pydantic import Field

from aerorisk.core.base.value import Value


class RunwayCount(Value):
    """`vacated` counts the arrivals that are seen until they have left the runway."""

    runway: str
    departures: int
    arrivals: int
    missed: int
    vacated: int = 0


class TrackReport(Value):
    """Every report is kept or dropped for one reason, and every flight is used or rejected for one.

    warnings: from the plausibility checks.
    """

    reports: int = 0
    dropped_reports: dict[str, int] = Field(default_factory=dict)
    blanked_altitudes: int = 0
    ground_zeros: int = 0
    flights: int = 0
    rejected_flights: dict[str, int] = Field(default_factory=dict)
    operations: tuple[RunwayCount, ...] = ()
    altitude_sources: dict[str, int] = Field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def reports_kept(self) -> int:
        return self.reports - sum(self.dropped_reports.values())

    @property
    def flights_kept(self) -> int:
        return self.flights - sum(self.rejected_flights.values())

    def sentence(self) -> str:
        departures = sum(row.departures for row in self.operations)
        arrivals = sum(row.arrivals for row in self.operations)
        missed = sum(row.missed for row in self.operations)
        return (
            f"Kept {self.reports_kept:,} of {self.reports:,} reports. Of {self.flights:,} flights,"
            f" {self.flights_kept:,} used a runway here: departures {departures:,}, arrivals {arrivals:,},"
            f" missed approaches {missed:,}."
        )

    def rows(self) -> list[tuple[str, str, int]]:
        """Stage, outcome and count, for a table."""
        rows = [("Reports", "read", self.reports)]
        rows += [("Reports", f"dropped: {why}", count) for why, count in self.dropped_reports.items()]
        rows += [("Reports", "kept", self.reports_kept)]
        if self.blanked_altitudes:
            rows += [("Reports", "kept without their implausible altitude", self.blanked_altitudes)]
        if self.ground_zeros:
            rows += [("Reports", "kept as on the ground, without their altitude of zero", self.ground_zeros)]
        rows += [("Flights", "found", self.flights)]
        rows += [("Flights", f"rejected: {why}", count) for why, count in self.rejected_flights.items()]
        rows += [("Flights", "kept", self.flights_kept)]
        sources = self.altitude_sources.items()
        return rows + [("Operations", f"altitude correction: {source}", count) for source, count in sources]
