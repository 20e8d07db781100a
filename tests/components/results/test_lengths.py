import plotly.graph_objects as go
import pytest

from aerorisk.components.results import theme, tiles
from aerorisk.components.results.blocks import Chart, Picker, Table
from aerorisk.components.results.lengths import Lengths
from aerorisk.core.study.findings import Check
from aerorisk.core.study.summary import Estimate, Summary

TO_FEET = Lengths.wanted("ft")


@pytest.mark.parametrize(
    ("sentence", "converted"),
    [
        ("Down to 3,048 m.", "Down to 3,048 m [10,000 ft]."),
        ("From −30.48 to 304.8 m out", "From −30.48 to 304.8 m [−100 to 1,000 ft] out"),
        ("It is 304.8 ± 3.048 m", "It is 304.8 ± 3.048 m [1,000 ± 10 ft]"),
        ("At 5 m/s, for 3 months, 2 m² and 500 ft", "At 5 m/s, for 3 months, 2 m² and 500 ft"),
    ],
)
def test_a_sentence_keeps_the_signed_figure_and_adds_the_other(sentence, converted):
    assert TO_FEET.sentence(sentence) == converted


def test_tiles_and_columns_change_with_their_labels():
    (tile,) = TO_FEET.summary(Summary("", estimates=(Estimate("Top", 30.48, "m", 0.0, 60.96),))).estimates
    assert (tile.reading, tile.interval, tile.note) == ("100.0 ft", "95%: 0.0 to 200.0", "30.48 m")
    table = TO_FEET.block(
        Table("", "", ("Top (m)", "Band (m)", "Count"), [(30.48, "1 to 2", 7), (None, "", 8)])
    )
    assert (table.columns, table.rows) == (
        ["Top (ft)", "Band (m)", "Count"],
        [[100, "1 to 2", 7], [None, "", 8]],
    )


def test_an_axis_changes_with_all_that_is_drawn_against_it():
    points = go.Scatter(x=[1, 2], y=[30.48, None], error_y={"array": [3.048, 0]}, hovertemplate="%{y:.0f} m")
    figure = theme.figure("Time (s)", "Height (m)", points, yaxis_range=[0, 304.8]).add_hline(60.96)
    feet = TO_FEET.block(Chart("", "", figure)).figure
    (trace,) = feet.data
    lengths = (trace.y[0], trace.error_y.array[0], feet.layout.shapes[0].y0, feet.layout.yaxis.range[1])
    assert lengths == pytest.approx((100, 10, 200, 1000))
    assert (feet.layout.yaxis.title.text, trace.hovertemplate) == ("Height (ft)", "%{y:.0f} ft")
    assert (list(trace.x), feet.layout.shapes[0].x1, figure.data[0].y[0]) == ([1, 2], 1, 30.48)


def test_captions_checks_pickers_and_categories_get_the_other_unit_too():
    check = Check("Surface", "misses", "Through by 3.048 m.")
    summary = TO_FEET.summary(Summary(verdict="", checks=(check,), conditions=("Under 30.48 m.",)))
    assert (summary.checks[0].sentence, *summary.conditions) == (
        "Through by 3.048 m [10 ft].",
        "Under 30.48 m [100 ft].",
    )
    picker = TO_FEET.table(
        Picker("", "", ("Layer", "Top (m AGL)", "Climb (m/s)"), [("0 to 304.8 m", 30.48, 2)])
    )
    assert picker.columns == ["Layer", "Top (ft AGL)", "Climb (m/s)"]
    assert picker.rows == [["0 to 304.8 m [0 to 1,000 ft]", 100, 2]]
    bars = theme.figure("Layer", "Share", go.Bar(x=["Below 304.8 m"], y=[1]))
    chart = TO_FEET.block(Chart("", "", bars, "Within 30.48 m."))
    assert (chart.caption, *chart.figure.data[0].x) == (
        "Within 30.48 m [100 ft].",
        "Below 304.8 m [1,000 ft]",
    )


def test_each_panel_of_a_replay_changes_by_its_own_axes():
    plan, profile = go.Scatter(x=[3.048], y=[6.096]), go.Scatter(x=[7], y=[30.48], xaxis="x2", yaxis="y2")
    second = {"xaxis2": {"title": "Time (s)"}, "yaxis2": {"title": "Height (m)"}}
    figure = theme.figure("East (m)", "North (m)", plan, profile, true_scale=True, **second)
    figure.frames = [{"traces": [1], "data": [{"type": "scatter", "x": [8], "y": [60.96]}]}]
    feet = TO_FEET.block(Chart("", "", figure)).figure
    drawn = [trace[letter][0] for trace in (*feet.data, *feet.frames[0].data) for letter in "xy"]
    assert drawn == pytest.approx([10, 20, 7, 100, 8, 200])


def test_a_figure_that_sets_inputs_keeps_their_units():
    chart = Chart("", "", theme.figure("Error (m)", "Wind (kt)"), sets_fields=("error", "wind"))
    assert TO_FEET.block(chart).figure is chart.figure


def test_the_tile_whose_corner_is_at_the_origin_of_the_globe():
    plan = {"lat_deg": -1e-9, "lon_deg": 0.0, "east_m_per_deg": 111_319.5, "north_m_per_deg": 111_319.5}
    tile = next(each for each in tiles.images(plan, "{z}/{x}/{y}") if each["source"] == "13/4096/4096")
    side_m = 40_075_017 / 2**13
    assert (tile["x"], tile["y"], tile["sizex"], tile["sizey"]) == pytest.approx(
        (0, 0, side_m, side_m), abs=0.1
    )
