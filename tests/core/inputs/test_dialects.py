"""One data set of each kind, written in random combinations of dialects.

The reader must give the numbers that were written. It may refuse only a dialect that is truly ambiguous,
with a message that names that cause, and must then give the numbers once it has the answer.
"""

import csv
import datetime
import gzip
import io
import json
import random
import re
from dataclasses import dataclass, field

import numpy as np
import openpyxl
import pytest

from aerorisk import InputError
from support.reading import read, reports

COMBINATIONS = 60
# A day that could as well be a month, and a start that takes every log past midnight in some zone.
START = datetime.datetime(2024, 5, 6, 23, 59, tzinfo=datetime.UTC)


@dataclass
class Draft:
    """A table being written. `doubts` maps the pattern of a fair refusal to the options that answer it."""

    rng: random.Random
    columns: list = field(default_factory=list)
    doubts: dict = field(default_factory=dict)

    def add(self, header, cells):
        self.columns.append((header, list(cells)))

    def number(self, name, values, spellings, bare=None):
        """spellings: each header with its conversion. bare: a header without a unit, and that unit."""
        header, convert = self.rng.choice(list(spellings.items()))
        if bare and self.rng.random() < 0.15:
            header, convert = bare[0], float
            self.doubts[f"unit of column '{header}' is not stated"] = {"units": {name: bare[1]}}
        self.add(header, (round(convert(value), 7) for value in values))

    def angle(self, axis, values, style):
        letters = "NS" if axis == "Latitude" else "EW"
        sides = [letters[value < 0] for value in values]
        sizes = [abs(value) for value in values]
        parts = [(int(size), int(size * 60 % 60), round(size * 3600 % 60, 5)) for size in sizes]
        if style == "signed":
            self.add(self.rng.choice([axis, axis[:3], f"{axis} (deg)"]), values)
        elif style == "header":
            self.add(f"{axis} ({sides[0]})", sizes)
        elif style == "column":
            self.add(axis, sizes)
            self.add("/".join(letters), sides)
        elif style == "split":
            for place, part in enumerate(("deg", "min", "sec")):
                self.add(f"{axis[:3]}_{part}", (each[place] for each in parts))
            self.add(f"{axis[:3]}_hemisphere", sides)
        else:
            width = 2 if axis == "Latitude" else 3
            layout = (
                "{0}°{1}'{2:.5f}\"{3}" if style == "symbols" else f"{{0:0{width}}}{{1:02}}{{2:08.5f}}{{3}}"
            )
            self.add(axis, (layout.format(*part, side) for part, side in zip(parts, sides, strict=True)))

    def position(self, lats, lons):
        style = self.rng.choice(["signed", "header", "column", "split", "symbols", "packed"])
        self.angle("Latitude", lats, style)
        self.angle("Longitude", lons, style)

    def times(self, header, seconds, exits=None):
        style = self.rng.choice(["epoch", "offset", "whole", "apart", "digits", "parts"])
        hours = self.rng.choice([0, 10, -5])
        zone = datetime.timezone(datetime.timedelta(hours=hours))
        date = self.rng.choice(["%Y-%m-%d", "%d %b %Y", "%d.%m.%Y", "%m/%d/%Y"])
        clock = "%H%M%S" if style == "digits" else self.rng.choice(["%H:%M:%S", "%I:%M:%S %p"])
        suffix = f" (UTC{hours:+})" if hours else self.rng.choice(["", " (UTC)", "_utc"])
        if hours and self.rng.random() < 0.3:
            suffix = " (local)"
            self.doubts["is in local time"] = {"timezone": f"{hours:+03}:00"}
        self.doubts["day or the month first"] = {"day_first": date != "%m/%d/%Y"}

        def spelled(layout, offsets=seconds):
            return [
                f"{(START + datetime.timedelta(seconds=each)).astimezone(zone):{layout}}" for each in offsets
            ]

        for name, offsets in [(header, seconds), *([("exit_time", exits)] if exits else [])]:
            if style == "epoch":
                self.add(name, (int(START.timestamp() + each) for each in offsets))
            elif style == "offset":
                self.add(name, spelled("%Y-%m-%dT%H:%M:%S%z", offsets))
            else:
                self.add(name + suffix, spelled(f"{date} {clock}" if style == "whole" else clock, offsets))
        if style in ("apart", "digits"):
            self.add(self.rng.choice(["date", "flight_date"]), spelled(date))
        if style == "parts":
            for part, layout in (("year", "%Y"), ("month", "%m"), ("day", "%d")):
                self.add(part, spelled(layout))

    def saved(self):
        rng = self.rng
        count = len(self.columns[0][1])
        self.columns.insert(0, (rng.choice(["id", "row"]), list(range(1, count + 1))))
        self.add("remark", (rng.choice(["", "checked", "à revoir; 12, 13"]) for _ in range(count)))
        turn = rng.choice([0, 1, -1])
        columns = self.columns[turn:] + self.columns[:turn]
        case = rng.choice([str, str.upper, str.lower])
        headers = [case(header) for header, _ in columns]
        rows = list(zip(*(cells for _, cells in columns), strict=True))
        form = rng.choice(["json", "excel", ",", ",", ";", ";", "\t", "|"])
        if form == "json":
            return json.dumps([dict(zip(headers, row, strict=True)) for row in rows]).encode()
        lines = [*rng.choice([[], [["Wind and obstacle review"], []]]), headers, *rows]
        content = workbook(lines) if form == "excel" else self.delimited(lines, form)
        return gzip.compress(content) if rng.random() < 0.2 else content

    def delimited(self, lines, separator):
        rng = self.rng
        mark = rng.choice(".,") if separator != "," else "."
        self.doubts["decimal mark or a thousands"] = {"decimal": mark}
        lines = [
            [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in line]
            for line in lines
        ]
        text = io.StringIO()
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n").writerows(lines)
        written = text.getvalue()
        if quoting == csv.QUOTE_MINIMAL and lines[-len(self.columns[0][1]) - 1][-1].lower() == "remark":
            written = written.replace("checked", '"checked', rng.randrange(3))
        written = written.replace("\n", rng.choice(["\n", "\r\n", "\n\n", "\n# seen\n"]))
        return written.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def workbook(lines):
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append(line)
    packed = io.BytesIO()
    book.save(packed)
    return packed.getvalue()


def feet(metres):
    return metres / 0.3048


def tracks(draft):
    seconds = [7 * step + 1000 * flight for flight in range(2) for step in range(14)]
    lats = [round(-37.6013 - 0.0021 * step, 6) for step in range(28)]
    lons = [round(-70.8017 + 0.0007 * step, 6) for step in range(28)]
    metres = [900.5 - 11 * step for step in range(28)]
    draft.times(draft.rng.choice(["time", "timestamp"]), seconds)
    draft.position(lats, lons)
    headers = {"true_altitude_ft": feet, "Altitude (m MSL)": float, "True alt [ft]": feet}
    draft.number("true_altitude_ft", metres, headers, ("altitude msl", "m"))
    draft.add(draft.rng.choice(["icao24", "hex"]), ["4ca123"] * 14 + ["4ca456"] * 14)

    def check(content, **options):
        frame = reports(content, **options).frame
        assert (frame["time_s"] - START.timestamp()).tolist() == seconds
        np.testing.assert_allclose(frame[["lat_deg", "lon_deg"]].T, [lats, lons], rtol=0, atol=1e-7)
        np.testing.assert_allclose(frame["true_altitude_ft"] * 0.3048, metres, rtol=1e-6)
        assert frame["icao24"].nunique() == 2
        assert "flight_id" not in frame

    return check


def obstacles(draft):
    lats, lons, tops = [25.8007, 25.7995, 25.7987], [-80.3133, -80.3213, -80.3292], [30.5, 66.25, 1081.0]
    draft.add("Name", ["Mast", "Grue à tour", "Silo, east"])
    draft.position(lats, lons)
    draft.number("amsl_m", tops, {"amsl_m": float, "ELEV (ft)": feet, "Top (ft AMSL)": feet}, ("amsl", "m"))

    def check(content, **options):
        frame = read("obstacles", content, **options).frame
        assert frame["name"].tolist() == ["Mast", "Grue à tour", "Silo, east"]
        np.testing.assert_allclose(
            frame[["lat_deg", "lon_deg", "amsl_m"]].T, [lats, lons, tops], rtol=0, atol=1e-6
        )

    return check


def weather(draft):
    hours = range(30)
    seconds = [7219 * hour for hour in hours]
    directions = [70 * hour % 360 + 10 for hour in hours]
    speeds = [3.0 + hour % 17 for hour in hours]
    celsius = [hour % 9 - 2.5 for hour in hours]
    qnh = [1003.0 + hour / 2 for hour in hours]
    visibility = [np.nan if hour == 4 else 800.0 * hour for hour in hours]
    draft.times(draft.rng.choice(["time", "valid"]), seconds)
    draft.number(
        "",
        directions,
        {"wind_from_deg": int, "Wind direction (° true)": int, "wdir": lambda each: each // 10},
    )
    headers = {
        "sknt": float,
        "Wind speed (m/s)": lambda each: each * 1852 / 3600,
        "wind_kmh": lambda each: each * 1.852,
    }
    draft.number("wind_kt", speeds, headers, ("wind speed", "kt"))
    headers = {
        "Temp (°C)": float,
        "tmpf": lambda each: each * 1.8 + 32,
        "Temperature (K)": lambda each: each + 273.15,
    }
    draft.number("", celsius, headers)
    draft.number(
        "", qnh, {"QNH": float, "altimeter": lambda each: each / 33.863886, "qnh_pa": lambda each: each * 100}
    )
    missing = draft.rng.choice([-9999, 999_999, "////", "M", ""])
    draft.add("visibility_m", (missing if np.isnan(each) else int(each) for each in visibility))

    def check(content, **options):
        frame = read("weather", content, **options).frame
        assert (frame["time_s"] - START.timestamp()).tolist() == seconds
        found = frame[["wind_from_deg", "wind_kt", "temperature_c", "qnh_hpa", "visibility_m"]]
        np.testing.assert_allclose(found.T, [directions, speeds, celsius, qnh, visibility], rtol=0, atol=1e-4)

    return check


def landings(draft):
    intervals = [83 + 13 * (step % 7) for step in range(20)]
    seconds = np.cumsum([30, *intervals]).tolist()
    occupancy = [45 + step % 11 for step in range(21)]
    draft.times(
        "threshold_time", seconds, [start + length for start, length in zip(seconds, occupancy, strict=True)]
    )

    def check(content, **options):
        found = read("landings", content, **options)
        assert found.interval_s[:-1].tolist() == intervals
        assert found.rot_s.tolist() == occupancy

    return check


@pytest.mark.parametrize("write", [tracks, obstacles, weather, landings])
def test_any_combination_of_dialects_gives_the_clean_result_or_names_the_cause(write):
    unaided = 0
    for seed in range(COMBINATIONS):
        draft = Draft(random.Random(seed))
        check = write(draft)
        content = draft.saved()
        options = {}
        while True:
            try:
                check(content, **options)
                break
            except InputError as error:
                causes = [cause for cause in draft.doubts if re.search(cause, str(error), re.IGNORECASE)]
                assert causes, f"seed {seed}: {error}"
                options |= draft.doubts.pop(causes[0])
            except AssertionError as error:
                error.add_note(f"seed {seed}: {[header for header, _ in draft.columns]}")
                raise
        unaided += not options
    assert unaided > COMBINATIONS / 3
