"""Which sensors' tracks are one aircraft: track-to-track fusion (Kochenderfer et al. 2008, appendix F).

The report decides scan by scan as data arrive. Here whole tracks are at hand, so two are merged when they
pass its gates at most of the scans that they share.
"""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.study.context import Batch, Context
from aerorisk.core.tracks.enroute.scans import Paths, close_pairs

UNKNOWN = -1
DISCRETE_GATE_NM = 20.0
# Eq. F-1, with 3 mrad of azimuth noise. Files do not say where the sensors stand: both are taken 30 NM away.
TIGHT_GATE_NM = 1.0 + 2 * 3 * 0.003 * 30
COINCIDENT_NM = 0.15
ALTITUDE_GATE_FT = 600.0
HEADING_GATE_DEG = 45.0
SPEED_GATE_KT = 100.0
_SEARCH_STEP_S = 15.0
_SCAN_S = 5.0
_SCANS_COMPARED = 48
# Two tracks are merged if they pass the gates at this many scans, and at this share of those they share.
_LEAST_SCANS = 3
_LEAST_SHARE = 0.6
_PAIRS_AT_ONCE = 5_000


@dataclass(frozen=True)
class SensorTracks:
    """Whole-number labels, or UNKNOWN: `code` (Mode A, as written) a report, and the others a track."""

    paths: Paths
    code: np.ndarray
    sensor: np.ndarray
    address: np.ndarray
    callsign: np.ndarray


def is_discrete(code: np.ndarray) -> np.ndarray:
    """Codes that end in 00, such as 1200, 7000 and 1000, are shared between aircraft."""
    return (code != UNKNOWN) & (code % 100 != 0)


def fuse(tracks: SensorTracks, context: Context) -> np.ndarray:
    """The aircraft, numbered from 0, that each track belongs to."""
    sensors = np.unique(tracks.sensor)
    is_one_named_sensor = len(sensors) == 1 and sensors[0] != UNKNOWN
    if len(tracks.paths) < 2 or is_one_named_sensor:
        return np.arange(len(tracks.paths))
    edges = tracks.paths.chunk_edges_s()
    found = context.batches(_neighbours, (tracks, edges), len(edges) - 1, "fusion")
    pairs = np.unique(np.concatenate([batch["pairs"] for batch in found]), axis=0)
    blocks = np.array_split(pairs, len(pairs) // _PAIRS_AT_ONCE + 1)
    mismatch = np.concatenate([_mismatch_nm(tracks, *block.T) for block in blocks])
    best_first = np.argsort(mismatch, kind="stable")[: np.isfinite(mismatch).sum()]
    return _merge(tracks, pairs[best_first])


def _neighbours(shared: tuple[SensorTracks, np.ndarray], index: int) -> Batch:
    """The pairs of tracks, not of one sensor, that are within a position gate at some time in the chunk."""
    tracks, edges = shared
    track, time_s = tracks.paths.scans(edges[index], edges[index + 1], _SEARCH_STEP_S)
    fix = tracks.paths.at(track, time_s)
    scan = np.unique(time_s, return_inverse=True)[1]
    code = tracks.code[fix.report]
    has_sensor = fix.seen & (tracks.sensor[track] != UNKNOWN)
    found = [np.empty((0, 2), np.int64)]
    # Any two tracks may meet within the tight gate, and those with one code or address within the wide one.
    for chosen, identity, gate_nm in (
        (fix.seen, 0, TIGHT_GATE_NM),
        (has_sensor & is_discrete(code), code, DISCRETE_GATE_NM),
        (has_sensor & (tracks.address[track] != UNKNOWN), tracks.address[track], DISCRETE_GATE_NM),
    ):
        label = (scan * 2**32 + identity)[chosen]
        for rows in close_pairs(fix.position[chosen], label, gate_nm):
            pairs = track[chosen][rows]
            pairs = pairs[~_agree(tracks.sensor[pairs[:, 0]], tracks.sensor[pairs[:, 1]])]
            # One number a pair makes it quick to drop the repeats from other scans.
            keys = np.unique(pairs @ [len(tracks.paths), 1])
            found.append(np.column_stack(np.divmod(keys, len(tracks.paths))))
    return {"pairs": np.concatenate(found)}


def _mismatch_nm(tracks: SensorTracks, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The mean distance between the tracks of each pair that passes the gates, else infinity."""
    paths = tracks.paths
    start = np.maximum(paths.start_s[one], paths.start_s[other])
    span = np.minimum(paths.end_s[one], paths.end_s[other]) - start
    step = np.maximum(span / _SCANS_COMPARED, _SCAN_S)
    time_s = (start[:, None] + step[:, None] * np.arange(_SCANS_COMPARED)).ravel()
    one = np.repeat(one, _SCANS_COMPARED)
    other = np.repeat(other, _SCANS_COMPARED)
    fix = paths.at(one, time_s)
    other_fix = paths.at(other, time_s)
    distance = np.linalg.norm(fix.position - other_fix.position, axis=1)
    alike = np.abs(fix.altitude_ft - other_fix.altitude_ft) <= ALTITUDE_GATE_FT
    alike &= _velocities_match(paths.velocity(one, time_s)[0], paths.velocity(other, time_s)[0])
    code = tracks.code[fix.report]
    other_code = tracks.code[other_fix.report]
    same_discrete = _agree(code, other_code) & is_discrete(code)
    has_sensors = (tracks.sensor[one] != UNKNOWN) & (tracks.sensor[other] != UNKNOWN)
    named_apart = _differ(tracks.address[one], tracks.address[other])
    named_apart |= _differ(tracks.callsign[one], tracks.callsign[other])
    identified = _agree(tracks.address[one], tracks.address[other]) | (same_discrete & ~named_apart)
    # Where the file names no sensors, neighbours on parallel tracks must not be taken for one aircraft.
    gate_nm = np.where(has_sensors | same_discrete, TIGHT_GATE_NM, COINCIDENT_NM)
    passes_by_identity = has_sensors & identified & (distance <= DISCRETE_GATE_NM)
    may_be_one = same_discrete | ~(named_apart | _differ(code, other_code))
    passes_by_motion = may_be_one & alike & (distance <= gate_nm)

    def sum_over_shared_scans(values: np.ndarray | int) -> np.ndarray:
        return ((fix.seen & other_fix.seen) * values).reshape(-1, _SCANS_COMPARED).sum(axis=1)

    shared = sum_over_shared_scans(1)
    passed = sum_over_shared_scans(passes_by_identity | passes_by_motion)
    total_nm = sum_over_shared_scans(distance)
    is_match = passed >= np.maximum(_LEAST_SCANS, _LEAST_SHARE * shared)
    return np.where(is_match, total_nm / np.maximum(shared, 1), np.inf)


def _velocities_match(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """F.1.4, for velocities in NM/s."""
    slower, faster = np.sort(np.linalg.norm([one, other], axis=2), axis=0)
    is_aligned = (one * other).sum(axis=1) >= np.cos(np.radians(HEADING_GATE_DEG)) * slower * faster
    return is_aligned & (3600 * (faster - slower) <= SPEED_GATE_KT) & (faster <= 2 * slower)


def _merge(tracks: SensorTracks, pairs: np.ndarray) -> np.ndarray:
    """Join the pairs in order, unless that gives an aircraft two tracks of one sensor at once."""
    aircraft = np.arange(len(tracks.paths))
    paths = tracks.paths
    members: dict[int, list[int]] = {}

    def clash(one: int, other: int) -> bool:
        overlap_s = min(paths.end_s[one], paths.end_s[other]) - max(paths.start_s[one], paths.start_s[other])
        return tracks.sensor[one] == tracks.sensor[other] != UNKNOWN and overlap_s > _SCAN_S

    for pair in pairs:
        one, other = aircraft[pair].tolist()
        ones = members.get(one, [one])
        others = members.get(other, [other])
        if one != other and not any(clash(i, j) for i in ones for j in others):
            members[one] = ones + members.pop(other, others)
            aircraft[others] = one
    return np.unique(aircraft, return_inverse=True)[1]


def _agree(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return (one == other) & (one != UNKNOWN)


def _differ(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return (one != other) & (one != UNKNOWN) & (other != UNKNOWN)
