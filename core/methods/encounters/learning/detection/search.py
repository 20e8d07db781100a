"""The first stage of filtering: every track against its neighbours, scan by scan (3.1 and F.3)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from aerorisk.core.methods.encounters.learning.detection import filters
from aerorisk.core.methods.encounters.learning.detection.surroundings import Surroundings
from aerorisk.core.study.context import Batch, Context
from aerorisk.core.tracks.enroute.scans import Paths, close_pairs, to_geodetic

SCAN_S = 5.0
_SAME_EVENT_S = 60.0
_TAXI_KT = 30.0
_MAP_CELLS = 110


@dataclass(frozen=True)
class Job:
    """`aircraft` is the fused aircraft of each track, and `is_vfr` holds for each report."""

    paths: Paths
    aircraft: np.ndarray
    is_vfr: np.ndarray
    surroundings: Surroundings


@dataclass(frozen=True)
class Found:
    """`events` has a row for each time that two aircraft passed the proximity test.

    Its columns are their tracks `one` and `other`, and `first_s` and `last_s` at which they passed the
    TCAS-like test, NaN if they never did. `hours` is airborne time by cell (`lat`, `lon`) of `cell_deg`.
    """

    events: pd.DataFrame
    hours: pd.Series
    cell_deg: float
    discrete_code_hours: float


@dataclass(frozen=True)
class _Chunks:
    """Chunk i is the time from `edges_s[i]` to `edges_s[i + 1]`."""

    job: Job
    edges_s: np.ndarray
    cell_deg: float


@dataclass(frozen=True)
class _Scans:
    """A row for each track at each scan in which it is airborne. Positions are earth-centred, in NM."""

    track: np.ndarray
    time_s: np.ndarray
    report: np.ndarray
    position: np.ndarray
    velocity: np.ndarray
    lat_deg: np.ndarray
    lon_deg: np.ndarray
    altitude_ft: np.ndarray
    climb_fps: np.ndarray


def search(job: Job, context: Context) -> Found:
    """Apply the proximity and TCAS-like tests (D) to all pairs every 5 s, and add up the flight hours."""
    chunks = _Chunks(job, job.paths.chunk_edges_s(), _cell_deg(job.paths))
    count = len(chunks.edges_s) - 1
    batches = []
    for batch in context.batches(_search_chunk, chunks, count, "search"):
        batches.append(batch)
        context.report(0.3 + 0.3 * len(batches) / count, "Searching for close pairs")
    joined = {key: np.concatenate([batch[key] for batch in batches]) for key in batches[0]}
    cells = pd.DataFrame({key: joined[key] for key in ("lat", "lon", "scans")})
    hits = pd.DataFrame({key: joined[key] for key in ("one", "other", "time_s", "is_threat")})
    return Found(
        events=_events(hits, job.aircraft),
        hours=cells.groupby(["lat", "lon"])["scans"].sum() * SCAN_S / 3600,
        cell_deg=chunks.cell_deg,
        discrete_code_hours=float(joined["discrete_scans"].sum() * SCAN_S / 3600),
    )


def _search_chunk(chunks: _Chunks, index: int) -> Batch:
    job = chunks.job
    scans = _airborne_scans(job, chunks.edges_s[index], chunks.edges_s[index + 1])
    nearby = close_pairs(scans.position, scans.time_s, filters.PROXIMITY_NM)
    one, other, is_threat = np.concatenate([_tested(job, scans, pairs) for pairs in nearby]).T

    # An aircraft that several sensors see flies each scan once.
    flown = pd.DataFrame({"aircraft": job.aircraft[scans.track], "time_s": scans.time_s})
    once = ~flown.duplicated().to_numpy()
    places = {"lat": scans.lat_deg[once] // chunks.cell_deg, "lon": scans.lon_deg[once] // chunks.cell_deg}
    cells = pd.DataFrame(places).value_counts()
    return {
        "one": scans.track[one],
        "other": scans.track[other],
        "time_s": scans.time_s[one],
        "is_threat": is_threat.astype(bool),
        "lat": cells.index.get_level_values("lat").to_numpy(int),
        "lon": cells.index.get_level_values("lon").to_numpy(int),
        "scans": cells.to_numpy(),
        "discrete_scans": np.array([np.count_nonzero(~job.is_vfr[scans.report[once]])]),
    }


def _airborne_scans(job: Job, from_s: float, to_s: float) -> _Scans:
    """An aircraft that is both slow and low is taken to be taxiing."""
    track, time_s = job.paths.scans(from_s, to_s, SCAN_S)
    fix = job.paths.at(track, time_s)
    lat, lon = to_geodetic(fix.position)
    velocity, climb_fps = job.paths.velocity(track, time_s)
    slow = np.flatnonzero(fix.seen & (3600 * np.linalg.norm(velocity, axis=1) < _TAXI_KT))
    is_flying = fix.seen.copy()
    is_flying[slow] = _is_high(job, lat[slow], lon[slow], fix.altitude_ft[slow])
    return _Scans(
        track=track[is_flying],
        time_s=time_s[is_flying],
        report=fix.report[is_flying],
        position=fix.position[is_flying],
        velocity=velocity[is_flying],
        lat_deg=lat[is_flying],
        lon_deg=lon[is_flying],
        altitude_ft=fix.altitude_ft[is_flying],
        climb_fps=climb_fps[is_flying],
    )


def _tested(job: Job, scans: _Scans, pairs: np.ndarray) -> np.ndarray:
    """The pairs of rows that pass the proximity test, each with whether it passes the TCAS-like one."""
    one, other = pairs.T
    offset = scans.position[one] - scans.position[other]
    range_nm = np.linalg.norm(offset, axis=1)
    relative = scans.velocity[one] - scans.velocity[other]
    range_rate = (offset * relative).sum(axis=1) / np.maximum(range_nm, 1e-9)
    is_close = filters.passes_proximity(range_nm, range_rate)
    is_close &= job.aircraft[scans.track[one]] != job.aircraft[scans.track[other]]

    above_ft = scans.altitude_ft[one] - scans.altitude_ft[other]
    above_rate_fps = scans.climb_fps[one] - scans.climb_fps[other]
    lower_ft = np.minimum(scans.altitude_ft[one], scans.altitude_ft[other])
    is_threat = is_close & filters.passes_tcas_like(range_nm, range_rate, above_ft, above_rate_fps, lower_ft)
    rows = one[is_threat]
    is_threat[is_threat] = _is_high(job, scans.lat_deg[rows], scans.lon_deg[rows], lower_ft[is_threat])
    return np.column_stack([one, other, is_threat])[is_close]


def _is_high(job: Job, lat_deg: np.ndarray, lon_deg: np.ndarray, altitude_ft: np.ndarray) -> np.ndarray:
    return altitude_ft - job.surroundings.ground_ft(lat_deg, lon_deg) >= filters.LOWEST_AGL_FT


def _events(hits: pd.DataFrame, aircraft: np.ndarray) -> pd.DataFrame:
    """Join the successive scans of each pair of aircraft, whichever sensors saw them."""
    low, high = np.sort([aircraft[hits["one"]], aircraft[hits["other"]]], axis=0)
    hits = hits.assign(pair=low * len(aircraft) + high).sort_values(["pair", "time_s", "one", "other"])
    is_new = (hits["pair"].diff() != 0) | (hits["time_s"].diff() > _SAME_EVENT_S)
    hits = hits.assign(event=is_new.cumsum(), threat_s=hits["time_s"].where(hits["is_threat"]))
    threats_first = hits.sort_values("is_threat", ascending=False, kind="stable")
    events = threats_first.groupby("event").agg(
        one=("one", "first"),
        other=("other", "first"),
        first_s=("threat_s", "min"),
        last_s=("threat_s", "max"),
    )
    return events.sort_values("first_s", kind="stable", ignore_index=True)


def _cell_deg(paths: Paths) -> float:
    """A map cell that suits the area covered: the report's sixth of a degree, times a power of two."""
    lat, lon = to_geodetic(paths.position[:: len(paths.position) // 20_000 + 1])
    extent = max(np.ptp(lat), min(np.ptp(lon), np.ptp(lon % 360)), 0.2)
    return float(2 ** np.ceil(np.log2(6 * extent / _MAP_CELLS)) / 6)
