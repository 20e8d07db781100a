"""Build the geoid: `python -m aerorisk.core.data.build_geoid egm96_15.gtx`.

The grid is in Debian's package proj-data. It is the NGA's EGM96, which is in the public domain.
"""

import struct
import sys
from pathlib import Path

import numpy as np

from aerorisk.core.tracks.heights import geoid

_HEADER = struct.Struct(">4d2i")


def build(grid_file: Path) -> None:
    content = grid_file.read_bytes()
    *layout, rows, columns = _HEADER.unpack_from(content)
    if layout != [-90, -180, geoid.STEP_DEG, geoid.STEP_DEG]:
        raise SystemExit(
            f"{grid_file} is not a grid of the world at {geoid.STEP_DEG}°, from 90° S and 180° W"
        )
    height_m = np.frombuffer(content, ">f4", offset=_HEADER.size).reshape(rows, columns)
    heights = np.round(height_m * geoid.UNITS_PER_M).astype(np.int16)
    # Steps between neighbours compress far better than the heights.
    steps = np.diff(heights, axis=1, prepend=np.int16(0))
    np.savez_compressed(Path(__file__).with_name(geoid.FILE), steps=steps)


if __name__ == "__main__":
    build(Path(sys.argv[1]))
