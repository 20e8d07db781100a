"""A table of runways, in which airports are looked up by code, name or place."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from aerorisk.core.base import geodesy
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.inputs.airports import Airport, Runway
from aerorisk.core.inputs.runways import checks
from aerorisk.core.inputs.runways.rows import COORDINATES, NAMES
from aerorisk.core.inputs.tables.table import Reading

_MOST_OFFERED = 20
_SAME_AIRPORT_M = 10_000
_SAME_COUNTRY_M = 200_000
_MOVED_FT = 330.0
_AIRPORTS_REMEMBERED = 64
_NEWER = "the FAA's newer runway data"


@dataclass(frozen=True)
class RunwayTable:
    """`frame` has the columns of `rows`. `dated` says when an uploaded file's data is from.

    known: gives the built-in table, from which a file's missing names and elevations are taken.
    newer: gives the FAA's table, with which the runways of an older one are compared.
    """

    frame: pd.DataFrame
    reading: Reading | None = None
    quality: tuple[str, ...] = ()
    dated: str = ""
    known: "Callable[[], RunwayTable] | None" = None
    newer: "Callable[[], RunwayTable] | None" = None

    @functools.cached_property
    def index(self) -> pd.DataFrame:
        """A row an airport, the largest first. `le_elevation_ft` is NaN only if no elevation is known."""
        length_m = geodesy.distance_m(*(self.frame[name] for name in COORDINATES))
        airports = self.frame.assign(length_m=length_m).groupby("airport")
        elevations = ["le_elevation_ft", "he_elevation_ft", "airport_elevation_ft"]
        index = airports[["le_lat_deg", "le_lon_deg", *elevations, *NAMES, "military"]].first()
        index["size"] = airports["length_m"].sum()
        index["le_elevation_ft"] = index[elevations].bfill(axis=1).iloc[:, 0]
        if self.known:
            index = _completed(index, self.known().index)
        index = index.sort_values("size", ascending=False, kind="stable")
        words = index.index + " " + index["iata"] + " " + index["title"] + " " + index["city"]
        return index.assign(words=words.map(_letters))

    def airport(self, typed: str) -> Airport:
        """By its code, its IATA code or FAA identifier, or a name that only one airport has."""
        if not typed.strip():
            raise InputError("choose an airport", "airport")
        matches = self._with_code(typed)[:1] or self.search(typed)
        if len(matches) != 1:
            hint = f"; did you mean {', '.join(matches[:5])}?" if matches else ""
            raise InputError(
                f"the runway data has no airport {typed[:40]!r} with coordinates{hint}", "airport"
            )
        return self._checked_airport(matches[0])

    def search(self, typed: str) -> list[str]:
        """Codes of airports: those with this code, then the largest with these words in their names."""
        has_words = np.ones(len(self.index), bool)
        for word in typed.split()[:8]:
            has_words &= self.index["words"].str.contains(_letters(word), regex=False).to_numpy()
        return list(dict.fromkeys([*self._with_code(typed), *self.index.index[has_words][:_MOST_OFFERED]]))

    def near(self, lat_deg: float, lon_deg: float, within_m: float) -> list[str]:
        """Codes of airports, the largest first."""
        distances_m = geodesy.distance_m(lat_deg, lon_deg, self.index["le_lat_deg"], self.index["le_lon_deg"])
        return list(self.index.index[(distances_m <= within_m) & self.index["le_elevation_ft"].notna()])

    def rows(self, code: str) -> pd.DataFrame:
        return self.frame[self.frame["airport"] == code]

    @functools.cached_property
    def other_codes(self) -> dict[str, str]:
        """The airport that each FAA identifier or former code stands for."""
        listed = self.index["other_codes"][::-1]
        return {other: str(code) for code, others in listed[listed != ""].items() for other in others.split()}

    @functools.cached_property
    def _checked_airport(self) -> Callable[[str], Airport]:
        """By code, and remembered: a page that answers as the analyst types asks again and again."""

        def checked(code: str) -> Airport:
            airport = self._airport(code)
            return _compared_with(airport, self.newer()) if self.newer else airport

        return functools.lru_cache(_AIRPORTS_REMEMBERED)(checked)

    def _with_code(self, typed: str) -> list[str]:
        code = typed.strip().upper()
        if not code:
            return []
        own = [code] if code in self.index.index else []
        other = [self.other_codes[code]] if code in self.other_codes else []
        return [*own, *self.index.index[self.index["iata"] == code], *other]

    def _airport(self, code: str) -> Airport:
        rows = self.rows(code)
        about = self.index.loc[code]
        thresholds_ft = rows[["le_elevation_ft", "he_elevation_ft"]].max(axis=None)
        published_ft = about["airport_elevation_ft"]
        levels_ft = [published_ft, thresholds_ft, about["le_elevation_ft"]]
        level_ft = next((float(level) for level in levels_ft if np.isfinite(level)), np.nan)
        place = about["le_lat_deg"], about["le_lon_deg"]
        built_in = self.known()._runways_at(*place) if self.known else []
        ways = checks.together([checks.runway(row, level_ft, built_in) for row in rows.to_dict("records")])
        unplaced = filter(None, rows["unplaced"].iloc[0].split(", "))
        return Airport(
            code=code,
            title=about["title"],
            runways=tuple(way for runway in ways for way in (runway, runway.reversed())),
            published_elevation_ft=float(published_ft) if np.isfinite(published_ft) else None,
            lacking=tuple((names, "the runway data has no coordinates for it") for names in unplaced),
            country=about["country"] or (self.known()._country_at(*place) if self.known else ""),
            is_military=bool(about["military"] == 1),
        )

    def _runways_at(self, lat_deg: float, lon_deg: float) -> list[Runway]:
        codes = self.near(lat_deg, lon_deg, _SAME_AIRPORT_M)
        return [runway for code in codes for runway in self.airport(code).runways]

    def _country_at(self, lat_deg: float, lon_deg: float) -> str:
        """That of the nearest airport."""
        distances_m = geodesy.distance_m(lat_deg, lon_deg, self.index["le_lat_deg"], self.index["le_lon_deg"])
        nearest = np.argmin(distances_m)
        return str(self.index["country"].iloc[nearest]) if np.min(distances_m) < _SAME_COUNTRY_M else ""


def _completed(index: pd.DataFrame, known: pd.DataFrame) -> pd.DataFrame:
    """With the names and elevations that it lacks, from the airports that have the same code and place."""
    known = known.reindex(index.index)
    apart_m = geodesy.distance_m(
        index["le_lat_deg"], index["le_lon_deg"], known["le_lat_deg"], known["le_lon_deg"]
    )
    known = known.where(pd.Series(apart_m < _SAME_AIRPORT_M, known.index), axis=0)
    names = {name: index[name].where(index[name] != "", known[name].fillna("")) for name in NAMES}
    numbers = {name: index[name].fillna(known[name]) for name in ("le_elevation_ft", "military")}
    return index.assign(**names, **numbers)


def _compared_with(airport: Airport, newer: RunwayTable) -> Airport:
    """With a doubt on each runway that the FAA places elsewhere, and those that only the FAA has."""
    code = airport.code if airport.code in newer.index.index else newer.other_codes.get(airport.code)
    if not code:
        return airport
    current = newer.airport(code)
    if _apart_m(airport.runways[0], current.runways[0]) > _SAME_AIRPORT_M:
        return airport
    by_name = {runway.name: runway for runway in current.runways}

    def compared(runway: Runway) -> Runway:
        if runway.name not in by_name:
            return replace(runway, doubts=(*runway.doubts, f"is not in {_NEWER} under that name"))
        moved_ft = FT_PER_M * _apart_m(runway, by_name[runway.name])
        if moved_ft <= _MOVED_FT:
            return runway
        doubt = f"has the threshold of {runway.name} {moved_ft:,.0f} ft from where it is in {_NEWER}"
        return replace(runway, doubts=(*runway.doubts, doubt))

    own = {runway.name for runway in airport.runways}
    new = {
        runway.both_names: f"it is only in {_NEWER}" for runway in current.runways if runway.name not in own
    }
    lacking = dict(airport.lacking) | new
    runways = tuple(map(compared, airport.runways))
    return replace(airport, runways=runways, lacking=tuple(lacking.items()), is_military=current.is_military)


def _apart_m(one: Runway, other: Runway) -> float:
    """Between the thresholds."""
    here = one.threshold
    there = other.threshold
    return geodesy.distance_m(here.lat_deg, here.lon_deg, there.lat_deg, there.lon_deg)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))
