"""From a file's altitudes to heights, against an atmosphere that is integrated here."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from aerorisk import InputError
from aerorisk.core.storage import datasets
from aerorisk.core.tracks.heights import altitudes, datum, geoid
from aerorisk.core.tracks.operations.crossings import crossings
from support import approaches
from support.approaches import FT_PER_M, START_S, landings, runway

AT_3000_M_FT = 50 + 3000 * np.tan(np.radians(3)) * FT_PER_M
GAS_CONSTANT = 287.05287
GRAVITY = 9.80665


def pressure_hpa(altitude_ft, base_hpa=1013.25, base_ft=0.0, base_k=288.15):
    """The hydrostatic equation in air that cools by 6.5 K a kilometre."""
    climbed_m = (altitude_ft - base_ft) / FT_PER_M
    return base_hpa * np.exp(
        -quad(lambda z: GRAVITY / (GAS_CONSTANT * (base_k - 0.0065 * z)), 0, climbed_m)[0]
    )


def pressure_altitude_ft(hpa):
    return brentq(lambda altitude_ft: pressure_hpa(altitude_ft) - hpa, -5000, 30_000)


def weather(qnh_hpa, temperature_c):
    hours = {"time_s": START_S + 3600 * np.arange(-1, 3), "wind_from_deg": 280, "wind_kt": 5}
    frame = pd.DataFrame({**hours, "qnh_hpa": qnh_hpa, "temperature_c": temperature_c})
    return datasets.load(datasets.add("weather", frame.to_csv(index=False).encode(), "w.csv").id, "weather")


def heights_ft(found):
    return crossings(found.operations, np.array([3000.0]))[:, 0, 1] * FT_PER_M


def read_low(frame, by_ft, column="altitude_ft"):
    return frame.assign(altitude_ft=frame["altitude_ft"] - by_ft).rename(columns={"altitude_ft": column})


@pytest.mark.parametrize("qnh_hpa", [960.0, 1013.25, 1045.0])
def test_an_altimeter_on_qnh_reads_zero_at_that_pressure(qnh_hpa):
    assert datum.qnh_offset_ft(qnh_hpa) == pytest.approx(-pressure_altitude_ft(qnh_hpa), abs=0.1)


@pytest.mark.parametrize(("airport", "name", "celsius"), [("KDEN", "35L", -25), ("KSFO", "28R", 38)])
def test_the_weather_gives_true_heights_in_cold_and_hot_air(traffic_of, airport, name, celsius):
    way = runway(airport, name)
    field_hpa = pressure_hpa(way.elevation_ft + pressure_altitude_ft(995))
    frame = landings(way, 1, rolls=False)
    frame["altitude_ft"] = [
        pressure_altitude_ft(pressure_hpa(true_ft, field_hpa, way.elevation_ft, celsius + 273.15))
        for true_ft in frame["altitude_ft"]
    ]
    found = traffic_of(frame, airport=airport, weather=weather(995, celsius))
    assert found.report.altitude_sources == {datum.WEATHER_QNH: 1}
    # The temperature is worth 45 to 65 ft here. Taking the standard one at the field's elevation costs 2 ft.
    assert heights_ft(found) == pytest.approx(AT_3000_M_FT, abs=3)
    assert not found.warnings


@pytest.mark.parametrize("header", ["true_altitude_ft", "altitude_msl_ft"])
def test_true_altitudes_take_no_correction(traffic_of, said, header):
    found = traffic_of(read_low(landings(runway()), 0, header), qnh_hpa=980, weather=weather(1040, -30))
    assert heights_ft(found) == pytest.approx(AT_3000_M_FT, abs=0.1)
    assert any("typed QNH is not used" in note for note in said.notes)


def test_altitudes_on_qnh_take_the_temperature_correction_alone(traffic_of):
    found = traffic_of(read_low(landings(runway()), 0, "qnh_altitude_ft"), weather=weather(1040, -13.815))
    assert heights_ft(found) == pytest.approx(0.9 * AT_3000_M_FT, abs=0.2)


def test_weather_of_other_dates_is_named_as_the_cause(traffic_of):
    frame = landings(runway(), rolls=False)
    with pytest.raises(InputError, match=r"cannot be corrected with this weather.*the flights are of"):
        traffic_of(frame.assign(time_s=frame["time_s"] + 40 * 86_400), weather=weather(1000, 15))


def test_a_typed_qnh_outranks_the_weather(traffic_of):
    frame = read_low(landings(runway(), rolls=False), -pressure_altitude_ft(1030))
    found = traffic_of(frame, qnh_hpa=1030, weather=weather(1000, 15))
    assert heights_ft(found) == pytest.approx(AT_3000_M_FT, abs=0.3)


def test_readings_on_a_sloping_runway_outrank_the_weather(traffic_of):
    way = runway("KASE", "15")
    assert way.end_elevation_ft - way.elevation_ft > 100
    found = traffic_of(read_low(landings(way), 333), airport="KASE", weather=weather(1000, -0.2))
    assert found.report.altitude_sources == {datum.OWN_READINGS: 6}
    assert heights_ft(found) == pytest.approx(AT_3000_M_FT, abs=0.5)


def test_a_flight_lost_before_the_runway_borrows_readings_within_90_minutes(traffic_of):
    lost = [
        approaches.flight(runway(), approaches.landing(rolls=False), name, start_s)
        for name, start_s in {"soon": 3000 + 5000, "late": 3000 + 5800}.items()
    ]
    frame = pd.concat([landings(runway()).rename(columns={"icao24": "flight_id"}), *lost])
    found = traffic_of(read_low(frame, 200))
    assert [each.offset_source for each in found.operations[6:]] == [datum.SAME_RUNWAYS, ""]
    assert heights_ft(found)[:7] == pytest.approx(AT_3000_M_FT, abs=0.1)


def test_borrowed_readings_are_the_nearest_in_time_as_the_pressure_changes(traffic_of):
    each = [
        read_low(
            approaches.flight(runway(), approaches.landing(number != 10), f"F{number}", 300 * number),
            10 * number + 5,
        )
        for number in range(30)
    ]
    borrowed = traffic_of(pd.concat(each)).operations[10]
    assert borrowed.offset_source == datum.SAME_RUNWAYS
    assert borrowed.offset_ft == pytest.approx(105, abs=10.1)


def test_a_reading_that_disagrees_with_all_others_is_not_used(traffic_of):
    frame = read_low(landings(runway()), 200)
    frame.loc[frame["icao24"] == "a00002", "altitude_ft"] -= 160
    frame.loc[frame["icao24"] == "a00003", "altitude_ft"] -= 140
    offsets_ft = [each.offset_ft for each in traffic_of(frame).operations]
    assert offsets_ft == pytest.approx([200, 200, 200, 340, 200, 200], abs=0.1)


def test_a_neighbouring_airport_lends_its_readings(traffic_of):
    lost = approaches.flight(runway(), approaches.landing(rolls=False)).rename(
        columns={"flight_id": "icao24"}
    )
    found = traffic_of(read_low(pd.concat([landings(runway("KOAK", "30")), lost]), 250))
    assert found.report.altitude_sources == {datum.OTHER_AIRPORTS: 1}
    assert heights_ft(found) == pytest.approx(AT_3000_M_FT, abs=0.1)


# The first is San Francisco. The others are the test points that the NGA publishes with EGM96.
@pytest.mark.parametrize(
    ("lat_deg", "lon_deg", "height_m"),
    [
        (37.619, -122.375, -32.3),
        (38.628155, 269.779155, -31.628),
        (-14.621217, 305.021114, -2.969),
        (46.874319, 102.448729, -43.575),
        (-23.617446, 133.874712, 15.871),
        (38.625473, 359.9995, 50.066),
        (-0.466744, 0.0023, 17.329),
    ],
)
def test_the_geoid_is_egm96(lat_deg, lon_deg, height_m):
    assert geoid.height_m(lat_deg, lon_deg) == pytest.approx(height_m, abs=0.15)


def test_the_geoid_is_continuous_at_the_date_line_and_the_poles():
    assert geoid.height_m(10, 179.9999) == pytest.approx(geoid.height_m(10, -180), abs=0.01)
    assert geoid.height_m(90, 0) == geoid.height_m(90, 123)


def test_gnss_heights_get_the_geoid_untyped(traffic_of, said):
    true = landings(runway(), rolls=False)
    gnss = read_low(true, 32.3 * FT_PER_M, "geometric_altitude_ft")
    beside_pressure = gnss.assign(altitude_ft=true["altitude_ft"] + 400)
    for frame in (gnss, beside_pressure):
        assert heights_ft(traffic_of(frame, weather=None)) == pytest.approx(AT_3000_M_FT, abs=0.5)
    assert any("EGM96 geoid, −32.3 m" in note for note in said.notes)
    typed = traffic_of(gnss, geoid_ft=-30 * FT_PER_M, qnh_hpa=990, weather=weather(1030, -20))
    assert heights_ft(typed) == pytest.approx(AT_3000_M_FT - 2.3 * FT_PER_M, abs=0.1)


def test_gnss_beside_pressure_altitudes_is_not_corrected_for_the_cold_twice(traffic_of):
    way = runway("KDEN", "35L")
    true = landings(way, rolls=False)
    standard_k = 288.15 - 0.0065 * way.elevation_ft / FT_PER_M
    indicated_ft = way.elevation_ft + 300 + (true["altitude_ft"] - way.elevation_ft) / 0.9
    frame = true.assign(altitude_ft=indicated_ft, geometric_altitude_ft=true["altitude_ft"] - 60)
    found = traffic_of(
        frame, airport="KDEN", geoid_ft=-60, weather=weather(np.nan, 0.9 * standard_k - 273.15)
    )
    assert found.report.altitude_sources == {datum.GEOMETRIC: 6}
    assert heights_ft(found) == pytest.approx(AT_3000_M_FT, abs=0.2)


def zeroed(way, error_ft):
    frame = landings(way)
    is_down = frame["altitude_ft"] < max(way.elevation_ft, way.end_elevation_ft) + 0.01
    return frame.assign(altitude_ft=(frame["altitude_ft"] + error_ft).mask(is_down, 0))


@pytest.mark.parametrize(("airport", "name"), [("KSFO", "28R"), ("KMSP", "30L")])
@pytest.mark.parametrize("qnh_hpa", [990, 1010, 1015, 1035])
def test_zeros_on_the_ground_calibrate_nothing(traffic_of, airport, name, qnh_hpa):
    way = runway(airport, name)
    standard_c = 15 - 0.0065 * way.elevation_ft / FT_PER_M
    frame = zeroed(way, pressure_altitude_ft(qnh_hpa))
    found = traffic_of(frame, airport=airport, weather=weather(qnh_hpa, standard_c))
    assert found.report.altitude_sources == {datum.WEATHER_QNH: 6}
    assert heights_ft(found) == pytest.approx(AT_3000_M_FT, abs=0.5)


def test_zeros_that_the_descent_bears_out_are_the_last_resort_and_are_doubted(traffic_of):
    found = traffic_of(zeroed(runway(), 0))
    assert found.report.altitude_sources == {datum.ZEROS: 6}
    assert "exactly zero" in found.warnings[0]
    assert traffic_of(zeroed(runway(), 500)).report.altitude_sources == {"none available": 6}


def test_a_real_reading_of_zero_among_others_is_a_reading(traffic_of):
    frame = landings(runway())
    frame["altitude_ft"] += 25 * (frame["icao24"].str[-1].astype(int) % 3 - 1) - 8
    frame["altitude_ft"] = (frame["altitude_ft"] / 25).round() * 25
    assert traffic_of(frame).report.altitude_sources == {datum.OWN_READINGS: 6}


def test_a_long_taxi_at_zero_does_not_cost_a_high_airports_approach_its_altitudes(traffic_of):
    way = runway("KDEN", "35L")
    frame = approaches.flight(way, [*approaches.landing(), (600, -3000, 900, 0)])
    frame.loc[frame["time_s"] > START_S + 5, "altitude_ft"] = 0
    found = traffic_of(frame, airport="KDEN", qnh_hpa=1013.25)
    assert heights_ft(found) == pytest.approx([AT_3000_M_FT], abs=0.1)
    assert found.report.ground_zeros == (frame["altitude_ft"] == 0).sum()


def test_each_file_is_read_by_its_own_kind_of_altitude(traffic_of):
    frame = landings(runway(), rolls=False)
    is_early = frame["icao24"] < "a00003"
    pressure = read_low(frame[is_early], -pressure_altitude_ft(1030))
    found = traffic_of(pressure, read_low(frame[~is_early], 0, "true_altitude_ft"), qnh_hpa=1030)
    assert heights_ft(found) == pytest.approx([AT_3000_M_FT] * 6, abs=0.2)
    assert "differ in their kind of altitude" in found.flights.report.warnings[0]


# With reports 2 s apart, a step is abrupt above 50 ft + 2 s × 40 ft/s, or below −50 ft.
@pytest.mark.parametrize(
    ("flights", "ground"),
    [
        ([[200, 135, 0, 0]], [2, 3]),
        ([[200, 125, 0, 0]], []),
        ([[0, 0, 135, 200]], [0, 1]),
        ([[-40, -55, 0]], [2]),
        ([[-40, -45, 0, 0]], []),
        ([[300, 0, 0, 300]], [1, 2]),
        ([[300, 0, 300]], []),
        ([[100, 0, 0, -100]], []),
        ([[20, 10, 0], [900, 900, 900], [0, 10, 20]], []),
        ([[400, 0, 0], [20, 0, 0]], [1, 2, 4, 5]),
        ([[400, 0, 0], *[[20, 0, 0]] * 5], [1, 2]),
    ],
)
def test_which_zeros_stand_for_the_ground(flights, ground):
    first = np.cumsum([0, *map(len, flights)])
    altitude_ft = np.concatenate(flights).astype(float)
    is_ground = altitudes.ground_zeros(first, 1000 + 2.0 * np.arange(first[-1]), altitude_ft)
    assert np.flatnonzero(is_ground).tolist() == ground


@pytest.mark.parametrize(("readings", "kind"), [(5, altitudes.TRUE), (4, altitudes.PRESSURE)])
def test_a_file_is_read_by_the_best_altitude_that_half_of_it_has(readings, kind):
    true_ft = np.where(np.arange(10) < readings, 1.0, np.nan)
    frame = pd.DataFrame({altitudes.GEOMETRIC: 1.0, altitudes.PRESSURE: 1.0, altitudes.TRUE: true_ft})
    assert {altitudes.KINDS[index] for index in altitudes.kinds_of_reports(frame)} == {kind}


def test_the_geoid_is_straight_between_its_nodes():
    # The geoid is steep over the Puerto Rico trench.
    corners_m = np.array([[geoid.height_m(lat, lon) for lon in (-66.25, -66)] for lat in (18.5, 18.75)])
    assert np.ptp(corners_m) > 3
    expected_m = np.array([0.8, 0.2]) @ corners_m @ np.array([0.4, 0.6])
    assert geoid.height_m(18.55, -66.1) == pytest.approx(expected_m)
