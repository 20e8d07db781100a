"""The obstacle studies and results of earlier releases."""

import math
from collections.abc import Mapping
from typing import Any

CORRECTIONS = {
    "2.0.0": (
        "The risk is bounded over heavy tails and counts go-arounds, and obstacles are held against the "
        "surfaces of every runway.",
        "Some ordinary files were misread, and some runways had a threshold in the wrong place.",
    ),
    "3.0.0": (
        "The rule in force decides the finding: Part 77 in the United States. Obstacles are assessed against "
        "the flights of every runway, by a bound that uses their own width.",
    ),
}


def wrong_defaults(values: Mapping[str, Any], edition: int) -> tuple[str, ...]:
    """Annex 14 stood in for Part 77, which stayed at precision, and Ottawa's flights stood in everywhere."""
    is_elsewhere = str(values["airport"]).upper() not in ("", "CYOW")
    if edition == 1:
        return ("part77_runway", "preset", "standards") if is_elsewhere else ("part77_runway",)
    return ("part77_runway", "standards")


def study(values: dict[str, Any]) -> dict[str, Any]:
    return values


def result(computed: Mapping[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    """Tops were given above the study's threshold, and the flights were those of one runway and operation."""
    if not stored.get("ends"):
        _with_both_ends(computed, stored)
    runway = stored["place"]["runway"]
    stored["operation"] = computed["operation"] if computed["tracks"] else "approach"
    stored["reach"] = stored.get("reach") or {}
    for each in stored["obstacles"]:
        each["base_runway"] = runway
    if cut := stored.get("cut"):
        y_m = stored["obstacles"][cut["obstacle"]]["y_m"]
        cut |= {"runway": runway, "operation": stored["operation"], "obstacle_y_m": y_m}
    stored["total_through"] = stored.get("total")
    return stored


def _with_both_ends(computed: Mapping[str, Any], stored: dict[str, Any]) -> None:
    """Release 1 stored one end of one runway, and neither a plan nor each obstacle's worst surface."""
    own, place = stored["layout"], stored["place"]
    threshold_m = own["opposite_threshold_m"]
    rise_m = own["end_height_m"] * threshold_m / own["end_m"]
    opposite = {
        "name": own["opposite"],
        "opposite": own["name"],
        "start_m": threshold_m - own["end_m"],
        "end_m": threshold_m - own["start_m"],
        "opposite_threshold_m": threshold_m,
        "start_height_m": own["end_height_m"] - rise_m,
        "end_height_m": own["start_height_m"] - rise_m,
        "datum_m": own["datum_m"] - rise_m,
    }
    stored["ends"] = [
        {"layout": own},
        {"layout": opposite, "x_m": threshold_m, "z_m": rise_m, "turn_deg": 180},
    ]
    stored["sheets"] = [stored["dimensions"]]
    heading = math.radians(place["heading_deg"])
    start, end = (
        (-own[name] * math.sin(heading), -own[name] * math.cos(heading)) for name in ("start_m", "end_m")
    )
    runways = [
        {
            "name": layout["name"],
            "start_m": first,
            "end_m": last,
            "width_m": 45,
            "displaced_m": layout["start_m"],
        }
        for layout, first, last in ((own, start, end), (opposite, end, start))
    ]
    origin = {"lat_deg": place["lat_deg"], "lon_deg": place["lon_deg"]}
    stored["plan"] = {"code": place["airport"], "title": "", "runways": runways, **origin}
    stored["is_drawn"] = not computed["tracks"]
    if computed["add_aircraft_size"]:
        stored["reach"] = {"beside_m": computed["span_m"] / 2, "below_m": computed["aircraft_height_m"]}
    for each in stored["obstacles"]:
        each["runways"] = [None] * len(each["surfaces"])
        overhead = zip(each["penetrations_m"], stored["dimensions"], each["surfaces"], strict=True)
        if found := [row for row in overhead if row[0] is not None]:
            each["worst_penetration_m"], each["worst_standard"], each["worst_surface"] = max(found)
            each["clear_top_m"] = each["top_m"] - each["worst_penetration_m"]
