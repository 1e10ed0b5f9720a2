"""Shadows and paint: which stencils lie over what is seen, for whole tiles and for samples.

Whatever is seen is put back in space from its depth. So both lie on any surface, hills and riders
too, and need no shape of their own.
"""

from cinema.compiled.jit import Array, Record, inline, routine
from cinema.compiled.lanes import (
    LANES,
    Lanes,
    bits,
    flags,
    highest,
    least,
    load,
    lowest,
    most,
    save,
    spread,
    where,
)
from cinema.compiled.vec import Vec, scaled, vec
from cinema.picture.kernels.color import saturated
from cinema.picture.kernels.frustum import pixel_plane, plane_at
from cinema.picture.kernels.lists.stencils import in_axes
from cinema.picture.kernels.records import GROUND_BIAS, LAYERS, PLAN, SHADOW_LAYER, SUNLIGHT, TILE
from cinema.picture.kernels.visibility.samples import (
    BLOCKS,
    Square,
    from_corner,
    middles,
    offset_of,
)
from cinema.picture.kernels.visibility.surfaces import level_nearness
from cinema.picture.kernels.visibility.tree import Stencils, find_stencils

FAINTEST = 0.008
"""With less exposure than this, nothing would show."""
_FAR_OFF = 1e30
# No sample is farther than this many pixels from the middle of its tile.
_TILE_REACH = 5.6
# Samples that differ in depth by more than this factor are looked up in two groups.
_ONE_SURFACE = 1.08


@inline
def _holds(stencil: Record, place: Array, reach: float) -> Lanes:
    a, b, c = place
    one, other = plane_at(vec(stencil.sides[0]), a, b), plane_at(vec(stencil.sides[2]), a, b)
    if stencil.is_rod:
        along, across = one - stencil.radius, other - stencil.radius
        share = along + stencil.taper * most(across, 0.0 - across)
        share = saturated(share * (1.0 / stencil.length))
        along, radius = along - share * stencil.length, stencil.radius + share * stencil.widening
        is_behind = c > stencil.start + share * stencil.rise
        return (along * along + across * across < radius * radius) & is_behind
    one = least(one, plane_at(vec(stencil.sides[1]), a, b))
    other = least(other, plane_at(vec(stencil.sides[3]), a, b))
    beyond = c - plane_at(vec(stencil.lid), a, b)
    return least(least(one, other), least(beyond, reach - beyond)) >= 0.0


@inline
def _corner(view: Record, way: int, u: Lanes, v: float, nearness: Lanes) -> Array:
    axes, depth = view.axes[way], 1.0 / nearness
    a, b = pixel_plane(view, vec(axes[0])), pixel_plane(view, vec(axes[1]))
    c = pixel_plane(view, vec(axes[2]))
    return plane_at(a, u, v) * depth, plane_at(b, u, v) * depth, plane_at(c, u, v) * depth


@inline
def _misses(stencil: Record, corners: Array) -> int:
    """Bits for the tiles whose four corners are all outside one side of it, or short of its lid."""
    one, two, three, four = corners
    misses = 0
    for side in range(4):
        plane = vec(stencil.sides[side])
        inside = most(plane_at(plane, one[0], one[1]), plane_at(plane, two[0], two[1]))
        inside = most(inside, plane_at(plane, three[0], three[1]))
        misses |= bits(most(inside, plane_at(plane, four[0], four[1])) < 0.0)
    lid, beyond = vec(stencil.lid), spread(-_FAR_OFF)
    for a, b, c in corners:
        beyond = most(beyond, c - plane_at(lid, a, b))
    return misses | bits(beyond < 0.0)


@inline
def _extent(corners: Array, axis: int, tiles: Lanes) -> tuple[float, float]:
    one, two, three, four = corners[0][axis], corners[1][axis], corners[2][axis], corners[3][axis]
    low, high = least(least(one, two), least(three, four)), most(most(one, two), most(three, four))
    return lowest(where(tiles, low, _FAR_OFF)), highest(where(tiles, high, -_FAR_OFF))


@routine
def mark_tiles(
    view: Record, stencils: Stencils, way: int, plane: Vec, run: Array, work: Record
) -> int:
    """For tiles in a row that show one plane of inverse depth, and nothing else.

    `run` has their left edges, their top, and bits for those that count. The first column of
    `work.marked` gets bits for the tiles that lie wholly in each layer. This gives bits for the
    tiles that an edge may cross.
    """
    left, top, tiles = run
    right, bottom = left + TILE, top + TILE
    corners = (
        _corner(view, way, left, top, plane_at(plane, left, top)),
        _corner(view, way, right, top, plane_at(plane, right, top)),
        _corner(view, way, left, bottom, plane_at(plane, left, bottom)),
        _corner(view, way, right, bottom, plane_at(plane, right, bottom)),
    )
    low_a, high_a = _extent(corners, 0, flags(tiles))
    low_b, high_b = _extent(corners, 1, flags(tiles))
    low_c, high_c = _extent(corners, 2, flags(tiles))
    count = find_stencils(stencils, way, (low_a, low_b, low_c), (high_a, high_b, high_c))
    for layer in range(LAYERS):
        work.marked[layer, 1] = 0
    for index in stencils.found[:count]:
        stencil = stencils.rows[index]
        inside = tiles & ~_misses(stencil, corners) & ~work.marked[stencil.layer, 0]
        if inside:
            work.marked[stencil.layer, 1] |= inside
            for corner in corners:
                inside &= bits(_holds(stencil, corner, view.reach[way]))
            work.marked[stencil.layer, 0] |= inside
    crossed = 0
    for layer in range(1 if way == PLAN else 0, LAYERS if way == PLAN else 1):
        crossed = (crossed | work.marked[layer, 1]) & ~work.marked[layer, 0]
    return crossed


@inline
def _may_lie_over(stencil: Record, near: Vec, far: Vec, margin: float) -> bool:
    """Whether it may mark anything within a margin of the way between two points."""
    inside = _FAR_OFF
    for side in range(4):
        plane = vec(stencil.sides[side])
        inside = min(
            inside, max(plane_at(plane, near[0], near[1]), plane_at(plane, far[0], far[1]))
        )
    lid = vec(stencil.lid)
    beyond = max(near[2] - plane_at(lid, near[0], near[1]), far[2] - plane_at(lid, far[0], far[1]))
    return bool(inside > -margin and beyond > -margin * (1.0 + abs(lid[1]) + abs(lid[2])))


@routine
def _locate(view: Record, way: int, square: Square, work: Record) -> None:
    """Put the tile's samples into the axes of some stencils."""
    axes = view.axes[way]
    a = from_corner(pixel_plane(view, vec(axes[0])), square)
    b = from_corner(pixel_plane(view, vec(axes[1])), square)
    c = from_corner(pixel_plane(view, vec(axes[2])), square)
    for block in range(BLOCKS):
        middle_u, middle_v = middles(block)
        for sample in range(square.samples):
            number, (du, dv) = block * square.samples + sample, offset_of(sample, square)
            if work.takes[way, number]:
                at, u, v = number * LANES, middle_u + du, middle_v + dv
                depth = 1.0 / load(work.nearness, at)
                save(work.a, at, plane_at(a, u, v) * depth)
                save(work.b, at, plane_at(b, u, v) * depth)
                save(work.c, at, plane_at(c, u, v) * depth)


@inline
def _span(square: Square, work: Record, way: int, low: float, high: float) -> tuple[float, float]:
    """The least and the most inverse depth in a range, of the samples that a way can mark."""
    farthest, nearest = spread(_FAR_OFF), spread(0.0)
    for number in range(BLOCKS * square.samples):
        nearness = load(work.nearness, number * LANES)
        counts = flags(work.takes[way, number]) & (nearness > low) & (nearness <= high)
        farthest = where(counts, least(farthest, nearness), farthest)
        nearest = where(counts, most(nearest, nearness), nearest)
    return lowest(farthest), highest(nearest)


@routine
def _mark_between(
    view: Record, stencils: Stencils, way: int, square: Square, span: Array, work: Record
) -> int:
    """Apply the stencils over a span of inverse depth. Gives a bit for each layer that marked."""
    farthest, nearest = span
    middle = square.left + TILE / 2 - view.center_u, square.top + TILE / 2 - view.center_v
    ray = in_axes(view.axes[way], (1.0, middle[0] / view.focal, middle[1] / view.focal))
    near, far = scaled(ray, 1.0 / nearest), scaled(ray, 1.0 / farthest)
    margin = _TILE_REACH / (view.focal * farthest)
    low = min(near[0], far[0]) - margin, min(near[1], far[1]) - margin, 0.0
    high = (
        max(near[0], far[0]) + margin,
        max(near[1], far[1]) + margin,
        max(near[2], far[2]) + margin,
    )
    layers, is_located = 0, False
    for index in stencils.found[: find_stencils(stencils, way, low, high)]:
        stencil = stencils.rows[index]
        if not _may_lie_over(stencil, near, far, margin):
            continue
        if not is_located:
            _locate(view, way, square, work)
            is_located = True
        marked, unmarked, newly = work.marked[stencil.layer], 0, 0
        for number in range(BLOCKS * square.samples):
            bare = work.takes[way, number] & ~marked[number]
            if bare:
                at = number * LANES
                place = load(work.a, at), load(work.b, at), load(work.c, at)
                held = bare & bits(_holds(stencil, place, view.reach[way]))
                marked[number] |= held
                newly |= held
                unmarked |= bare ^ held
        layers |= (newly != 0) << stencil.layer
        if stencil.layer == SHADOW_LAYER and not unmarked:
            break
    return layers


@routine
def mark_samples(view: Record, stencils: Stencils, square: Square, work: Record) -> int:
    """Fill in `work.marked`, and give a bit for each layer that has marked any sample."""
    ground = anything = 0
    for block in range(BLOCKS):
        middle_u, middle_v = middles(block)
        for sample in range(square.samples):
            number, (du, dv) = block * square.samples + sample, offset_of(sample, square)
            exposure = load(work.exposure, number * LANES)
            on_ground = bits(exposure < -FAINTEST)
            on_any = on_ground | bits(exposure > FAINTEST)
            if on_ground:
                nearness = load(work.nearness, number * LANES)
                level = level_nearness(
                    view, middle_u + (du + square.left), middle_v + (dv + square.top)
                )
                true = where(nearness > 0.0, nearness * (1.0 / GROUND_BIAS), level)
                save(work.nearness, number * LANES, where(flags(on_ground), true, nearness))
                on_ground &= bits(true > 0.0)
            work.takes[PLAN, number], work.takes[SUNLIGHT, number] = on_ground, on_any
            ground, anything = ground | on_ground, anything | on_any
    for layer in range(LAYERS):
        save(work.marked, layer * LANES, spread(0))
    layers = 0
    for way in range(2):
        if stencils.roots[way] < 0 or not (ground if way == PLAN else anything):
            continue
        farthest, nearest = _span(square, work, way, 0.0, _FAR_OFF)
        if nearest > _ONE_SURFACE * farthest and way == SUNLIGHT:
            split = (farthest + nearest) / 2
            span = _span(square, work, way, 0.0, split)
            layers |= _mark_between(view, stencils, way, square, span, work)
            farthest, nearest = _span(square, work, way, split, _FAR_OFF)
        if nearest > 0.0:
            layers |= _mark_between(view, stencils, way, square, (farthest, nearest), work)
    return layers
