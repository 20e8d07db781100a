import aerorisk
from aerorisk.core import registry
from aerorisk.core.inputs import runways
from aerorisk.core.tracks.report import RunwayCount

OLS = registry.get("ols")


def test_an_airport_offers_the_standards_and_its_own_built_in_flights():
    table = runways.table()
    assert [each.values for each in OLS.offers(table.airport("KLGA"), None)] == [{"preset": "none"}]
    offered = OLS.offers(table.airport("KSFO"), None)
    assert [each.label for each in offered[1:]] == ["Approaches to 28R", "Approaches to 28L"]
    for each in offered:
        OLS.precheck(aerorisk.study({"analysis": "ols", "airport": "KSFO", **each.values}))


def test_tracks_offer_each_runway_with_enough_flights_and_say_what_the_others_lack():
    counts = {
        "04": RunwayCount(runway="04", arrivals=400, departures=3, missed=2),
        "31": RunwayCount(runway="31", arrivals=0, departures=40, missed=0),
    }
    landing, leaving, few = OLS.offers(runways.table().airport("KLGA"), counts)
    assert (landing.values, landing.note) == (
        {"runway": "04", "operation": "approach"},
        "400 flights, and 2 that went around.",
    )
    assert leaving.values == {"runway": "31", "operation": "departure"} and "So few" in leaving.note
    assert few.values is None and "Only 3" in few.note
