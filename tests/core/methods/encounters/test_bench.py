"""The sensor, the pilot and the scoring, each against a closed form; and the kernel against its twin."""

import math

import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.encounters.bench import crew, flags, flying
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.sampling.plan import plan
from aerorisk.core.methods.encounters.simulation import sampled
from support.encounters import bench, straight, traced, watched
from support.twins.encounters.bench import built_in

NM, KT = 6076.115, 1.68781
POOR = {
    "sensor_range_nm": 2,
    "sensor_azimuth_deg": 110,
    "sensor_elevation_deg": 15,
    "detection_probability": 0.4,
    "position_error_ft": 200,
    "height_error_ft": 60,
    "velocity_error_kt": 10,
    "climb_error_fpm": 200,
    "sensor_latency_s": 2,
    "pilot_delay_sd_s": 3,
    "pilot_compliance": 0.9,
    "max_climb_fpm": 800,
    "max_descent_fpm": 600,
    "escape_speed_kt": 150,
    "floor_ft": 1500,
    "well_clear": "f3442",
}


@pytest.mark.parametrize("logic", ["tcas", "daa"])
@pytest.mark.parametrize(("equipage", "changes"), [("TT", {}), ("TU", POOR), ("TT", POOR)])
def test_the_kernel_matches_its_twin_encounter_by_encounter(logic, equipage, changes):
    study = aerorisk.study({"analysis": "encounters", "logic": logic, "given": {"hmd": [1, 2]}} | changes)
    chosen, planned = Bench.of(study, 1), plan(study)
    drawn = sampled.draw(planned, np.arange(1200))
    nominal, outcomes = drawn.pairs, drawn.flights.outcomes
    # A long slow closure would make the twin take three times as many steps.
    rows = nominal.first > -20
    pairs = sampled.equip(planned, drawn, equipage, "any").only(rows)
    found = flying.fly(chosen, pairs)
    np.testing.assert_array_equal(found, flying.fly(chosen, pairs, built_in(chosen)))
    np.testing.assert_array_equal(found & flags.NMAC_BEFORE > 0, outcomes[rows] & 2 > 0)
    np.testing.assert_array_equal(found & flags.LOSS_BEFORE > 0, outcomes[rows] & 4 > 0)
    assert len(set(found)) > 5


def first_tracked(chosen, pairs):
    seen, times = watched(chosen, pairs)
    is_tracked = np.array([each.is_tracked for each in seen])
    return [times[column, row][0] if column.any() else None for row, column in enumerate(is_tracked.T)]


def test_an_intruder_is_tracked_from_its_slant_range_on_and_later_by_the_latency():
    # At 800 ft/s 2 NM is 15.2 s; with 7,000 ft of it in height, 12.4 s.
    pairs = straight([0, 1], above=np.array([0, 7000]))
    assert first_tracked(bench(sensor_range_nm=2), pairs) == [-15, -12]
    assert first_tracked(bench(sensor_range_nm=2, sensor_latency_s=2.5), pairs) == [-12, -9]


def test_nothing_of_an_untracked_intruder_reaches_the_logic_and_its_advice_is_ignored():
    seen, _ = watched(bench(sensor_range_nm=0.1), straight(aside=1000j, other_climb=1))
    assert {(each.offset_ft[0], each.velocity_fps[0], each.intruder_climb_fps[0]) for each in seen} == {
        (1e6, 0, 0)
    }
    _, trace = traced(bench(sensor_range_nm=0.1), straight(aside=1000j), lambda seen: (1, 25, 90))
    assert not trace.flags & flags.ALERT


def test_the_field_of_regard_is_about_the_own_heading():
    # The own aircraft hovers facing east, and intruders come in on steady bearings.
    bearings = np.radians([90, 145, 155, 35, 25, 270])
    pairs = straight(range(6), own=0, other=-200 * np.exp(1j * bearings), above=0, heading_deg=np.full(6, 90))
    seen, _ = watched(bench(sensor_azimuth_deg=60), pairs)
    assert [seen[0].is_tracked[row] for row in range(6)] == [True, True, False, True, False, False]
    assert seen[0].track_deg == pytest.approx(90)


def test_an_intruder_that_leaves_the_field_of_regard_is_coasted_for_five_seconds():
    # 2,000 ft below is over 10° down inside 11,343 ft, which is 14.2 s before the two pass.
    seen, times = watched(bench(sensor_elevation_deg=10), straight(above=2000))
    assert times[[each.is_tracked[0] for each in seen]].max() == -15 + 5


def test_an_intruder_below_the_ground_is_not_seen():
    assert first_tracked(bench(), straight(altitude=300, above=605, other_climb=10)) == [-29]


def test_each_look_detects_with_the_given_probability():
    seen, _ = watched(bench(detection_probability=0.3), straight(range(1000)))
    for looks in (1, 3):
        expected = 1 - 0.7**looks
        assert seen[looks - 1].is_active.mean() == pytest.approx(expected, abs=4 * math.sqrt(0.25 / 1000))


def test_latency_does_not_displace_a_straight_intruder():
    seen, times = watched(bench(sensor_latency_s=4), straight(aside=300j, other_climb=5))
    now = np.flatnonzero(times == -10)[0]
    assert seen[now].offset_ft[0] == pytest.approx(8000 + 300j)
    assert seen[now].above_ft[0] == pytest.approx(50 - 5 * 50)


def test_the_errors_have_their_standard_deviations_and_their_correlation_time():
    sizes = {"position_error_ft": 200, "height_error_ft": 60, "velocity_error_kt": 10, "climb_error_fpm": 120}
    seen, times = watched(bench(**sizes, error_correlation_s=8), straight(range(1000)))

    def errors(call):
        place = seen[call].offset_ft + 800 * times[call]
        velocity = (seen[call].velocity_fps + 800) / (10 * KT)
        vertical = [(seen[call].above_ft - 50) / 60, seen[call].intruder_climb_fps / 2]
        return np.array([place.real / 200, place.imag / 200, velocity.real, velocity.imag, *vertical])

    for call in (0, 30):
        np.testing.assert_allclose(np.cov(errors(call)), np.eye(6), atol=4 * math.sqrt(2 / 1000))
    assert np.mean(errors(30) * errors(38)) == pytest.approx(math.exp(-1), abs=4 * math.sqrt(1.2 / 6000))


@pytest.mark.parametrize(("altitude_ft", "scale_ft"), [(2000, 35), (8000, 43), (15_000, 58), (45_000, 94)])
def test_each_altimeter_has_a_laplace_error_of_its_altitudes_scale(altitude_ft, scale_ft):
    pairs = straight(range(4000), altitude=altitude_ft)
    errors = crew.draw(bench(altimetry_error=True), pairs).bias_ft
    assert np.abs(errors).mean() == pytest.approx(scale_ft, rel=4 / math.sqrt(8000))
    assert np.mean(errors > scale_ft) == pytest.approx(math.exp(-1) / 2, abs=4 * math.sqrt(0.15 / 8000))
    seen, _ = watched(bench(altimetry_error=True), pairs.only(slice(5)))
    np.testing.assert_allclose(seen[0].above_ft, 50 + errors[:5, 0] - errors[:5, 1])


def test_the_pilots_delay_is_lognormal_with_the_given_mean_and_spread():
    delays = crew.draw(bench(pilot_delay_s=8, pilot_delay_sd_s=6), straight(range(5000))).delay_s
    assert delays.mean() == pytest.approx(8, abs=4 * 6 / 100)
    assert np.log(delays).std() == pytest.approx(math.sqrt(math.log(1 + 0.75**2)), rel=4 / math.sqrt(20_000))


@pytest.mark.parametrize(("track_deg", "way"), [(90, 1), (270, -1)])
def test_a_turn_follows_its_circle_after_the_delay(track_deg, way):
    chosen = bench(pilot_delay_s=4, max_turn_dps=6)
    _, trace = traced(chosen, straight(own=200), lambda seen: (0, 0, track_deg))
    north, east = trace.flown.north_ft[0], trace.flown.east_ft[0]
    radius = 200 / math.radians(6)
    assert not east[:5].any()
    assert (north[19] - north[4], east[19]) == pytest.approx((radius, way * radius), rel=2e-3)
    assert (north[29] - north[19], east[29] - east[19]) == pytest.approx((0, way * 2000), abs=1e-6)


def test_part_of_a_second_of_delay_counts_and_the_pilot_turns_back_when_the_advice_ends():
    calls = iter(range(1000))
    _, trace = traced(
        bench(pilot_delay_s=2.5), straight(), lambda seen: (0, 0, 90 if next(calls) < 6 else np.nan)
    )
    assert trace.flown.heading_deg[0, :12] == pytest.approx(
        [0, 0, 0, 1.5, 4.5, 7.5, 10.5, 7.5, 4.5, 1.5, 0, 0]
    )


def test_a_hovering_aircraft_moves_off_only_with_an_escape_speed():
    pair = straight(own=0, heading_deg=np.array([90]))
    for speed_kt in (0, 30):
        _, trace = traced(bench(escape_speed_kt=speed_kt, pilot_delay_s=0), pair, lambda seen: (0, 0, 90))
        speed = speed_kt * KT
        assert trace.flown.east_ft[0, 20] == pytest.approx(20 * speed - speed**2 / (2 * 8.0435), abs=1)


@pytest.mark.parametrize(("sense", "fpm"), [(1, 500), (-1, -300)])
def test_the_aircraft_climbs_and_descends_no_faster_than_it_can(sense, fpm):
    _, trace = traced(bench(max_climb_fpm=500, max_descent_fpm=300), straight(), lambda seen: (sense, 25))
    assert 60 * np.diff(trace.flown.altitude_ft[0])[10:40] == pytest.approx(fpm)


def test_a_logic_whose_rate_changes_every_second_is_obeyed():
    rates = iter(np.linspace(10, 11, 200))
    _, trace = traced(bench(), straight(), lambda seen: (1, next(rates)))
    climb = np.diff(trace.flown.altitude_ft[0])
    assert not climb[:5].any()
    assert climb[7:40] == pytest.approx(10.1, abs=0.1)


def test_a_descent_levels_off_at_the_floor():
    _, trace = traced(bench(floor_ft=100), straight(altitude=400), lambda seen: (-1, 25))
    assert trace.flown.altitude_ft[0].min() == pytest.approx(100, abs=1)


def test_an_nmac_that_a_turn_puts_off_beyond_the_encounters_end_is_counted():
    # Two fly abreast, 3,000 ft apart. A 10° turn towards the other meets it after the nominal end.
    pair = straight(own=150, other=150, aside=3000j, first=np.array([0]))
    start_s = crew.draw(bench(), pair).start[0]
    _, trace = traced(bench(pilot_delay_s=-start_s), pair, lambda seen: (0, 0, 10))
    assert trace.flags & flags.NMAC_AFTER and not trace.flags & flags.NMAC_BEFORE
    assert trace.nominal.time_s[-1] > 10 + 30


@pytest.mark.parametrize(
    ("volume", "radius", "height"),
    [
        ({}, 4000, 450),
        ({"well_clear": "f3442"}, 2000, 250),
        ({"well_clear": "typed", "well_clear_ft": 600, "well_clear_vertical_ft": 120}, 600, 120),
    ],
)
def test_the_nmac_and_the_chosen_well_clear_have_their_sizes_between_the_seconds_too(volume, radius, height):
    aside = np.array([radius - 1, radius + 1, 0, 0, 499, 501, 0, 0])
    above = np.array([0, 0, height - 1, -height - 1, 0, 0, -99, 101])
    # The two pass half-way between two seconds.
    pairs = straight(range(8), aside=400 + 1j * aside, above=above)
    chosen = bench(**volume)
    for found in (flying.fly(chosen, pairs), flying.fly(chosen, pairs, built_in(chosen))):
        assert (found & flags.LOSS_BEFORE > 0).tolist() == [1, 0, 1, 0, 1, 1, 1, 1]
        assert (found & flags.NMAC_BEFORE > 0).tolist() == [0, 0, 0, 0, 1, 0, 1, 0]


def test_do_365_is_lost_at_its_modified_tau():
    # Head-on at 800 ft/s, t² − 25 = 35 t gives 35.7 s.
    pairs = straight([0, 1], last=np.array([60 - 36, 60 - 35]))
    assert (flying.fly(bench(), pairs) & flags.LOSS_BEFORE > 0).tolist() == [False, True]


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ((1, np.nan), "rate is not a number"),
        ((np.nan, 1), "sense is not a number"),
        ((0, 0, np.inf), "infinite track"),
        ((np.ones(3), 1), "must return a sense, a rate"),
        (None, "must return a sense, a rate"),
    ],
)
def test_a_logics_bad_answer_is_named(answer, said):
    with pytest.raises(aerorisk.InputError, match=said):
        flying.fly(bench(), straight([0, 1]), lambda: lambda seen: answer)
