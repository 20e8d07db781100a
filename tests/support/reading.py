"""A text read as one kind of data, without going through the store."""

import tempfile
from pathlib import Path

from aerorisk.core.storage import datakinds
from aerorisk.core.storage.datakinds import ReadOptions, Source
from aerorisk.core.study.context import Context
from aerorisk.core.tracks.formats import reading


def with_source(reader, content, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(Source(path, "given.csv", ReadOptions(**options)))


def read(kind, content, **options):
    return with_source(datakinds.get(kind).read, content, **options)


def reports(content, **options):
    """The table of position reports, before it is split into flights."""
    return with_source(lambda source: reading.table(source, Context()), content, **options)


def notes(kind, parsed):
    return " ".join(datakinds.get(kind).preview(parsed).quality)
