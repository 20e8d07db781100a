"""Weather files: METARs and archives as they come, and their check against an airport and its flights."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from aerorisk import InputError
from aerorisk.core.base import remarks
from aerorisk.core.inputs import weather
from aerorisk.core.inputs.airports import TypedRunway, with_typed
from support.reading import notes, read

MIAMI = replace(with_typed(None, [TypedRunway(lat_deg=25.8, lon_deg=-80.3)], "layout"), code="KMIA")
# 2024-03-14 00:00 UTC is 19,796 days after 1970 began.
MIDNIGHT = 19_796 * 86_400
BODY = "11008G20KT 3000 BR BKN008 M02/M05 Q1031"
METAR = f"METAR KMIA 140053Z {BODY}"
OBSERVED = {
    "time_s": MIDNIGHT + 53 * 60,
    "wind_from_deg": 110,
    "wind_kt": 8,
    "gust_kt": 20,
    "temperature_c": -2,
    "qnh_hpa": 1031,
    "visibility_m": 3000,
    "ceiling_ft": 800,
}
ISD = (
    '"STATION","DATE","LATITUDE","LONGITUDE","WND","CIG","VIS","TMP","MA1","OC1","REM"\n'
    '"72202012839","2024-03-14T00:53:00","25.79","-80.32","110,5,N,0041,5","00244,5,M,N","003000,5,N,5",'
    '"-0020,5","10310,5,10300,5","0103,5",'
)
TABLE = "time,wind_from_deg,wind_kt,temperature_c"


def hourly(bodies, station="KMIA"):
    return "".join(
        f"20240314{hour:02}00 {station} 14{hour:02}00Z {body}=\n" for hour, body in enumerate(bodies)
    )


def rows(cells, extra=""):
    times = (MIDNIGHT + 3600 * hour for hour in range(len(cells)))
    return f"{TABLE}{extra}\n" + "".join(f"{time},{row}\n" for time, row in zip(times, cells, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        f"202403140053 {METAR} INTER 0300/0600 25030G45KT 0800 TSRA BKN002=",
        f"202403140053 {METAR} FM0300 0500 FG VV001=",
        f"202403140053 {METAR} AMB BECMG OVC001 RMK A2942",
        f"Wind speed, wind direction, temperature\n\n202403140053 {METAR}=",
        f"2024/03/14 00:53\n{METAR}",
        f"14/03/2024 00:53-> {METAR}=",
        f"KMIA,2024,03,14,00,53,{METAR}=",
        f"202403140053 {METAR.replace(' BKN', chr(10) + '    BKN')}=",
        f"202403140053 {METAR.replace(' 3000', chr(10) + '3000')}=",
        f"202403140053 {METAR.lower()}",
        f"202403140053 {METAR.replace('0053Z', '0053').replace('KT', ' KT').replace('Q', 'Q ')}",
        "202403140053 KMIA 140053Z 11008G20KT 080V140 R09/0600 3000 1200NE XYZ M02/// BKN008CB Q1031",
        f"202403140053 {METAR}=\n202403140053 TAF KMIA 140053Z 1401/1506 27030KT 9999\n  BECMG 1403/1405 "
        "BKN001=",
        f"202403140053 {METAR.replace('Q1031', 'Q1001')}=\n202403140053 METAR COR KMIA 140053Z {BODY}=",
        f"202403140053 KMIA 140053Z CCB {BODY}=\n202403140053 KMIA 140053Z CCA {BODY[:-2]}01=",
        json.dumps(
            [
                {
                    "icaoId": "KMIA",
                    "obsTime": OBSERVED["time_s"],
                    "temp": -2,
                    "wdir": 110,
                    "wspd": 8,
                    "rawOb": METAR,
                }
            ]
        ),
        f"valid,text\n2024-03-13 19:53,{METAR}",
        f'{ISD}"MET06503/13/24 19:53:00 {METAR}"',
        f'{ISD}""',
        "station,valid,tmpc,drct,sknt,gust,qnh_hpa,vis_m,skyc1,skyc2,skyl1,skyl2\n"
        'MIA,2024-03-14 00:53,-2,110,8,20,"1,031",3000,FEW,OVC,300,800',
        "date,hour,minute,wind dir,wind speed (kt),gust,temp_c,altimeter,vis (km),ceiling_ft\n"
        "2024-03-14,0,53,110,8,20,-2,30.446,3,800",
    ],
)
def test_one_observation_however_it_is_written(text):
    [row] = read("weather", text).frame[list(OBSERVED)].to_dict("records")
    assert row == pytest.approx(OBSERVED, abs=0.6)


@pytest.mark.parametrize(
    ("groups", "name", "value"),
    [
        ("27010MPS 9999", "wind_kt", 10 * 3600 / 1852),
        ("27037KMH 9999", "wind_kt", 37 / 1.852),
        ("VRB03KT CAVOK", "visibility_m", 10_000),
        ("00000KT 1 1/2SM", "visibility_m", 1.5 * 1609.344),
        ("00000KT 11/2SM", "visibility_m", 1.5 * 1609.344),
        ("00000KT 3/16SM", "visibility_m", 3 / 16 * 1609.344),
        ("00000KT M1/4SM", "visibility_m", 0.25 * 1609.344),
        ("00000KT P6SM", "visibility_m", 6 * 1609.344),
        ("00000KT 25KM", "visibility_m", 25_000),
        ("00000KT 9999 FEW003 OVC020 BKN012", "ceiling_ft", 1200),
        ("00000KT 9999", "qnh_hpa", 1013.21),
        ("00000KT 9999", "temperature_c", -1.7),
    ],
)
def test_groups_and_their_units(groups, name, value):
    frame = read("weather", hourly([f"{groups} M02/M05 A2992 RMK T10171050"])).frame
    assert frame[name][0] == pytest.approx(value, abs=0.01)


def test_an_unknown_visibility_or_sky_is_neither_imc_nor_vmc():
    groups = ("//// // //////", "9999 //////", "9999 NCD", "2000 //////", "//// OVC004")
    found = read("weather", hourly([f"AUTO 17008KT {each} 14/10 Q1002" for each in groups]))
    np.testing.assert_array_equal(weather.is_imc(found.frame), [np.nan, np.nan, 0, 1, 1])
    cells = [f"170,8,14,{visibility}" for visibility in (-9999, -1, "////", 9999, 999)]
    found = read("weather", rows(cells, ",visibility_m"))
    np.testing.assert_array_equal(weather.is_imc(found.frame), [np.nan, np.nan, np.nan, 0, 1])
    assert "2 cells of" in notes("weather", found)


def test_every_report_left_out_is_counted():
    text = hourly([BODY, "NIL", "11008KT 9999 Q1031", "11008KT 9999 14/10 Q0131"]) + hourly([BODY])
    found = read("weather", f"{text}KMIA 142575Z {BODY}=\nKMIA 1405Z {BODY}=\n")
    assert len(found.frame) == 2
    said = notes("weather", found)
    for count in (
        "1 report left out: NIL",
        "1 report left out: no wind speed or temperature",
        "1 report left out: repeated",
        "QNH of 1 report was left out as impossible",
        "1 METAR with an impossible time",
        "1 line without a METAR skipped, the first at line 7",
    ):
        assert count in said


def test_a_pressure_with_a_wrong_digit_is_left_out_but_a_deep_low_is_not():
    def pressures(values):
        found = read("weather", hourly([f"11008KT 9999 14/10 Q{value:04}" for value in values]))
        return found.frame["qnh_hpa"].fillna(0).tolist()

    assert pressures([1030, 1020, 1031]) == [1030, 0, 1031]
    assert pressures([990, 980, 965, 960, 975]) == [990, 980, 965, 960, 975]


def test_reports_under_one_date_run_into_the_next_month():
    found = read("weather", f"2024-03-31\nKMIA 312300Z {BODY}\nKMIA 010000Z {BODY}\nKMIA 030000Z {BODY}")
    assert (found.frame["time_s"] - MIDNIGHT).tolist() == [18 * 86_400 - 3600, 18 * 86_400, 20 * 86_400]


def test_directions_in_tens_of_degrees():
    tens = [7 * hour % 36 + 1 for hour in range(60)]
    found = read("weather", rows([f"{each},8,14" for each in tens]))
    assert found.frame["wind_from_deg"].tolist() == [10 * each for each in tens]
    few = rows([f"{each},8,14" for each in tens[:8]])
    with pytest.raises(InputError, match="tens of degrees"):
        read("weather", few)
    with pytest.raises(InputError, match="tens of degrees"):
        read("weather", rows(["27,8,14"] * 4).replace("wind_from_deg", "wdir"))
    assert read("weather", few, units={"wind_from_deg": "tens"}).frame["wind_from_deg"][1] == 80
    assert read("weather", few, units={"wind_from_deg": "deg"}).frame["wind_from_deg"][1] == 8


def test_a_value_out_of_range_names_the_unit_that_would_fit():
    with pytest.raises(InputError, match=r"29\.92.*inHg"):
        read("weather", rows(["170,8,14,29.92"], ",qnh_hpa"))
    with pytest.raises(InputError, match=r"288.*in K"):
        read("weather", rows(["170,8,288"]))


def test_the_airports_own_station_is_taken_out_of_several():
    found = read("weather", hourly(["29020KT 9999 14/10"] * 3, "KFLL") + hourly([BODY] * 2))
    with pytest.raises(InputError, match="several stations"):
        found.at(np.array([MIDNIGHT]))
    with remarks.collected() as heard:
        own = weather.at_airport(found, MIAMI)
    assert own.frame["wind_kt"].tolist() == [8, 8]
    assert (own.station, own.is_stand_in, heard.warnings) == ("KMIA", False, [])
    assert heard.notes == ["3 weather reports of stations other than KMIA left out."]
    with pytest.raises(InputError, match="none is that of KTPA"):
        weather.at_airport(found, replace(MIAMI, code="KTPA"))


@pytest.mark.parametrize(
    ("station", "is_own"), [("KMIA", True), ("MIA", True), ("YMIA", False), ("FLL", False)]
)
def test_another_stations_weather_draws_a_warning(station, is_own):
    with remarks.collected() as heard:
        found = weather.at_airport(read("weather", rows([f"170,8,14,{station}"], ",station")), MIAMI)
    assert found.is_stand_in != is_own
    assert [station in warning for warning in heard.warnings] == ([] if is_own else [True])


def test_a_numbered_station_is_placed_by_its_position():
    assert not weather.at_airport(read("weather", f'{ISD}""'), MIAMI).warnings
    [warning] = weather.at_airport(read("weather", f'{ISD.replace("25.79", "26.8")}""'), MIAMI).warnings
    assert "111 km away" in warning


def test_station_pressure_and_fahrenheit_draw_a_warning():
    high = with_typed(None, [TypedRunway(elevation_ft=2000)], "layout")
    assert "QFE" in weather.at_airport(read("weather", rows(["170,8,14,943"], ",qnh_hpa")), high).warnings[0]
    assert not weather.at_airport(read("weather", rows(["170,8,14,992"], ",qnh_hpa")), high).warnings
    assert "°F" in weather.at_airport(read("weather", rows(["170,8,55"])), high).warnings[0]


def test_the_weathers_dates_are_checked_against_the_flights():
    found = read("weather", hourly([BODY] * 3))
    flights_s = MIDNIGHT + np.array([1800.0, 5400])
    assert not weather.coverage_warnings(found, flights_s)
    assert "2 of the 2 flights" in weather.coverage_warnings(found, flights_s + 86_400)[0]
    assert "no time zone" in weather.coverage_warnings(found, flights_s, unzoned=True)[0]
    assert "tracks have no dates" in weather.coverage_warnings(found, flights_s - MIDNIGHT)[0]


def undated(days, hours=range(24)):
    """The pressure tells each report's day."""
    reports = (
        f"KMIA {day:02}{hour:02}00Z 11008KT 9999 14/10 Q{1000 + day}" for day in days for hour in hours
    )
    return read("weather", "\n".join(reports))


def test_metars_without_a_month_are_joined_to_flights_by_their_day():
    found = undated([31, 1, 2])
    # 31 March at 23:10, 1 April at 06:00, 2 April at noon, and 3 April, which has no report.
    flights_s = MIDNIGHT + 86_400 * np.array([17.965, 18.25, 19.5, 20.5])
    np.testing.assert_array_equal(found.at(flights_s)["qnh_hpa"], [1031, 1001, 1002, np.nan])
    assumed, gap = weather.coverage_warnings(found, flights_s)
    assert "no month or year" in assumed
    assert "1 of the 4 flights" in gap
    assert weather.KIND.preview(found).rows[1]["time_s"] == "day 01, 01:00"


def test_the_dates_are_named_where_the_day_alone_is_ambiguous():
    with pytest.raises(InputError, match="only the day of the month, and the flights are of several months"):
        weather.coverage_warnings(undated([14]), MIDNIGHT + 86_400 * np.array([0.5, 31.5]))
    two_months = read("weather", re.sub(r"(?m)^\d+ ", "", hourly([BODY] * 4) + hourly(["29020KT 14/10"] * 4)))
    assert two_months.at(np.array([MIDNIGHT + 60.0]))["wind_kt"].isna().all()
    assert (
        "no dates with month and year"
        in weather.coverage_warnings(two_months, np.array([MIDNIGHT + 60.0]))[0]
    )


def test_real_metars_decode_to_the_archives_own_columns(samples):
    archive = pd.read_csv(samples / "jfk-asos.txt", na_values="M", comment="#", low_memory=False)
    archive = archive.drop_duplicates("valid", keep=False).iloc[::4]
    found = read("weather", "\n".join(archive["valid"] + " " + archive["metar"])).frame
    archive = archive.assign(time_s=(pd.to_datetime(archive["valid"]) - pd.Timestamp(0)).dt.total_seconds())
    both = found.merge(archive, on="time_s")
    assert len(both) > 0.99 * len(archive.dropna(subset=["sknt", "tmpf"]))
    for ours, theirs, slack in (
        ("wind_kt", both["sknt"], 0),
        ("wind_from_deg", both["drct"], 0),
        ("gust_kt", both["gust"], 0),
        ("temperature_c", (both["tmpf"] - 32) / 1.8, 0.3),
        ("qnh_hpa", both["alti"] * 33.8639, 0.01),
        ("visibility_m", both["vsby"] * 1609.344, 10),
    ):
        assert np.isclose(both[ours], theirs, rtol=0, atol=slack, equal_nan=True).mean() > 0.999, ours
