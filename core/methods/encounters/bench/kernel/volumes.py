"""Whether two aircraft come too close. `apart` and `above` are from one to the other, in feet."""

import numpy as np

from aerorisk.core.numerics.compiling import inlined


@inlined
def dot(a: complex, b: complex) -> float:
    """The scalar product of two vectors in the plane."""
    return a.real * b.real + a.imag * b.imag


@inlined
def band_of(edges: np.ndarray, altitude_ft: float) -> int:
    """How many of the edges are at or below the altitude."""
    band = 0
    for edge in range(len(edges)):
        band += edges[edge] <= altitude_ft
    return band


@inlined
def least_square(apart: complex, step: complex, start: float, end: float) -> float:
    """The least squared length of apart + share · step, for a share between `start` and `end`."""
    share = -dot(apart, step) / max(dot(step, step), 1e-12)
    nearest = apart + step * min(max(share, start), end)
    return dot(nearest, nearest)


@inlined
def enters_cylinder(
    apart: complex, later_apart: complex, above: float, later_above: float, radius: float, height: float
) -> bool:
    """Whether the straight move between two states is, at one moment, within both the radius and height."""
    if min(above, later_above) >= height or max(above, later_above) <= -height:
        return False
    start = 0.0
    end = 1.0
    if above != later_above:
        at_top = (height - above) / (later_above - above)
        at_bottom = (-height - above) / (later_above - above)
        start = max(min(at_top, at_bottom), 0.0)
        end = min(max(at_top, at_bottom), 1.0)
    return least_square(apart, later_apart - apart, start, end) < radius**2


@inlined
def is_not_well_clear(
    apart: complex, closing: complex, above: float, radius: float, height: float, tau_s: float
) -> bool:
    """DO-365's test at one moment: of the height, of modified tau, and of the projected miss distance."""
    excess = dot(apart, apart) - radius**2
    approach = max(-dot(apart, closing), 0.0)
    is_soon = excess <= tau_s * approach
    return (abs(above) <= height) & is_soon & (excess * dot(closing, closing) <= approach**2)
