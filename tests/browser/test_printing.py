"""A safety case of the five opening examples, as it prints."""

import re

import pytest

from aerorisk.components.results import report
from aerorisk.core.base.tolerability import DEFAULT_BANDS
from aerorisk.core.runs import dossiers
from support.studies import finished

STUDIES = {
    "adw": {"trials": 100_000},
    "ols": {},
    "encounters": {"encounters": 20_000},
    "sro": {},
    "paired": {},
}
PARAGRAPH = "The author's own words go here, about sixty of them in each part. " * 5
# Letter paper less its margins.
PAGE_PX = 933


@pytest.fixture(scope="module")
def runs():
    return [finished(name, **fields) for name, fields in STUDIES.items()]


def opened(page, file, content):
    file.write_text(content, "utf-8")
    page.goto(file.as_uri())
    page.locator("body[data-ready]").wait_for()


def test_five_studies_take_at_most_12_pages_and_4000_words(dashboard, runs, tmp_path):
    dossier = dossiers.create(runs, "Five studies", "An author", **dict.fromkeys(dossiers.PARTS, PARAGRAPH))
    page = dashboard.page
    opened(page, tmp_path / "case.html", report.of_dossier(dossier, DEFAULT_BANDS))
    assert len(page.locator("body").inner_text().split()) <= 4000
    assert [study.bounding_box()["height"] <= PAGE_PX for study in page.locator(".decision").all()] == [
        True
    ] * 5
    for paper in ("A4", "Letter"):
        assert 6 <= len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) <= 12
