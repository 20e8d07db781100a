"""The upload dialog points to its own boxes, where the command line names what to type."""

import json

import pytest
from plotly.io.json import to_json_plotly

from aerorisk.components.layout import upload
from aerorisk.core.storage import datakinds
from aerorisk.core.storage.datakinds import NeedsOptionsError, ReadOptions
from support.reading import read

WEATHER = "time,wind_from_deg,wind_kt,temperature_c\n"


def boxes(node):
    """The properties of every box under a node of the dialog."""
    if isinstance(node, list):
        return [box for child in node for box in boxes(child)]
    if not isinstance(node, dict):
        return []
    return [node["props"]] if "error" in node["props"] else boxes(node["props"].get("children"))


@pytest.mark.parametrize(
    ("text", "typed", "pointed", "marked"),
    [
        (
            WEATHER.replace("wind_kt", "Vent") + "0,90,5,10",
            "columns.wind_kt",
            "box “wind_kt”",
            "columns:wind_kt",
        ),
        (WEATHER.replace("_kt", "") + "0,90,5,10", "units.wind_kt", "unit box of “wind_kt”", "units:wind_kt"),
        (WEATHER + "01/02/2024 10:00,90,5,10", "day_first", "box “Dates”", "day_first"),
        (WEATHER + "2024-02-01 10:00 CST,90,5,10", "set timezone", "box “Time zone”", "timezone"),
        (WEATHER.replace(",", ";") + "0;90;5;1,250", "set decimal", "box “Decimal mark”", "decimal"),
    ],
)
def test_a_question_names_and_marks_its_box(text, typed, pointed, marked):
    with pytest.raises(NeedsOptionsError, match=typed) as raised:
        read("weather", text)
    content = json.loads(
        to_json_plotly(upload.shown("weather", raised.value.preview, ReadOptions(), str(raised.value)))
    )
    message = json.dumps(content[0], ensure_ascii=False)
    assert pointed in message
    assert typed not in message
    assert [box["id"]["name"] for box in boxes(content) if box["error"]] == [marked]


@pytest.mark.parametrize(
    ("written", "times"),
    [
        ((1_714_950_000, 1_714_950_095), ["2024-05-05 23:00:00", "2024-05-05 23:01:35"]),
        (("06:31:30", "06:33:05"), ["6:31:30", "6:33:05"]),
    ],
)
def test_the_preview_shows_times_as_times(written, times):
    landings = read("landings", "threshold_time,rot_s\n" + "".join(f"{time},50\n" for time in written))
    assert [row["threshold_time"] for row in datakinds.get("landings").preview(landings).rows] == times
