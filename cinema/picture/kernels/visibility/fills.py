"""The one pass that finds what each pixel shows, and colors it.

Most tiles show one plane, and are filled a row of them at a time. The others take samples. Each
leaves what the hidden lines need to know of it.
"""

from cinema.compiled.jit import Array, Record, kernel, routine
from cinema.compiled.lanes import (
    LANES,
    load,
    lowest_bit,
    save_block,
    spread,
)
from cinema.picture.kernels.color import EVEN, mix_lanes
from cinema.picture.kernels.records import (
    BLOCK,
    SHADOW_LAYER,
    TILE,
)
from cinema.picture.kernels.visibility.decals import darkness_of, mark_samples, painted
from cinema.picture.kernels.visibility.photos import PhotoTables
from cinema.picture.kernels.visibility.rods import aim_rays, cast_rod
from cinema.picture.kernels.visibility.runs import EDGES, color_run, mark_run, pictured_run
from cinema.picture.kernels.visibility.samples import (
    BLOCKS,
    MOST_SAMPLES,
    Square,
    cast_face,
    index_of,
    is_all_nearer,
    start_tile,
)
from cinema.picture.kernels.visibility.tiles import Tiling
from cinema.picture.kernels.visibility.tree import Stencils

# A tile is finished once all its samples are this many times nearer than the next piece.
_WELL_BEHIND = 1.02
_EVERY_PIXEL = -1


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
                color = painted(view, work, layers, (sample, block), color, exposure)
            if has_shadow:
                darkness = darkness + darkness_of(view, work, sample, block, exposure)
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
def _cast_entries(
    view: Record,
    photos: PhotoTables | None,
    tiling: Tiling,
    tile: Record,
    square: Square,
    work: Record,
) -> None:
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
            pixels = cast_face(view, photos, piece, square, work)
        for block in range(BLOCKS):
            entries.pixels[block, entry] = pixels >> block * LANES & 0xFFFF


@kernel
def fill(
    view: Record,
    photos: PhotoTables | None,
    tiling: Tiling,
    stencils: Stencils,
    pixels: Array,
    work: Record,
) -> None:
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
            sampled, pictured = 1, 0
            if count:
                run = load(EDGES, 0) + first * TILE, float(top), (1 << count) - 1
                sampled = mark_run(view, pieces, stencils, cover, run, work)
                color_run(view, pieces, cover, (first * TILE, top, count), work, pixels)
                pictured = pictured_run(view, photos, pieces, cover, run)
            waiting = sampled | pictured
            while waiting:
                number = lowest_bit(waiting)
                waiting &= waiting - 1
                tile = tiles[row, first + number]
                has_edges = sampled >> number & 1 and (count > 0 or not view.is_draft)
                square = Square((first + number) * TILE, top, MOST_SAMPLES if has_edges else 1)
                start_tile(view, photos, pieces, cover, square, work)
                _cast_entries(view, photos, tiling, tile, square, work)
                _resolve(
                    view,
                    square,
                    mark_samples(view, stencils, square, count > 0, work),
                    work,
                    pixels,
                )
            first += max(count, 1)
