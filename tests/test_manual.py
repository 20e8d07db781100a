import re

import pytest

from aerorisk.components.server import manual
from aerorisk.core import registry
from support import reference

PAGES = sorted(manual.FOLDER.glob("*.md"))


def test_the_reference_is_that_of_the_schemas():
    assert reference.PAGE.read_text("utf-8") == reference.page(), "run `make reference`"


@pytest.mark.parametrize("page", [*PAGES, manual.FOLDER.parent / "README.md"], ids=lambda page: page.stem)
def test_every_link_and_every_named_page_exists(page):
    text = page.read_text("utf-8")
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            assert anchor in map(manual.anchor, re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.M))
    named = set(re.findall(r"[\w-]+\.md\b", text))
    assert named <= {"CHANGELOG.md", *(each.name for each in PAGES)}


def test_every_page_is_in_the_contents_and_every_analysis_has_one():
    contents = (manual.FOLDER / "README.md").read_text("utf-8")
    assert [page.name for page in PAGES if f"({page.name})" not in contents] == ["README.md"]
    assert {registry.get(name).manual for name in registry.NAMES} <= {page.stem for page in PAGES}
