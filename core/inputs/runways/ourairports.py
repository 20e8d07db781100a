"""The runways.csv of OurAirports, or any table with its columns."""

from aerorisk.core.inputs.runways.rows import RunwayFile
from aerorisk.core.inputs.tables import quantities, table
from aerorisk.core.inputs.tables.table import Column
from aerorisk.core.inputs.tables.unpacking import File


def _feet(name: str, *aliases: str) -> Column:
    return Column(name, aliases=aliases, quantity=quantities.ALTITUDE, unit="ft")


def _end(end: str) -> list[Column]:
    return [
        Column(f"{end}_ident", "text", required=True),
        Column(f"{end}_lat_deg", "latitude", (f"{end}_latitude_deg",), required=True),
        Column(f"{end}_lon_deg", "longitude", (f"{end}_longitude_deg",), required=True),
        _feet(f"{end}_elevation_ft"),
        _feet(f"{end}_threshold_elevation_ft", f"{end}_displaced_threshold_elevation_ft"),
        _feet(f"{end}_displaced_ft", f"{end}_displaced_threshold_ft"),
        Column(f"{end}_heading_deg", aliases=(f"{end}_heading_degT", f"{end}_heading")),
    ]


COLUMNS = (
    Column("airport", "text", ("airport_ident", "icao"), required=True),
    _feet("length_ft"),
    _feet("width_ft"),
    Column("surface", "text"),
    Column("closed", "flag"),
    *_end("le"),
    *_end("he"),
)


def read(file: File) -> RunwayFile:
    found = table.read_sheet(file, table.open_sheet(file, COLUMNS), COLUMNS, tolerate=0.001)
    return RunwayFile(found.frame, found.reading)
