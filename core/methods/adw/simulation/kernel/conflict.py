"""The closest approach at one timing, and every timing that gives a violation.

A timing is an offset: the first aircraft's own time less the second's. Flights are straight between nodes.
"""

import math

import numpy as np

from aerorisk.core.methods.adw.simulation.kernel.records import MAX_INTERVALS
from aerorisk.core.methods.adw.simulation.scenario import AIRBORNE_FT, NODES, ORIGIN
from aerorisk.core.numerics.compiling import Record, compiled, inlined

Vector = tuple[float, float, float]
Span = tuple[float, float]
_TOUCHING_S = 1e-7


@inlined
def _point(flight: Record, node: int) -> Vector:
    index = np.uint64(node)
    return flight.east[index], flight.north[index], flight.height[index] + flight.elevation_ft


@inlined
def _plus(a: Vector, factor: float, b: Vector) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inlined
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _step(flight: Record, node: int) -> Vector:
    return _plus(_point(flight, node + 1), -1.0, _point(flight, node))


@inlined
def _counted(flight: Record, node: int, airborne_only: bool) -> Span:
    """The part of the second after `node` that can be in a violation; empty if it ends before it starts."""
    before, after = flight.height[node] - AIRBORNE_FT, flight.height[node + 1] - AIRBORNE_FT
    if not airborne_only or (before > 0 and after > 0):
        return 0.0, 1.0
    if before <= 0 and after <= 0:
        return 1.0, 0.0
    crossing = before / (before - after)
    return (0.0, crossing) if before > 0 else (crossing, 1.0)


@compiled
def closest_approach(
    first: Record, second: Record, offset: float, airborne_only: bool, vertical: float
) -> Span:
    """The least distance within the zones in feet, and its time on the second's clock (IV.C.9).

    `vertical` is 1 for the distance in three dimensions, and 0 for the distance in plan.
    """
    least = np.inf
    when = 0.0
    whole = math.floor(offset)
    for j in range(max(second.zone_from, first.zone_from - whole - 1), second.zone_to):
        for i in range(max(j + whole, first.zone_from), min(j + whole + 2, first.zone_to)):
            lead = j + offset - i
            own = _counted(first, i, airborne_only)
            other = _counted(second, j, airborne_only)
            start = max(other[0], own[0] - lead)
            end = min(other[1], own[1] - lead)
            if start > end or own[0] > own[1]:
                continue
            # Within this second the two are apart by p + share·w.
            p = _plus(_plus(_point(first, i), lead, _step(first, i)), -1.0, _point(second, j))
            w = _plus(_step(first, i), -1.0, _step(second, j))
            p = (p[0], p[1], p[2] * vertical)
            w = (w[0], w[1], w[2] * vertical)
            share = min(max(-_dot(p, w) / max(_dot(w, w), 1e-12), start), end)
            apart = _plus(p, share, w)
            if _dot(apart, apart) < least:
                least = _dot(apart, apart)
                when = j - ORIGIN + share
    return math.sqrt(least), when


@inlined
def _within(p: Vector, w: Vector, radius: float, span: Span) -> Span:
    """The part of `span` where |p + t·w| < radius."""
    a = _dot(w, w)
    b = _dot(p, w)
    c = _dot(p, p) - radius * radius
    if a < 1e-12:
        return span if c < 0 else (np.inf, -np.inf)
    if b * b <= a * c:
        return np.inf, -np.inf
    root = math.sqrt(b * b - a * c)
    start = max((-b - root) / a, span[0])
    end = min((-b + root) / a, span[1])
    return (start, end) if start <= end else (np.inf, -np.inf)


@compiled
def _cell_offsets(p: Vector, a: Vector, b: Vector, radius: float, us: Span, vs: Span) -> Span:
    """The range of u − v over the box `us` × `vs` where |p + u·a − v·b| < radius.

    That set is convex, so each extreme lies on a side of the box or at a tangent of the ellipse.
    """
    low, high = np.inf, -np.inf
    w = _plus(a, -1.0, b)
    closing = _dot(w, w)
    if closing > 1e-12:
        p_along = _dot(p, w) / closing
        b_along = _dot(b, w) / closing
        tangents = _within(_plus(p, -p_along, w), _plus(b, -b_along, w), radius, (-1.0, 1.0))
        if tangents[0] > tangents[1]:
            return low, high
        for end_index in range(2):
            offset = tangents[end_index]
            u = -p_along - offset * b_along
            if us[0] <= u <= us[1] and vs[0] <= u - offset <= vs[1]:
                low, high = min(low, offset), max(high, offset)
    for side in range(2):
        u, v = us[side], vs[side]
        start, end = _within(_plus(p, -v, b), a, radius, us)
        low, high = min(low, start - v), max(high, end - v)
        start, end = _within(_plus((-p[0], -p[1], -p[2]), -u, a), b, radius, vs)
        low, high = min(low, u - end), max(high, u - start)
    return low, high


@compiled
def _add(union: Record, low: float, high: float) -> None:
    """Merge an interval in. A full union widens its last interval, which can only overstate the risk."""
    for item in range(union.size - 1, -1, -1):
        touches = low <= union.high[item] + _TOUCHING_S and union.low[item] <= high + _TOUCHING_S
        if touches or union.size == MAX_INTERVALS:
            low, high = min(low, union.low[item]), max(high, union.high[item])
            union.size -= 1
            union.low[item], union.high[item] = union.low[union.size], union.high[union.size]
    union.low[union.size], union.high[union.size] = low, high
    union.size += 1


@inlined
def _covers(union: Record, low: float, high: float) -> bool:
    found = False
    for item in range(union.size):
        found |= (union.low[item] <= low) & (high <= union.high[item])
    return found


@inlined
def _nodes_near(flight: Record, point: Vector, reach_ft: float) -> tuple[int, int]:
    """The zone's first and last node within reach of a point. If none is, the last is the earlier."""
    first, last = NODES, -1
    height_ft = point[2] - flight.elevation_ft
    for node in range(flight.zone_from, flight.zone_to + 1):
        index = np.uint64(node)
        apart = (
            flight.east[index] - point[0],
            flight.north[index] - point[1],
            flight.height[index] - height_ft,
        )
        is_near = _dot(apart, apart) < reach_ft**2
        first = min(first, node if is_near else NODES)
        last = max(last, node if is_near else -1)
    return first, last


@compiled
def _add_whole_seconds(first: Record, second: Record, rules: Record, union: Record) -> None:
    """Where consecutive nodes are both in violation with a node of the other, so is all between them."""
    floor_ft = AIRBORNE_FT if rules.airborne_only else -np.inf
    for j in range(second.zone_from, second.zone_to + 1):
        if second.height[j] <= floor_ft:
            continue
        run = 0
        earliest, latest = _nodes_near(first, _point(second, j), rules.violation_ft)
        for i in range(earliest, min(latest + 1, first.zone_to) + 1):
            apart = _plus(_point(first, i), -1.0, _point(second, j))
            inside = _dot(apart, apart) < rules.violation_ft**2 and first.height[i] > floor_ft
            if run > 1 and not inside:
                _add(union, float(i - run - j), float(i - 1 - j))
            run = run + 1 if inside else 0


@compiled
def violating_offsets(first: Record, second: Record, rules: Record, union: Record) -> None:
    """Fill `union` with the offsets at which the two come within the violation distance."""
    union.size = 0
    _add_whole_seconds(first, second, rules, union)
    radius = rules.violation_ft
    longest = 0.0
    for i in range(first.zone_from, first.zone_to):
        longest = max(longest, _dot(_step(first, i), _step(first, i)))
    for j in range(second.zone_from, second.zone_to):
        vs = _counted(second, j, rules.airborne_only)
        b = _step(second, j)
        if vs[0] > vs[1]:
            continue
        reach = radius + (math.sqrt(longest) + math.sqrt(_dot(b, b))) / 2
        middle = _plus(_point(second, j), 0.5, b)
        earliest, latest = _nodes_near(first, middle, reach + math.sqrt(longest) / 2)
        for i in range(earliest, min(latest + 1, first.zone_to)):
            p = _plus(_point(first, i), -1.0, _point(second, j))
            a = _step(first, i)
            middles = _plus(_plus(p, 0.5, a), -0.5, b)
            if _dot(middles, middles) > reach * reach or _covers(union, i - j - 1.0, i - j + 1.0):
                continue
            us = _counted(first, i, rules.airborne_only)
            if us[0] <= us[1]:
                low, high = _cell_offsets(p, a, b, radius, us, vs)
                if low < high:
                    _add(union, i - j + low, i - j + high)
