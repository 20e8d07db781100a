"""The one rule by which a study goes from page to page."""

from urllib.parse import parse_qs, urlsplit

import pytest

from aerorisk.components.base import fields, links
from aerorisk.components.layout import moves, shell
from aerorisk.core import registry
from aerorisk.core.runs import studies

WINDOW = {"in_force_outer_nm": 1.2, "in_force_inner_nm": 0.8}
MINNEAPOLIS = {"airport": "KMSP", "arrival_runway": "30L", "departure_runway": "35"}
LAGUARDIA = {"airport": "KLGA", "arrival_runway": "22", "departure_runway": "13"}


class Visit:
    """A browser's address bar, as an analyst changes inputs and follows links."""

    def __init__(self, analysis, /, **values):
        self.address = links.example_path(analysis, values)

    @property
    def link(self):
        parts = urlsplit(self.address)
        return links.parse(parts.path[1:], parse_qs(parts.query, keep_blank_values=True))

    def go(self, *targets, **changes):
        for target in targets:
            self.address = moves.address(target, changes, self.address)
        return self

    def type(self, **changes):
        view = "&".join(links.view_part(*part) for part in self.link.view.items())
        page = links.study_path(self.link.values | changes)
        self.address = f"{page}{'&' if '?' in page else '?'}{view}"
        return self

    def has(self, **values):
        return {name: self.link.values[name] for name in values} == values


@pytest.mark.parametrize("pair", [MINNEAPOLIS, LAGUARDIA])
def test_a_round_trip_keeps_the_pair_its_window_and_each_pages_own_size(pair):
    visit = Visit("adw", **pair, **WINDOW, tls=1e-8, trials=70_000)
    before = visit.link.values
    assert visit.go("adw-airport").type(trials=9000).go("adw-sensitivity").has(**pair, tls=1e-8)
    assert visit.go("fit-trajectories", "adw").link.values == before
    assert visit.go("adw-airport").has(trials=9000)


def test_an_input_has_its_value_from_the_last_page_even_if_that_is_the_default():
    visit = Visit("adw", tls=1e-8, violation_ft=400).go("adw-airport")
    assert visit.type(tls=1e-9, violation_ft=300).go("adw").has(tls=1e-9, violation_ft=300)


def test_a_window_in_force_stays_with_its_pair():
    no_window = dict.fromkeys(WINDOW)
    visit = Visit("adw", **LAGUARDIA, **WINDOW).go("adw-sensitivity").type(departure_runway="31")
    assert visit.go("adw").has(arrival_runway="22", departure_runway="31", **no_window)
    default_pair = {"arrival_runway": "04", "departure_runway": "31"}
    visit = Visit("adw", **LAGUARDIA, **WINDOW).go("adw-airport")
    assert visit.go("adw", **default_pair).has(**default_pair, **no_window)


def test_at_another_airport_the_page_chooses_a_pair_and_has_no_window():
    visit = Visit("adw", **LAGUARDIA, **WINDOW).go("adw-airport").type(airport="KMSP").go("adw")
    assert visit.has(airport="KMSP", in_force_outer_nm=None)
    registry.get("adw").precheck(studies.validate(visit.link.values))


def test_an_invalid_input_comes_along_as_it_was_typed():
    visit = Visit("adw", **MINNEAPOLIS, tls="small", in_force_outer_nm="far")
    assert visit.go("adw-sensitivity").has(**MINNEAPOLIS, tls="small")
    assert visit.go("adw").has(in_force_outer_nm="far")


@pytest.mark.parametrize("name", [name for name in registry.NAMES if shell.related(name)])
def test_every_example_leads_to_valid_studies_and_comes_back_whole(name):
    for changes in ({}, *registry.get(name).presets.values()):
        example = studies.validate({"analysis": name, **changes})
        for other in shell.related(name):
            visit = Visit(name, **studies.changed_fields(example.model_dump(mode="json"))).go(other)
            studies.validate(visit.link.values)
            assert studies.validate(visit.go(name).link.values) == example


@pytest.mark.parametrize(
    "origin", ["", "/runs", "/r/0", "/sro?rot_mean_s=50", "//[", "/adw?view_visited=x ["]
)
def test_a_move_from_anywhere_else_opens_the_example(origin):
    assert moves.address("adw-airport", {}, origin) == "/adw-airport"


def test_the_inputs_that_belong_to_a_place_exist():
    known = {name for each in registry.NAMES for name in fields.of(registry.get(each).study)}
    assert moves.BELONGS_TO.keys() <= known
