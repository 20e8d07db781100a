"""Whatever is done to a file, its reader gives a result or a message that names it."""

import gzip
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aerorisk
from aerorisk.core.storage import datakinds
from aerorisk.core.storage.datakinds import Source

POINTS = [(1_634_472_000 + 10 * step, 48.5, 2.5 + step / 100) for step in range(4)]
OTHER_FORMATS = {
    "METAR": ("weather", "201303051051 METAR KLGA 051051Z 31012KT 2SM OVC008 M05/M09 A2992=\n" * 2),
    "obstacle file": (
        "obstacles",
        "36-000001 O US NY NOTIONAL         40 46 00.00N 073 52 00.00W TOWER              1 00200 "
        "00220 R 4 D M 2000AEA00001OE C 2000001\n",
    ),
    "JSON table": (
        "tracks",
        json.dumps(
            [
                {"icao24": "abc123", "time": t, "lat": lat, "lon": lon, "baroaltitude": 900}
                for t, lat, lon in POINTS
            ]
        ),
    ),
    "readsb": (
        "tracks",
        json.dumps(
            {
                "icao": "abc123",
                "timestamp": 0,
                "trace": [[*point, 3000, 200, 90, 0, 0, None] for point in POINTS],
            }
        ),
    ),
    "GPX": (
        "tracks",
        "<gpx><trk><trkseg>"
        + "".join(
            f'<trkpt lat="{lat}" lon="{lon}"><ele>900</ele><time>2021-10-17T13:00:{t % 60:02}Z</time></trkpt>'
            for t, lat, lon in POINTS
        )
        + "</trkseg></trk></gpx>",
    ),
    "IGC": (
        "tracks",
        "AXXX001\nHFDTE171021\n"
        + "".join(f"B1300{step}04830000N00230{step}00EA0090000950\n" for step in range(4)),
    ),
    "IFF": (
        "tracks",
        "1,IFF,2.15\n" + "".join(f"3,{t},7,1234,,S,,ABC1,1,{lat},{lon},30,1,,\n" for t, lat, lon in POINTS),
    ),
    "ISD": (
        "weather",
        'STATION,DATE,WND,TMP,REM\n72503014732,2013-03-05T10:51:00,"310,5,N,0062,5","-0050,5",'
        "METAR KLGA 051051Z 31012KT 2SM OVC008 M05/M09 A2992\n",
    ),
    "KML": (
        "tracks",
        '<kml xmlns:gx="g"><Placemark><gx:Track>'
        + "".join(
            f"<when>2021-10-17T13:00:{t % 60:02}Z</when><gx:coord>{lon} {lat} 900</gx:coord>"
            for t, lat, lon in POINTS
        )
        + "</gx:Track></Placemark></kml>",
    ),
}
PIECES = [
    b"",
    b",",
    b";",
    b"\n",
    b'"',
    b"-",
    b"1e999",
    b"NaN",
    b"null",
    b"[]",
    b"{}",
    b"\0",
    b"\xff",
    b"#",
    b"<",
    b"9" * 30,
    b"true",
    b" ",
]
EDITS = st.lists(
    st.tuples(st.integers(0, 10**6), st.integers(0, 12), st.sampled_from(PIECES)), min_size=1, max_size=3
)


@pytest.mark.parametrize("name", [*datakinds.names(), *OTHER_FORMATS])
def test_a_damaged_file_gets_a_result_or_a_message(name, tmp_path):
    kind, text = OTHER_FORMATS.get(name, (name, None))
    reader, file = datakinds.get(kind), tmp_path / "file"
    sound = text.encode() if text else reader.sample()[1]
    sound = gzip.decompress(sound) if sound.startswith(b"\x1f\x8b") else sound

    def summary_of(content):
        file.write_bytes(content)
        return reader.preview(reader.read(Source(file, "damaged.dat"))).summary

    @settings(max_examples=60)
    @given(EDITS, st.sampled_from([300, len(sound)]))
    def check(edits, within):
        content = bytearray(sound)
        for place, length, piece in edits:
            content[place % within : place % within + length] = piece
        try:
            assert summary_of(content)
        except aerorisk.InputError as error:
            assert "damaged.dat" in str(error)

    assert summary_of(sound)
    check()
