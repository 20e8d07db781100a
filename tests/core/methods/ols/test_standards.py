import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.ols.standards import geometry, site, tables
from aerorisk.core.methods.ols.standards.surfaces import build, corridor
from aerorisk.core.methods.ols.standards.tables import STANDARDS

# Written by runway, where the product's tables go by dimension.
# Conical height, inner horizontal radius, inner edge now and in 1999, offset, divergence, transitional, legs.
LONG = (3000, 2, 3600, 2.5, 8400)
TABLE_4_1 = {
    ("non-instrument", 1): (35, 2000, 60, 60, 30, 10, 20, (1600, 5)),
    ("non-instrument", 2): (55, 2500, 80, 80, 60, 10, 20, (2500, 4)),
    ("non-instrument", 3): (75, 4000, 150, 150, 60, 10, 14.3, (3000, 3.33)),
    ("non-instrument", 4): (100, 4000, 150, 150, 60, 10, 14.3, (3000, 2.5)),
    **{("non-precision", code): (60, 3500, 140, 150, 60, 15, 20, (2500, 3.33)) for code in (1, 2)},
    ("non-precision", 3): (75, 4000, 280, 300, 60, 15, 14.3, LONG),
    ("non-precision", 4): (100, 4000, 280, 300, 60, 15, 14.3, LONG),
    **{
        ("precision-cat1", code): (60, 3500, 140, 150, 60, 15, 14.3, (3000, 2.5, 12_000, 3))
        for code in (1, 2)
    },
    **{
        (kind, code): (100, 4000, 280, 300, 60, 15, 14.3, LONG)
        for kind in ("precision-cat1", "precision-cat2-3")
        for code in (3, 4)
    },
}
TAKE_OFF = {
    1: (60, 30, 10, 380, 1600, 5),
    2: (80, 60, 10, 580, 2500, 4),
    **dict.fromkeys((3, 4), (180, 60, 12.5, 1200, 15_000, 2)),
}
PART_77 = {
    "visual-utility": (250, 5000, (1250, 5000, 20)),
    "visual": (500, 5000, (1500, 5000, 20)),
    "non-precision-utility": (500, 5000, (2000, 5000, 20)),
    "non-precision": (500, 10_000, (3500, 10_000, 34)),
    "non-precision-low": (1000, 10_000, (4000, 10_000, 34)),
    "precision": (1000, 10_000, (16_000, 10_000, 50, 40_000, 40)),
}
RUNWAYS = [("KLGA", "04"), ("KLGA", "22"), ("KDEN", "35L"), ("KDEN", "17R"), ("SLLP", "10"), ("LFPO", "06")]


def by_surface(sheet):
    assert all(item.reference for item in sheet)
    return {
        name: tuple(item.value for item in sheet if item.surface == name)
        for name in {item.surface for item in sheet}
    }


def surfaces_at(airport, runway, standard, **changes):
    result = aerorisk.run(
        {"analysis": "ols", "airport": airport, "runway": runway, "standards": [standard], **changes}
    )
    return result, site.surfaces_of(result)[standard]


@pytest.mark.parametrize(("kind", "code"), TABLE_4_1)
def test_every_cell_of_annex_14(kind, code):
    conical, radius, edge, edge_1999, offset, divergence, side, legs = TABLE_4_1[kind, code]
    for edition, inner_edge in (("annex14", edge), ("annex14-1999", edge_1999)):
        expected = {
            "Conical": (5, conical),
            "Inner horizontal": (45, radius),
            "Approach": (inner_edge, offset, divergence, *legs),
            "Transitional": (side,),
            "Take-off climb": TAKE_OFF[code],
        }
        if kind.startswith("precision"):
            parts = (
                [(90, 60, 900, 2.5), (40,), (90, 10, 4)]
                if code < 3
                else [(120, 60, 900, 2), (33.3,), (120, 1800, 10, 3.33)]
            )
            expected |= zip(("Inner approach", "Inner transitional", "Balked landing"), parts, strict=True)
        assert by_surface(tables.annex14(edition, kind, code)) == expected


@pytest.mark.parametrize(
    ("is_instrument", "group", "width_m", "edge_m"),
    [
        (False, "I", 23, 60),
        (False, "I", 25, 80),
        (False, "I", 40, 100),
        (False, "IIA-IIB", 148 * 0.3048, 100),
        (False, "IIA-IIB", 50, 110),
        (False, "IIC", 50, 110),
        (True, "I", 40, 125),
        (True, "IIA-IIB", 40, 140),
        (True, "IV", 60, 185),
    ],
)
def test_a_wide_runway_widens_the_inner_edge_from_2030(is_instrument, group, width_m, edge_m):
    assert by_surface(tables.annex14_2030(is_instrument, group, width_m))["Approach"][0] == edge_m


def test_an_unpaved_runways_primary_surface_ends_with_it():
    assert by_surface(tables.part77("visual", is_paved=False))["Primary"] == (500, 0)


def test_the_footnotes_of_annex_14():
    assert by_surface(tables.annex14("annex14-amendment18", "non-instrument", 3))["Approach"][0] == 110
    wide = by_surface(tables.annex14("annex14", "precision-cat1", 4, letter_f=True, turns=True))
    assert (wide["Inner approach"][0], wide["Balked landing"][0], wide["Take-off climb"][3]) == (
        140,
        140,
        1800,
    )


@pytest.mark.parametrize(
    ("group", "edge", "visual"),
    [("I", 110, (60, 30, 10, 1600, 5)), ("IIA-IIB", 125, (80, 60, 10, 2500, 4))]
    + [
        (group, edge, (visual, 60, 10, 2500, 3.33))
        for group, edge, visual in (("IIC", 155, 100), ("III", 175, 125), ("IV", 185, 135), ("V", 200, 150))
    ],
)
def test_every_cell_of_the_2030_surfaces(group, edge, visual):
    assert by_surface(tables.annex14_2030(True, group)) == {
        "Approach": (edge, 60, 10, 4500, 3.33),
        "Transitional": (20, 60),
    }
    assert by_surface(tables.annex14_2030(False, group)) == {"Approach": visual, "Transitional": (20, 60)}


@pytest.mark.parametrize("runway", PART_77)
def test_every_cell_of_part_77(runway):
    width, radius, approach = PART_77[runway]
    side = (7, 5000) if runway == "precision" else (7,)
    expected = {
        "Horizontal": (150, radius),
        "Conical": (20, 4000),
        "Primary": (width, 200),
        "Approach": approach,
        "Transitional": side,
    }
    assert by_surface(tables.part77(runway)) == expected


@pytest.mark.parametrize(
    "corner",
    [(281, 49, 0), (-286, 135, 0), (-900, 205, 0), (10_807, 96, 300), (5438, 911, 300), (-12_900, 3001, 300)],
)
def test_the_pans_ops_surfaces_have_their_published_corners(corner):
    corners = np.concatenate(
        [
            face
            for surface in surfaces_at("KLGA", "04", "pans-ops", preset="none")[1]
            for face in surface.faces
        ]
    )
    assert np.linalg.norm(corners - corner, axis=1).min() < 2


@pytest.mark.parametrize(("airport", "runway"), RUNWAYS)
@pytest.mark.parametrize("standard", ["annex14", "annex14-1999", "part77"])
def test_surfaces_meet_without_gaps_or_steps(airport, runway, standard):
    result, _ = surfaces_at(airport, runway, standard, preset="none")
    surfaces = build(result.ends[:2], result.sheets)[standard]
    x, y = np.meshgrid(np.arange(result.layout.end_m - 2300, 2300, 111.0), np.arange(-3000, 3001, 10.0))
    heights = geometry.lowest([s for s in surfaces if "Take-off" not in s.name and s.role != "inner"], x, y)
    assert np.isfinite(heights).all()
    assert np.abs(np.diff(heights, axis=0)).max() <= 10 * 0.1431
    np.testing.assert_allclose(heights, heights[::-1], atol=0.01)


@pytest.mark.parametrize(
    ("airport", "runway", "opposite"), [("KLGA", "04", "22"), ("KDEN", "35L", "17R"), ("LFPO", "06", "24")]
)
def test_an_obstacle_penetrates_as_much_from_either_direction(airport, runway, opposite):
    place, rng = surfaces_at(airport, runway, "annex14")[0].place, np.random.default_rng(4)
    obstacles = [
        {
            "name": str(number),
            "lat_deg": place.lat_deg + north,
            "lon_deg": place.lon_deg + east,
            "height_m": place.elevation_m + 60,
            "above": "sea level",
        }
        for number, (north, east) in enumerate(rng.normal(0, 0.012, (60, 2)))
    ]
    depths = (
        {
            each.name: each.penetrations_m[0]
            for each in surfaces_at(airport, name, "annex14", obstacles=obstacles, preset="none")[0].obstacles
        }
        for name in (runway, opposite)
    )
    assert next(depths) == pytest.approx(next(depths), abs=0.3)


def test_the_approach_surface_starts_at_the_displaced_threshold():
    result, surfaces = surfaces_at("LFPO", "06", "annex14")
    assert result.layout.start_m == pytest.approx(300, abs=2)
    heights = geometry.lowest(corridor(surfaces, "06", False), [60, 3060, 6660, 15_000], 0)
    np.testing.assert_allclose(heights, [0, 60, 150, 150])


def test_the_take_off_surface_widens_to_1200_m_and_runs_on_to_15_km():
    """From 180 m at 12.5% a side, it has its final width after 4,080 m."""
    result, surfaces = surfaces_at("KDEN", "35L", "annex14")
    climb = corridor(surfaces, "35L", True)
    along_m = np.array([2000, 2000, 4080, 4080, 14_999, 14_999, 15_001])
    aside_m = np.array([339, 341, 599, 601, 599, 601, 0])
    heights = geometry.lowest(climb, result.layout.end_m - 60 - along_m, aside_m)
    assert np.isfinite(heights).tolist() == [True, False, True, False, True, False, False]
    assert heights[4] - heights[0] == pytest.approx(0.02 * 12_999)


def test_the_balked_landing_surface_climbs_at_1_in_30_to_the_inner_horizontal():
    surfaces = surfaces_at("KLGA", "04", "annex14")[1]
    balked = [each for each in surfaces if each.name.startswith("Balked landing")]
    level_m = geometry.lowest([each for each in surfaces if each.name == "Inner horizontal"], 0, 1000)
    heights = geometry.lowest(balked, -1801 - np.arange(3000.0), 0)
    heights = heights[np.isfinite(heights)]
    assert np.diff(heights) == pytest.approx(0.0333)
    assert heights[-1] == pytest.approx(level_m, abs=0.05)


def test_the_inner_transitional_surface_rises_at_1_in_3_from_the_edge_of_the_free_zone():
    """Beside the inner approach, the runway and the balked landing surface, 30 m out from each."""
    result, surfaces = surfaces_at("KDEN", "35L", "annex14")
    inner = [each for each in surfaces if each.name == "Inner transitional 35L"]
    height_at = result.layout.height_at
    edge_m = np.array([0.02 * 440, 0.02 * 40, height_at(-1000), height_at(-1800) + 0.0333 * 300])
    heights = geometry.lowest(inner, [500, 100, -1000, -2100], [90, -90, 90, 120])
    assert heights == pytest.approx(edge_m + 0.333 * 30, abs=0.05)


@pytest.mark.parametrize("standard", STANDARDS)
def test_every_standard_lies_under_the_glide_path(standard):
    section = surfaces_at("CYOW", "07", standard)[0].sections[3]
    assert 0 < section.comparisons[0].height_m < section.height_median_m
