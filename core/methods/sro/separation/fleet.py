"""Leader and follower pairs from a fleet mix, approach speeds, a separation matrix and runway exits.

The paper has one separation for all aircraft. Its overview names wake separation, and occupancy by weight and
exit, as what lies behind that; this module makes them explicit.
"""

from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import SECONDS_PER_HOUR
from aerorisk.core.methods.sro.result import Pair, Spacing
from aerorisk.core.methods.sro.separation.minima import SCHEMES, USUAL_MINIMUM_NM, wake_minimum_nm
from aerorisk.core.methods.sro.study import FleetClass, RunwayStudy, same_name


def minimum_time_s(distance_nm: float, leader_kt: float, follower_kt: float, common_path_nm: float) -> float:
    """The least time between two threshold crossings that keeps the distance all along the common path.

    The speeds are over the ground. A faster follower is closest as the leader crosses the threshold. A slower
    one is closest as the leader joins the common path, and falls back from there.
    """
    time_h = distance_nm / follower_kt
    if follower_kt < leader_kt:
        time_h += common_path_nm / follower_kt - common_path_nm / leader_kt
    return time_h * SECONDS_PER_HOUR


def spacing_of(
    study: RunwayStudy, leader: FleetClass, follower: FleetClass, radar_minimum_nm: float
) -> Spacing:
    """The larger of the wake and surveillance minima, unless the study has its own for the pair."""
    distance_nm = wake_minimum_nm(study.separation_standard, leader.wake, follower.wake)
    if distance_nm >= radar_minimum_nm:
        source = SCHEMES[study.separation_standard].source
    else:
        distance_nm = radar_minimum_nm
        source = "Surveillance minimum, as entered"
    for row in sorted(study.separation_minima, key=lambda row: row.distance_nm):
        if same_name(row.leader, leader.name) and same_name(row.follower, follower.name):
            distance_nm = row.distance_nm
            source = row.source or "Entered"
    leader_kt = leader.speed_kt - study.headwind_kt
    follower_kt = follower.speed_kt - study.headwind_kt
    time_s = minimum_time_s(distance_nm, leader_kt, follower_kt, study.common_path_nm)
    return Spacing(
        leader=leader.name, follower=follower.name, distance_nm=distance_nm, time_s=time_s, source=source
    )


def spacings_of(study: RunwayStudy, radar_minimum_nm: float) -> tuple[Spacing, ...]:
    """The separation matrix, leader by leader. It is empty without a typed fleet."""
    fleet = study.flying if study.has_fleet else ()
    return tuple(
        spacing_of(study, leader, follower, radar_minimum_nm) for leader in fleet for follower in fleet
    )


def below_wake_minima(study: RunwayStudy) -> list[Spacing]:
    """The pairs whose own minimum is less than the wake minimum of the study's standard."""
    wakes = {row.name: row.wake for row in study.fleet}
    standard = study.separation_standard
    return [
        each
        for each in spacings_of(study, study.radar_minimum_nm)
        if each.distance_nm < wake_minimum_nm(standard, wakes[each.leader], wakes[each.follower])
    ]


def at_usual_minimum(study: RunwayStudy) -> RunwayStudy:
    """The study with every distance under 3 NM raised to that."""
    rows = tuple(
        row.model_copy(update={"distance_nm": max(row.distance_nm, USUAL_MINIMUM_NM)})
        for row in study.separation_minima
    )
    radar_minimum_nm = max(study.radar_minimum_nm, USUAL_MINIMUM_NM)
    return study.model_copy(update={"separation_minima": rows, "radar_minimum_nm": radar_minimum_nm})


def pairs_of(study: RunwayStudy) -> tuple[Pair, ...]:
    """One pair for each leader, exit and follower. Classes arrive in random order."""
    total = sum(row.share for row in study.flying)
    pairs = []
    for leader in study.flying:
        exits = study.exits_of(leader)
        exit_total = sum(row.share for row in exits)
        for follower in study.flying:
            minimum_s = spacing_of(study, leader, follower, study.radar_minimum_nm).time_s
            separation_s = minimum_s + study.buffer_s
            if study.separation_sd_s > separation_s:
                subject = f"{follower.name} behind {leader.name} ({separation_s:.0f} s)"
                raise InputError(f"must not exceed the mean separation of {subject}", "separation_sd_s")
            pair_share = leader.share / total * follower.share / total
            pairs += [
                Pair(
                    leader=leader.name,
                    follower=follower.name,
                    exit=row.exit,
                    share=pair_share * row.share / exit_total,
                    minimum_s=minimum_s,
                    separation_mean_s=separation_s,
                    separation_sd_s=study.separation_sd_s,
                    rot_mean_s=row.mean_s,
                    rot_sd_s=row.sd_s,
                    is_lognormal=study.rot_distribution == "lognormal",
                    correlation=study.correlation,
                )
                for row in exits
            ]
    return tuple(pairs)
