"""The twin of `tracks.outliers`, for one flight at a time."""

import numpy as np

from aerorisk.core.tracks.cleaning import outliers


def longest_chain(time_s: np.ndarray, values: np.ndarray, rate: float, slack: float) -> np.ndarray:
    """Cut the flight at its impossible jumps, and keep the pieces that join up with the highest score."""

    def lacking_s(earlier, later):
        apart = np.linalg.norm(values[later].astype(float) - values[earlier], axis=-1)
        return (apart - slack) / rate - (time_s[later] - time_s[earlier])

    def score(chain):
        jumps_s = lacking_s(chain[:-1], chain[1:])
        costs = (jumps_s[jumps_s > 0] + outliers.SHORTEST_SIDE_S) * len(time_s) / np.ptp(time_s)
        return len(chain) - np.maximum(costs, outliers.FEWEST_ON_A_SIDE).sum()

    reports = np.arange(len(time_s))
    chains = []
    for piece in np.split(reports, np.flatnonzero(lacking_s(reports[:-1], reports[1:]) > 0) + 1):
        joined = [np.concatenate([chain, piece]) for chain in chains[-outliers.PIECES_BRIDGED :]]
        chains.append(max([piece, *joined], key=score))
    return np.isin(reports, max(chains, key=score))


def without_swerves(time_s: np.ndarray, places_m: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Drop each report that lies further from the line through its neighbours than a turn could take it."""
    places_m = places_m.astype(float)
    chord = places_m[2:] - places_m[:-2]
    leg_in = places_m[1:-1] - places_m[:-2]
    leg_out = places_m[2:] - places_m[1:-1]
    chord_m = np.linalg.norm(chord, axis=1)
    leg_in_m = np.linalg.norm(leg_in, axis=1)
    twice_area = np.linalg.norm(np.cross(leg_in, chord), axis=1)
    aside_m = np.divide(twice_area, chord_m, out=leg_in_m.copy(), where=chord_m > 0)
    turn_m = outliers.SWERVE_MPS2 * np.diff(time_s)[:-1] * np.diff(time_s)[1:] / 2
    has_long_legs = np.minimum(leg_in_m, np.linalg.norm(leg_out, axis=1)) > outliers.LONG_LEG_SHARE * chord_m
    kept = kept.copy()
    for report in 1 + np.flatnonzero((aside_m > outliers.SWERVE_SLACK_M + turn_m) & has_long_legs):
        if kept[report - 1] and kept[report + 1]:
            kept[report] = False
    return kept
