"""The one pass that finds what each pixel shows, and colors it.

Most tiles show one plane, and are filled a row of them at a time. The others take samples. Each
leaves what the hidden lines need to know of it.
"""

import numpy as np

from cinema.compiled.jit import Array, Record, inline, kernel, routine
from cinema.compiled.lanes import (
    LANES,
    Lanes,
    bits,
    flags,
    least,
    load,
    lowest_bit,
    most,
    save,
    save_block,
    save_half,
    spread,
    where,
)
from cinema.compiled.vec import scaled, vec
from cinema.picture.kernels.color import EVEN, mix_lanes
from cinema.picture.kernels.frustum import plane_at
from cinema.picture.kernels.records import (
    BLOCK,
    GROUND_BIAS,
    LAYERS,
    PLAN,
    SHADOW_LAYER,
    SUNLIGHT,
    TILE,
)
from cinema.picture.kernels.visibility.decals import FAINTEST, mark_samples, mark_tiles
from cinema.picture.kernels.visibility.rods import aim_rays, cast_rod
from cinema.picture.kernels.visibility.samples import (
    BLOCKS,
    MOST_SAMPLES,
    Square,
    cast_face,
    index_of,
    is_all_nearer,
    start_tile,
)
from cinema.picture.kernels.visibility.surfaces import cover_color
from cinema.picture.kernels.visibility.tiles import Tiling
from cinema.picture.kernels.visibility.tree import Stencils

_EDGES = (TILE * np.arange(LANES)).astype(np.float32)
# A tile is finished once all its samples are this many times nearer than the next piece.
_WELL_BEHIND = 1.02
_EVERY_PIXEL = -1


@inline
def _painted(
    view: Record, work: Record, sample: int, block: int, color: Lanes, exposure: Lanes
) -> Lanes:
    """The colors of one set of lanes on the ground, under the top layer of paint that each has."""
    paint = color
    for layer in range(SHADOW_LAYER + 1, LAYERS):
        is_painted = flags(work.marked[layer, sample] >> block * LANES)
        paint = where(is_painted, view.layer_colors[layer], paint)
    return mix_lanes(color, paint, most(0.0 - exposure, 0.0))


@inline
def _darkness(view: Record, work: Record, sample: int, block: int, exposure: Lanes) -> Lanes:
    opacity = most(exposure, exposure * -view.ground_shadow)
    return where(flags(work.marked[SHADOW_LAYER, sample] >> block * LANES), opacity, 0.0)


@routine
def _resolve(view: Record, square: Square, layers: int, work: Record, pixels: Array) -> None:
    has_shadow, has_paint = layers & (1 << SHADOW_LAYER), layers >> (SHADOW_LAYER + 1)
    width, weight = pixels.shape[1], MOST_SAMPLES // square.samples
    for block in range(BLOCKS):
        even, odd, darkness = spread(0), spread(0), spread(0.0)
        for sample in range(square.samples):
            at = index_of(sample, block)
            color, exposure = load(work.colors, at), load(work.exposure, at)
            if has_paint:
                color = _painted(view, work, sample, block, color, exposure)
            if has_shadow:
                darkness = darkness + _darkness(view, work, sample, block, exposure)
            even, odd = even + (color & EVEN), odd + ((color >> 8) & EVEN)
        if weight > 1:
            even, odd = even << 2, odd << 2
        color = (((even + 0x00020002) >> 2) & EVEN) | (((odd + 0x00020002) << 6) & 0xFF00FF00)
        if has_shadow:
            darkness = darkness * (weight / MOST_SAMPLES)
            color = mix_lanes(color, view.layer_colors[SHADOW_LAYER], darkness)
        row, column = square.top + BLOCK * (block >> 1), square.left + BLOCK * (block & 1)
        save_block(pixels, row * width + column, width, color)


@routine
def _cast_entries(view: Record, tiling: Tiling, tile: Record, square: Square, work: Record) -> None:
    """From near to far, until the rest are hidden. Those are then dropped from the tile's list."""
    entries, has_rays = tiling.entries, False
    for entry in range(tile.first, tile.first + tile.count):
        piece, nearness = tiling.pieces[entries.pieces[entry]], entries.nearness[entry]
        if entry > tile.first and is_all_nearer(work, nearness):
            if is_all_nearer(work, _WELL_BEHIND / piece.nearest):
                tile.count = entry - tile.first
                tile.nearness = max(tile.nearness, 1.0 / piece.nearest)
                return
            pixels = _EVERY_PIXEL
        elif piece.is_rod:
            if not has_rays:
                aim_rays(view, square, work)
                has_rays = True
            pixels = cast_rod(view, piece, nearness, square, work)
        else:
            pixels = cast_face(view, piece, square, work)
        for block in range(BLOCKS):
            entries.pixels[block, entry] = pixels >> block * LANES & 0xFFFF


@routine
def _mark_run(
    view: Record, pieces: Array, stencils: Stencils, cover: int, run: Array, work: Record
) -> int:
    """Find the layers on some tiles in a row that show one cover, and nothing else.

    Gives a bit for each tile that needs samples after all, since a layer ends within it.
    """
    left, top, tiles = run
    for layer in range(LAYERS):
        work.marked[layer, 0] = 0
    is_ground = cover < 0 or pieces[cover].is_ground
    if not is_ground and pieces[cover].exposure <= FAINTEST:
        return 0
    plane, crossed = vec(view.level), 0
    if cover >= 0:
        plane = scaled(vec(pieces[cover].start), 1.0 / GROUND_BIAS if is_ground else 1.0)
    if is_ground:
        middle = plane_at(plane, left + TILE / 2, top + TILE / 2)
        reach = TILE / 2 * (abs(plane[1]) + abs(plane[2]))
        tiles &= bits((middle + reach) * view.fog > 1.0)
        # A tile on the horizon has corners that are nowhere.
        crossed = tiles & bits((middle - reach) * view.fog < 0.5)
        tiles &= ~crossed
    for way in (SUNLIGHT, PLAN):
        if tiles and stencils.roots[way] >= 0 and (is_ground or way == SUNLIGHT):
            crossed |= mark_tiles(view, stencils, way, plane, (left, top, tiles), work)
    return crossed


@routine
def _color_run(
    view: Record, pieces: Array, cover: int, run: Array, work: Record, pixels: Array
) -> None:
    """Each row of each tile has one color."""
    first, top, count = run
    u, is_marked = load(_EDGES, 0) + (first + TILE / 2), 0
    for layer in range(LAYERS):
        is_marked |= work.marked[layer, 0]
    for row in range(top, top + TILE):
        if row == top or cover < 0 or pieces[cover].is_ground:
            color, exposure = cover_color(view, pieces, cover, u, spread(row + 0.5))
            if is_marked:
                color = _painted(view, work, 0, 0, color, exposure)
                darkness = _darkness(view, work, 0, 0, exposure)
                color = mix_lanes(color, view.layer_colors[SHADOW_LAYER], least(darkness, 1.0))
            save(work.row_colors, 0, color)
        for number in range(count):
            start = row * pixels.shape[1] + first + number * TILE
            save_half(pixels, start, spread(work.row_colors[number]))


@kernel
def fill(view: Record, tiling: Tiling, stencils: Stencils, pixels: Array, work: Record) -> None:
    """`pixels` must be a whole number of tiles each way."""
    pieces, tiles = tiling.pieces, tiling.tiles
    rows, columns = tiles.shape
    for row in range(rows):
        first, top = 0, row * TILE
        while first < columns:
            cover, count = tiles[row, first].cover, 0
            while count < min(LANES, columns - first):
                tile = tiles[row, first + count]
                if tile.count or tile.cover != cover:
                    break
                count += 1
            sampled = 1
            if count:
                run = load(_EDGES, 0) + first * TILE, float(top), (1 << count) - 1
                sampled = _mark_run(view, pieces, stencils, cover, run, work)
                _color_run(view, pieces, cover, (first * TILE, top, count), work, pixels)
            while sampled:
                column = first + lowest_bit(sampled)
                sampled &= sampled - 1
                tile = tiles[row, column]
                square = Square(
                    column * TILE, top, 1 if view.is_draft and not count else MOST_SAMPLES
                )
                start_tile(view, pieces, cover, square, work)
                _cast_entries(view, tiling, tile, square, work)
                _resolve(
                    view,
                    square,
                    mark_samples(view, stencils, square, count > 0, work),
                    work,
                    pixels,
                )
            first += max(count, 1)
