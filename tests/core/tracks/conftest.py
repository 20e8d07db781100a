import pytest

from aerorisk.core.base import remarks
from aerorisk.core.inputs import runways
from aerorisk.core.storage import datasets
from aerorisk.core.study.context import Context
from aerorisk.core.tracks import traffic
from aerorisk.core.tracks.heights import datum


@pytest.fixture
def said():
    with remarks.collected() as heard:
        yield heard


@pytest.fixture
def traffic_of():
    """The traffic in some tables, each written as a CSV file."""

    def find(*frames, airport="KSFO", **altimetry):
        files = [(f"{number}.csv", each.to_csv(index=False).encode()) for number, each in enumerate(frames)]
        name, content = datasets.pack(files)
        table = runways.table("faa-nasr")
        reference = datasets.add("tracks", content, name).id
        place = traffic.airport_of(reference, airport, table, Context())
        return traffic.at(reference, place, table, datum.Altimetry(**altimetry), Context())

    return find
