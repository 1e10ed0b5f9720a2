"""The records that the kernels pass along."""

import numpy as np

_VEC = (np.float64, 3)
_COLOR = np.uint32
"""Red, green, blue and alpha from the lowest byte up, premultiplied."""

NEAR = 0.005
"""The near plane, in meters."""
TILE = 8
"""The side, in pixels, of the squares by which solids are looked up."""


def _record(**fields: object) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


VIEW = _record(
    width=np.int64,
    height=np.int64,
    focal=np.float64,  # in pixels
    center_u=np.float64,
    center_v=np.float64,
    pen=np.float64,  # pixels for each of a 1080p picture
    nib=np.float64,  # pixels for one unit of line weight
    sun=_VEC,  # toward the sun, which casts the shadows
    light=_VEC,  # toward the light that shades the solids
    down=_VEC,  # square to the ground
    altitude=np.float64,  # of the camera above the ground
    fog=np.float64,  # the depth at which scenery has faded away
    haze=_COLOR,
    is_draft=np.bool_,
    is_strip=np.bool_,  # of a panorama, where things shrink and fade with distance from the z axis
    hides=np.bool_,
    shadows=np.bool_,
)

MATERIAL = _record(
    fill=_COLOR,
    shade=_COLOR,
    line=_COLOR,
    weight=np.float64,
    opacity=np.float64,
    detail=np.float64,  # lines fade as this length, in meters, shrinks to a few pixels
    layer=np.int64,  # for paint on the ground
    fades=np.bool_,  # into the haze
)

# A drawing or a shape is a range of rows in each of a pack's tables.
DRAWING = _record(shapes=(np.int64, 2), bounds=(np.float64, 4))
SHAPE = _record(
    kind=np.int64,
    material=np.int64,
    points=(np.int64, 2),
    rods=(np.int64, 2),
    faces=(np.int64, 2),
    edges=(np.int64, 2),
    girth=np.float64,  # lines are kept thin beside this
)

PLACEMENT = _record(
    drawing=np.int64,
    palette=np.int64,  # the row at which its own materials start
    transform=(np.float64, (4, 4)),  # world-from-drawing
    opacity=np.float64,
    ground=(np.float64, 4),  # the plane n . p = d that takes the shadow; no shadow if n is zero
)

LINE = _record(
    start=_VEC,
    end=_VEC,
    opacity=(np.float64, 2),
    weight=np.float64,
    girth=np.float64,
    detail=np.float64,
    color=_COLOR,
    fades=np.bool_,
)

# A rod or a flat face: what hides, and what is filled. A "plane" is (a, b, c) in a + b u + c v.
PIECE = _record(
    start=_VEC,  # a rod's first center; a face's plane of inverse depth
    axis=_VEC,
    radius=np.float64,
    widening=np.float64,
    nearest=np.float64,  # its least depth
    sides=(np.float64, (4, 3)),  # planes that are positive inside it, in pixels
    box=(np.float64, 4),  # left, right, top, bottom
    light=(np.float32, 3),  # toward the light that shades it
    fill=_COLOR,
    shade=_COLOR,
    is_rod=np.bool_,
    is_round=np.bool_,  # a rod, or a face between rods
)

# What may be seen in one square of the picture. Pieces and entries are -1 where there is none.
TILE_CONTENT = _record(
    cover=np.int32,  # the nearest piece that spans it
    first=np.int32,  # the first entry in the list of pieces that may be in front of that
    last=np.int32,
    count=np.int32,
    nearness=np.float64,  # the cover's inverse depth is at least this
    crowded=np.float64,  # the inverse depth at which the list was full, if it was
)
ENTRY = _record(piece=np.int32, next=np.int32)

# One side of a polygon on the ground, in pixels. Polygons all run the same way round.
BORDER = _record(u0=np.float64, v0=np.float64, u1=np.float64, v1=np.float64, layer=np.int64)

# A visible stretch of line, in pixels.
STROKE = _record(
    u=(np.float64, 2),
    v=(np.float64, 2),
    width=(np.float64, 2),
    opacity=(np.float64, 2),
    color=_COLOR,
)

# Places in the array of counts.
LINES, PIECES, BORDERS, ENTRIES, STROKES = range(5)
# The layer of shadows, which is painted after those of the ground's materials.
SHADOW_LAYER = 0
