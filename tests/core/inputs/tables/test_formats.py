"""The table reader's formats: encodings, archives, uneven and quoted rows, workbooks and JSON."""

import bz2
import io
import json
import lzma
import tarfile

import openpyxl
import pandas as pd
import pytest

from aerorisk import InputError
from aerorisk.core.inputs.tables import decoding, quantities
from aerorisk.core.inputs.tables.table import Column, read_table
from aerorisk.core.storage.datakinds import NeedsOptionsError
from support.reading import with_source

COLUMNS = (
    Column("name", "text"),
    Column("top_m", quantity=quantities.ALTITUDE, unit="m", required=True),
    Column("lat_deg", "latitude"),
    Column("lon_deg", "longitude"),
    Column("time_s", "time", ("time",)),
)
TEXT = "name,top_m,remark\nGrue à tour,30,a\nMast,31,b\nSilo,32,c\n"
FRAME = pd.read_csv(io.StringIO(TEXT))


def table(content, **options):
    return with_source(lambda source: read_table(source, COLUMNS), content, **options)


def tar(content):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        member = tarfile.TarInfo("survey/table.csv")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def workbook(**pages):
    book = openpyxl.Workbook()
    for title, rows in pages.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    packed = io.BytesIO()
    book.save(packed)
    return packed.getvalue()


SAME_TABLE = {
    **{name: TEXT.encode(name) for name in ("utf-16", "utf-16-le", "utf-32", "utf-8-sig", "cp1252")},
    **{
        f"JSON {form}": FRAME.to_json(orient=form)
        for form in ("records", "split", "index", "columns", "table")
    },
    "JSON lines": FRAME.to_json(orient="records", lines=True),
    "JSON in a wrapper": json.dumps({"count": 3, "rows": FRAME.to_dict("records")}),
    "JSON in a code fence": f"```json\n{FRAME.to_json(orient='records', indent=2)}\n```",
    "Parquet": FRAME.astype({"name": "category"}).to_parquet(),
    "bzip2": bz2.compress(TEXT.encode(), 1),
    "xz": lzma.compress(TEXT.encode()),
    "tar": tar(TEXT.encode()),
    "a row without its last cell": TEXT.replace(",b", ""),
    "a separator after each row": TEXT.replace(",a", ",a,").replace(",b", ",b,"),
    "a repeated header and a total": TEXT.replace("Silo", "NAME,TOP_M,REMARK\nSilo") + "Total,93,\n",
    "a line break in a cell": TEXT.replace(",a", ',"a\nb, c"'),
    "a space before a quoted cell": TEXT.replace(",a", ', "a, b"'),
    "a stray quotation mark, and an inch mark below": TEXT.replace(",a", ',"a').replace(",c", ',12"'),
    "a stray quotation mark above a short row": TEXT.replace(",a", ',"a').replace(",b", ""),
    "a stray quotation mark in a comment": TEXT.replace("Mast", '# seen,"twice\nMast'),
}


@pytest.mark.parametrize("way", SAME_TABLE)
def test_one_table_however_it_is_saved(way):
    frame = table(SAME_TABLE[way]).frame
    assert frame.to_dict("list") == {"name": ["Grue à tour", "Mast", "Silo"], "top_m": [30, 31, 32]}


@pytest.mark.parametrize(("name", "encoding"), [("Мачта связи", "cp1251"), ("起重机", "gbk")])
def test_another_alphabets_code_page_is_asked_for(name, encoding):
    content = TEXT.replace("Grue à tour", name).encode(encoding)
    with pytest.raises(NeedsOptionsError, match="set encoding"):
        table(content)
    assert table(content, encoding=encoding).frame["name"].iloc[0] == name


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TEXT.replace("31", "31,5"), "row 3 has 4 cells but the header has 3"),
        (TEXT.replace("31,b", '"31'), "row 3: a quotation mark is never closed"),
        (FRAME.to_json(orient="records")[:-1], "cut short"),
        (lzma.compress(TEXT.encode())[:-20], "cut short"),
        (workbook(one=[["name", "top_m"], ["Mast", "#DIV/0!"]]), "row 2, column 'top_m': '#DIV/0!'"),
        (workbook(one=[["top_m"], [1]], two=[["top_m"], [2]]), "set sheet to one of 'one', 'two'"),
        (workbook(one=[["top_m", "lat"], ["1,234", 25.8]]), "decimal mark or a thousands"),
    ],
    ids=lambda part: part[:30] if isinstance(part, str) else "",
)
def test_a_refusal_names_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        table(content)


@pytest.mark.parametrize(
    "cell", ["25.8, -80.3", "25,8; -80,3", "254800N 0801800W", "254800N0801800W", "N25 48.0 W080 18.0"]
)
def test_both_coordinates_in_one_cell(cell):
    frame = table(f'top_m,Coordinates\n30,"{cell}"').frame
    assert frame.loc[2, ["lat_deg", "lon_deg"]].tolist() == pytest.approx([25.8, -80.3])


@pytest.mark.parametrize("form", ["csv", "json"])
def test_a_file_of_many_blocks_is_read_as_one(monkeypatch, form):
    """Only the last date shows that the day is first, and the only accent is in the last block."""
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 301)
    names = [f"Mast\n{row}" for row in range(39)] + ["Grue à tour"]
    frame = pd.DataFrame({"name": names, "top_m": range(40), "time": ["01/02/1980"] * 39 + ["13/02/1980"]})
    text = frame.to_csv(index=False) if form == "csv" else frame.to_json(orient="records", force_ascii=False)
    found = table(text.encode("cp1252")).frame
    assert found["name"].tolist() == [name.replace("\n", " ") for name in names]
    assert found["top_m"].tolist() == list(range(40))
    # 1 February 1980 is 3,683 days after 1970 began.
    assert (found["time_s"] / 86_400).tolist() == [3683] * 39 + [3695]
