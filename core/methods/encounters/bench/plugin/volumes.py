"""Whether two aircraft come too close. `apart` and `above` are from one to the other, in feet."""

import numpy as np
from numpy.typing import ArrayLike


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The scalar product of vectors in the plane."""
    return a.real * b.real + a.imag * b.imag


def least_square(apart: np.ndarray, step: np.ndarray, start: ArrayLike, end: ArrayLike) -> np.ndarray:
    """The least squared length of apart + share · step, for a share between `start` and `end`."""
    share = -dot(apart, step) / np.maximum(dot(step, step), 1e-12)
    nearest = apart + step * np.minimum(np.maximum(share, start), end)
    return dot(nearest, nearest)


def enters_cylinder(
    apart: np.ndarray,
    later_apart: np.ndarray,
    above: np.ndarray,
    later_above: np.ndarray,
    radius: float,
    height: float,
) -> np.ndarray:
    """Whether the straight move between two states is, at one moment, within both the radius and height."""
    change = np.where(later_above == above, 1e-12, later_above - above)
    at_top = (height - above) / change
    at_bottom = (-height - above) / change
    start = np.maximum(np.minimum(at_top, at_bottom), 0)
    end = np.minimum(np.maximum(at_top, at_bottom), 1)
    is_level = (np.minimum(above, later_above) < height) & (np.maximum(above, later_above) > -height)
    return is_level & (least_square(apart, later_apart - apart, start, end) < radius**2)


def is_not_well_clear(
    apart: np.ndarray, closing: np.ndarray, above: np.ndarray, radius: float, height: float, tau_s: float
) -> np.ndarray:
    """DO-365's test at one moment: of the height, of modified tau, and of the projected miss distance."""
    excess = dot(apart, apart) - radius**2
    approach = np.maximum(-dot(apart, closing), 0)
    is_close = (excess <= tau_s * approach) & (excess * dot(closing, closing) <= approach**2)
    return is_close & (np.abs(above) <= height)
