"""Elevation models as a kind of data set: GeoTIFF or SRTM tiles, read only around the place of a study."""

import functools
import math
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from aerorisk.core.base import geodesy, remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.geodesy import LocalPlane
from aerorisk.core.base.units import FT_PER_M, M_PER_FT
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.inputs.tables import quantities, unpacking
from aerorisk.core.inputs.tables.unpacking import File
from aerorisk.core.storage import datasets
from aerorisk.core.storage.datakinds import ColumnChoice, DataKind, NeedsOptionsError, Preview, Source

MOST_TILES = 16
MOST_CELLS_READ = 400_000_000
MOST_CELLS_IN_A_BLOCK = 64_000_000
MOST_POSTS_A_SIDE = 2000
# Heights outside these are codes for a void, whether or not the file declares them.
_ON_EARTH_M = (-500, 9000)
_RUNWAYS_WITHIN_M = 20
_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_SRTM_NAME = re.compile(r"[NS]\d\d[EW]\d{3}", re.IGNORECASE)
_SRTM_SIZES = (2 * 1201**2, 2 * 3601**2, 2 * 1801 * 3601)
_SIDECARS = (".xml", ".tfw", ".prj", ".ovr", ".txt", ".num", ".json")
# GDAL looks for no file beside the one that it is given, and reports the vertical datum.
_GDAL = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GTIFF_REPORT_COMPD_CS": "YES",
}


@dataclass(frozen=True)
class Grid:
    """Where a raster's cells lie. Row and column 0 are at the outer corner of the first cell.

    transform: rasterio's, from column and row to the raster's coordinates.
    projection: pyproj's, from WGS 84 longitude and latitude to the raster's coordinates.
    """

    shape: tuple[int, int]
    transform: Any
    projection: Any
    is_geographic: bool

    def to_cells(self, lat_deg: Any, lon_deg: Any) -> tuple[Any, Any]:
        x, y = self.projection.transform(lon_deg, lat_deg)
        with np.errstate(invalid="ignore"):
            if self.is_geographic:
                middle, _ = self.transform @ (self.shape[1] / 2, self.shape[0] / 2)
                x = middle + geodesy.turn_deg(middle, x)
            column, row = ~self.transform @ (x, y)
        return row, column

    def to_geodetic(self, row: Any, column: Any) -> tuple[Any, Any]:
        lon_deg, lat_deg = self.projection.transform(*self.transform @ (column, row), direction="INVERSE")
        return lat_deg, geodesy.turn_deg(0, lon_deg)

    def holds(self, row: Any, column: Any) -> Any:
        return (row >= 0) & (row <= self.shape[0]) & (column >= 0) & (column <= self.shape[1])

    @property
    def cell_m(self) -> tuple[float, float]:
        """The sides of the middle cell."""
        row, column = self.shape[0] / 2, self.shape[1] / 2
        corner = self.to_geodetic(row, column)
        down_m = geodesy.distance_m(*corner, *self.to_geodetic(row + 1, column))
        return down_m, geodesy.distance_m(*corner, *self.to_geodetic(row, column + 1))

    @property
    def extent(self) -> str:
        lat_deg, lon_deg = self.to_geodetic(np.array([self.shape[0], 0.0]), np.array([0.0, self.shape[1]]))
        return (
            f"latitudes {lat_deg[0]:.2f} to {lat_deg[1]:.2f}, longitudes {lon_deg[0]:.2f} to {lon_deg[1]:.2f}"
        )


@dataclass(frozen=True)
class Tile:
    """is_unit_stated: by the file or the analyst. Otherwise its heights are taken as metres."""

    name: str
    grid: Grid
    unit: str
    is_unit_stated: bool


@dataclass(frozen=True)
class Terrain:
    """A whole model. Its heights stay in the file."""

    source: Source
    tiles: tuple[Tile, ...]


class Posts(NamedTuple):
    """The model's own points whose height is known. Each stands for a cell of `area_m2`."""

    lat_deg: np.ndarray
    lon_deg: np.ndarray
    height_m: np.ndarray
    area_m2: np.ndarray


@dataclass(frozen=True, eq=False)
class Patch:
    """The part of one tile that was read."""

    grid: Grid
    height_m: np.ndarray

    def heights_m(self, lat_deg: np.ndarray, lon_deg: np.ndarray) -> np.ndarray:
        from scipy.ndimage import map_coordinates

        row, column = self.grid.to_cells(lat_deg, lon_deg)
        is_inside = self.grid.holds(row, column)
        found_m = np.full(len(lat_deg), np.nan)
        centres = [row[is_inside] - 0.5, column[is_inside] - 0.5]
        found_m[is_inside] = map_coordinates(self.height_m, centres, float, order=1, mode="nearest")
        return found_m


@dataclass(frozen=True, eq=False)
class Ground:
    """The terrain around one place, in metres above sea level. Where tiles overlap, the first counts."""

    name: str
    patches: tuple[Patch, ...]

    @property
    def spacing_m(self) -> float:
        return max(max(patch.grid.cell_m) for patch in self.patches)

    def heights_m(self, lat_deg: Any, lon_deg: Any) -> np.ndarray:
        """Interpolated bilinearly, in the shape of the arguments. NaN beside a void or outside the model."""
        lat_deg, lon_deg = np.broadcast_arrays(np.asarray(lat_deg, float), np.asarray(lon_deg, float))
        found_m = np.full(lat_deg.shape, np.nan)
        for patch in self.patches:
            unknown = np.isnan(found_m)
            found_m[unknown] = patch.heights_m(lat_deg[unknown], lon_deg[unknown])
        return found_m

    @functools.cached_property
    def posts(self) -> Posts:
        parts = []
        for index, patch in enumerate(self.patches):
            row, column = np.nonzero(np.isfinite(patch.height_m))
            lat_deg, lon_deg = patch.grid.to_geodetic(row + 0.5, column + 0.5)
            is_new = np.isnan(Ground(self.name, self.patches[:index]).heights_m(lat_deg, lon_deg))
            area_m2 = np.full(len(row), math.prod(patch.grid.cell_m))
            parts.append(np.stack([lat_deg, lon_deg, patch.height_m[row, column], area_m2])[:, is_new])
        return Posts(*np.concatenate(parts, axis=1))


def around(reference: str, airport: Airport, reach_m: float) -> Ground:
    """The ground within `reach_m` of an airport, checked against the elevations of its runways."""
    ground = window(reference, airport.plane.lat_deg, airport.plane.lon_deg, reach_m, airport.code)
    thresholds = [runway.threshold for runway in airport.runways]
    model_m = ground.heights_m([at.lat_deg for at in thresholds], [at.lon_deg for at in thresholds])
    known = np.isfinite(model_m)
    if not known.any():
        return ground
    surveyed_m = M_PER_FT * np.array([runway.elevation_ft for runway in airport.runways])[known]
    error_m = float(np.median(model_m[known] - surveyed_m))
    if abs(error_m) > _RUNWAYS_WITHIN_M:
        said = f"{ground.name} lies {abs(error_m):,.0f} m {'above' if error_m > 0 else 'below'} the runways"
        for unit, factor in (("ft", M_PER_FT), ("m", FT_PER_M)):
            if abs(np.median(factor * model_m[known] - surveyed_m)) < min(
                abs(error_m) / 10, _RUNWAYS_WITHIN_M
            ):
                raise InputError(
                    f"{said}, and fits them in another unit: set units.elevation to {unit}", "terrain"
                )
        remarks.warn(f"{said} of {airport.code}. Check that its heights are above sea level.")
    return ground


@functools.lru_cache(maxsize=4)
def window(reference: str, lat_deg: float, lon_deg: float, reach_m: float, place: str = "the site") -> Ground:
    """The ground in the square that extends `reach_m` from a place. `place` names it in a refusal."""
    terrain: Terrain = datasets.load(reference, KIND.name)
    name = terrain.source.name
    if not any(tile.grid.holds(*tile.grid.to_cells(lat_deg, lon_deg)) for tile in terrain.tiles):
        covered = "; ".join(tile.grid.extent for tile in terrain.tiles[:4])
        raise InputError(
            f"{name} does not cover {place}, at {lat_deg:.2f}, {lon_deg:.2f}. It covers {covered}", "terrain"
        )
    steps_m = np.linspace(-reach_m, reach_m, 9)
    square = LocalPlane(lat_deg, lon_deg).to_geodetic(np.repeat(steps_m, 9), np.tile(steps_m, 9))
    patches = []
    for index, file in enumerate(_rasters(datasets.source(datasets.describe(reference, KIND.name)))):
        tile = terrain.tiles[index]
        rows, columns = map(_span, tile.grid.to_cells(*square), tile.grid.shape)
        if rows and columns:
            with _opened(file, terrain.source) as raster:
                patches.append(_patch(raster, tile, rows, columns))
    if not any(np.isfinite(patch.height_m).any() for patch in patches):
        raise InputError(f"{name} has only voids around {place}", "terrain")
    return Ground(name, tuple(patches))


def _span(places: np.ndarray, size: int) -> range:
    """The rows or columns that hold these places, and one more on each side."""
    places = places[np.isfinite(places)]
    if not len(places):
        return range(0)
    return range(max(math.floor(places.min()) - 1, 0), min(math.ceil(places.max()) + 1, size))


def _patch(raster: Any, tile: Tile, rows: range, columns: range) -> Patch:
    """A fine model is coarsened by keeping the highest point of each square of cells."""
    from rasterio import Affine

    if len(rows) * len(columns) > MOST_CELLS_READ:
        raise InputError(f"{tile.name} has over {MOST_CELLS_READ:,} cells here: resample it", "terrain")
    step = math.ceil(max(len(rows), len(columns)) / MOST_POSTS_A_SIDE)
    strips = []
    for top in rows[:: 64 * step]:
        part = ((top, min(top + 64 * step, rows.stop)), (columns.start, columns.stop))
        stored = raster.read(1, window=part, masked=True).astype(np.float32).filled(np.nan)
        strip_m = quantities.LENGTH.convert(stored * raster.scales[0] + raster.offsets[0], tile.unit, "m")
        strip_m[(strip_m < _ON_EARTH_M[0]) | (strip_m > _ON_EARTH_M[1])] = np.nan
        for axis in (0, 1):
            strip_m = np.fmax.reduceat(strip_m, np.arange(0, strip_m.shape[axis], step), axis)
        strips.append(strip_m)
    height_m = np.concatenate(strips)
    transform = tile.grid.transform @ Affine.translation(columns.start, rows.start) @ Affine.scale(step)
    return Patch(replace(tile.grid, shape=height_m.shape, transform=transform), height_m)


def read(source: Source) -> Terrain:
    tiles: list[Tile] = []
    for file in _rasters(source):
        if len(tiles) == MOST_TILES:
            raise InputError(f"{source.name} holds more than {MOST_TILES} tiles: give those around the site")
        with _opened(file, source) as raster:
            tiles.append(_tile(raster, file))
    if not tiles:
        raise InputError(f"{source.name} holds no GeoTIFF or SRTM .hgt file")
    return Terrain(source, tuple(tiles))


def _rasters(source: Source) -> Iterator[File]:
    return (file for file in unpacking.files(source) if not file.name.lower().endswith(_SIDECARS))


@contextmanager
def _opened(file: File, source: Source) -> Iterator[Any]:
    """Only two of GDAL's drivers are allowed: others, such as VRT, follow paths and URLs in the file."""
    import rasterio
    from rasterio._err import CPLE_BaseError

    if file.start(4) in _TIFF_MARKS:
        driver, name = "GTiff", "tile.tif"
    elif file.size not in _SRTM_SIZES:
        raise InputError(f"{file.name} is neither a GeoTIFF nor a whole SRTM .hgt tile")
    elif corner := _SRTM_NAME.search(file.name):
        driver, name = "SRTMHGT", f"{corner[0].upper()}.hgt"
    else:
        raise InputError(f"{file.name}: an SRTM tile needs its own name, such as N43E007.hgt, to be placed")
    with tempfile.TemporaryDirectory() as folder, rasterio.Env(**_GDAL), warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        path = source.path.absolute()
        is_packed = getattr(file.stream, "name", None) != str(source.path)
        if is_packed or driver == "SRTMHGT":
            path = Path(folder, name)
            with path.open("wb") as copy:
                shutil.copyfileobj(file.stream, copy)
        try:
            with rasterio.open(path, driver=driver) as raster:
                # A GeoTIFF may name a file of overviews, which GDAL opens on the first read.
                if raster.tags(ns="OVERVIEWS"):
                    raise InputError(f"{file.name} refers to another file: save it as a plain GeoTIFF")
                yield raster
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError, CPLE_BaseError, UnicodeError):
            raise InputError(f"{file.name} is damaged or cut short") from None


def _tile(raster: Any, file: File) -> Tile:
    import pyproj

    if raster.count > 2 or raster.dtypes[0] == "uint8" or "complex" in raster.dtypes[0]:
        raise InputError(f"{file.name} is a picture, not an elevation model")
    if math.prod(raster.block_shapes[0]) > MOST_CELLS_IN_A_BLOCK:
        raise InputError(f"{file.name} is stored in blocks too large to read: save it as a tiled GeoTIFF")
    unplaced = InputError(f"{file.name} does not say where it is: save it with its coordinate system")
    if not raster.crs or raster.transform.is_identity or raster.transform.is_degenerate:
        raise unplaced
    try:
        crs = pyproj.CRS(raster.crs.to_wkt(version="WKT2_2019"))
        if re.search(r"PARAMETERFILE|grids=|\+file=|\+init=", crs.to_wkt()):
            raise InputError(f"{file.name} refers to another file: save it in a standard coordinate system")
        projection = pyproj.Transformer.from_crs("EPSG:4326", crs.to_2d(), always_xy=True)
    except pyproj.exceptions.ProjError:
        raise unplaced from None
    if any("ellipsoid" in axis.name.lower() for axis in crs.axis_info):
        raise InputError(
            f"{file.name} has heights above the ellipsoid: convert them to heights above sea level"
        )
    grid = Grid(raster.shape, raster.transform, projection, crs.is_geographic)
    with np.errstate(invalid="ignore"):
        if not min(grid.cell_m) > 0:
            raise unplaced

    vertical = [axis.unit_name for axis in crs.axis_info[2:]]
    stated = file.options.units.get("elevation") or next(filter(None, [raster.units[0], *vertical]), "")
    unit = "ft" if re.search("f(oo|ee)?t", stated.lower()) else quantities.LENGTH.recognise(stated)
    if unit is None and (stated or "foot" in crs.axis_info[0].unit_name):
        message = f"{file.name} does not say whether its heights are in m or ft: set units.elevation to one"
        raise NeedsOptionsError(message, _choices(message, None))
    return Tile(file.name, grid, unit or "m", bool(unit))


def _choices(summary: str, unit: str | None, quality: tuple[str, ...] = ()) -> Preview:
    column = ColumnChoice(
        name="elevation", header="Band 1", unit=unit, unit_choices=("m", "ft"), required=True
    )
    return Preview(summary=summary, headers=("Band 1",), columns=(column,), quality=quality)


def _preview(terrain: Terrain) -> Preview:
    summary = "; ".join(
        f"{tile.name}: cells of {max(tile.grid.cell_m):,.0f} m, {tile.grid.extent}" for tile in terrain.tiles
    )
    assumed = (
        f"{tile.name} states no unit: read as metres." for tile in terrain.tiles if not tile.is_unit_stated
    )
    return _choices(summary, terrain.tiles[0].unit, tuple(assumed))


def _sample() -> tuple[str, bytes]:
    """A made-up ridge, 400 m high, on a plain to the west of San Francisco's airport."""
    from rasterio import Affine, MemoryFile

    cells, cell_deg, west_deg, north_deg = 200, 0.003, -122.68, 37.92
    row, column = np.mgrid[:cells, :cells]
    height_m = 3 + 400 * np.exp(-(((column - 75 - 0.4 * (row - 100)) / 9) ** 2) - ((row - 110) / 45) ** 2)
    transform = Affine(cell_deg, 0, west_deg, 0, -cell_deg, north_deg)
    with MemoryFile() as memory:
        with memory.open(
            "GTiff", cells, cells, 1, "EPSG:4326", transform, "int16", compress="deflate"
        ) as raster:
            raster.write(height_m.astype(np.int16), 1)
            raster.units = ("m",)
        return "notional-terrain-ksfo.tif", memory.read()


KIND = DataKind(
    name="terrain",
    label="Terrain",
    accepts="An elevation model: GeoTIFF in any projection, or SRTM .hgt tiles, zipped or not",
    read=read,
    preview=_preview,
    sample=_sample,
    several=True,
)
