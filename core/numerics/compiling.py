"""What the compiled kernels share."""

import math
import threading
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numpy.typing import DTypeLike

from aerorisk.core.numerics import kernel_cache

Record = Any
_CACHE_LINE_BYTES = 64
_setting_the_folder = threading.Lock()


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """numba's `njit` without the GIL, cached on disk under all the source that the function can reach."""

    def compile_lazily(function: Callable[..., Any]) -> Any:
        folder = kernel_cache.folder(function.__module__)
        # numba reads this setting as it wraps a function, so others' functions are not affected.
        with _setting_the_folder:
            usual = numba.config.CACHE_DIR
            numba.config.CACHE_DIR = str(folder)
            try:
                return numba.njit(nogil=True, cache=folder is not None, **options)(function)
            finally:
                numba.config.CACHE_DIR = usual

    return compile_lazily


# For kernels that allocate nothing: they do without reference counts, which would double their time.
compiled = kernel(error_model="numpy", _nrt=False)
# For their small steps. A call passes each field of an array or a named tuple apart, which costs more than
# most such steps do.
inlined = kernel(error_model="numpy", _nrt=False, forceinline=True)


def record_type(
    floats: str = "", integers: str = "", **arrays: tuple[str, int | tuple[int, ...]]
) -> np.dtype:
    """Scalars are named in a string; an array is its type and shape."""
    fields: list[tuple] = [(name, kind, shape) for name, (kind, shape) in arrays.items()]
    fields += [(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()]
    return np.dtype(fields, align=True)


def in_whole_lines(record: np.dtype) -> np.dtype:
    """The same record, padded so that each of an array's begins on a cache line if the first does."""
    padding_bytes = -record.itemsize % _CACHE_LINE_BYTES
    return np.dtype([*record.descr, ("padding", "u1", padding_bytes or _CACHE_LINE_BYTES)], align=True)


def aligned_zeros(shape: tuple[int, ...], kind: DTypeLike) -> np.ndarray:
    """From the start of a cache line: a vector that straddles two lines takes twice as long to load."""
    size_bytes = np.dtype(kind).itemsize * math.prod(shape)
    memory = np.zeros(size_bytes + _CACHE_LINE_BYTES, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE_BYTES
    return memory[start : start + size_bytes].view(kind).reshape(shape)
