"""The runway-occupancy studies and results of earlier releases."""

from collections.abc import Mapping
from typing import Any

CORRECTIONS = {
    "2.0.0": (
        "Results from landings cover the counted overlaps, and keep runways apart. Capacity is that of a "
        "saturated runway.",
        "Some ordinary files were misread, and some runways had a threshold in the wrong place.",
    ),
    "3.0.0": (
        "Results from landings are the risk before go-arounds, which a low count of overlaps does not lower.",
        "The FAA's minima are its consolidated wake categories, and 2.5 NM needs a mean occupancy of 50 s.",
        "A fleet's capacity has one buffer for all pairs, and its mean delay allows for wake pairs.",
    ),
}


def wrong_defaults(values: Mapping[str, Any], edition: int) -> tuple[str, ...]:
    return ()


def study(values: dict[str, Any]) -> dict[str, Any]:
    return values


def result(computed: Mapping[str, Any], stored: dict[str, Any]) -> dict[str, Any]:
    """A fit of release 1 has its overlaps without their interval, and its own interval only in the result."""
    from aerorisk.core.methods.sro.observations.counting import share_of

    fit = stored.get("fit")
    if not fit or fit.get("count"):
        return stored
    counted = share_of(fit["overlaps"], fit["paired"]).model_dump()
    fit["count"] = {"landings": fit["paired"], "overlaps": fit["overlaps"], "p_sro": counted}
    fit["p_sro_fitted"] = {"value": stored["p_sro"], "low": stored["p_sro_low"], "high": stored["p_sro_high"]}
    has_what_ifs = any(name.startswith("what_if_") and value for name, value in computed.items())
    if computed["analysis"] == "sro" and not has_what_ifs:
        stored["p_sro_counted"] = counted
    return stored
